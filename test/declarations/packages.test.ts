import { application, check, finding } from '../check/project';

const ROW = 'export interface Row { id: number }';

/** By specifier: the package.json, and where the declarations are. */
const PACKAGES: Record<string, [object, string]> = {
  'pattern/models/row': [{ exports: { './models/*': { types: './types/*.d.ts' } } }, 'types/row.d.ts'],
  nested: [{ exports: { node: { import: { types: './esm/row.d.mts' } } } }, 'esm/row.d.mts'],
  required: [{ exports: { '.': { require: { types: './cjs/row.d.cts' } } } }, 'cjs/row.d.cts'],
  fallbacks: [{ exports: { '.': [{ deno: './deno.js' }, './lib/row.js'] } }, 'lib/row.d.ts'],
  'types-last': [{ exports: { default: './lib/row.js', types: './types/row.d.ts' } }, 'types/row.d.ts'],
  'types-field': [{ exports: { require: './lib/row.js' }, types: 'types/row.d.ts' }, 'types/row.d.ts'],
  '@scope/unlisted/row': [{ exports: { '.': './index.js' } }, 'row.d.ts'],
};

test("types are followed through a package's exports", () => {
  const files = {};
  const imports = [];
  const members = [];
  const selects = [];
  for (const [index, [specifier, [json, declarations]]] of Object.entries(PACKAGES).entries()) {
    const folder = `node_modules/${/^(@\w+\/)?[^/]+/.exec(specifier)[0]}`;
    files[`${folder}/package.json`] = JSON.stringify(json);
    files[`${folder}/lib/row.js`] = '';
    files[`${folder}/${declarations}`] = ROW;
    imports.push(`import type { Row as Row${index} } from '${specifier}';`);
    members.push(`abstract find${index}(row: Row${index}): Promise<number>;`);
    selects.push(`<select id="find${index}">select #{id} + #{idd}</select>`);
  }
  expect(check({ ...application(selects.join('\n'), members.join('\n'), imports.join('\n')), ...files })).toEqual(
    selects.map((select) => finding('unknown-name', select, 'Row has no field idd')),
  );
});

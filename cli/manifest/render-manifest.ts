import { dirname, relative } from 'node:path';
import { isTypeScript, javaScriptName } from '../../declarations/syntax/module-files';
import { holdsEsModules } from '../project/source-files';
import { type ManifestDraft, slashed } from './build-manifest';

/** Marks a file as one that the command may overwrite. */
export const HEADING = '// Written by `beanbatis manifest`. Run it again rather than editing this file.';

function isEsModule(file: string): boolean {
  return /\.m[jt]s$/.test(file) || (!/\.c[jt]s$/.test(file) && holdsEsModules(dirname(file)));
}

/** An ES module must name the compiled file. CommonJS need not, and Jest would not find it. */
function specifierOf(file: string, importer: string): string {
  const path = slashed(relative(dirname(importer), file)).replace(/^(?!\.\.\/)/, './');
  if (!isTypeScript(file) || !isTypeScript(importer)) return path;
  return isEsModule(importer) || /\.[cm]ts$/.test(file) ? javaScriptName(path) : path.replace(/\.tsx?$/, '');
}

/** One entry a line, so that a change shows in a diff as itself. */
function block(key: string, open: string, lines: readonly string[], close: string): string[] {
  return [`  ${key}: ${open}`, ...lines.map((line) => `    ${line},`), `  ${close},`];
}

/** The text of the module that is to be saved as `out`. */
export function renderManifest(draft: ManifestDraft, out: string): string {
  const { format, folder, modules, mappers, objects, resources } = draft;
  const json = (value: unknown): string => JSON.stringify(value);
  const typed = isTypeScript(out);
  const imports = typed || isEsModule(out);
  const loads = [...modules.values()].map(({ file }, index) => {
    const specifier = json(specifierOf(file, out));
    return imports ? `import * as m${index} from ${specifier};` : `const m${index} = require(${specifier});`;
  });
  const entries = [...modules].map(
    ([key, { file: _, ...data }], index) => `${json(key)}: { exports: m${index}, ${json(data).slice(1, -1)} }`,
  );
  const texts = Object.entries(resources).map(([name, content]) => `${json(name)}: ${json(content)}`);
  const annotation = typed ? ': { readonly format: number }' : '';
  return [
    HEADING,
    '/* eslint-disable */',
    ...(typed ? ['// @ts-nocheck'] : []),
    ...loads,
    '',
    '// prettier-ignore',
    imports ? `export const manifest${annotation} = {` : 'exports.manifest = {',
    `  format: ${format},`,
    `  folder: ${json(folder)},`,
    ...block('modules', '{', entries, '}'),
    ...block('mappers', '[', mappers.map(json), ']'),
    ...block('objects', '[', objects.map(json), ']'),
    ...block('resources', '{', texts, '}'),
    '};',
    '',
  ].join('\n');
}

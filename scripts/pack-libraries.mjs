// Most applications load these libraries, which come as some 300 small files. Node takes ten times as long to find,
// read and compile those as it does one file for each library. Drivers are not packed: their fixes must reach users
// without a release of ours, and tracing tools hook them by name.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';

const FOLDER = 'dist/libraries';
const ENTRIES = {
  // Its ES module is a quarter of the size of its CommonJS.
  inversify: "export * from 'inversify';",
  yaml: "module.exports = require('yaml');",
};

function licenceOf(folder) {
  const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = join(folder, 'LICENSE');
  if (!existsSync(file)) throw new Error(`${name} cannot be packed without its licence, and there is no ${file}.`);
  return `${name} ${version}\n\n${readFileSync(file, 'utf8')}`;
}

/** Writes each library as one file, beside the versions and licences of the packages in it. */
export function packLibraries() {
  for (const [name, contents] of Object.entries(ENTRIES)) {
    const { metafile } = buildSync({
      stdin: { contents, resolveDir: '.' },
      outfile: join(FOLDER, `${name}.js`),
      bundle: true,
      // It keeps the metadata of every class, so there must be one copy.
      external: ['reflect-metadata'],
      platform: 'node',
      // Otherwise comments and module names in the output would hold the paths that links lead to.
      preserveSymlinks: true,
      metafile: true,
      logLevel: 'warning',
    });
    const packages = Object.keys(metafile.inputs).flatMap(
      (file) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? [],
    );
    writeFileSync(join(FOLDER, `${name}.LICENSE.txt`), [...new Set(packages)].map(licenceOf).join('\n'));
  }
}

/** The file that a bundle in a folder of dist/ loads in place of the package `name`, if that is packed. */
export const packedFileOf = (name) => (Object.hasOwn(ENTRIES, name) ? `../libraries/${name}.js` : undefined);

// Builds dist/: declarations by tsc, and the code as one unminified file, which loads several times faster than
// hundreds of small ones. Every entry point takes its code from that file, so there is one copy of the transaction
// context. The entry points are the `exports` of package.json: `./nest` is built from starter/nest.ts.
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { build, buildSync } from 'esbuild';
import { buildOptionalEntries } from './optional-entries.mjs';
import { packLibraries, usePackedLibraries } from './pack-libraries.mjs';

const require = createRequire(import.meta.url);
const BUNDLE = 'dist/starter/beanbatis.js';
const ENTRY_POINTS = ['index', 'testing'];
const OPTIONAL_ENTRY_POINTS = Object.values(require('../package.json').exports)
  .flatMap(({ types }) => (types ? basename(types, '.d.ts') : []))
  .filter((name) => !ENTRY_POINTS.includes(name));
const common = {
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20.19',
  sourcemap: true,
  logLevel: 'warning',
};

rmSync('dist', { recursive: true, force: true });
const tsc = spawnSync(process.execPath, [require.resolve('typescript/bin/tsc'), '--emitDeclarationOnly'], {
  stdio: 'inherit',
});
if (tsc.status !== 0) process.exit(1);

function mainBundle(sharedFiles) {
  const contents = [
    ...ENTRY_POINTS.map((name) => `export * as ${name} from './${name}';`),
    ...sharedFiles.map((file) => `export * as '${file}' from '../${file}';`),
  ].join('\n');
  return { ...common, stdin: { contents, resolveDir: 'starter' }, outfile: BUNDLE, plugins: [usePackedLibraries] };
}

await build(mainBundle(await buildOptionalEntries(OPTIONAL_ENTRY_POINTS, mainBundle([]))));
packLibraries();

// One character beyond ASCII slows the reading of the whole file, and may double the memory that its text takes.
// esbuild leaves those of comments and regular expressions, where an escape means the same.
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
writeFileSync(BUNDLE, readFileSync(BUNDLE, 'utf8').replace(/[\u0080-\uffff]/g, escaped));

// The command runs none of an application's code, so it need not share that copy. Nobody steps through it either.
buildSync({ ...common, entryPoints: ['cli/main.ts'], outfile: 'dist/cli/main.js', sourcesContent: false });

// The checker, without its commands and the browser's types. declarations/checker/compiler.ts says why it is a copy.
const compiler = dirname(require.resolve('typescript'));
const parts = readdirSync(compiler).filter((name) => /^(typescript\.js|lib\.(es|decorators).*\.d\.ts)$/.test(name));
mkdirSync('dist/compiler');
for (const name of parts) copyFileSync(join(compiler, name), join('dist/compiler', name));
for (const name of ['LICENSE.txt', 'ThirdPartyNoticeText.txt']) {
  copyFileSync(join(compiler, '..', name), join('dist/compiler', name));
}
writeFileSync('dist/compiler/version.txt', `TypeScript ${require('typescript/package.json').version}\n`);

// The grammar for `generate --java`. cli/java/parser.ts says why it is a copy.
const grammar = dirname(require.resolve('tree-sitter-java/package.json'));
mkdirSync('dist/java');
for (const name of ['tree-sitter-java.wasm', 'LICENSE']) copyFileSync(join(grammar, name), join('dist/java', name));

// Each name is spelt out, which is how Node finds the named exports of CommonJS for an `import`.
const bundle = require(`../${BUNDLE}`);
for (const entry of ENTRY_POINTS) {
  const head = [
    "'use strict';",
    "Object.defineProperty(exports, '__esModule', { value: true });",
    `const { ${entry} } = require('./beanbatis.js');`,
  ];
  const lines = Object.entries(bundle[entry]).map(([name, value]) => {
    // esbuild renames some classes. Its keepNames option would also slow down the making of every closure.
    const named =
      value.name === name
        ? `${entry}.${name}`
        : `Object.defineProperty(${entry}.${name}, 'name', { value: '${name}' })`;
    return `exports.${name} = ${named};`;
  });
  writeFileSync(`dist/starter/${entry}.js`, `${[...head, ...lines].join('\n')}\n`);
}

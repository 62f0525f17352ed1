// Builds dist/: declarations by tsc, and the code as a few unminified files, which load several times faster than
// hundreds of small ones. All entry points share those files, so there is one copy of the transaction context.
// The entry points are the `exports` of package.json: `./nest` is built from starter/nest.ts.
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { buildSync } from 'esbuild';
import { packLibraries } from './pack-libraries.mjs';
import { buildSplitBundle } from './split-bundle.mjs';

const require = createRequire(import.meta.url);
const ENTRY_POINTS = Object.values(require('../package.json').exports).flatMap(({ types }) =>
  types ? `./starter/${basename(types, '.d.ts')}.ts` : [],
);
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

await buildSplitBundle(ENTRY_POINTS, { ...common, outdir: 'dist/starter' });
packLibraries();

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

// esbuild renames some classes. Its keepNames option would also slow down the making of every closure.
for (const file of ['dist/starter/index.js', 'dist/starter/testing.js']) {
  const renamed = Object.entries(require(`../${file}`)).filter(([name, value]) => value.name !== name);
  const lines = renamed.map(([name]) => `Object.defineProperty(exports.${name}, 'name', { value: '${name}' });\n`);
  const code = readFileSync(file, 'utf8');
  writeFileSync(file, code.replace('//# sourceMappingURL', `${lines.join('')}$&`));
}

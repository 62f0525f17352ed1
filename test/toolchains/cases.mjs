import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileExamples, followPage } from './manual.mjs';
import { nest } from './nest.mjs';
import { run } from './programs.mjs';
import { compile, copy, createProject, deploy, linkModules, verify } from './project.mjs';
import { checkout, DEPENDENCIES } from './workspace.mjs';

const COMMONJS = { type: 'commonjs' };
const ESM = { type: 'module', overlays: ['module'] };

const tool = (name) => `node_modules/.bin/${name}`;

const tsc = (typescript, settings) => async (workspace) => {
  const project = await createProject(workspace, settings);
  await compile(project, typescript);
  const server = deploy(workspace, project);
  linkModules(server, await workspace.productionModules());
  await verify(workspace, server, ['node', 'dist/main.js']);
};

const tsx = (settings) => async (workspace) => {
  const project = await createProject(workspace, { ...settings, metadata: false });
  await verify(workspace, project, [tool('tsx'), 'src/main.ts']);
};

const jest = (transformer) => async (workspace) => {
  const project = await createProject(workspace, {
    overlays: ['tests'],
    compilerOptions: { types: ['node', 'jest'], rootDir: '.', module: 'commonjs' },
    files: {
      'jest.config.json': { transform: { '\\.ts$': transformer }, cacheDirectory: '.cache', testTimeout: 60_000 },
    },
  });
  await verify(workspace, project, [tool('jest')]);
};

const SWC = {
  jsc: {
    target: 'es2022',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true },
  },
};

const vitest = (settings) => async (workspace) => {
  const project = await createProject(workspace, { ...settings, type: 'module', overlays: ['tests'] });
  await verify(workspace, project, [tool('vitest'), 'run', '--globals', '--testTimeout=60000']);
};

/** Two versions of Vitest cannot share one node_modules. */
async function vitest3(workspace) {
  const modules = await workspace.install('vitest3', [await workspace.tarball(), 'vitest@3', ...DEPENDENCIES]);
  await vitest({ metadata: false, modules })(workspace);
}

const SWC_PLUGIN = `import swc from 'unplugin-swc'; export default { plugins: [swc.vite()] };`;

async function javascript(workspace) {
  const modules = await workspace.productionModules();
  const project = await createProject(workspace, { overlays: ['javascript'], modules });
  for (const part of ['src', 'tsconfig.json']) fs.rmSync(join(project, part), { recursive: true });
  await verify(workspace, project, ['node', 'lib/main.js']);
}

/** The bundle has only its settings beside it: no sources, no XML, no scripts, no node_modules. */
const bundle = (type, file, flags) => async (workspace) => {
  const project = await createProject(workspace, { type, overlays: ['bundle'], metadata: false });
  await run(project, [tool('beanbatis'), 'check']);
  await run(project, [tool('beanbatis'), 'manifest']);
  await compile(project);
  const server = workspace.folder('bundle');
  const common = ['--bundle', '--minify', '--platform=node', '--target=node20', `--outfile=${join(server, file)}`];
  await run(project, [tool('esbuild'), 'src/main.ts', ...common, ...flags]);
  assert.doesNotMatch(fs.readFileSync(join(server, file), 'utf8'), /isTypeAssignableTo/, 'The compiler is bundled.');
  for (const name of fs.readdirSync(join(project, 'resources')).filter((name) => name.startsWith('application'))) {
    copy(join(project, 'resources', name), join(server, name));
  }
  await verify(workspace, server, ['node', file]);
};

const DEFINE_REQUIRE = `import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);`;

async function otherDirectory(workspace) {
  const project = await createProject(workspace);
  await compile(project);
  await verify(workspace, workspace.folder('elsewhere'), ['node', join(project, 'dist/main.js')]);
}

const spaces = (settings) => async (workspace) => {
  const project = await createProject(workspace, { ...settings, name: 'my projects' });
  await compile(project);
  const server = deploy(workspace, project, 'Program Files (x86) #1 é');
  copy(await workspace.productionModules(), join(server, 'node_modules'));
  await verify(workspace, server, ['node', 'dist/main.js']);
};

/** A repository of the checkout as it is now, changes that are not committed included. */
async function createRepository(workspace) {
  const folder = workspace.folder('repository');
  const listed = await run(checkout, ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const name of listed.split('\0').filter((name) => name && fs.existsSync(join(checkout, name)))) {
    copy(join(checkout, name), join(folder, name));
  }
  const git = (...args) => run(folder, ['git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args]);
  await git('init');
  await git('add', '.');
  await git('commit', '--no-gpg-sign', '--no-verify', '--message=Copy the checkout');
  return folder;
}

async function gitUrl(workspace) {
  const modules = await workspace.install('git', [
    `git+${pathToFileURL(await createRepository(workspace))}`,
    ...DEPENDENCIES,
  ]);
  const project = await createProject(workspace);
  await compile(project);
  const server = deploy(workspace, project);
  linkModules(server, modules);
  await run(server, [tool('beanbatis'), '--version']);
  await verify(workspace, server, ['node', 'dist/main.js']);
}

/** The package brings a compiler. `npx tsc` must stay the user's own, whichever was installed first. */
const ownTsc = (version) => async (workspace) => {
  const packages = [await workspace.tarball(), `typescript@${version}`];
  for (const [first, second] of [packages, packages.toReversed()]) {
    const folder = join(await workspace.install('own-tsc', [first]), '..');
    await run(folder, ['npm', 'install', second]);
    assert.match(await run(folder, ['npx', '--no', '--', 'tsc', '--version']), new RegExp(`^Version ${version}\\.`));
  }
};

async function noTsc(workspace) {
  const commands = fs.readdirSync(join(await workspace.productionModules(), '.bin'));
  assert.deepEqual(
    commands.filter((name) => name.startsWith('ts')),
    [],
  );
}

async function openTelemetry(workspace) {
  const sdk = ['@opentelemetry/api@1', '@opentelemetry/sdk-node@0'];
  const packages = [await workspace.tarball(), ...DEPENDENCIES, ...sdk, 'typescript@6', '@types/node@20'];
  const modules = await workspace.install('opentelemetry', packages);
  // The SDK's own declarations are not ours to check.
  const settings = { type: 'module', overlays: ['opentelemetry'], compilerOptions: { skipLibCheck: true }, modules };
  const project = await createProject(workspace, settings);
  await compile(project);
  await verify(workspace, project, ['node', 'dist/main.js']);
}

/** The slowest come first, so that the others run beside them. */
export const CASES = {
  'git-url': gitUrl,
  'getting-started': (workspace) => followPage(workspace, 'docs/getting-started.md'),
  nest11: nest(11),
  nest12: nest(12),
  opentelemetry: openTelemetry,
  'own-tsc5': ownTsc(5),
  'own-tsc6': ownTsc(6),
  'own-tsc7': ownTsc(7),
  'own-tsc-none': noTsc,
  'tsc5-commonjs': tsc('typescript-5', COMMONJS),
  'tsc5-node10': tsc('typescript-5', { compilerOptions: { module: 'commonjs', esModuleInterop: true } }),
  'tsc5-esm': tsc('typescript-5', ESM),
  'tsc6-commonjs': tsc('typescript', COMMONJS),
  'tsc6-esm': tsc('typescript', ESM),
  'tsc7-commonjs': tsc('typescript-7', COMMONJS),
  'tsc7-esm': tsc('typescript-7', ESM),
  'tsx-commonjs': tsx(COMMONJS),
  'tsx-esm': tsx(ESM),
  'jest-ts-jest': jest('ts-jest'),
  'jest-swc': jest(['@swc/jest', SWC]),
  'vitest3-esbuild': vitest3,
  'vitest4-oxc': vitest(),
  'vitest4-swc': vitest({ files: { 'vitest.config.js': SWC_PLUGIN } }),
  javascript,
  'esbuild-commonjs': bundle('commonjs', 'app.cjs', []),
  'esbuild-esm': bundle('module', 'app.mjs', ['--format=esm', `--banner:js=${DEFINE_REQUIRE}`]),
  'other-directory': otherDirectory,
  'spaces-commonjs': spaces(COMMONJS),
  'spaces-esm': spaces(ESM),
  readme: (workspace) => compileExamples(workspace, 'README.md'),
};

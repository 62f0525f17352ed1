// The packed package beside the real Nest. Nest 11 is CommonJS, and Nest 12 is made of ES modules.
import fs from 'node:fs';
import { join } from 'node:path';
import { run } from './programs.mjs';
import { compile, copy, linkModules } from './project.mjs';
import { checkout, writeFiles } from './workspace.mjs';

const TOOLS = ['rxjs@7', 'typescript@6', '@types/node@20', 'vitest@4', 'unplugin-swc@1', '@swc/core@1'];
const TESTS = ['nest', 'support', 'environment/project.ts'];

const VITEST_CONFIG = `
  import swc from 'unplugin-swc';
  const jsc = {
    target: 'es2022',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true },
  };
  export default { plugins: [swc.vite({ jsc })], test: { globals: true, testTimeout: 60_000, maxWorkers: 1 } };`;

async function install(workspace, version) {
  const packages = ['common', 'core', 'testing', 'platform-express'].map((name) => `@nestjs/${name}@${version}`);
  const modules = await workspace.install(`nest${version}`, [await workspace.tarball(), ...packages, ...TOOLS]);
  // The checkout's has been compiled already.
  fs.symlinkSync(join(checkout, 'node_modules/better-sqlite3'), join(modules, 'better-sqlite3'));
  return modules;
}

async function runSample(workspace, modules, type) {
  const project = workspace.folder('nest-sample');
  for (const part of ['src', 'resources', 'tsconfig.json'])
    copy(join(checkout, 'samples/nest', part), join(project, part));
  writeFiles(project, { 'package.json': { name: 'bank', type } });
  linkModules(project, modules);
  await compile(project);
  await run(project, ['node', '--test', 'dist/app.test.js']);
}

/** The module leans on how Nest makes its objects, so all of its tests run on each Nest. Jest cannot load Nest 12. */
async function runTests(workspace, modules) {
  const project = workspace.folder('nest-tests');
  for (const part of TESTS) copy(join(checkout, 'test', part), join(project, 'test', part));
  writeFiles(project, { 'package.json': { name: 'tests' }, 'vitest.config.mjs': VITEST_CONFIG });
  linkModules(project, modules);
  // Without the addresses of the servers, they run on SQLite alone.
  await run(project, ['node_modules/.bin/vitest', 'run', 'test/nest'], { MYSQL_URL: '', POSTGRES_URL: '' });
}

export const nest = (version) => async (workspace) => {
  const modules = await install(workspace, version);
  for (const type of ['commonjs', 'module']) await runSample(workspace, modules, type);
  await runTests(workspace, modules);
};

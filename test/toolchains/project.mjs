// The application in app/, laid out, built, deployed and run as a user would.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { run } from './programs.mjs';
import { query, writeFiles } from './workspace.mjs';

export const COMPILER_OPTIONS = {
  target: 'es2022',
  module: 'nodenext',
  types: ['node'],
  strict: true,
  skipLibCheck: false,
  declaration: true,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
};

export function copy(from, to) {
  fs.cpSync(from, to, { recursive: true, verbatimSymlinks: true });
}

export function linkModules(folder, modules) {
  fs.symlinkSync(modules, join(folder, 'node_modules'));
}

function rewriteSources(folder, rewrite) {
  for (const name of fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.ts'))) {
    writeFiles(folder, { [name]: rewrite(fs.readFileSync(join(folder, name), 'utf8')) });
  }
}

/**
 * A developer's copy of the application, with the folders of overlays/ that are named laid over it.
 * `metadata` says whether the toolchain writes decorator metadata, and `modules` is an install other than the shared one.
 */
export async function createProject(workspace, settings = {}) {
  const { name = 'project', type = 'commonjs', overlays = [], metadata = true, compilerOptions, files } = settings;
  const folder = workspace.folder(name);
  copy(join(import.meta.dirname, 'app'), folder);
  for (const overlay of overlays) copy(join(import.meta.dirname, 'overlays', overlay), folder);
  if (type === 'commonjs') rewriteSources(folder, (text) => text.replaceAll(".js';", "';"));
  if (!metadata) rewriteSources(folder, (text) => text.replace(/\/\* (@?Autowired.*?) \*\//g, '$1'));
  writeFiles(folder, {
    'package.json': { name: 'library', type, dependencies: { beanbatis: '*' } },
    'tsconfig.json': {
      compilerOptions: {
        ...COMPILER_OPTIONS,
        emitDecoratorMetadata: metadata,
        rootDir: 'src',
        outDir: 'dist',
        ...compilerOptions,
      },
      include: ['src'],
    },
    ...files,
  });
  linkModules(folder, settings.modules ?? (await workspace.developmentModules()));
  return folder;
}

export function compile(project, typescript = 'typescript') {
  return run(project, ['node', `node_modules/${typescript}/bin/tsc`]);
}

/** Copies what a server needs of a project, which is no source, to a new folder. */
export function deploy(workspace, project, name = 'deployed') {
  const folder = workspace.folder(name);
  for (const part of ['dist', 'resources', 'package.json']) copy(join(project, part), join(folder, part));
  return folder;
}

/** Runs the application, which checks itself, on an empty database, and looks at what it has committed. */
export async function verify(workspace, cwd, command) {
  const url = await workspace.database();
  await run(cwd, command, { DATABASE_URL: url });
  assert.deepEqual(await query(url, 'select title, copies, reader, days from loan join book on id = book_id'), [
    { title: 'Emma', copies: 0, reader: 'first', days: 21 },
  ]);
}

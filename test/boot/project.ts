import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

export const repository = resolve(__dirname, '../..');

const folders: string[] = [];
const children: ChildProcess[] = [];

afterEach(() => {
  for (const child of children.splice(0)) child.kill('SIGKILL');
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
});

/** Writes a project that has the built package installed. Its path has spaces and characters that globs care about. */
export function createProject(files: Record<string, string>): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'my app (v1) [x] ')));
  folders.push(folder);
  for (const [name, text] of Object.entries({ 'package.json': '{ "name": "app" }', ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  symlinkSync(repository, join(folder, 'node_modules/beanbatis'), 'junction');
  return folder;
}

export interface Exit {
  code: number | null;
  signal: string | null;
  stdout: string;
  stderr: string;
}

/** Starts Node, by default in a working directory that is not the project's. */
export function startNode(
  args: string[],
  env: Record<string, string> = {},
  cwd = tmpdir(),
): { child: ChildProcess; exit: Promise<Exit> } {
  const child = spawn(process.execPath, args, { cwd, env: { PATH: process.env.PATH, ...env } });
  children.push(child);
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (chunk) => (output.stdout += chunk));
  child.stderr.on('data', (chunk) => (output.stderr += chunk));
  return { child, exit: once(child, 'close').then(([code, signal]) => ({ code, signal, ...output })) };
}

/** The lines that a program prints, which must succeed. */
export async function outputOf(args: string[], env?: Record<string, string>): Promise<string[]> {
  const { code, stdout, stderr } = await startNode(args, env).exit;
  if (code !== 0) throw new Error(`It exited with ${code}:\n${stderr}`);
  return stdout.trimEnd().split('\n');
}

import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { repository } from '../boot/project';

/** Runs Node in a folder, with nothing of this process's environment but what is given. */
export function node(cwd: string, args: string[], env: Record<string, string> = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, env, encoding: 'utf8' });
  return { status, stdout, stderr };
}

/** Runs the built command. */
export function beanbatis(cwd: string, ...args: string[]) {
  return node(cwd, [join(repository, 'dist/cli/main.js'), ...args]);
}

import { spawn } from 'node:child_process';
import { once } from 'node:events';

const TIME_LIMIT_MS = 15 * 60_000;

/** `npm run` points these at the checkout, and would mislead the npm and the tools of another project. */
const OF_THIS_RUN = /^(npm_(package_|lifecycle_|command$|config_(local_prefix|omit_lockfile))|INIT_CWD$|NODE_PATH$)/;

const environment = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !OF_THIS_RUN.test(name))),
  PATH: process.env.PATH.split(':')
    .filter((folder) => !folder.includes('node_modules'))
    .join(':'),
  NO_COLOR: '1',
  npm_config_prefer_offline: 'true',
  // Where better-sqlite3 has to be compiled, this takes seconds in place of minutes.
  CFLAGS: '-O0',
  CXXFLAGS: '-O0',
};

const running = new Set();

/** Runs a program to its end and gives its standard output. If it fails, the error has all that it printed. */
export async function run(cwd, [program, ...args], env = {}) {
  // A group of its own, so that what it starts can be ended with it.
  const options = { cwd, env: { ...environment, ...env }, stdio: ['ignore', 'pipe', 'pipe'], detached: true };
  const child = spawn(program, args, options);
  const timer = setTimeout(end, TIME_LIMIT_MS, child);
  let stdout = '';
  let printed = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text));
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (printed += text));
  running.add(child);
  try {
    const [code, signal] = await once(child, 'close');
    if (code === 0) return stdout;
    throw new Error(`${[program, ...args].join(' ')} ended with ${code ?? signal} in ${cwd}:\n${printed}`);
  } finally {
    clearTimeout(timer);
    running.delete(child);
  }
}

function end(child) {
  try {
    process.kill(-child.pid, 'SIGKILL');
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}

export function endPrograms() {
  running.forEach(end);
}

// npm run bench [-- calls boot scale] [--workloads W1,W3] [--rounds 20]. docs/performance.md has the method.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import mysql from 'mysql2/promise';
import servers from '../test/support/servers.js';
import { runBoot } from './boot/run.mjs';
import { runCalls } from './calls/run.mjs';
import { workloads } from './calls/workloads.mjs';
import { runScale } from './scale/run.mjs';
import { setUp } from './schema.mjs';

const SUITES = { calls: runCalls, boot: runBoot, scale: runScale };
const root = fileURLToPath(new URL('..', import.meta.url));

function fail(message) {
  console.error(message);
  process.exit(2);
}

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    workloads: { type: 'string', default: Object.keys(workloads).join() },
    rounds: { type: 'string', default: '20' },
  },
});
const suites = positionals.length > 0 ? positionals : Object.keys(SUITES);
const ids = flags.workloads.split(',');
for (const name of suites)
  if (!SUITES[name]) fail(`There is no suite ${name}, only ${Object.keys(SUITES).join(', ')}.`);
for (const id of ids)
  if (!workloads[id]) fail(`There is no workload ${id}, only ${Object.keys(workloads).join(', ')}.`);
if (!/^[1-9]\d*$/.test(flags.rounds)) fail('--rounds must be a whole number above zero.');

const run = (command, ...args) => execFileSync(command, args, { cwd: root, stdio: ['ignore', 2, 2] });
if (!existsSync(`${root}/bench/peers/node_modules`))
  run('npm', 'install', '--prefix', 'bench/peers', '--no-package-lock');
run('npx', 'tsc', '-p', 'bench/app');

const server = process.env.MYSQL_URL ? undefined : await servers.SERVERS.mysql.start();
const serverUrl = process.env.MYSQL_URL ?? server.url;
const name = `beanbatis_bench_${process.pid}`;
const admin = await mysql.createConnection(serverUrl);
try {
  await admin.query(`CREATE DATABASE ${name} CHARACTER SET utf8mb4`);
  const url = Object.assign(new URL(serverUrl), { pathname: `/${name}` }).href;
  const db = await setUp(url);
  const [[{ version }]] = await db.query('SELECT VERSION() AS version');
  console.log(
    `Node ${process.version}, server ${version}, ${cpus().length} × ${cpus()[0].model}; ${flags.rounds} rounds`,
  );
  try {
    for (const suite of suites) await SUITES[suite]({ db, url, ids, rounds: Number(flags.rounds) });
  } finally {
    await db.end();
  }
} finally {
  await admin.query(`DROP DATABASE IF EXISTS ${name}`);
  await admin.end();
  await server?.stop();
}

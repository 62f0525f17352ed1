// npm run bench [-- calls boot scale postgresql] [--workloads W1,W3] [--rounds 20]. docs/performance.md has the method.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { runBoot } from './boot/run.mjs';
import { runCalls } from './calls/run.mjs';
import { workloads } from './calls/workloads.mjs';
import { runPostgresql } from './postgresql/run.mjs';
import { runScale } from './scale/run.mjs';
import { withDatabase } from './servers.mjs';

const SUITES = { calls: runCalls, boot: runBoot, scale: runScale, postgresql: runPostgresql };
/** The suites that run on each, and how the ids of its workloads begin. */
const DATABASES = {
  mysql: { prefix: 'W', suites: ['calls', 'boot', 'scale'] },
  postgresql: { prefix: 'P', suites: ['postgresql'] },
};
const root = fileURLToPath(new URL('..', import.meta.url));

function fail(message) {
  console.error(message);
  process.exit(2);
}

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    workloads: { type: 'string' },
    rounds: { type: 'string', default: '20' },
  },
});
const suites = positionals.length > 0 ? positionals : Object.keys(SUITES);
const ids = flags.workloads?.split(',') ?? Object.keys(workloads);
for (const name of suites)
  if (!SUITES[name]) fail(`There is no suite ${name}, only ${Object.keys(SUITES).join(', ')}.`);
for (const id of ids)
  if (!workloads[id]) fail(`There is no workload ${id}, only ${Object.keys(workloads).join(', ')}.`);
if (!/^[1-9]\d*$/.test(flags.rounds)) fail('--rounds must be a whole number above zero.');

const run = (command, ...args) => execFileSync(command, args, { cwd: root, stdio: ['ignore', 2, 2] });
const { dependencies } = JSON.parse(readFileSync(`${root}/bench/peers/package.json`, 'utf8'));
if (!Object.keys(dependencies).every((name) => existsSync(`${root}/bench/peers/node_modules/${name}`)))
  run('npm', 'install', '--prefix', 'bench/peers', '--no-package-lock');
run('npx', 'tsc', '-p', 'bench/app');

for (const [kind, { prefix, suites: own }] of Object.entries(DATABASES)) {
  const chosen = suites.filter((suite) => own.includes(suite));
  if (chosen.length === 0) continue;
  const options = {
    ids: ids.filter((id) => id.startsWith(prefix)),
    isWhole: flags.workloads === undefined,
    rounds: Number(flags.rounds),
  };
  await withDatabase(kind, async ({ db, url, version }) => {
    const machine = `${cpus().length} × ${cpus()[0].model}`;
    console.log(`\nNode ${process.version}, server ${version}, ${machine}; ${flags.rounds} rounds`);
    for (const suite of chosen) await SUITES[suite]({ db, url, ...options });
  });
}

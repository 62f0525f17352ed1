// Moves money between accounts on throwaway servers while connections and the server itself are killed, and then
// audits the books. Usage: node test/soak/run.mjs [--short] [mysql] [postgresql] [pgbouncer] [galera] [standby]
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { connect } from '../support/connect.js';
import { PGBOUNCER, SERVERS } from '../support/servers.js';
import { Bank, POOL_SIZE } from './bank.mjs';
import { CLUSTERS, soakCluster } from './failover.mjs';

const { values: flags, positionals } = parseArgs({ allowPositionals: true, options: { short: { type: 'boolean' } } });
const TRANSFERS = flags.short ? 3000 : 20_000;
const FAILOVER_TRANSFERS = flags.short ? 200 : 2000;
const CALLERS = 200;
const KILL_EVERY = 100;
const MAX_HEAP_GROWTH_MB = 2;
// PostgreSQL would wait a second before it looks for each deadlock.
const SERVER_OPTIONS = { postgresql: ['-c', 'deadlock_timeout=20ms'] };
// Each transaction gets another session than the one before.
const POOLER_SETTINGS = { default_pool_size: POOL_SIZE, server_round_robin: 1 };

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

function heapMb() {
  collectGarbage();
  return Number((process.memoryUsage().heapUsed / 2 ** 20).toFixed(1));
}

/** Runs `work` on a connection of its own, since any other may have been killed. */
async function asAdmin(server, work) {
  const admin = await connect(server.url);
  return work(admin.query).finally(admin.close);
}

function poolConnections(name, query) {
  return query(
    name === 'mysql'
      ? 'select id from information_schema.processlist where db = database() and id <> connection_id()'
      : "select pid as id from pg_stat_activity where backend_type = 'client backend' and pid <> pg_backend_pid()",
  );
}

async function killOne(name, query) {
  const connections = await poolConnections(name, query);
  const victim = connections[Math.floor(Math.random() * connections.length)];
  if (!victim) return 0;
  const kill = query(name === 'mysql' ? `kill ${victim.id}` : `select pg_terminate_backend(${victim.id})`);
  // It may have gone by itself meanwhile.
  return kill.then(
    () => 1,
    (error) => (error.code === 'ER_NO_SUCH_THREAD' ? 0 : Promise.reject(error)),
  );
}

/** Kills a connection at every hundredth transfer, and the server halfway. The heap is measured five times. */
async function makeTrouble(name, server, progress, figures) {
  for (let next = KILL_EVERY; next <= TRANSFERS; next += KILL_EVERY) {
    while (progress.done < next) await sleep(2);
    if (next % (TRANSFERS / 5) === 0) figures.heap.push(heapMb());
    if (next === TRANSFERS / 2) await server.kill().then(() => server.start());
    else if (next < TRANSFERS) figures.killed += await asAdmin(server, (query) => killOne(name, query));
  }
}

/** How many connections are listed, once those that are closing have had five seconds to go. */
async function settledCount(list, expected) {
  for (let attempt = 0; ; attempt++) {
    const { length } = await list();
    if (length === expected || attempt === 50) return length;
    await sleep(100);
  }
}

async function assertNoLeak(list, bank) {
  await bank.holdEveryConnection();
  assert.equal(await settledCount(list, POOL_SIZE), POOL_SIZE, 'the server has connections beside the pool');
  await bank.close();
  assert.equal(await settledCount(list, 0), 0, 'connections are left after close()');
}

/** A pooler keeps its own connections to the server, so it is asked for its clients. */
function assertNoLeakAtPooler(pooler, bank) {
  const url = Object.assign(new URL(pooler.url), { pathname: '/pgbouncer' }).href;
  const isOfBank = ({ database }) => database !== 'pgbouncer';
  return asAdmin({ url }, (query) => assertNoLeak(async () => (await query('show clients')).filter(isOfBank), bank));
}

/** Behind a pooler the tables are in a schema that only the URL names, so a transfer fails if that is lost. */
async function soak(name, server, pooler) {
  const onBooks = (work) =>
    asAdmin(server, async (query) => {
      if (pooler) await query('create schema if not exists bank; set search_path = bank');
      return work(query);
    });
  await onBooks(Bank.createTables);
  const bank = new Bank(pooler ? `${pooler.url}?currentSchema=bank` : server.url, TRANSFERS);
  const progress = { started: 0, done: 0 };
  const figures = { killed: 0, heap: [] };
  const caller = async () => {
    while (progress.started < TRANSFERS) {
      // Without a pause, the callers would use up all transfers while the server is down.
      if (!(await bank.transfer(progress.started++))) await sleep(500);
      progress.done++;
    }
  };
  const start = performance.now();
  await Promise.all([makeTrouble(name, server, progress, figures), ...Array.from({ length: CALLERS }, caller)]);
  const seconds = Number(((performance.now() - start) / 1000).toFixed(1));

  // One connection does all the counting: a server lists a closed one for a moment longer.
  if (pooler) await assertNoLeakAtPooler(pooler, bank);
  else await asAdmin(server, (query) => assertNoLeak(() => poolConnections(name, query), bank));
  const counts = await onBooks((query) => bank.audit(query));
  assert.ok(counts.acknowledged > TRANSFERS / 4 && counts.rejected > 0, 'too little went right, or nothing went wrong');
  // The first figure is from before the code has warmed up.
  assert.ok(figures.heap.at(-1) - figures.heap[1] < MAX_HEAP_GROWTH_MB, `the heap grew: ${figures.heap} MB`);
  return { ...counts, 'connections killed': figures.killed, 'heap, MB': figures.heap.join(' '), seconds };
}

async function withServer({ title, installed, start }, args, work) {
  assert.ok(installed, `The soak test starts its own ${title}, which is not installed.`);
  const server = await start(...args);
  return work(server).finally(() => server.stop());
}

function report(headline, figures) {
  console.log(`${headline}; the books balance.`);
  for (const [label, value] of Object.entries(figures)) console.log(`  ${label}: ${value}`);
}

async function soakServer(target) {
  const isPooled = target === 'pgbouncer';
  const name = isPooled ? 'postgresql' : target;
  const figures = await withServer(SERVERS[name], [SERVER_OPTIONS[name]], (server) =>
    isPooled
      ? withServer(PGBOUNCER, [server.url, POOLER_SETTINGS], (pooler) => soak(name, server, pooler))
      : soak(name, server),
  );
  const title = isPooled ? 'PostgreSQL behind PgBouncer' : SERVERS[name].title;
  report(`${title}: ${TRANSFERS} transfers from ${CALLERS} callers on a pool of ${POOL_SIZE}`, figures);
}

async function soakFailover({ product, args, planOf }) {
  const figures = await withServer(product, args, (cluster) => soakCluster(planOf(cluster), FAILOVER_TRANSFERS));
  report(`${product.title}: three processes made transfers through a failover`, figures);
}

const TARGETS = [...Object.keys(SERVERS), 'pgbouncer', ...Object.keys(CLUSTERS)];
for (const target of positionals.length > 0 ? positionals : TARGETS) {
  assert.ok(TARGETS.includes(target), `There is no soak test for ${target}. There are: ${TARGETS.join(', ')}.`);
  await (target in CLUSTERS ? soakFailover(CLUSTERS[target]) : soakServer(target));
}

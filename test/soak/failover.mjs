// Three application processes make transfers on a cluster, and the server that they write to is killed.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { ask, GALERA, POSTGRES_PAIR, until, urlOfAll } from '../support/clusters.js';
import { ACKNOWLEDGED, audit, Bank } from './bank.mjs';

const MAX_RESUME_MS = 5000;
/** Stands for the time that a cluster manager takes to decide. */
const ELECTION_MS = 1000;

/** An application process, and all that it has told its callers. */
class Teller {
  transfers = [];
  reruns;
  #child;

  constructor(url, index, urls) {
    this.#child = fork(new URL('teller.mjs', import.meta.url), [url, index, urls.length]);
    this.#child.on('message', (message) => {
      if ('reruns' in message) this.reruns = message.reruns;
      else this.transfers.push(message);
    });
  }

  acknowledgedSince(time) {
    return this.transfers.filter(({ outcome, startedAt }) => outcome === ACKNOWLEDGED && startedAt > time);
  }

  /** Fails if the process ends first, or makes no transfer for a long time. */
  async makeTransfers(count) {
    const since = Date.now();
    for (let made = 0; made < count; made = this.acknowledgedSince(since).length) {
      await this.#until('a transfer is acknowledged', () => this.acknowledgedSince(since).length > made);
      await sleep(100);
    }
  }

  async finish() {
    this.#child.send('stop');
    await this.#until('the application has closed', () => this.reruns !== undefined);
  }

  kill() {
    this.#child.kill();
  }

  #until(what, holds) {
    return until(what, () => holds() || assert.ok(this.#child.connected, 'an application process has ended'));
  }
}

/** Two of the applications begin on the node that is killed. They end on different ones, so transfers conflict. */
function galeraPlan({ nodes: [a, b, c], untilSynced }) {
  return {
    urls: [
      [a, b, c],
      [a, c, b],
      [b, a, c],
    ].map((nodes) => urlOfAll(nodes).replace('mysql:', 'jdbc:mariadb:sequential:')),
    victim: a,
    crash: () => a.kill(),
    sessions: 'select id from information_schema.processlist where db = database() and id <> connection_id()',
    recover: () => untilSynced([b, c]),
    survivors: [b, c],
  };
}

/** Only a commit that took effect and got no answer can be doubled, and a crash at a random moment often has none. */
async function crashAmidCommits(primary, standby) {
  const [{ pid: receiver }] = await ask(standby, 'select pid from pg_stat_wal_receiver');
  const waiting = "select pid from pg_stat_activity where wait_event = 'SyncRep'";
  process.kill(receiver, 'SIGSTOP');
  try {
    await until('a commit waits for the standby', async () => (await ask(primary, waiting)).length > 0);
    await primary.kill();
  } finally {
    process.kill(receiver, 'SIGCONT');
  }
}

function standbyPlan({ primary, standby, url, promote }) {
  return {
    urls: [url, `${url}?targetServerType=primary`, `${urlOfAll([standby, primary])}?target_session_attrs=read-write`],
    victim: primary,
    crash: () => crashAmidCommits(primary, standby),
    sessions: "select pid from pg_stat_activity where backend_type = 'client backend' and pid <> pg_backend_pid()",
    recover: () => sleep(ELECTION_MS).then(promote),
    survivors: [standby],
  };
}

async function auditOn(survivors, tellers) {
  const outcomes = [];
  for (const { id, outcome } of tellers.flatMap(({ transfers }) => transfers)) outcomes[id] = outcome;
  const [counts, ...others] = await Promise.all(survivors.map((server) => audit((sql) => ask(server, sql), outcomes)));
  for (const other of others) assert.deepEqual(other, counts, 'the surviving servers disagree');
  return counts;
}

async function failOver({ victim, sessions, crash, recover, survivors }, tellers, transfers) {
  const all = (work) => Promise.all(tellers.map(work));
  await all((teller) => teller.makeTransfers(transfers));
  const inUse = (await ask(victim, sessions)).length;
  assert.ok(inUse > 0, 'the server that is killed is not in use');
  await crash();
  const killedAt = Date.now();
  await recover();
  const readyAt = Date.now();
  await all((teller) => teller.makeTransfers(transfers));
  await all((teller) => teller.finish());

  const resumedAt = (teller) => teller.acknowledgedSince(killedAt).find(({ endedAt }) => endedAt >= readyAt).endedAt;
  const resumeMs = tellers.map((teller) => resumedAt(teller) - readyAt);
  const counts = await auditOn(survivors, tellers);
  assert.ok(Math.max(...resumeMs) <= MAX_RESUME_MS, `writes resumed ${resumeMs} ms after the cluster was ready`);
  return {
    ...counts,
    'reruns after a conflict': tellers.reduce((sum, { reruns }) => sum + reruns, 0),
    'connections to the killed server': inUse,
    'from the kill until the cluster was ready, ms': readyAt - killedAt,
    'from then until each process wrote, ms': resumeMs.join(' '),
  };
}

/** For each cluster: how it is started, and what is done to it. */
export const CLUSTERS = {
  // By default, a node may be read or written before it has applied what another has committed, such as the tables.
  galera: { product: GALERA, args: [3, ['--wsrep-sync-wait=7']], planOf: galeraPlan },
  standby: { product: POSTGRES_PAIR, args: [['-c', 'deadlock_timeout=20ms']], planOf: standbyPlan },
};

/** Each process has so many `transfers` acknowledged before the kill, and as many after it. */
export async function soakCluster(plan, transfers) {
  await Bank.createTables((sql) => ask(plan.victim, sql));
  const tellers = plan.urls.map((...args) => new Teller(...args));
  return failOver(plan, tellers, transfers).finally(() => tellers.forEach((teller) => teller.kill()));
}

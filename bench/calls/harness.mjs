import { fork } from 'node:child_process';
import { shuffled } from '../report.mjs';
import { workloads } from './workloads.mjs';

export async function launch(name, moduleUrl, databaseUrl) {
  const child = fork(new URL('./child.mjs', import.meta.url), [String(moduleUrl), databaseUrl], {
    env: { ...process.env, TZ: 'UTC' },
  });
  let pending;
  const reply = () => new Promise((resolve, reject) => (pending = { resolve, reject }));
  child.on('message', ({ value }) => pending.resolve(value));
  child.on('exit', (code) => pending.reject(new Error(`${name} exited with code ${code}`)));
  const supports = await reply();
  const call = (command, args) => (child.send({ command, ...args }), reply());
  return { name, supports, call, close: () => call('close').then(() => child.disconnect()) };
}

// players[0] is the baseline. Returns one sample per player and round, with its ratios to the
// baseline's slice in the same round. Throws if a player's results differ from the baseline's.
export async function measure(db, players, id, { rounds, sliceMs, warmMs }) {
  const { reset = [], beforeCheck, state } = workloads[id];
  const clean = async () => {
    for (const sql of reset) await db.query(sql);
  };
  let expected;
  for (const player of players) {
    await clean();
    if (beforeCheck) await db.query(beforeCheck);
    let actual = await player.call('check', { id });
    if (state) actual = JSON.stringify((await db.query(state))[0]);
    expected ??= actual;
    if (actual !== null && actual !== expected)
      throw new Error(`${id}: ${player.name} disagrees with ${players[0].name}`);
    await player.call('run', { id, ms: warmMs });
  }
  const samples = [];
  for (let round = 0; round < rounds; round++) {
    const slices = new Map();
    for (const player of shuffled(players)) {
      await clean();
      slices.set(player, await player.call('run', { id, ms: sliceMs }));
    }
    const base = slices.get(players[0]);
    for (const player of players) {
      const slice = slices.get(player);
      samples.push({
        id,
        name: player.name,
        ...slice,
        speed: slice.opsPerSec / base.opsPerSec,
        cpu: slice.cpuUs / base.cpuUs,
      });
    }
  }
  return samples;
}

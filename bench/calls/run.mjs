import { median, printTable, short, spread } from '../report.mjs';
import { launch, measure } from './harness.mjs';
import { workloads } from './workloads.mjs';

/** The first is the baseline. The control is the baseline again, and shows the noise. */
const CONTESTANTS = {
  'mysql2 pool.execute': './contestants/mysql2-execute.mjs',
  control: './contestants/mysql2-execute.mjs',
  'hand-tuned mysql2': './contestants/hand-tuned.mjs',
  kysely: '../peers/kysely.mjs',
  beanbatis: './contestants/beanbatis.mjs',
  'beanbatis, BaseMapper': './contestants/beanbatis-table.mjs',
  'beanbatis, BATCH': './contestants/beanbatis-batch.mjs',
};

/** How a process's heap settles sways its CPU time, so the rounds are spread over several launches. */
const ROUNDS_PER_LAUNCH = 5;

async function measureLaunch(contestants, { db, url, ids }, rounds) {
  const players = await Promise.all(
    Object.entries(contestants).map(([name, file]) => launch(name, new URL(file, import.meta.url), url)),
  );
  const samples = [];
  try {
    for (const id of ids) {
      const able = players.filter((player) => player.supports.includes(id));
      samples.push(...(await measure(db, able, id, { rounds, sliceMs: 200, warmMs: 3000 })));
    }
  } finally {
    await Promise.all(players.map((player) => player.close()));
  }
  return samples;
}

export const runCalls = (options) => compare(CONTESTANTS, options);

/** Prints a table for each workload. */
export async function compare(contestants, options) {
  if (options.ids.length === 0) return;
  const samples = [];
  for (let left = options.rounds; left > 0; left -= ROUNDS_PER_LAUNCH) {
    samples.push(...(await measureLaunch(contestants, options, Math.min(left, ROUNDS_PER_LAUNCH))));
  }
  for (const id of options.ids) {
    const rows = Object.keys(contestants).flatMap((name) => {
      const own = samples.filter((sample) => sample.id === id && sample.name === name);
      const column = (key) => own.map((sample) => sample[key]);
      if (own.length === 0) return [];
      return [
        [
          name,
          spread(column('cpu')),
          spread(column('speed')),
          short(median(column('cpuUs'))),
          short(median(column('opsPerSec'))),
        ],
      ];
    });
    printTable(
      `${id}: ${workloads[id].title}`,
      ['contestant', 'CPU ratio', 'throughput ratio', 'CPU µs/op', 'ops/s'],
      rows,
    );
  }
}

import assert from 'node:assert/strict';
import { start } from '../app/dist/application.js';
import { median, printTable, short } from '../report.mjs';
import { range } from '../schema.mjs';

const [url, rounds] = process.argv.slice(2);
const { context, users, configuration } = await start({ 'spring.datasource.url': url });
const search = configuration.getMappedStatement('bench.UserMapper.search');

const CURSOR_ROWS = 5_000_000;
const SHAPES = 5000;

const render = (size) => search.getBoundSql({ teamIds: range(size, Number) }).values;

/** Each gives a list as long as its size. */
const WORK = [
  ['rows', 1000, (size) => users.list(1, size)],
  ['parents of 10 rows', 100, (size) => users.nested(1, size)],
  ['foreach items', 1000, render],
  ['foreach items', 10_000, render],
];

const heapMb = () => process.memoryUsage().heapUsed / 2 ** 20;

function liveMb() {
  globalThis.gc();
  return heapMb();
}

async function cost(work, size, repeats) {
  const kept = [];
  const before = liveMb();
  for (let n = 0; n < repeats; n++) kept.push(await work(size));
  const mb = (liveMb() - before) / repeats;
  assert.equal(kept.pop().length, size);
  kept.length = 0;

  const cpu = process.cpuUsage();
  for (let n = 0; n < repeats; n++) await work(size);
  const { user, system } = process.cpuUsage(cpu);
  return { ms: (user + system) / 1000 / repeats, mb };
}

async function growth() {
  const rows = [];
  for (const [name, size, work] of WORK) {
    const [small, large] = [[], []];
    for (let round = 0; round < Number(rounds); round++) {
      small.push(await cost(work, size, 100));
      large.push(await cost(work, size * 10, 10));
    }
    const cells = (key) => {
      const [once, tenfold] = [small, large].map((samples) => median(samples.map((sample) => sample[key])));
      return [`${short(once)} → ${short(tenfold)}`, short(tenfold / once)];
    };
    rows.push([`${size} → ${size * 10} ${name}`, ...cells('ms'), ...cells('mb')]);
  }
  printTable('Ten times the size', ['work', 'CPU ms', 'ratio', 'MB kept', 'ratio'], rows);
}

async function cursor() {
  const live = [];
  let [count, peak] = [0, 0];
  const begun = performance.now();
  for await (const user of users.stream(CURSOR_ROWS)) {
    assert.ok(user.createdAt instanceof Date);
    if (++count % 10_000 === 0) peak = Math.max(peak, heapMb());
    if (count % 1_000_000 === 0) live.push(short(liveMb()));
  }
  assert.equal(count, CURSOR_ROWS);
  const row = [count, short((performance.now() - begun) / 1000), live.join(', '), short(peak)];
  printTable('A cursor', ['rows', 'seconds', 'live heap MB at each million', 'peak heap MB'], [row]);
}

/** Every call has SQL of its own, so any cache without a bound would show. */
async function shapes() {
  const live = [];
  for (let call = 0; call < SHAPES; call++) {
    // In a scattered order, so that the statements do not grow as the run goes on.
    const shape = (call * 7919) % SHAPES;
    const has = (bit, value) => (shape & bit ? value : null);
    const teamIds = range(1 + (shape >> 5), Number);
    await users.search({
      teamIds,
      status: has(1, 'active'),
      minAge: has(2, 1),
      maxAge: has(4, 99),
      name: has(8, '%'),
      minBalance: has(16, 1),
    });
    if ((call + 1) % 1000 === 0) live.push(short(liveMb()));
  }
  printTable('Endless shapes of SQL', ['shapes', 'live heap MB at each thousand'], [[SHAPES, live.join(', ')]]);
}

try {
  await growth();
  await cursor();
  await shapes();
} finally {
  await context.close();
}

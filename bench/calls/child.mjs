// Hosts one contestant. Each has its own process, since AsyncLocalStorage turns on promise hooks
// process-wide on Node 20 and since contestants would otherwise share JIT feedback and a heap.
import { createHash } from 'node:crypto';
import { CONCURRENCY, POOL_SIZE, workloads } from './workloads.mjs';

const { default: create } = await import(process.argv[2]);
const contestant = await create({ url: process.argv[3], poolSize: POOL_SIZE });
let calls = 0;
let sink = 0;

const sortKeys = (_, v) =>
  v && typeof v === 'object' && !Array.isArray(v)
    ? Object.fromEntries(Object.entries(v).sort(([a], [b]) => (a < b ? -1 : 1)))
    : v;

const commands = {
  async check({ id }) {
    if (contestant.givesNoResults) return null;
    const { method, input, rows, checks = 10 } = workloads[id];
    const hash = createHash('sha1');
    for (let n = 0; n < checks; n++) {
      const result = await contestant[method](input(n, 0));
      if (rows && result.length !== rows) throw new Error(`${id}: ${result.length} rows, expected ${rows}`);
      hash.update(JSON.stringify(result ?? null, sortKeys));
    }
    return hash.digest('hex');
  },

  async run({ id, ms }) {
    const { method, input, constantInput, sync, concurrency = CONCURRENCY } = workloads[id];
    const op = contestant[method].bind(contestant);
    const constant = constantInput ? input() : undefined;
    const first = calls;
    const cpuStart = process.cpuUsage();
    const start = performance.now();
    const end = start + ms;
    if (sync) {
      // Reading a character flattens the string, as sending it would.
      do for (let i = 0; i < 100; i++) sink ^= op(input(calls++)).sql.charCodeAt(9);
      while (performance.now() < end);
    } else {
      await Promise.all(
        Array.from({ length: concurrency }, async (_, lane) => {
          do {
            const n = calls++;
            await op(constant ?? input(n, lane));
          } while (performance.now() < end);
        }),
      );
    }
    const wallMs = performance.now() - start;
    const { user, system } = process.cpuUsage(cpuStart);
    const ops = calls - first;
    return { opsPerSec: (ops / wallMs) * 1000, cpuUs: (user + system) / ops };
  },

  async close() {
    await contestant.close();
    return sink;
  },
};

process.on('message', async (message) => process.send({ value: await commands[message.command](message) }));
process.on('disconnect', () => process.exit());
process.send({ value: Object.keys(workloads).filter((id) => contestant[workloads[id].method]) });

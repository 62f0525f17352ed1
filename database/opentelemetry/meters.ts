import type { Attributes, BatchObservableCallback, Counter, Histogram, Meter } from '@opentelemetry/api';
import { type CountedPool, observation, type ObservedPool } from '../observer';

const POOL_NAME = 'db.client.connection.pool.name';
const SECONDS = { unit: 's', advice: { explicitBucketBoundaries: [0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10] } };
const CLOSED = { max: 0, open: 0, idle: 0, waiting: 0 };

const names = new WeakMap<ObservedPool, string>();

function openPools(): CountedPool[] {
  for (const reference of observation.pools) if (!reference.deref()) observation.pools.delete(reference);
  return [...observation.pools].flatMap((reference) => reference.deref() ?? []);
}

function addressOf({ settings }: ObservedPool): string {
  const { servers, database = '' } = settings.location;
  const hosts = servers.map(({ host, port }) => (port === undefined ? host : `${host}:${port}`));
  return hosts.length === 0 ? database : `${hosts.join(',')}/${database}`;
}

/** Pools with one address are numbered in the order in which they were made, so a restart gives the same names. */
function nameOf(wanted: ObservedPool): string {
  if (names.has(wanted)) return names.get(wanted)!;
  const pools = openPools();
  const taken = new Set(pools.map((pool) => names.get(pool)));
  for (const pool of pools.filter((pool) => !names.has(pool))) {
    let name = addressOf(pool);
    for (let number = 2; taken.has(name); number++) name = `${addressOf(pool)}#${number}`;
    taken.add(name);
    names.set(pool, name);
  }
  return names.get(wanted) ?? addressOf(wanted);
}

/** Has the meter ask the pools for their counts when it collects. The result calls that off. */
function watchPools(meter: Meter): () => void {
  const counter = (name: string, unit: string, description: string) =>
    meter.createObservableUpDownCounter(`db.client.connection.${name}`, { unit, description });
  const count = counter('count', '{connection}', 'The connections that are idle, and those that are in use.');
  const max = counter('max', '{connection}', 'The most connections that a pool may have.');
  const minIdle = counter('idle.min', '{connection}', 'The idle connections that a pool leaves open.');
  const pending = counter('pending_requests', '{request}', 'The calls that wait for a connection.');
  const seen = new Set<string>();
  const collect: BatchObservableCallback = (result) => {
    const open = new Map(openPools().map((pool) => [nameOf(pool), pool]));
    for (const name of open.keys()) seen.add(name);
    // The SDK would go on exporting the last counts of a pool that has closed.
    for (const name of seen) {
      const pool = open.get(name);
      const stats = pool?.stats() ?? CLOSED;
      const attributes = { [POOL_NAME]: name };
      result.observe(count, stats.idle, { ...attributes, 'db.client.connection.state': 'idle' });
      result.observe(count, stats.open - stats.idle, { ...attributes, 'db.client.connection.state': 'used' });
      result.observe(max, stats.max, attributes);
      result.observe(minIdle, pool?.settings.minIdle ?? 0, attributes);
      result.observe(pending, stats.waiting, attributes);
    }
  };
  const instruments = [count, max, minIdle, pending];
  meter.addBatchObservableCallback(collect, instruments);
  return () => meter.removeBatchObservableCallback(collect, instruments);
}

/** The instruments of one meter. */
export class Meters {
  readonly stop: () => void;
  readonly #duration: Histogram;
  readonly #times: Readonly<Record<'create' | 'wait' | 'use', Histogram>>;
  readonly #timeouts: Counter;

  constructor(meter: Meter) {
    const histogram = (name: string, description: string): Histogram =>
      meter.createHistogram(`db.client.${name}`, { ...SECONDS, description });
    this.#duration = histogram('operation.duration', 'Duration of database client operations.');
    this.#times = {
      create: histogram('connection.create_time', 'How long it took to open a connection.'),
      wait: histogram('connection.wait_time', 'How long a call waited for a connection.'),
      use: histogram('connection.use_time', 'How long a call kept its connection.'),
    };
    const description = 'The calls that got no connection in time.';
    this.#timeouts = meter.createCounter('db.client.connection.timeouts', { unit: '{timeout}', description });
    this.stop = watchPools(meter);
  }

  statement(elapsedMs: number, attributes: Attributes): void {
    this.#duration.record(elapsedMs / 1000, attributes);
  }

  timed(pool: ObservedPool, what: 'create' | 'wait' | 'use', elapsedMs: number): void {
    this.#times[what].record(elapsedMs / 1000, { [POOL_NAME]: nameOf(pool) });
  }

  timedOut(pool: ObservedPool): void {
    this.#timeouts.add(1, { [POOL_NAME]: nameOf(pool) });
  }
}

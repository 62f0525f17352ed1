// Where a tracer hears of statements, transactions and pools. Without one, each of these only finds `observer` unset.
import type { PoolStats } from './data-source-options';
import type { Dialect } from './dialect';
import type { Query, Server, Trace } from './query';
import type { TransactionDefinition, TransactionOutcome } from './transaction/definition';

/** Where a pool's connections go. */
export interface Location {
  /** SQLite has none. */
  readonly servers: readonly Server[];
  /** On SQLite, the file. */
  readonly database: string | undefined;
  /** The first that the URL puts on PostgreSQL's search path. */
  readonly schema?: string | undefined;
  /** Where several products share a dialect, the one that the URL names. */
  readonly product?: string;
}

export interface ObservedPool {
  /** That of its newest connection. */
  readonly product?: string | undefined;
  readonly driver: { readonly dialect: Dialect };
  readonly settings: { readonly location: Location; readonly minIdle: number };
}

export interface CountedPool extends ObservedPool {
  stats(): PoolStats;
}

export interface TransactionTrace extends Trace {
  /** A transaction that only reads may be served by another pool than the primary's. */
  began(pool: ObservedPool): void;
  end(outcome?: TransactionOutcome, error?: unknown): void;
}

/** None of its methods throws. */
export interface Observer {
  statement(query: Query, pool: ObservedPool, within: TransactionTrace | undefined): Trace;
  transaction(name: string, definition: TransactionDefinition, pool: ObservedPool): TransactionTrace;
  savepoint(name: string, pool: ObservedPool, within: TransactionTrace | undefined): TransactionTrace;
  /** How long it took to open a connection, how long a call waited for one, or how long it kept it. */
  timed(pool: ObservedPool, what: 'create' | 'wait' | 'use', elapsedMs: number): void;
  timedOut(pool: ObservedPool): void;
}

interface Observation {
  observer: Observer | undefined;
  /** Those that are not closed, for an observer that comes later. */
  readonly pools: Set<WeakRef<CountedPool>>;
}

// A bundled application has another copy of this file than the tracer that `node --require` loads before it.
const KEY = Symbol.for('beanbatis.observation.1');
const shared = globalThis as { [KEY]?: Observation };
shared[KEY] ??= { observer: undefined, pools: new Set() };

export const observation = shared[KEY];

export async function observeStatement<T>(
  observer: Observer,
  query: Query,
  pool: ObservedPool,
  within: TransactionTrace | undefined,
  run: (trace: Trace) => Promise<T>,
): Promise<T> {
  const batch = query.traced;
  const trace = batch?.trace ?? observer.statement(query, pool, within);
  if (batch) batch.trace = trace;
  try {
    return await trace.run(() => run(trace));
  } catch (error) {
    trace.fail(error);
    throw error;
  } finally {
    if (!batch) trace.end();
  }
}

export async function* observeStream<T>(
  observer: Observer,
  query: Query,
  pool: ObservedPool,
  within: TransactionTrace | undefined,
  read: (trace: Trace) => AsyncIterable<T>,
): AsyncIterable<T> {
  const trace = observer.statement(query, pool, within);
  try {
    yield* read(trace);
  } catch (error) {
    trace.fail(error);
    throw error;
  } finally {
    trace.end();
  }
}

/**
 * The instrumentations of pg and mysql2 wrap these methods. They would report our statements a second time, under the
 * span of whoever used the connection before, and with the values of those that go as text. So while there is an
 * observer, this client passes them by.
 */
export function bypassWrappers(client: object, ...methods: string[]): void {
  type Method = ((...args: unknown[]) => unknown) & { readonly __original?: Method };
  const inherited = Object.getPrototypeOf(client) as Record<string, Method>;
  const unwrapped = (method: Method): Method => (method.__original ? unwrapped(method.__original) : method);
  for (const name of methods.filter((name) => inherited[name]?.__original)) {
    const call: Method = (...args) => {
      const method = inherited[name]!;
      return (observation.observer ? unwrapped(method) : method).apply(client, args);
    };
    Object.assign(client, { [name]: call });
  }
}

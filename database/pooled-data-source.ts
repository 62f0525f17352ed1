import type { BeanbatisError } from '../support';
import { type Abort, currentAbort, outward } from './abort';
import type { Dialect } from './dialect';
import { type Connection, type Done, failed, promised } from './driver';
import { IllegalTransactionStateError, wasLostBeforeRunning } from './errors';
import { observation, observeStatement, observeStream } from './observer';
import { Cursor } from './pool/cursor';
import { closeAfter, LAST_ANSWER_MS } from './pool/patience';
import { Pool } from './pool/pool';
import type { PooledConnection } from './pool/pooled-connection';
import { Replicas } from './pool/replicas';
import type { Column, Query, QueryResult, QueryRunner, ResultSet, Trace } from './query';
import { isRead } from './sql/statement-kind';
import type { TransactionMode } from './transaction/definition';

function leftOpenError({ id }: Query): BeanbatisError {
  return new IllegalTransactionStateError(
    `${id} left a transaction open on a pooled connection, so it was rolled back. Use @Transactional or a SqlSession.`,
  );
}

/** Whether the connection had died in the pool unnoticed, and none of the query can have run. */
function canRepeat(query: Query, connection: PooledConnection, error: BeanbatisError): boolean {
  return wasLostBeforeRunning(error) && !connection.isNew && !connection.maySplit(query);
}

function acquire(pool: Pool, holder: string, abort: Abort | undefined): Promise<PooledConnection> {
  return new Promise((resolve, reject) => {
    pool.acquire(holder, (outcome) => (failed(outcome) ? reject(outward(outcome)) : resolve(outcome)), abort);
  });
}

/** One database: the pool of its primary server, and those of its replicas. */
export class PooledDataSource implements QueryRunner {
  readonly dialect: Dialect;
  /** SQLite's connections for reading while the one writer is busy. */
  readonly #readers: Pool | undefined;
  readonly #replicas: Replicas;

  constructor(
    /** Its name under `dynamic.datasource`. */
    readonly name: string | undefined,
    /** Shared by the data sources between which `@UseDataSource` switches. */
    readonly group: object,
    readonly primary: Pool,
    replicas: readonly Pool[],
    /** Equal, in any process, for data sources on which a select must give equal rows. */
    readonly viewpoint: string,
  ) {
    this.dialect = primary.driver.dialect;
    const readers = primary.driver.singleWriter?.readers;
    this.#readers = readers && new Pool(readers, primary.settings);
    this.#replicas = new Replicas(replicas, this.#readers ?? primary);
  }

  get pools(): Pool[] {
    return [this.primary, this.#readers ?? [], this.#replicas.pools].flat();
  }

  resolve(): this {
    return this;
  }

  execute(query: Query): Promise<QueryResult> {
    const { observer } = observation;
    if (!observer) return this.#execute(query, currentAbort());
    return observeStatement(observer, query, this.primary, undefined, (trace) =>
      this.#execute(query, currentAbort(), trace),
    );
  }

  stream(query: Query): AsyncIterable<ResultSet> {
    const { observer } = observation;
    if (!observer) return this.#stream(query);
    return observeStream(observer, query, this.primary, undefined, (trace) => this.#stream(query, trace));
  }

  #execute(query: Query, abort: Abort | undefined, trace?: Trace): Promise<QueryResult> {
    return new Promise((resolve, reject) => {
      const runOn: Done<PooledConnection> = (connection) => {
        if (failed(connection)) return reject(outward(connection));
        const done: Done<QueryResult> = (outcome) => {
          if (failed(outcome)) {
            // Not at once: a refusal is synchronous, and a long line of them would become a deep recursion.
            queueMicrotask(() => connection.pool.release(connection));
            return canRepeat(query, connection, outcome)
              ? resolve(this.#execute(query, abort, trace))
              : reject(outward(outcome));
          }
          if (connection.raw.state === 'open') reject(leftOpenError(query));
          else resolve(outcome);
          connection.pool.release(connection);
        };
        trace?.servedBy(connection.server);
        connection.execute(query, done, abort);
      };
      this.#poolFor(query).acquire(query.id, runOn, abort);
    });
  }

  async *#stream(query: Query, trace?: Trace): AsyncIterable<ResultSet> {
    const pool = this.#poolFor(query);
    const abort = currentAbort();
    const connection = await acquire(pool, `the cursor of ${query.id}`, abort);
    trace?.servedBy(connection.server);
    const cursor = new Cursor(connection, query, () => pool.release(connection), abort);
    const stopListening = abort?.listen(() => void cursor.close());
    connection.cursor = cursor;
    try {
      for (let chunk = await cursor.next(); chunk; chunk = await cursor.next()) {
        pool.relieve();
        yield chunk;
      }
    } finally {
      stopListening?.();
      await cursor.close();
    }
  }

  describe(query: Query): Promise<readonly Column[]> {
    return this.#borrow(query.id, ({ raw }) => raw.describe(query));
  }

  checkConnection(): Promise<void> {
    const check = this.#borrow('The connection check', ({ raw, pool }) => {
      const answered = closeAfter(raw, Math.max(pool.settings.acquireTimeoutMs, LAST_ANSWER_MS));
      return promised((done) => raw.command('SELECT 1', done)).finally(answered);
    });
    // It changes nothing, so the caller of an abort need not wait to hear how it ends.
    return currentAbort()?.race(check) ?? check;
  }

  /** Lends a connection that is closed afterwards, so that what `work` sets on it reaches nobody else. */
  borrowOnce<T>(holder: string, work: (connection: Connection) => Promise<T>): Promise<T> {
    return this.#borrow(holder, (connection) => {
      connection.retired = true;
      return work(connection.raw);
    });
  }

  /** Gives a connection on which a transaction has begun. */
  begin(holder: string, mode: TransactionMode, done: Done<PooledConnection>): void {
    if (mode.readOnly) this.#replicas.begin(holder, mode, done);
    else this.primary.begin(holder, mode, done);
  }

  isReplica(connection: PooledConnection): boolean {
    return this.#replicas.pools.some((pool) => pool === connection.pool);
  }

  async close(): Promise<void> {
    await Promise.all(this.pools.map((pool) => pool.close()));
  }

  async #borrow<T>(holder: string, work: (connection: PooledConnection) => Promise<T>): Promise<T> {
    const connection = await acquire(this.primary, holder, currentAbort());
    try {
      return await work(connection);
    } finally {
      this.primary.release(connection);
    }
  }

  #poolFor({ sql }: Query): Pool {
    return this.#readers && isRead(sql, this.dialect.syntax) ? this.#readers : this.primary;
  }
}

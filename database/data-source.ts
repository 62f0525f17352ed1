import type { Dialect } from './dialect';
import type { PooledDataSource } from './pooled-data-source';
import type { Column, Query, QueryResult } from './query';

/** A database and its pool of connections. `createDataSource` makes one; the class is its bean token. */
export abstract class DataSource {
  /** @internal */
  abstract readonly dialect: Dialect;

  /** Connects, and rejects with `CannotGetConnectionError` if that fails. It serves as a health check. */
  abstract checkConnection(): Promise<void>;

  /** Refuses new work, lets running work finish within `pool.closeTimeoutMs`, and ends every connection. */
  abstract close(): Promise<void>;

  /** Calls `close`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal The database that a call made now would go to. */
  abstract resolve(): PooledDataSource;

  /** @internal Runs a statement that commits by itself, whatever transaction is current. */
  abstract execute(query: Query): Promise<QueryResult>;

  /** @internal Prepares a statement without running it. Gives its columns, or rejects as running it would. */
  abstract describe(query: Query): Promise<readonly Column[]>;
}

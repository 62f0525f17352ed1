import type { PoolStats } from './data-source-options';
import type { Dialect } from './dialect';
import { InvalidDataAccessApiUsageError } from './errors';
import { loadRunner } from './plain/load-runner';
import type { QueryOptions, SqlResult } from './plain/rows';
import { SqlTemplate } from './plain/sql-template';
import type { PooledDataSource } from './pooled-data-source';
import type { Column, Query, QueryResult } from './query';

/** A database and its pool of connections. `createDataSource` makes one; the class is its bean token. */
export abstract class DataSource {
  /** @internal */
  abstract readonly dialect: Dialect;

  /** A tag for SQL whose `${}` are bound as values. Awaited, it runs in the current transaction, and gives the rows. */
  sql<Row = Record<string, unknown>>(strings: TemplateStringsArray, ...values: unknown[]): SqlTemplate<Row> {
    return new SqlTemplate(this, strings, values);
  }

  /** Runs SQL with the database's own placeholders, or a template, in the current transaction. */
  query<Row = Record<string, unknown>>(
    text: string | SqlTemplate<Row>,
    values: readonly unknown[] = [],
    options?: QueryOptions,
  ): Promise<SqlResult<Row>> {
    const { runTemplate, runText } = loadRunner();
    if (text instanceof SqlTemplate && values.length === 0) return runTemplate(this, text.use(), options);
    return runText(this, text as string, values, options);
  }

  /** Connects, and rejects with `CannotGetConnectionError` if that fails. It serves as a health check. */
  abstract checkConnection(): Promise<void>;

  /** Refuses new work, lets running work finish within `pool.closeTimeoutMs`, and ends every connection. */
  abstract close(): Promise<void>;

  /**
   * Counts the connections of all its pools together, those of replicas and named data sources too. Within
   * `useDataSource`, it counts only the one that is chosen, with its replicas.
   */
  stats(): PoolStats {
    // Not abstract, so that an application's own subclass need not have it.
    const problem = `${this.constructor.name} was not made by createDataSource, so it has no pool to count.`;
    throw new InvalidDataAccessApiUsageError(`${problem} Override stats() in it.`);
  }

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

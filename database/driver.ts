import { BeanbatisError } from '../support';
import type { Dialect } from './dialect';
import type { Batch, Pipeline } from './pipeline';
import { type Column, plainQuery, type Query, type QueryResult, type ResultSet } from './query';
import type { ExactSyntax } from './sql/syntax';
import type { TransactionMode } from './transaction/definition';

/**
 * Takes a result or one of our errors. Below the public methods this layer runs on callbacks: under
 * AsyncLocalStorage, each promise is a measurable share of a small query.
 */
export type Done<T = undefined> = (outcome: T | BeanbatisError) => void;

export function failed(outcome: unknown): outcome is BeanbatisError {
  return outcome instanceof BeanbatisError;
}

export function promised<T = undefined>(start: (done: Done<T>) => void): Promise<T> {
  return new Promise((resolve, reject) => {
    start((outcome) => (failed(outcome) ? reject(outcome) : resolve(outcome)));
  });
}

/** The reverse of `promised`, for a promise that rejects only with our errors. */
export function report<T>(promise: Promise<T>, done: Done<T>): void {
  promise.then(done, done);
}

/** All that is particular to one kind of database. Every error that leaves a connection is already translated. */
export interface Driver {
  readonly dialect: Dialect;
  /** Names the database in messages, without credentials. */
  readonly address: string;
  /** Set where one connection writes at a time. `readers` makes connections that can read meanwhile. */
  readonly singleWriter?: { readonly readers: Driver | undefined };
  /** Set where the URL leaves a choice of hosts. */
  readonly hosts?: HostList;
  /** `onLost` is called if the connection breaks later on, or is to be replaced. `signal` ends the attempt. */
  connect(onLost: () => void, signal?: AbortSignal): Promise<Connection>;
  /** Frees what outlives the connections. */
  close?(): void;
}

/** What a pool and a driver that chooses among hosts tell each other. */
export interface HostList {
  /** Set by the pool: whether any caller is waiting for a connection. */
  isWanted: () => boolean;
  /** What is wrong with each host, unless one is serving well. */
  readonly problem: string | undefined;
  /** Asks an idle connection's server whether it still fits. */
  confirm(connection: Connection): Promise<boolean>;
  /** The place in the URL of the host that a connection goes to, or -1 once it is lost. */
  indexOf(connection: Connection): number;
  /** Call when callers wait and the pool is full: the host that has its connections may have gone silent. */
  watch(): void;
}

/** One connection. Its user starts one operation at a time; only `cancel` and `close` may overlap another. */
export interface Connection {
  /** What the server last said of its transaction. In a `failed` one, only a rollback works. */
  readonly state: 'idle' | 'open' | 'failed' | 'lost';
  /**
   * Set once the server has refused a write as read-only, outside a transaction that was begun so. The pool then
   * replaces all its connections, since only new ones can reach the new primary.
   */
  readonly isDemoted?: boolean;
  /** Where several products share a dialect, the one that the server says it is. */
  readonly product?: 'mysql' | 'mariadb';
  execute(query: Query, done: Done<QueryResult>): void;
  /** Where there are round trips to save. An error that `isRepeatable` leaves the transaction as it was. */
  executePipeline?(pipeline: Pipeline, done: Done): void;
  /**
   * In a transaction: runs as many of the first writes as can share a round trip, which may be none. An error is that of
   * the first write without a result, and no later write may have had an effect that the transaction's rollback leaves.
   */
  executeBatch?(batch: Batch, done: Done): void;
  read(query: Query): RowReader;
  /** Prepares a statement without running it. */
  describe(query: Query): Promise<readonly Column[]>;
  begin(mode: TransactionMode, done: Done): void;
  /** In place of `begin`, if it gives true: BEGIN is to travel with whatever is sent next. The state is `open` at once. */
  beginLater?(mode: TransactionMode): boolean;
  /** Whether that BEGIN has not been sent yet. Until it is, COMMIT and ROLLBACK send nothing, and `begin` replaces it. */
  readonly isBeginDue?: boolean;
  /** Runs COMMIT, ROLLBACK, or other SQL of ours that has no result. */
  command(sql: string, done: Done): void;
  /** PostgreSQL: runs a `COPY … FROM STDIN` with these rows. */
  copyIn?(query: Query, rows: Buffer): Promise<unknown>;
  /** MySQL: runs a statement whose text is these very bytes, in whatever character set the session expects. */
  executeBytes?(query: Query, bytes: Buffer): Promise<unknown>;
  /** Asks the server to stop the running statement, which then fails. */
  cancel(): Promise<void>;
  /** Ends the connection at once. An operation that is running fails. */
  close(): Promise<void>;
}

/** The rows of one statement, fetched as they are asked for. It must be closed, however it ended. */
export interface RowReader {
  /** Whether the connection can do nothing else until the reader is closed. */
  readonly exclusive: boolean;
  /** The next rows, or nothing after the last. */
  next(): Promise<ResultSet | undefined>;
  close(): Promise<void>;
}

/** How this connection's session reads quotes. */
export async function askSyntax(connection: Connection, name: Dialect['name']): Promise<ExactSyntax> {
  if (name === 'sqlite') return name;
  const sql = name === 'mysql' ? 'SELECT @@sql_mode LIMIT 1' : 'SHOW standard_conforming_strings';
  const { resultSets } = await promised<QueryResult>((done) => connection.execute(plainQuery(sql, sql), done));
  const answer = String(resultSets[0]?.rows[0]?.[0]);
  if (name === 'postgresql') return answer === 'off' ? 'postgresql backslash_escapes' : 'postgresql default';
  const modes = ['ANSI_QUOTES', 'NO_BACKSLASH_ESCAPES'].filter((mode) => answer.includes(mode));
  return `mysql ${modes.join(' ').toLowerCase() || 'default'}` as ExactSyntax;
}

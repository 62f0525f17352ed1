import type { Dialect } from './dialect';
import type { Done } from './done';
import type { Column, Query, QueryResult, ResultSet } from './query';
import type { TransactionMode } from './transaction/isolation';

/** All that is particular to one kind of database. Every error that leaves a connection is already translated. */
export interface Driver {
  readonly dialect: Dialect;
  /** Names the database in messages, without credentials. */
  readonly address: string;
  /** Set where one connection writes at a time. `readers` makes connections that can read meanwhile. */
  readonly singleWriter?: { readonly readers: Driver | undefined };
  /** `onLost` is called if the connection breaks later on. */
  connect(onLost: () => void): Promise<Connection>;
  /** Frees what outlives the connections. */
  close?(): void;
}

/** One connection. Its user starts one operation at a time; only `cancel` and `close` may overlap another. */
export interface Connection {
  /** What the server last said of its transaction. In a `failed` one, only a rollback works. */
  readonly state: 'idle' | 'open' | 'failed' | 'lost';
  execute(query: Query, done: Done<QueryResult>): void;
  read(query: Query): RowReader;
  /** Prepares a statement without running it. */
  describe(query: Query): Promise<readonly Column[]>;
  begin(mode: TransactionMode, done: Done): void;
  /** Runs COMMIT, ROLLBACK, or other SQL of ours that has no result. */
  command(sql: string, done: Done): void;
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

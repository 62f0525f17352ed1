/** One statement, ready for a driver. */
export interface Query {
  /** The statement's id, for errors. */
  readonly id: string;
  /** The text, with `?` at each placeholder. */
  readonly sql: string;
  /** The offset in `sql` of each placeholder. Any other `?` is the user's own text. */
  readonly placeholders: readonly number[];
  /** One per placeholder: null, boolean, number, bigint, string, Date, Uint8Array, a `TypedValue`, or an array (PostgreSQL). */
  readonly values: readonly unknown[];
  /** What the `#{}` of each placeholder declares. A null has no other type. */
  readonly mappings?: readonly ({ readonly jdbcType?: string } | undefined)[];
  /** Cancels the statement on the server after this long. */
  readonly timeoutMs?: number;
  /** Asks for generated keys: these columns or, when empty, the table's own key. */
  readonly keyColumns?: readonly string[];
  /** With `keyColumns`: the names of the properties that get the keys, which pick columns when that is empty. */
  readonly keyProperties?: readonly string[];
  /** Set for a stored procedure's `call name(…)`: how each placeholder is passed. */
  readonly modes?: readonly ParameterMode[];
  /** `statementType="STATEMENT"`: send the text unprepared. It has no placeholders then. */
  readonly unprepared?: boolean;
  /** For a stream: how many rows to read at a time. */
  readonly fetchSize?: number;
  /** Runs of this very text, which only reads, to be sent in its place in one round trip. See `answers`. */
  readonly runs?: readonly Query[];
  /**
   * Writes to be sent in its place, of which it is the first. One round trip takes as many as it can, and at least one.
   * Each that succeeds adds to `results`, so an error is that of the next.
   */
  readonly batch?: { readonly writes: readonly Query[]; readonly results: QueryResult[] };
  /** For an observer: the table of a table mapper's statement. */
  readonly table?: string;
  /** Set only for an observer: the like writes of which this sends some. */
  readonly traced?: TracedBatch;
}

/** A host, or the path of a socket. */
export interface Server {
  readonly host: string;
  readonly port?: number;
}

/** What an observer follows from its start to its end. */
export interface Trace {
  run<T>(work: () => T): T;
  /** Of several hosts, it is known only with the connection. */
  servedBy(server: Server | undefined): void;
  fail(error: unknown): void;
  end(): void;
}

/** Like writes, which an observer sees as one operation. Whoever sends them ends its trace. */
export interface TracedBatch {
  /** The text of each. */
  readonly sql: string;
  readonly size: number;
  trace?: Trace;
}

const DEFAULT_FETCH_SIZE = 1000;

/** JDBC mappers ask MySQL for streaming with a negative size. */
export function fetchSizeOf({ fetchSize = 0 }: Query): number {
  return fetchSize > 0 ? fetchSize : DEFAULT_FETCH_SIZE;
}

type ParameterMode = 'IN' | 'OUT' | 'INOUT';

/** A value whose SQL type its JavaScript type does not tell. */
export class TypedValue {
  constructor(
    /** `json` and `decimal` take text. `date` and `time` take a Date, and bind that part of it in the connection's zone. */
    readonly type: 'json' | 'decimal' | 'date' | 'time',
    readonly value: string | Date,
  ) {}
}

export type ColumnType =
  | 'boolean'
  | 'integer'
  | 'float'
  | 'decimal'
  | 'text'
  | 'binary'
  | 'bit'
  | 'date'
  | 'time'
  | 'datetime'
  | 'json'
  | 'array'
  /** Only each value tells, as in an SQLite expression. */
  | 'any';

export interface Column {
  readonly label: string;
  readonly type: ColumnType;
  /**
   * Turns a raw value that is not null into what a field with no declared type holds; absent when it is that already.
   * Integers are numbers when safe and bigints beyond; DECIMAL, DATE and TIME are strings; DATETIME is a Date;
   * JSON is parsed; binary is a Buffer. MySQL's zero date gives null.
   * Columns that are decoded alike have the same function, by which compiled row mappers are found again.
   */
  readonly decode?: ((raw: unknown) => unknown) | undefined;
  /** Gives a raw value's text, where decoding would lose some of it. Every `json` column has one. */
  readonly text?: ((raw: unknown) => string | null) | undefined;
  /** Only `describe` gives it, and not for an expression. */
  readonly origin?: ColumnOrigin | undefined;
}

/** The column of a table that a select gives unchanged. */
export interface ColumnOrigin {
  /** What finds the table in the catalogue: its schema and name or, on PostgreSQL, its OID. */
  readonly table: readonly string[];
  /** Its name or, on PostgreSQL, its number. */
  readonly column: string;
  /** Whether it can be NULL in this select, outer joins included. Only MySQL tells. */
  readonly isNullable?: boolean;
}

export interface ResultSet {
  /** The same array object for as long as a prepared statement's columns stay the same, so it can key a cache. */
  readonly columns: readonly Column[];
  /** Raw values, in the order of the columns. The caller owns the arrays. */
  readonly rows: unknown[][];
  /** The name of the routine's cursor that they came from. */
  readonly cursor?: string;
}

export interface QueryResult {
  readonly resultSets: readonly ResultSet[];
  /** The rows that a write matched. */
  readonly count: number;
  /** The first key that MySQL reports for a write. */
  readonly insertId?: number | bigint | undefined;
  /**
   * With `keyColumns`: one row per inserted row, in order; no rows if the table generates no key.
   * Absent when the database cannot tell the keys for certain.
   */
  readonly keys?: ResultSet;
  /** Why keys that were asked for are missing, where the driver knows. */
  readonly keysProblem?: string;
  /** With `modes`: one row, with a column for each OUT or INOUT placeholder. */
  readonly outs?: ResultSet;
  /** With `runs`: the rows of each. One that has none here did no harm, and is to be sent alone for its rows or its error. */
  readonly answers?: readonly (ResultSet | undefined)[];
}

/** Runs statements: a data source, where each commits by itself, or a transaction. */
export interface QueryRunner {
  execute(query: Query): Promise<QueryResult>;
  /** Yields the rows in chunks, reading only as fast as they are taken. Leaving early stops the statement. */
  stream(query: Query): AsyncIterable<ResultSet>;
}

/** A statement without placeholders. */
export function plainQuery(id: string, sql: string): Query {
  return { id, sql, placeholders: [], values: [], unprepared: true };
}

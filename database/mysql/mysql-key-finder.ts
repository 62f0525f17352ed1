// MySQL reports one auto-increment value for a write. Every other key is worked out from it, or read back by it.
import { foldName, messageOf } from '../../support';
import type { Dialect } from '../dialect';
import { plainQuery, type Query, type QueryResult, type ResultSet } from '../query';
import { quoteName } from '../sql/quote-name';
import { columnsForProperties } from '../sql/returning';
import { sqlCache } from '../sql/sql-cache';
import {
  type AutoIncrement,
  derivedKeys,
  type KeyedWrite,
  keyedWriteOf,
  mayHaveSeveralRows,
  reportedKeys,
  type WriteReport,
} from './mysql-keys';

/** What it needs of a connection. */
export interface KeySource {
  run(query: Query): Promise<QueryResult>;
  /** Runs the write. There is no report if it has rows of its own, from MariaDB's RETURNING. */
  write(query: Query): Promise<[QueryResult, WriteReport | undefined]>;
  /** The name and the flags of each column that a select would give. */
  fieldsOf(query: Query): Promise<readonly { readonly name: string; readonly flags: unknown }[]>;
}

interface TableColumn {
  readonly name: string;
  /** It is the auto-increment column. */
  readonly isKey: boolean;
  readonly isVisible: boolean;
}

type Keys = Pick<QueryResult, 'keys' | 'keysProblem'>;

const MAX_STATEMENTS = 256;
/** How long it is believed that a statement's `keyColumn` can be given nothing but the reported key. */
const TRUST_MS = 10_000;
const AUTO_INCREMENT_FLAG = 512;
/** MySQL 8 adds it to a table with no primary key, and can be told to leave it out of SHOW COLUMNS. */
const GENERATED_PRIMARY_KEY: TableColumn = { name: 'my_row_id', isKey: true, isVisible: false };
const NO_ROWS: ResultSet = { columns: [], rows: [] };

const ONE_KEY_COLUMN =
  'as in Java, a list of key columns sets nothing on MySQL. Leave keyColumn out, so that each property takes the ' +
  'column of its name, or use a <selectKey>';

const pairsSeveralColumns = ({ keyColumns = [], keyProperties = [] }: Query): boolean =>
  keyColumns.length > 1 && keyProperties.length > 1;
const quoted = (name: string): string => quoteName(name, 'mysql');
const namesColumns = ({ keyColumns = [], keyProperties = [] }: Query): boolean =>
  keyColumns.length > 0 || keyProperties.length > 1;

/** The table's column for each key. As in JDBC, a `keyColumn` that the table lacks stands for the auto-increment one. */
function wantedColumns({ keyColumns = [], keyProperties = [] }: Query, columns: readonly TableColumn[]): string[] {
  const key = columns.find(({ isKey }) => isKey)?.name;
  if (keyColumns.length === 0) return keyProperties.length > 1 ? columnsForProperties(keyProperties, columns) : [];
  const named = keyColumns.map((wanted) => {
    const bare = wanted.replace(/^[`"](.*)[`"]$/, '$1').toLowerCase();
    return columns.find(({ name }) => name.toLowerCase() === bare)?.name;
  });
  if (key !== undefined && !named.includes(key) && named.includes(undefined)) named[named.indexOf(undefined)] = key;
  return named.filter((name) => name !== undefined);
}

function asksOnlyForReportedKey(query: Query, columns: readonly TableColumn[]): boolean {
  const key = columns.find(({ isKey }) => isKey)?.name;
  return wantedColumns(query, columns).every((name) => name === key);
}

/** Finds the keys of one connection's writes, where the server's report alone does not give them. */
export class MysqlKeyFinder {
  readonly #source: KeySource;
  readonly #dialect: Dialect;
  /** By SQL: the statement's own list of properties, and until when the report is known to answer them. */
  readonly #trusted = sqlCache<{ readonly asked: Query['keyProperties']; readonly until: number }>(MAX_STATEMENTS);

  constructor(source: KeySource, dialect: Dialect) {
    this.#source = source;
    this.#dialect = dialect;
  }

  /** Runs a write that asks for keys. It does nothing, and gives nothing, for one whose key is the reported one. */
  execute(query: Query): Promise<QueryResult> | undefined {
    const write = this.#toFollowUp(query);
    return write && this.#execute(query, write);
  }

  /** Whether the keys of this write take more than the server's report. */
  isNeededFor(query: Query): boolean {
    return this.#toFollowUp(query) !== undefined;
  }

  #toFollowUp(query: Query): KeyedWrite | undefined {
    if (!mayHaveSeveralRows(query.sql) && (!namesColumns(query) || this.#isTrusted(query))) return undefined;
    const write = keyedWriteOf(query.sql, this.#dialect.syntax);
    return write && (write.rows || namesColumns(query)) ? write : undefined;
  }

  #trust({ sql, keyProperties }: Query): void {
    if (mayHaveSeveralRows(sql)) return;
    this.#trusted.set(sql, { asked: keyProperties, until: performance.now() + TRUST_MS });
  }

  #isTrusted({ sql, keyProperties }: Query): boolean {
    const trust = this.#trusted.get(sql);
    return trust !== undefined && trust.asked === keyProperties && trust.until > performance.now();
  }

  async #execute(query: Query, write: KeyedWrite): Promise<QueryResult> {
    const [result, report] = await this.#source.write(query);
    if (!report || report.affectedRows === 0) return result;
    if (pairsSeveralColumns(query)) return { ...result, keys: undefined, keysProblem: ONE_KEY_COLUMN };
    try {
      return { ...result, ...(await this.#keysOf(query, write, report)) };
    } catch (error) {
      // The write has happened. An error would say that it had not, and could have it sent again.
      return { ...result, keys: undefined, keysProblem: `they could not be read after the write. ${messageOf(error)}` };
    }
  }

  async #keysOf(query: Query, write: KeyedWrite, report: WriteReport): Promise<Keys> {
    const columns = await this.#columnsOf(query, write, report);
    const key = columns.find(({ isKey }) => isKey);
    const reported = write.rows ? await this.#keysOfRows(query, write, columns, report) : reportedKeys(query, report);
    if (asksOnlyForReportedKey(query, columns)) {
      this.#trust(query);
      return { keys: reported };
    }
    // With `last_insert_id(n + 1)`, a statement reports a value of its own choice.
    if (write.reports !== undefined && write.inserts && !key) return { keys: reported };
    const namesRows = key && write.inserts && foldName(write.reports ?? key.name) === foldName(key.name);
    if (!namesRows || reported?.rows.length === 0) {
      if (!key || !write.inserts) this.#trust(query);
      const keysProblem = 'MySQL tells only the auto-increment key of an insert. Read other columns with a <selectKey>';
      return { keys: NO_ROWS, keysProblem };
    }
    return { keys: reported && (await this.#readBack(query, write, key, wantedColumns(query, columns), reported)) };
  }

  async #rowsOf({ id }: Query, sql: string): Promise<unknown[][]> {
    return (await this.#source.run(plainQuery(id, sql))).resultSets[0]?.rows ?? [];
  }

  async #columnsOf(query: Query, write: KeyedWrite, { insertId }: WriteReport): Promise<TableColumn[]> {
    const columns = (await this.#rowsOf(query, `SHOW COLUMNS FROM ${write.table}`)).map((row) => ({
      name: String(row[0]),
      isKey: /auto_increment/i.test(String(row.at(-1))),
      isVisible: !/invisible/i.test(String(row.at(-1))),
    }));
    if (insertId === 0 || write.reports !== undefined || columns.some(({ isKey }) => isKey)) return columns;
    // A key was generated all the same. The listing of a view does not say for which column, but its rows do.
    const fields = await this.#source.fieldsOf(plainQuery(query.id, `SELECT * FROM ${write.table}`));
    const key = fields.find(({ flags }) => Number(flags) & AUTO_INCREMENT_FLAG)?.name;
    if (key === undefined) return [GENERATED_PRIMARY_KEY, ...columns];
    return columns.map((column) => ({ ...column, isKey: column.name === key }));
  }

  async #keysOfRows(
    query: Query,
    write: KeyedWrite,
    columns: readonly TableColumn[],
    report: WriteReport,
  ): Promise<ResultSet | undefined> {
    const key = columns.find(({ isKey }) => isKey);
    if (!key) return NO_ROWS;
    if (write.rows === 'selected' && report.affectedRows === 1) return reportedKeys(query, report);
    const lockMode = write.rows === 'selected' ? '@@innodb_autoinc_lock_mode' : '0';
    const [step, mode] = (await this.#rowsOf(query, `SELECT @@auto_increment_increment, ${lockMode}`)).flat();
    // In mode 2 the rows of a select take their keys in turns with other statements.
    if (Number(mode) === 2) return undefined;
    const position = columns.filter(({ isVisible }) => isVisible).indexOf(key);
    const column: AutoIncrement = { name: key.name, position, step: BigInt(step as number) };
    return derivedKeys(query, write, column, report);
  }

  /** The wanted columns of the rows with these keys, in the same order. Nothing if a row is gone. */
  async #readBack(
    { id }: Query,
    { table }: KeyedWrite,
    key: TableColumn,
    wanted: readonly string[],
    reported: ResultSet,
  ): Promise<ResultSet | undefined> {
    const keys = reported.rows.map(([value]) => String(value));
    const list = [key.name, ...wanted].map(quoted).join(', ');
    const sql = `SELECT ${list} FROM ${table} WHERE ${quoted(key.name)} IN (${keys.join()})`;
    const { columns, rows } = (await this.#source.run(plainQuery(id, sql))).resultSets[0]!;
    const found = new Map(rows.map(([value, ...rest]) => [String(BigInt(value as number)), rest]));
    const ordered = keys.map((value) => found.get(value));
    return ordered.every((row) => row !== undefined) ? { columns: columns.slice(1), rows: ordered } : undefined;
  }
}

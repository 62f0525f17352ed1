import type * as Sqlite from 'better-sqlite3';
import type { Column, Query, QueryResult, ResultSet } from '../query';
import { keyedWriteOf } from '../sql/returning';
import { sqlCache } from '../sql/sql-cache';
import { unquoted } from '../sql/tokens';
import type { Zone } from '../time-zone';
import { SqliteParameters } from './sqlite-parameters';
import { columnsOf } from './sqlite-types';

interface SqliteStatement {
  readonly handle: Sqlite.Statement<unknown[], unknown[]>;
  /** Describes `columns`, which a change of the schema can outdate. */
  signature?: string;
  columns: readonly Column[];
}

const MAX_STATEMENTS = 256;

/** Runs statements on one database handle, synchronously. It throws better-sqlite3's own errors. */
export class SqliteStatements {
  readonly #database: Sqlite.Database;
  readonly #zone: Zone;
  readonly #parameters: SqliteParameters;
  readonly #cache = sqlCache<SqliteStatement>(MAX_STATEMENTS);

  constructor(database: Sqlite.Database, zone: Zone) {
    this.#database = database;
    this.#zone = zone;
    this.#parameters = new SqliteParameters(zone, (table) => this.#columnsOfTable(table));
  }

  run(query: Query): QueryResult {
    const { sql: boundSql, values } = this.#parameters.bind(query);
    const withKeys = query.keyColumns && this.#withReturning({ ...query, sql: boundSql });
    const sql = withKeys ?? boundSql;
    // A PRAGMA may do its work while it is being prepared.
    const statement = query.unprepared || /^\s*pragma/i.test(sql) ? this.#prepare(sql) : this.#cached(sql);
    if (!statement.handle.reader) {
      const { changes } = statement.handle.run(values);
      return { resultSets: [], count: changes, keys: query.keyColumns && { columns: [], rows: [] } };
    }
    const rows = statement.handle.all(values);
    const resultSet: ResultSet = { columns: this.#columnsOf(statement), rows };
    return { resultSets: withKeys ? [] : [resultSet], count: rows.length, keys: query.keyColumns && resultSet };
  }

  /** A statement cannot run twice at once, so a cursor does not use the cached one. */
  iterate(query: Query): { columns: readonly Column[]; rows: Iterator<unknown[]> } {
    const { sql, values } = this.#parameters.bind(query);
    const statement = this.#prepare(sql);
    if (statement.handle.reader) {
      return { columns: this.#columnsOf(statement), rows: statement.handle.iterate(values) };
    }
    statement.handle.run(values);
    return { columns: [], rows: [].values() };
  }

  describe(query: Query): readonly Column[] {
    const statement = this.#prepare(query.sql);
    if (!statement.handle.reader) return [];
    const definitions = statement.handle.columns();
    return this.#columnsOf(statement).map((described, index) => {
      const { database, table, column } = definitions[index]!;
      return database && table && column ? { ...described, origin: { table: [database, table], column } } : described;
    });
  }

  #prepare(sql: string): SqliteStatement {
    const handle = this.#database.prepare<unknown[], unknown[]>(sql).safeIntegers();
    return { handle: handle.reader ? handle.raw() : handle, columns: [] };
  }

  #cached(sql: string): SqliteStatement {
    let statement = this.#cache.get(sql);
    if (!statement) {
      statement = this.#prepare(sql);
      this.#cache.set(sql, statement);
    }
    return statement;
  }

  /** `table_xinfo` also lists generated columns. */
  #columnsOfTable(qualified: readonly string[], pragma = 'table_info'): [name: string, type: string, pk: bigint][] {
    const [table, schema = null] = [...qualified].reverse();
    const { handle } = this.#cached(`select name, type, pk from pragma_${pragma}(?, ?)`);
    return handle.all(table, schema) as [string, string, bigint][];
  }

  #columnsOf(statement: SqliteStatement): readonly Column[] {
    const definitions = statement.handle.columns();
    const signature = definitions.map(({ name, type }) => `${name}\0${type}`).join('\0');
    if (signature !== statement.signature) {
      Object.assign(statement, { signature, columns: columnsOf(definitions, this.#zone) });
    }
    return statement.columns;
  }

  #withReturning(query: Query): string | undefined {
    const write = keyedWriteOf(query, 'sqlite');
    if (!write) return undefined;
    const columns = this.#columnsOfTable(write.table.map(unquoted), 'table_xinfo');
    return write.withReturning(columns.map(([name, , pk]) => ({ name, isKey: pk !== 0n })));
  }
}

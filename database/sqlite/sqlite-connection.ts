import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import type * as Sqlite from 'better-sqlite3';
import { type Connection, type Done, failed, promised, type RowReader } from '../driver';
import { connectionLostError, statementError, type StatementText } from '../errors';
import { type Column, fetchSizeOf, type Query, type QueryResult, type ResultSet } from '../query';
import type { Zone } from '../time-zone';
import type { TransactionMode } from '../transaction/definition';
import { classOfSqliteError, codeOf } from './sqlite-errors';
import { SqliteStatements } from './sqlite-statements';

const LONGEST_PAUSE_MS = 25;

interface SqliteSettings {
  readonly zone: Zone;
  /** How long to wait for a lock that another process, or another data source, holds. */
  readonly lockTimeoutMs: number;
  /** Whether it never writes. */
  readonly isReader: boolean;
  /** Whether the handle outlives the connection, as that of a database in memory must. */
  readonly keepsHandle: boolean;
}

export class SqliteConnection implements Connection {
  readonly #database: Sqlite.Database;
  readonly #settings: SqliteSettings;
  readonly #statements: SqliteStatements;
  #rows: Iterator<unknown[]> | undefined;
  #madeReadOnly = false;
  #cancelled = false;
  #closed = false;

  constructor(database: Sqlite.Database, settings: SqliteSettings) {
    this.#database = database;
    this.#settings = settings;
    this.#statements = new SqliteStatements(database, settings.zone);
  }

  get state(): Connection['state'] {
    if (this.#closed) return 'lost';
    return this.#database.inTransaction ? 'open' : 'idle';
  }

  execute(query: Query, done: Done<QueryResult>): void {
    this.#attempt(query, () => this.#statements.run(query), done);
  }

  read(query: Query): RowReader {
    const size = fetchSizeOf(query);
    let columns: readonly Column[] | undefined;
    const take = (): ResultSet | undefined => {
      const isFirst = !columns;
      if (isFirst) ({ columns, rows: this.#rows } = this.#statements.iterate(query));
      const rows: unknown[][] = [];
      try {
        for (let row = this.#rows?.next(); row && !row.done; row = this.#rows?.next()) {
          if (rows.push(row.value) === size) break;
        }
      } catch (error) {
        // A locked database fails the first step, and the next attempt has to start afresh.
        if (isFirst) columns = undefined;
        throw error;
      }
      return columns && rows.length > 0 ? { columns, rows } : undefined;
    };
    return {
      exclusive: true,
      // A long cursor would otherwise keep timers and sockets waiting until its end.
      next: () => yieldToEventLoop().then(() => promised((done) => this.#attempt(query, take, done))),
      close: () => Promise.resolve(this.#closeRows()),
    };
  }

  describe(query: Query): Promise<readonly Column[]> {
    return promised((done) => this.#attempt(query, () => this.#statements.describe(query), done));
  }

  /** Transactions are serializable at any level. A writer takes the lock at once: to upgrade later could fail. */
  begin({ readOnly }: TransactionMode, done: Done): void {
    if (!readOnly || this.#settings.isReader) return this.command(readOnly ? 'BEGIN' : 'BEGIN IMMEDIATE', done);
    this.#madeReadOnly = true;
    this.command('PRAGMA query_only = ON; BEGIN', done);
  }

  command(sql: string, done: Done): void {
    this.#attempt({ id: sql, sql }, () => void this.#database.exec(sql), done);
  }

  /** A statement cannot be stopped while it runs, since it has the thread. This ends a wait for a lock. */
  cancel(): Promise<void> {
    this.#cancelled = true;
    return Promise.resolve();
  }

  close(): Promise<void> {
    if (this.#closed) return Promise.resolve();
    this.#closed = true;
    this.#closeRows();
    if (!this.#settings.keepsHandle) this.#database.close();
    else if (this.#database.inTransaction) this.#database.exec('ROLLBACK');
    return Promise.resolve();
  }

  #closeRows(): void {
    this.#rows?.return?.();
    this.#rows = undefined;
  }

  /** SQLite's own way to wait for a lock would block the event loop, and with it whoever holds the lock. */
  #attempt<T>(subject: StatementText, work: () => T, done: Done<T>, waitingSince?: number): void {
    let outcome: Parameters<Done<T>>[0];
    if (waitingSince === undefined) this.#cancelled = false;
    try {
      outcome = this.#closed ? connectionLostError(subject, 'it was closed by the pool') : work();
    } catch (error) {
      const since = waitingSince ?? performance.now();
      const waited = performance.now() - since;
      if (codeOf(error).startsWith('SQLITE_BUSY') && waited < this.#settings.lockTimeoutMs && !this.#cancelled) {
        return void setTimeout(() => this.#attempt(subject, work, done, since), Math.min(waited, LONGEST_PAUSE_MS));
      }
      outcome = failed(error) ? error : statementError(classOfSqliteError(error), subject, error);
    }
    if (this.#madeReadOnly && this.state === 'idle') {
      this.#madeReadOnly = false;
      this.#database.exec('PRAGMA query_only = OFF');
    }
    // Not at once, or a long line of waiting statements would run as one deep recursion.
    queueMicrotask(() => done(outcome));
  }
}

import { resolve } from 'node:path';
import type Sqlite from 'better-sqlite3';
import type { PoolSettings } from '../data-source-options';
import type { Dialect } from '../dialect';
import { type Connection, type Driver, promised } from '../driver';
import { missingPeerError } from '../errors';
import { InitSql } from '../init-sql';
import type { Zone } from '../time-zone';
import { isInMemory } from '../url/in-memory';
import type { FileUrl } from '../url/parse-url';
import { SqliteConnection } from './sqlite-connection';
import { MAX_PARAMETERS } from './sqlite-parameters';

function loadSqlite(): typeof Sqlite {
  try {
    return require('better-sqlite3') as typeof Sqlite;
  } catch (cause) {
    throw missingPeerError('better-sqlite3', 'SQLite', cause);
  }
}

export function sqliteDriver(url: FileUrl, zone: Zone, pool: PoolSettings): Driver {
  const { file, parameters } = url;
  const Database = loadSqlite();
  const dialect: Dialect = { name: 'sqlite', syntax: 'sqlite', maxParameters: MAX_PARAMETERS, timeZone: zone };
  const word = (name: string): string | undefined => {
    const value = parameters.text(name)?.toLowerCase();
    return value === undefined || /^\w+$/.test(value) ? value : parameters.refuse(name, 'a single word');
  };
  const mode = word('mode');
  const inMemory = isInMemory(url);
  const path = inMemory ? ':memory:' : resolve(file);
  const address = `sqlite:${path}`;
  const journalMode = word('journal_mode') ?? 'wal';
  const synchronous = word('synchronous') ?? 'full';
  const pragmas = `PRAGMA foreign_keys = ${word('foreign_keys') ?? 'on'}; PRAGMA synchronous = ${synchronous};`;
  const lockTimeoutMs = parameters.number('busy_timeout') ?? pool.acquireTimeoutMs;
  const initSql = new InitSql(pool.initSql, 'sqlite');
  /** The handle of a database in memory serves one connection after another, and is set up once. */
  const prepared = new WeakSet<Sqlite.Database>();
  let foreignKeys: unknown;

  async function connect(database: Sqlite.Database, isReader: boolean): Promise<Connection> {
    const connection = new SqliteConnection(database, { zone, lockTimeoutMs, isReader, keepsHandle: inMemory });
    const journal = database.readonly ? '' : `PRAGMA journal_mode = ${journalMode};`;
    const run = (sql: string): Promise<undefined> =>
      promised((done) => connection.command(sql, done)).catch((error: Error) => {
        throw error.cause;
      });
    try {
      await run('PRAGMA query_only = OFF');
      if (prepared.has(database)) {
        // A dump or a migration turns them off for its own session.
        await run(`PRAGMA foreign_keys = ${Number(foreignKeys)}`);
        return connection;
      }
      await run(`${journal} ${pragmas}`);
      await initSql.run(connection);
      if (isReader) await run('PRAGMA query_only = ON');
      prepared.add(database);
      foreignKeys = database.pragma('foreign_keys', { simple: true });
      return connection;
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  if (inMemory) {
    let database: Sqlite.Database | undefined;
    return {
      dialect,
      address,
      singleWriter: { readers: undefined },
      connect: () => {
        database ??= new Database(path);
        return connect(database, false);
      },
      close: () => void database?.close(),
    };
  }

  // A reader's handle can write too: whichever closes last has to fold the write-ahead log back into the file.
  const open = (): Sqlite.Database =>
    new Database(path, { timeout: 0, readonly: mode === 'ro', fileMustExist: mode === 'rw' });
  const readers: Driver = { dialect, address, connect: () => connect(open(), true) };
  if (mode === 'ro') return readers;
  // In any other journal mode, a reader would hold up the writer's commit.
  const singleWriter = { readers: journalMode === 'wal' ? readers : undefined };
  return { dialect, address, singleWriter, connect: () => connect(open(), false) };
}

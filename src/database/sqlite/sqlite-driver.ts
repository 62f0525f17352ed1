import { resolve } from 'node:path';
import type Sqlite from 'better-sqlite3';
import type { Dialect } from '../dialect';
import { promised } from '../done';
import type { Connection, Driver } from '../driver';
import { missingPeerError } from '../missing-peer';
import type { Zone } from '../time-zone';
import type { FileUrl } from '../url/parse-url';
import { SqliteConnection } from './sqlite-connection';

function loadSqlite(): typeof Sqlite {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- an optional peer
    return require('better-sqlite3') as typeof Sqlite;
  } catch (cause) {
    throw missingPeerError('better-sqlite3', 'SQLite', cause);
  }
}

export function sqliteDriver({ file, parameters }: FileUrl, zone: Zone, lockTimeoutMs: number): Driver {
  const Database = loadSqlite();
  const dialect: Dialect = { name: 'sqlite', maxParameters: 32_766, timeZone: zone };
  const word = (name: string): string | undefined => {
    const value = parameters.text(name)?.toLowerCase();
    return value === undefined || /^\w+$/.test(value) ? value : parameters.refuse(name, 'a single word');
  };
  const mode = word('mode');
  const inMemory = file === ':memory:' || mode === 'memory';
  const path = inMemory ? ':memory:' : resolve(file);
  const address = `sqlite:${path}`;
  const journalMode = word('journal_mode') ?? 'wal';
  const synchronous = word('synchronous') ?? 'full';
  const pragmas = `PRAGMA foreign_keys = ${word('foreign_keys') ?? 'on'}; PRAGMA synchronous = ${synchronous};`;
  const settings = { zone, lockTimeoutMs: parameters.number('busy_timeout') ?? lockTimeoutMs, keepsHandle: inMemory };

  async function setUp(database: Sqlite.Database, sql: string): Promise<Connection> {
    const connection = new SqliteConnection(database, settings);
    await promised((done) => connection.command(`${pragmas} ${sql}`, done)).catch(async (error: Error) => {
      await connection.close();
      throw error.cause;
    });
    return connection;
  }

  if (inMemory) {
    let database: Sqlite.Database | undefined;
    return {
      dialect,
      address,
      singleWriter: { readers: undefined },
      connect: () => setUp((database ??= new Database(path)), 'PRAGMA query_only = OFF'),
      close: () => void database?.close(),
    };
  }

  const openWriter = (): Promise<Connection> =>
    setUp(new Database(path, { timeout: 0, fileMustExist: mode === 'rw' }), `PRAGMA journal_mode = ${journalMode}`);
  const openReader = (): Promise<Connection> => setUp(new Database(path, { timeout: 0, readonly: true }), '');
  if (mode === 'ro') return { dialect, address, connect: openReader };

  // Only a writer can create the file, or turn on the write-ahead log that lets others read while it writes.
  let prepared: Promise<void> | undefined;
  const readers: Driver = {
    dialect,
    address,
    async connect() {
      prepared ??= openWriter().then((writer) => writer.close());
      await prepared.finally(() => (prepared = undefined));
      return openReader();
    },
  };
  return {
    dialect,
    address,
    singleWriter: { readers: journalMode === 'wal' ? readers : undefined },
    connect: openWriter,
  };
}

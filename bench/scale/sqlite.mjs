import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { ACCOUNTS, USERS, range, user } from '../schema.mjs';

const SCHEMA = `
  CREATE TABLE bench_users (id INTEGER PRIMARY KEY, name TEXT, email TEXT, status TEXT, age INT, team_id INT,
    balance DECIMAL(12,2), created_at DATETIME);
  CREATE TABLE bench_accounts (id INTEGER PRIMARY KEY)`;

const stored = (value) => (value instanceof Date ? value.toISOString().slice(0, 19).replace('T', ' ') : value);

/** Calls `work` with a scratch file that has the tables which a stream reads. */
export function withSqlite(work) {
  const folder = mkdtempSync(join(tmpdir(), 'beanbatis-bench-'));
  const file = join(folder, 'bench.db');
  try {
    const db = new Database(file).exec(SCHEMA);
    const insertUser = db.prepare('INSERT INTO bench_users VALUES (?, ?, ?, ?, ?, ?, ?, ?)');
    const insertAccount = db.prepare('INSERT INTO bench_accounts VALUES (?)');
    db.transaction(() => {
      for (const row of range(USERS, user)) insertUser.run(row.map(stored));
      for (let id = 1; id <= ACCOUNTS; id++) insertAccount.run(id);
    })();
    db.close();
    work({ url: `sqlite:${file}` });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

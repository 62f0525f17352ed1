// The tables of ../schema.mjs, with the same rows, on PostgreSQL.
import pg from 'pg';
import { ACCOUNTS, PARENTS, TEAMS, USERS } from '../schema.mjs';

const rowsTo = (count) => `generate_series(0, ${count - 1}) i`;
const MONEY = '(i * 7919 % 1000000) / 100.0';
const DATE = "timestamptz '2024-01-01 00:00Z' + i * interval '601 seconds'";

// What is written is not logged, or the disk's flush at each commit would hide the clients' differences.
const SCHEMA = `
  CREATE TABLE bench_users (id int PRIMARY KEY, name text NOT NULL, email text NOT NULL, status text NOT NULL,
    age int NOT NULL, team_id int NOT NULL, balance numeric(12,2) NOT NULL, created_at timestamptz NOT NULL);
  CREATE TABLE bench_orders (id int PRIMARY KEY, user_id int NOT NULL, sku text NOT NULL,
    amount numeric(12,2) NOT NULL, placed_at timestamptz NOT NULL);
  CREATE INDEX ON bench_orders (user_id);
  CREATE UNLOGGED TABLE bench_accounts (id int PRIMARY KEY, balance int NOT NULL);
  CREATE UNLOGGED TABLE bench_ledger (id serial PRIMARY KEY, from_id int NOT NULL, to_id int NOT NULL, amount int NOT NULL);

  INSERT INTO bench_users SELECT i + 1, 'user ' || i + 1, 'user' || i + 1 || '@example.com',
    CASE i % 11 WHEN 0 THEN 'locked' ELSE 'active' END, 18 + i % 61, 1 + i % ${TEAMS}, ${MONEY}, ${DATE} FROM ${rowsTo(USERS)};
  INSERT INTO bench_orders SELECT i + 1, 1 + i / 10, 'SKU-' || i, ${MONEY}, ${DATE} FROM ${rowsTo(PARENTS * 10)};
  INSERT INTO bench_accounts SELECT i + 1, 0 FROM ${rowsTo(ACCOUNTS)};
  ANALYZE`;

/** A connection that answers as mysql2's does, which is what the harness expects. */
export async function connect(url) {
  const client = new pg.Client(url);
  await client.connect();
  return { query: async (sql) => [(await client.query(sql)).rows], end: () => client.end() };
}

/** Fills the empty database at `url`, and gives a connection to it. */
export async function setUp(url) {
  const db = await connect(url);
  await db.query(SCHEMA);
  return db;
}

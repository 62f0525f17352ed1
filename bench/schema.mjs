// Creates and seeds the benchmark's tables. The data is deterministic.
import mysql from 'mysql2/promise';

export const USERS = 10_000;
export const TEAMS = 2_000;
export const PARENTS = 2_000; // users 1..PARENTS have 10 orders each
export const ACCOUNTS = 16_000;

const TABLES = {
  bench_users: `id INT PRIMARY KEY, name VARCHAR(64) NOT NULL, email VARCHAR(128) NOT NULL,
    status VARCHAR(16) NOT NULL, age INT NOT NULL, team_id INT NOT NULL,
    balance DECIMAL(12,2) NOT NULL, created_at DATETIME NOT NULL, KEY (team_id)`,
  bench_orders: `id INT PRIMARY KEY, user_id INT NOT NULL, sku VARCHAR(32) NOT NULL,
    amount DECIMAL(12,2) NOT NULL, placed_at DATETIME NOT NULL, KEY (user_id)`,
  bench_accounts: 'id INT PRIMARY KEY, balance BIGINT NOT NULL',
  bench_ledger: 'id INT AUTO_INCREMENT PRIMARY KEY, from_id INT NOT NULL, to_id INT NOT NULL, amount INT NOT NULL',
  bench_items: `id INT AUTO_INCREMENT PRIMARY KEY, name VARCHAR(64) NOT NULL, qty INT NOT NULL,
    price DECIMAL(12,2) NOT NULL, created_at DATETIME NOT NULL`,
};

export const range = (n, f) => Array.from({ length: n }, (_, i) => f(i));
export const money = (i) => (((i * 7919) % 1_000_000) / 100).toFixed(2);
// Ten minutes apart, so the seeded users span about ten weeks.
export const date = (i) => new Date(Date.UTC(2024, 0, 1) + i * 601_000);
export const user = (i) => [
  i + 1,
  `user ${i + 1}`,
  `user${i + 1}@example.com`,
  i % 11 ? 'active' : 'locked',
  18 + (i % 61),
  1 + (i % TEAMS),
  money(i),
  date(i),
];

/** Fills the empty database at `url`, and gives a connection to it. */
export async function setUp(url) {
  const db = await mysql.createConnection({ uri: url, timezone: 'Z' });
  for (const [name, columns] of Object.entries(TABLES)) {
    await db.query(`CREATE TABLE ${name} (${columns}) ENGINE=InnoDB`);
  }
  const seed = (table, n, row) => db.query(`INSERT INTO ${table} VALUES ?`, [range(n, row)]);
  await seed('bench_users', USERS, user);
  await seed('bench_orders', PARENTS * 10, (i) => [i + 1, 1 + Math.floor(i / 10), `SKU-${i}`, money(i), date(i)]);
  await seed('bench_accounts', ACCOUNTS, (i) => [i + 1, 0]);
  await db.query('ANALYZE TABLE bench_users, bench_orders, bench_accounts');
  return db;
}

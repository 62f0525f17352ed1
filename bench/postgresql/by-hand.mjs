// The application's work in hand-written SQL, for any driver that can give rows and run a transaction.
const USERS = `SELECT id, name, email, status, age, team_id AS "teamId", balance, created_at AS "createdAt" FROM bench_users`;
const IN_RANGE = 'WHERE id BETWEEN $1 AND $2 ORDER BY id';
export const BY_ID = `${USERS} WHERE id = $1`;
const LIST = `${USERS} ${IN_RANGE}`;
const BUYERS = `SELECT id, name FROM bench_users ${IN_RANGE}`;
const LINES = 'SELECT id, sku, amount FROM bench_orders WHERE user_id = $1 ORDER BY id';
const PURCHASES = `SELECT u.name, a.balance, o.sku, o.amount
  FROM bench_users u JOIN bench_accounts a ON a.id = u.id JOIN bench_orders o ON o.user_id = u.id
  WHERE u.id = $1 ORDER BY o.id`;
const DEBIT = 'UPDATE bench_accounts SET balance = balance - $1 WHERE id = $2';
const CREDIT = 'UPDATE bench_accounts SET balance = balance + $1 WHERE id = $2';
const RECORD = 'INSERT INTO bench_ledger (from_id, to_id, amount) VALUES ($1, $2, $3)';

/**
 * `query(sql, values)` gives rows, and `transaction(work)` hands such a function to `work`. `forEach(items, work)` is how
 * the driver's users run many statements that do not depend on each other.
 */
export function byHand({ query, transaction, forEach, close }) {
  return {
    byId: async (id) => (await query(BY_ID, [id]))[0],
    purchases: (id) => query(PURCHASES, [id]),
    list: (from) => query(LIST, [from, from + 999]),
    transfer: ({ fromId, toId, amount }) =>
      transaction(async (write) => {
        await write(DEBIT, [amount, fromId]);
        await write(CREDIT, [amount, toId]);
        await write(RECORD, [fromId, toId, amount]);
      }),
    creditEach: (ids) => transaction((write) => forEach(ids, (id) => write(CREDIT, [1, id]))),
    async buyers(from) {
      const buyers = await query(BUYERS, [from, from + 99]);
      await forEach(buyers, async (buyer) => {
        buyer.lines = await query(LINES, [buyer.id]);
      });
      return buyers;
    },
    close,
  };
}

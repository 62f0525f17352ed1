// Everyday code on pg's pool: statements without names, one after another.
import pg from 'pg';
import { byHand } from './by-hand.mjs';

const queryOn = (target) => async (sql, values) => (await target.query(sql, values)).rows;

export default ({ url, poolSize }) => {
  const pool = new pg.Pool({ connectionString: url, max: poolSize });
  return byHand({
    query: queryOn(pool),
    async transaction(work) {
      const client = await pool.connect();
      try {
        await client.query('BEGIN');
        await work(queryOn(client));
        await client.query('COMMIT');
      } catch (error) {
        await client.query('ROLLBACK');
        throw error;
      } finally {
        client.release();
      }
    },
    async forEach(items, work) {
      for (const item of items) await work(item);
    },
    close: () => pool.end(),
  });
};

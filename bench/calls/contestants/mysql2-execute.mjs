// Everyday mysql2/promise code, with prepared statements.
import mysql from 'mysql2/promise';
import * as S from '../sql.mjs';

export default ({ url, poolSize }) => {
  const pool = mysql.createPool({ uri: url, connectionLimit: poolSize });

  async function inTransaction(work) {
    const connection = await pool.getConnection();
    try {
      await connection.beginTransaction();
      await work(connection);
      await connection.commit();
    } catch (error) {
      await connection.rollback();
      throw error;
    } finally {
      connection.release();
    }
  }

  return {
    byId: async (id) => (await pool.execute(S.BY_ID, [id]))[0][0],
    async search(filter) {
      const { sql, values } = S.searchSql(filter);
      return (await pool.execute(sql, values))[0];
    },
    list: async (from) => (await pool.execute(S.LIST, [from, from + 999]))[0],
    nested: async (from) => S.nest((await pool.execute(S.NESTED, [from, from + 99]))[0]),
    transfer: ({ fromId, toId, amount }) =>
      inTransaction(async (connection) => {
        await connection.execute(S.DEBIT, [amount, fromId]);
        await connection.execute(S.CREDIT, [amount, toId]);
        await connection.execute(S.RECORD, [fromId, toId, amount]);
      }),
    searchSql: S.searchSql,
    insertEach: (items) =>
      inTransaction(async (connection) => {
        for (const item of items) await connection.execute(S.INSERT_ONE, S.itemValues(item));
      }),
    insertMulti: (items) =>
      inTransaction(async (connection) => {
        for (const chunk of S.chunks(items)) await connection.execute(S.INSERT_CHUNK, S.chunkValues(chunk));
      }),
    creditEach: (ids) =>
      inTransaction(async (connection) => {
        for (const id of ids) await connection.execute(S.CREDIT, [1, id]);
      }),
    close: () => pool.end(),
  };
};

// postgres.js, with prepared statements. It pipelines those that are started together.
import postgres from 'postgres';
import { byHand } from '../postgresql/by-hand.mjs';

const PREPARED = { prepare: true };
const queryOn = (sql) => (text, values) => sql.unsafe(text, values, PREPARED);

export default ({ url, poolSize }) => {
  const sql = postgres(url, { max: poolSize });
  return byHand({
    query: queryOn(sql),
    transaction: (work) => sql.begin((inner) => work(queryOn(inner))),
    forEach: (items, work) => Promise.all(items.map(work)),
    close: () => sql.end(),
  });
};

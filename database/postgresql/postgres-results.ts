import type { Column, Query, QueryResult, ResultSet } from '../query';
import type { Reply } from './postgres-exchange';
import type { Bound } from './postgres-plans';

const NO_KEYS: ResultSet = { columns: [], rows: [] };

/** The number that ends a tag such as `INSERT 0 3`. */
function countOf(tag = ''): number {
  return Number(tag.slice(tag.lastIndexOf(' ') + 1)) || 0;
}

/** `columns` are those of the reply's fields, if it has any. */
export function resultOf(
  given: Query,
  { query }: Bound,
  { rows, tag }: Pick<Reply, 'rows' | 'tag'>,
  columns: readonly Column[] | undefined,
): QueryResult {
  const count = countOf(tag);
  if (!columns) return { resultSets: [], count, keys: given.keyColumns && NO_KEYS };
  const resultSet = { columns, rows };
  // The rows of a RETURNING clause that we added are keys alone.
  return { resultSets: query === given ? [resultSet] : [], count, keys: given.keyColumns && resultSet };
}

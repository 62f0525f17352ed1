// Joins like inserts into one `insert … values (…), (…)`, where that is sure to do what they would do one by one.
import type { Query } from '../../database/query';
import type { Syntax } from '../../database/sql/syntax';
import { closing, keyword, type Token, tokensOf } from '../../database/sql/tokens';

/** These could see, or depend on, the rows inserted before. So could what MySQL runs in a comment. */
const DEPENDS_ON_EARLIER_ROWS = /^(?:(?:select|last_insert_id|last_insert_rowid|lastval|currval|row_count|@)$|\/\*)/;

/** Where the one parenthesised row of a plain insert starts and ends. */
export interface RowSpan {
  readonly start: number;
  readonly end: number;
}

/** Gives nothing for any other statement. */
export function findRow({ sql, placeholders }: Query, syntax: Syntax): RowSpan | undefined {
  const tokens = tokensOf(sql, syntax);
  if (keyword(tokens[0]) !== 'insert' || keyword(tokens[1]) !== 'into') return undefined;
  if (tokens.some((token) => DEPENDS_ON_EARLIER_ROWS.test(token.keyword))) return undefined;
  const opensRow = ({ text, depth }: Token, index: number): boolean =>
    text === '(' && depth === 0 && index > 3 && /^values?$/.test(keyword(tokens[index - 1]));
  const open = tokens.findIndex(opensRow);
  if (open < 0) return undefined;
  const { start } = tokens[open]!;
  const [close, ...rest] = tokens.slice(closing(tokens, open));
  const standsAlone = close && rest.every(({ text }) => text === ';');
  return standsAlone && placeholders.every((offset) => offset > start) ? { start, end: close.end } : undefined;
}

/** All `queries` have the same text. */
export function joinRows(queries: readonly Query[], { start, end }: RowSpan): Query {
  const first = queries[0]!;
  const next = `,${first.sql.slice(start, end)}`;
  const placeholders: number[] = [];
  const values: unknown[] = [];
  queries.forEach((query, row) => {
    for (const offset of first.placeholders) placeholders.push(offset + row * next.length);
    for (const value of query.values) values.push(value);
  });
  const mappings = queries.flatMap((query) => query.mappings ?? []);
  return { ...first, sql: first.sql.slice(0, end) + next.repeat(queries.length - 1), placeholders, values, mappings };
}

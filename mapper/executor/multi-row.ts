// Joins like inserts into one `insert … values (…), (…)`, where that is sure to do what they would do one by one.
import type { Query } from '../../database/query';

const QUOTED_OR_COMMENT = /'[^']*'|"[^"]*"|`[^`]*`|--\s[^\n]*|\/\*[^!][\s\S]*?\*\//g;
const PLAIN_INSERT = /^\s*insert\s+into\s[^()]*(?:\([^()]*\)\s*)?\bvalues?\s*(?=\()/i;
/** These could see, or depend on, the rows inserted before. */
const DEPENDS_ON_EARLIER_ROWS = /\b(select|last_insert_id|last_insert_rowid|lastval|currval|row_count)\b|@/i;

/** Where the one parenthesised row of a plain insert starts and ends. */
export interface RowSpan {
  readonly start: number;
  readonly end: number;
}

/** Gives nothing for any other statement, and for text whose quoting differs between databases. */
export function findRow({ sql, placeholders }: Query): RowSpan | undefined {
  if (sql.includes('\\')) return undefined;
  const bare = sql.replace(QUOTED_OR_COMMENT, (text) => (/^[-/]/.test(text) ? ' ' : '_').repeat(text.length));
  const start = PLAIN_INSERT.exec(bare)?.[0].length;
  if (start === undefined || /[#$'"`]|--|\/\*/.test(bare) || DEPENDS_ON_EARLIER_ROWS.test(bare)) return undefined;
  const end = closingOf(bare, start);
  const standsAlone = end !== undefined && /^[\s;]*$/.test(bare.slice(end));
  return standsAlone && placeholders.every((offset) => offset > start) ? { start, end } : undefined;
}

function closingOf(text: string, opening: number): number | undefined {
  let depth = 0;
  for (let at = opening; at < text.length; at++) {
    if (text[at] === '(') depth++;
    else if (text[at] === ')' && --depth === 0) return at + 1;
  }
  return undefined;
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
  return { ...first, sql: first.sql.slice(0, end) + next.repeat(queries.length - 1), placeholders, values };
}

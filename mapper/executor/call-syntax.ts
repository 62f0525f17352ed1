// JDBC's two ways to write a call: `{call p(?, ?)}` and, for a function, `{? = call f(?)}`.
import type { Query, QueryResult, ResultSet } from '../../database/query';
import type { ParameterMapping } from '../definitions';

const PROCEDURE = /^\s*(\{\s*)?call\b/i;
const FUNCTION = /^\s*(\{\s*)?\?\s*=\s*call\b/i;

/** Replaces the start of the text, keeping its length, so that the placeholders stay where they are. */
function rewrite(sql: string, start: RegExpExecArray, word: string): string {
  const rest = sql.slice(start[0].length);
  return word.padStart(start[0].length) + (start[1] ? rest.replace(/\}[\s;]*$/, '') : rest);
}

/** The query in the form that the drivers take. Text that is no call is left as it is. */
export function toCall(query: Query, mappings: readonly (ParameterMapping | undefined)[]): Query {
  const procedure = PROCEDURE.exec(query.sql);
  if (procedure) {
    return { ...query, sql: rewrite(query.sql, procedure, 'call'), modes: mappings.map((each) => each?.mode ?? 'IN') };
  }
  const fn = FUNCTION.exec(query.sql);
  if (!fn) return query;
  const placeholders = query.placeholders.slice(1);
  const values = query.values.slice(1);
  return { ...query, sql: rewrite(query.sql, fn, 'select'), placeholders, values, mappings: mappings.slice(1) };
}

/**
 * Has the driver read a call's cursors, which it does for any query with `modes`. `isCursor` goes by the marks of the text,
 * of which a function's value is the first. An INOUT cursor passes in a name or nothing, never the rows of an earlier call.
 */
export function withCursors(query: Query, isCursor: readonly boolean[]): Query {
  const skipped = isCursor.length - query.values.length;
  const values = query.values.map((value, at) => (isCursor[at + skipped] && typeof value !== 'string' ? null : value));
  return { ...query, values, modes: query.modes ?? values.map(() => 'IN') };
}

/** Separates a call's OUT values from its rows. A function's value came as the one row of a select. */
export function splitCallResult(sql: string, result: QueryResult): { outs: ResultSet | undefined; rows: QueryResult } {
  if (!FUNCTION.test(sql)) return { outs: result.outs, rows: result };
  return { outs: result.outs ?? result.resultSets[0], rows: { ...result, resultSets: [] } };
}

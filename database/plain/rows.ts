import { isDate } from 'node:util/types';
import { messageOf } from '../../support';
import { DataAccessError, statementError } from '../errors';
import type { Column, Query, QueryResult, ResultSet } from '../query';
import { misuse } from './text';

/** How `dataSource.query` gives its rows. A query builder that converts values itself needs these. */
export interface QueryOptions {
  /** Each row is an array, in the order of the columns. */
  readonly arrays?: boolean | undefined;
  /** A timestamp is the database's text, not a `Date`. */
  readonly dateStrings?: boolean | undefined;
  /** JSON is not parsed. */
  readonly jsonStrings?: boolean | undefined;
}

/** What `dataSource.query` gives. */
export interface SqlResult<Row = Record<string, unknown>> {
  readonly rows: Row[];
  /** The number of rows that a write matched, or that a query gave. */
  readonly count: number;
  /** On MySQL, the first key that an insert generated. It is not enumerable. */
  readonly insertId?: number | bigint;
}

type Decode = Column['decode'];

const holdsDate = (value: unknown): boolean => (Array.isArray(value) ? value.some(holdsDate) : isDate(value));

function decoderOf({ type, decode, text }: Column, { dateStrings, jsonStrings }: QueryOptions): Decode {
  if (type === 'json' && jsonStrings) return text;
  if (!dateStrings || !decode || (type !== 'datetime' && type !== 'array')) return decode;
  if (text) return text;
  return (raw) => {
    const value = decode(raw);
    if (!holdsDate(value)) return value;
    // SQLite may hold a time as a number.
    return typeof raw === 'bigint' ? Number(raw) : raw;
  };
}

function decodeInPlace(query: Query, { columns, rows }: ResultSet, options: QueryOptions): void {
  for (const [index, column] of columns.entries()) {
    const decode = decoderOf(column, options);
    if (!decode) continue;
    try {
      for (const row of rows) if (row[index] !== null) row[index] = decode(row[index]);
    } catch (cause) {
      const reason = new Error(`it ran, but its column ${column.label} cannot be read: ${messageOf(cause)}`, { cause });
      throw statementError(DataAccessError, query, reason);
    }
  }
}

function asObjects(query: Query, { columns, rows }: ResultSet): unknown[] {
  const labels = columns.map(({ label }) => label);
  // Assigning to `__proto__` is harmless once an object has a property of that name, and a spread keeps it.
  const blank: Record<string, unknown> = Object.fromEntries(labels.map((label) => [label, null]));
  if (Object.keys(blank).length < labels.length) {
    const twice = labels.find((label, index) => labels.indexOf(label) < index);
    const remedy = 'Give each a name of its own with `as`, or call query with { arrays: true }.';
    throw misuse(
      query,
      `it ran, but several of its columns are named ${twice}, and a row can hold only one. ${remedy}`,
    );
  }
  return rows.map((row) => {
    const object = { ...blank };
    for (let index = 0; index < labels.length; index++) object[labels[index]!] = row[index];
    return object;
  });
}

export function resultOf<Row>(query: Query, result: QueryResult, options: QueryOptions): SqlResult<Row> {
  const { resultSets, count, insertId } = result;
  const [set] = resultSets;
  if (!set) return Object.defineProperty({ rows: [], count }, 'insertId', { value: insertId });
  if (resultSets.length > 1) {
    throw misuse(query, `it ran, but gave ${resultSets.length} sets of rows. Only a mapper can take more than one.`);
  }
  decodeInPlace(query, set, options);
  const rows = options.arrays ? set.rows : asObjects(query, set);
  return { rows: rows as Row[], count: rows.length };
}

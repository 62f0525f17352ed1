import type { Query, ResultSet } from '../query';
import { writeTargetOf } from '../sql/returning';
import type { Syntax } from '../sql/syntax';
import { closing, keyword, split, type Token, tokensOf, unquoted } from '../sql/tokens';
import { decodeInteger } from '../values';

/** What the server reports of a write. It names one key, however many rows there were. */
interface WriteReport {
  readonly affectedRows: number;
  readonly insertId: number | string;
  /** Has `Records: …` after an insert of several rows, or from a select. */
  readonly info: string;
}

/** An `INSERT … VALUES` of several rows, each of which is either inserted or fails the statement. */
export interface MultiRowInsert {
  /** As the statement spells it. */
  readonly table: string;
  /** In lower case. Absent when the rows have a value for each of the table's columns. */
  readonly columns: readonly string[] | undefined;
  /** The tokens of each value of each row. */
  readonly rows: readonly (readonly Token[])[][];
}

export interface AutoIncrement {
  readonly name: string;
  readonly position: number;
  readonly step: bigint;
}

/** `), (`, or a comment where part of that could be. It spares most single rows a closer look. */
const SEVERAL_ROWS = /\)\s*(?:,\s*\(|(?:,\s*)?(?:\/\*|--|#))/;

/** Reads `(a, b)` from `start` on. Gives the tokens of each item, and the index after the list. */
function readList(tokens: readonly Token[], start: number): [items: Token[][], next: number] {
  const end = closing(tokens, start);
  return [split(tokens.slice(start + 1, end), ','), end + 1];
}

export function multiRowInsertOf(sql: string, syntax: Syntax): MultiRowInsert | undefined {
  if (!SEVERAL_ROWS.test(sql)) return undefined;
  const tokens = tokensOf(sql, syntax);
  const target = writeTargetOf(tokens);
  if (!target || keyword(tokens[0]) !== 'insert') return undefined;
  if (tokens.slice(0, target.next).some((token) => token.keyword === 'ignore')) return undefined;

  const [names, afterNames] =
    tokens[target.next]?.text === '(' ? readList(tokens, target.next) : [undefined, target.next];
  if (!/^values?$/.test(keyword(tokens[afterNames]))) return undefined;
  const rows: Token[][][] = [];
  let index = afterNames;
  while (tokens[index + 1]?.text === '(' && (index === afterNames || tokens[index]?.text === ',')) {
    const [row, next] = readList(tokens, index + 1);
    rows.push(row);
    index = next;
  }
  // What follows the rows is ON DUPLICATE KEY UPDATE, or RETURNING.
  if (rows.length < 2 || (tokens[index]?.text ?? ';') !== ';') return undefined;
  const columns = names?.map((name) => name.slice(-1).map(unquoted).join().toLowerCase());
  return { table: target.name.map(({ text }) => text).join('.'), columns, rows };
}

/** For each row: null if the server generates its key, the key if the row has one, and undefined if unclear. */
function givenKeys(query: Query, insert: MultiRowInsert, column: AutoIncrement): (bigint | null | undefined)[] {
  const position = insert.columns?.indexOf(column.name.toLowerCase()) ?? column.position;
  if (position < 0) return insert.rows.map(() => null);
  const values = new Map(query.placeholders.map((offset, index) => [offset, query.values[index]]));
  return insert.rows.map((row) => {
    const [token, more] = row[position] ?? [];
    if (!token || more) return undefined;
    const value = values.has(token.start) ? values.get(token.start) : token.keyword;
    if (value === null || (token.kind === 'word' && (value === 'null' || value === 'default'))) return null;
    const text = typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint' ? `${value}` : '';
    // A key of 0 asks for a generated one, unless the SQL mode says otherwise: then the server reports no key.
    if (text === '0') return null;
    return /^[1-9]\d*$/.test(text) ? BigInt(text) : undefined;
  });
}

function keysOf(query: Query, keys: readonly (bigint | number | string)[]): ResultSet {
  const label = query.keyColumns?.[0] ?? 'GENERATED_KEY';
  return { columns: [{ label, type: 'integer' }], rows: keys.map((key) => [decodeInteger(key)]) };
}

/** The keys of any write that `multiRowInsertOf` does not recognise. There are none if nothing was generated. */
export function reportedKeys(query: Query, { affectedRows, insertId, info }: WriteReport): ResultSet | undefined {
  if (insertId === 0 || affectedRows === 0) return keysOf(query, []);
  const records = Number(/Records: (\d+)/.exec(info)?.[1] ?? (info ? NaN : 1));
  // A negative key may as well be an unsigned one above 2^63.
  return records === 1 && Number(insertId) > 0 ? keysOf(query, [insertId]) : undefined;
}

/** Keys run in sequence only if the server generated them all. */
export function derivedKeys(
  query: Query,
  insert: MultiRowInsert,
  column: AutoIncrement | undefined,
  { affectedRows, insertId }: WriteReport,
): ResultSet | undefined {
  if (!column) return keysOf(query, []);
  if (affectedRows !== insert.rows.length || Number(insertId) <= 0) return undefined;
  const given = givenKeys(query, insert, column);
  if (given.every((key) => typeof key === 'bigint')) return keysOf(query, given);
  if (given.some((key) => key !== null)) return undefined;
  return keysOf(
    query,
    given.map((_, index) => BigInt(insertId) + BigInt(index) * column.step),
  );
}

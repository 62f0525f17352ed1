import type { Query, QueryResult, ResultSet } from '../query';
import { writeTargetOf } from '../sql/returning';
import type { Syntax } from '../sql/syntax';
import { closing, keyword, split, type Token, tokensOf, unquoted } from '../sql/tokens';
import { decodeInteger } from '../values';

/** What the server reports of a write. It names one key, however many rows there were. */
export interface WriteReport {
  readonly affectedRows: number;
  readonly insertId: number | string;
  /** Has `Records: …` after an insert of several rows, or from a select. */
  readonly info: string;
}

/** The tokens of each value of a row. */
type Row = readonly (readonly Token[])[];

/** What the text of a write says about its keys. */
export interface KeyedWrite {
  /** As the statement spells it. */
  readonly table: string;
  /** It is an INSERT or a REPLACE. */
  readonly inserts: boolean;
  /** The argument of its `last_insert_id(…)`, which the server then reports in place of a key. */
  readonly reports: string | undefined;
  /** In lower case. Absent when the rows have a value for each of the table's visible columns. */
  readonly columns?: readonly string[] | undefined;
  /** Of an insert of several rows, or from a select, in which each row is either inserted or fails the statement. */
  readonly rows?: readonly Row[] | 'selected' | undefined;
}

export interface AutoIncrement {
  readonly name: string;
  /** Among the visible columns; -1 if it is invisible, and a row without a list of columns has no value for it. */
  readonly position: number;
  readonly step: bigint;
}

/** `), (`, a comment where part of that could be, or a union. It spares most single rows a closer look. */
const SEVERAL_ROWS = /\)\s*(?:,\s*\(|(?:,\s*)?(?:\/\*|--|#))|\bunion\b/i;

export function mayHaveSeveralRows(sql: string): boolean {
  return SEVERAL_ROWS.test(sql);
}

/** Reads `(a, b)` from `start` on. Gives the tokens of each item, and the index after the list. */
function readList(tokens: readonly Token[], start: number): [items: Token[][], next: number] {
  const end = closing(tokens, start);
  return [split(tokens.slice(start + 1, end), ','), end + 1];
}

/** `start` is the index of the word VALUES. */
function listedRows(tokens: readonly Token[], start: number): Row[] | undefined {
  const rows: Row[] = [];
  let index = start;
  while (tokens[index + 1]?.text === '(' && (index === start || tokens[index]?.text === ',')) {
    const [row, next] = readList(tokens, index + 1);
    rows.push(row);
    index = next;
  }
  // What follows the rows is ON DUPLICATE KEY UPDATE, or RETURNING.
  return rows.length > 1 && (tokens[index]?.text ?? ';') === ';' ? rows : undefined;
}

function rowsFrom(tokens: readonly Token[], start: number): KeyedWrite['rows'] {
  const first = keyword(tokens[start]);
  if (first === 'values' || first === 'value') return listedRows(tokens, start);
  const isUpsert = tokens.some((token, at) => token.keyword === 'duplicate' && keyword(tokens[at + 1]) === 'key');
  return ['select', 'with', '('].includes(first) && !isUpsert ? 'selected' : undefined;
}

function reportedExpression(tokens: readonly Token[]): string | undefined {
  const call = tokens.findIndex((token, at) => token.keyword === 'last_insert_id' && tokens[at + 2]?.text !== ')');
  if (call < 0) return undefined;
  const argument = tokens.slice(call + 2, closing(tokens, call + 1));
  return (argument.length === 3 && argument[1]!.text === '.' ? argument.slice(2) : argument).map(unquoted).join(' ');
}

export function keyedWriteOf(sql: string, syntax: Syntax): KeyedWrite | undefined {
  const tokens = tokensOf(sql, syntax);
  const target = writeTargetOf(tokens);
  if (!target) return undefined;
  const verb = keyword(tokens[0]);
  const table = target.name.map(({ text }) => text).join('.');
  const write = { table, inserts: verb === 'insert' || verb === 'replace', reports: reportedExpression(tokens) };
  if (verb !== 'insert' || tokens.slice(0, target.next).some((token) => token.keyword === 'ignore')) return write;

  const hasNames = tokens[target.next]?.text === '(' && keyword(tokens[target.next + 1]) !== 'select';
  const [names, afterNames] = hasNames ? readList(tokens, target.next) : [undefined, target.next];
  const columns = names?.map((name) => name.slice(-1).map(unquoted).join().toLowerCase());
  return { ...write, columns, rows: rowsFrom(tokens, afterNames) };
}

/** For each row: null if the server generates its key, the key if the row has one, and undefined if unclear. */
function givenKeys(query: Query, rows: readonly Row[], position: number): (bigint | null | undefined)[] {
  const values = new Map(query.placeholders.map((offset, index) => [offset, query.values[index]]));
  return rows.map((row) => {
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

/** The keys of a write whose rows its text does not tell. There are none if nothing was generated. */
export function reportedKeys(query: Query, { affectedRows, insertId, info }: WriteReport): ResultSet | undefined {
  if (insertId === 0 || affectedRows === 0) return keysOf(query, []);
  const records = Number(/Records: (\d+)/.exec(info)?.[1] ?? (info ? NaN : 1));
  // A negative key may as well be an unsigned one above 2^63.
  return records === 1 && Number(insertId) > 0 ? keysOf(query, [insertId]) : undefined;
}

export function resultOfWrite({ affectedRows, insertId }: WriteReport, keys: ResultSet | undefined): QueryResult {
  const key = Number(insertId) > 0 ? decodeInteger(insertId) : undefined;
  return { resultSets: [], count: affectedRows, insertId: key, keys };
}

/** Keys run in sequence only if the server generated them all. */
export function derivedKeys(
  query: Query,
  { columns, rows }: KeyedWrite,
  column: AutoIncrement,
  { affectedRows, insertId }: WriteReport,
): ResultSet | undefined {
  const listed = typeof rows === 'object' ? rows : undefined;
  const position = columns?.indexOf(column.name.toLowerCase()) ?? column.position;
  if (Number(insertId) <= 0 || (listed ? affectedRows !== listed.length : position >= 0)) return undefined;
  const given = listed && position >= 0 ? givenKeys(query, listed, position) : Array<null>(affectedRows).fill(null);
  if (given.every((key) => typeof key === 'bigint')) return keysOf(query, given);
  if (given.some((key) => key !== null)) return undefined;
  return keysOf(
    query,
    given.map((_, index) => BigInt(insertId) + BigInt(index) * column.step),
  );
}

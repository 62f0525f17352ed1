// Writes values into a statement's text.
import type { Query } from '../query';
import { type ExactSyntax, WORD_CHARACTER } from '../sql/syntax';
import { keyword, type Token, tokensOf } from '../sql/tokens';
import type { Zone } from '../time-zone';
import { kindOf, spellingOf } from './mysql-kinds';

/** A placeholder, by its neighbours. */
export interface Place {
  readonly before: Token | undefined;
  readonly own: Token;
  readonly after: Token | undefined;
}

const SAMPLE_TIMES = new Map([
  ['date', '2000-01-01'],
  ['time', '00:00:00'],
  ['timestamp', '2000-01-01 00:00:00'],
]);
const BEFORE_STRINGS = new Set('b n x date time timestamp separator like comment path outfile infile'.split(' '));
const BEFORE_COUNTS = new Set(['limit', 'offset']);
const JSON_ARROW = /->>?$/;
const PLAIN_DECIMAL = /^[+-]?(?:\d+\.?\d*|\.\d+)$/;
const WORD_OR_QUOTE = new RegExp(`${WORD_CHARACTER}|['"\`.]`);

/** Absent if a placeholder stands where its value could end a quote or a comment, and go on as SQL. */
export function placesOf({ sql, placeholders }: Query, syntax: ExactSyntax): Place[] | undefined {
  const tokens = tokensOf(sql, syntax);
  // A bracket is no SQL, unless MariaDB's mode MSSQL makes it a quote.
  if (tokens.some(({ text }) => text === '[')) return undefined;
  const offsets = new Set(placeholders);
  const places = tokens.flatMap((own, index) =>
    own.text === '?' && offsets.has(own.start) ? { before: tokens[index - 1], own, after: tokens[index + 1] } : [],
  );
  return places.length === placeholders.length ? places : undefined;
}

export function isString(token: Token | undefined): boolean {
  return token?.kind === 'string' && !token.text.startsWith('/*');
}

/** Whether only a string may stand here, as in `"%"?"%"` and `DATE ?`. */
function takesString({ before, own, after }: Place): boolean {
  return isString(before) || (isString(after) && after?.start === own.end) || BEFORE_STRINGS.has(keyword(before));
}

/** A quote is doubled, which every mode reads alike. A backslash is doubled where it escapes. */
function quoted(text: string, syntax: ExactSyntax): string {
  const special = syntax.includes('no_backslash_escapes') ? /'/g : /['\\]/g;
  return `'${text.replace(special, '$&$&')}'`;
}

/** A literal of the type that the value would be bound as. */
export function typedLiteralOf(value: unknown, syntax: ExactSyntax, zone: Zone): string {
  const kind = kindOf(value);
  if (kind === 'null') return 'NULL';
  if (kind === 'bytes') return `_binary x'${Buffer.from(value as Uint8Array).toString('hex')}'`;
  const text = spellingOf(value, zone);
  if (kind === 'text') return quoted(text, syntax);
  if (kind === 'datetime') return `TIMESTAMP '${text.replace(/\.\d{3}$/, '$&000')}'`;
  if (kind !== 'decimal') return text;
  if (!PLAIN_DECIMAL.test(text)) return `CAST(${quoted(text, syntax)} AS DECIMAL(65, 30))`;
  return text.includes('.') ? text : `${text}.`;
}

/** The same, but a string where the server takes nothing else. */
export function literalOf(value: unknown, place: Place, syntax: ExactSyntax, zone: Zone): string {
  const isSpelled = takesString(place) && !['null', 'bytes'].includes(kindOf(value));
  return typedLiteralOf(isSpelled ? spellingOf(value, zone) : value, syntax, zone);
}

/** A literal that fits the place, for a statement that is only prepared, and whose values may be unknown. */
export function sampleOf(value: unknown, place: Place, sql: string): string {
  const before = keyword(place.before);
  if (JSON_ARROW.test(sql.slice(0, place.own.start).trimEnd().slice(-3))) return "'$'";
  const isText = takesString(place) || (typeof value === 'string' && !BEFORE_COUNTS.has(before));
  return isText ? `'${SAMPLE_TIMES.get(before) ?? '10'}'` : '1';
}

/** Whether a literal would run into the character before it. It is meant to in `N?` and `log_?`. */
function runsInto(character: string, literal: string): boolean {
  if (literal.startsWith("'")) return character === "'";
  return character !== '_' && WORD_OR_QUOTE.test(character);
}

/** Spaces are added only where they are needed: after `--`, one would begin a comment. */
export function withLiterals(sql: string, places: readonly Place[], literals: readonly string[]): string {
  let text = '';
  let from = 0;
  for (const [index, { own }] of places.entries()) {
    const literal = literals[index]!;
    text += sql.slice(from, own.start);
    if (sql[own.start - 1] === '?' || runsInto(sql.charAt(own.start - 1), literal)) text += ' ';
    text += literal;
    if (WORD_OR_QUOTE.test(sql.charAt(own.end))) text += ' ';
    from = own.end;
  }
  return text + sql.slice(from);
}

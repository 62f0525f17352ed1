// Several writes as one text, with their values as literals.
import { type Query, TypedValue } from '../query';
import { isRead } from '../sql/statement-kind';
import type { ExactSyntax } from '../sql/syntax';
import { keyword, type Token, tokensOf } from '../sql/tokens';
import type { Zone } from '../time-zone';
import { isString, type Place, placesOf, typedLiteralOf, withLiterals } from './mysql-literals';

/** Beside more than this, a round trip costs little, and binding is cheaper than quoting. */
const MAX_WRITE_BYTES = 16_384;
/** Under the smallest default of max_allowed_packet. */
const MAX_TEXT_BYTES = 1_000_000;
/** The answer then never counts to 256, after which one of its packets would look like the first of the next answer. */
const MAX_WRITES = 250;
/** For a number, a date, or what surrounds a string. */
const LITERAL_BYTES = 40;
const BEFORE_POSITIONS = new Set(['by', ',', '(', '-', '+']);

/** A statement without its final semicolon. */
interface Template {
  readonly sql: string;
  readonly places: readonly Place[];
}

function mostBytesOf(value: unknown): number {
  if (value instanceof TypedValue) return mostBytesOf(value.value);
  if (typeof value === 'string') return LITERAL_BYTES + 3 * value.length;
  if (typeof value === 'bigint') return LITERAL_BYTES + String(value).length;
  return LITERAL_BYTES + (ArrayBuffer.isView(value) ? 2 * value.byteLength : 0);
}

/** As many of the first writes as are wanted, are small, and fit in one packet. */
export function leadingSmall(
  writes: readonly Query[],
  maxPacketBytes: number,
  isWanted: (write: Query) => boolean,
): Query[] {
  const maxBytes = Math.min(MAX_TEXT_BYTES, maxPacketBytes);
  const taken: Query[] = [];
  let total = 0;
  for (const write of writes.slice(0, MAX_WRITES)) {
    const size = write.values.reduce<number>(
      (sum, value) => sum + mostBytesOf(value),
      Buffer.byteLength(write.sql) + 2,
    );
    total += size;
    if (size > MAX_WRITE_BYTES || total > maxBytes || !isWanted(write)) break;
    taken.push(write);
  }
  return taken;
}

/** Where the tokens start in those select lists whose names count: in a subquery, or where a later clause may refer to them. */
function inNamedColumns(tokens: readonly Token[]): Set<number> {
  const refersToNames = tokens.some((token) => token.keyword === 'by' || token.keyword === 'having');
  const lists = tokens.flatMap(({ keyword: first, depth }, index) => {
    if (first !== 'select' || (depth === 0 && !refersToNames)) return [];
    const rest = tokens.slice(index + 1);
    const end = rest.findIndex((token) => token.depth < depth || (token.depth === depth && token.keyword === 'from'));
    return end < 0 ? rest : rest.slice(0, end);
  });
  return new Set(lists.map(({ start }) => start));
}

/** Absent for a statement that may give rows, or in which a literal could mean something else than a parameter. */
function templateOf(write: Query, syntax: ExactSyntax): Template | undefined {
  const sql = write.sql.replace(/[\s;]+$/, '');
  const tokens = tokensOf(sql, syntax);
  const mayEndEarly = tokens.some((token) => token.text.includes(';') && !isString(token));
  if (mayEndEarly || /\breturning\b/i.test(sql) || isRead(sql, syntax)) return undefined;
  const places = placesOf({ ...write, sql }, syntax);
  const sortsFrom = tokens.find((token) => token.keyword === 'by')?.start ?? Infinity;
  const named = inNamedColumns(tokens);
  const isAmbiguous = ({ before, own, after }: Place): boolean => {
    // A string runs into an alias that follows it.
    if (isString(after)) return true;
    // A column without an alias is named after its literal, and would hide or double another.
    if (named.has(own.start) && keyword(after) !== 'as') return true;
    // After ORDER BY a number is a column's position.
    return own.start > sortsFrom && BEFORE_POSITIONS.has(keyword(before));
  };
  return places && !places.some(isAmbiguous) ? { sql, places } : undefined;
}

/** Joins the first writes, up to one that cannot be joined. */
export function joinedTextOf(
  writes: readonly Query[],
  syntax: ExactSyntax,
  zone: Zone,
): { text: string; count: number } {
  const templates = new Map<string, Template | undefined>();
  const texts: string[] = [];
  for (const write of writes) {
    if (!templates.has(write.sql)) templates.set(write.sql, templateOf(write, syntax));
    const template = templates.get(write.sql);
    if (template?.places.length !== write.values.length) break;
    const literals = write.values.map((value) => typedLiteralOf(value, syntax, zone));
    texts.push(withLiterals(template.sql, template.places, literals));
  }
  // The line may end with a comment.
  return { text: texts.join('\n;'), count: texts.length };
}

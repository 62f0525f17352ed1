// SQLite does not say what a parameter is for, so where that matters it is read from the statement.
import type { Query } from '../query';
import { writeTargetOf } from '../sql/returning';
import { closing, keyword, split, type Token, tokensOf, unquoted } from '../sql/tokens';

/** What is done with a placeholder that is a whole operand or value. */
export type Place =
  /** `x = ?` or `x <> ?`, whose operator begins at `start`. */
  | { readonly kind: 'equality'; readonly operator: 'in' | 'not in'; readonly start: number }
  /** An item of `x in (…)`. */
  | { readonly kind: 'member' }
  /** `from` is the right side of `>=` and `<`, and `until` that of `>` and `<=`. */
  | { readonly kind: 'from' | 'until' }
  /** The column is given by its name, or by its position in the table. */
  | { readonly kind: 'write'; readonly table: readonly string[]; readonly column: string | number };

const OPERATOR_PARTS = new Set(['<', '>', '=', '!']);
const AFTER_OPERAND = new Set([')', ',', ';']);
const BOUNDS: Partial<Record<string, 'from' | 'until'>> = { '>=': 'from', '<': 'from', '>': 'until', '<=': 'until' };
const EQUALITIES: Partial<Record<string, 'in' | 'not in'>> = { '=': 'in', '==': 'in', '<>': 'not in', '!=': 'not in' };

function endsOperand(next: Token | undefined): boolean {
  return !next || (next.kind === 'symbol' ? AFTER_OPERAND.has(next.text) : next.keyword !== 'collate');
}

/** The values of an insert, and the columns that they go to, by their offsets. */
function insertedColumns(tokens: readonly Token[], afterTable: number): Map<number, string | number> {
  let at = keyword(tokens[afterTable]) === 'as' ? afterTable + 2 : afterTable;
  let names: string[] | undefined;
  if (keyword(tokens[at]) === '(') {
    const end = closing(tokens, at);
    names = tokens.slice(at + 1, end).flatMap((token) => (token.text === ',' ? [] : unquoted(token)));
    at = end + 1;
  }
  const columns = new Map<number, string | number>();
  if (keyword(tokens[at]) !== 'values') return columns;
  while (keyword(tokens[at + 1]) === '(') {
    const end = closing(tokens, at + 1);
    split(tokens.slice(at + 2, end), ',').forEach((value, position) => {
      if (value.length === 1) columns.set(value[0]!.start, names?.[position] ?? position);
    });
    if (keyword(tokens[end + 1]) !== ',') break;
    at = end + 1;
  }
  return columns;
}

/** One for each placeholder; nothing for one that is part of a larger expression. */
export function placesOf({ sql, placeholders }: Query): (Place | undefined)[] {
  const tokens = tokensOf(sql, 'sqlite');
  const target = writeTargetOf(tokens);
  const table = target?.name.map(unquoted) ?? [];
  const inserted = target && insertedColumns(tokens, target.next);
  /** For each depth, the keyword before the parenthesis that opened it. */
  const openers: string[] = [];

  function placeAt(index: number): Place | undefined {
    const { start, depth } = tokens[index]!;
    const before = (steps: number): string => keyword(tokens[index - steps]);
    const column = inserted?.get(start);
    if (column !== undefined) return { kind: 'write', table, column };
    if (!endsOperand(tokens[index + 1])) return undefined;
    if (before(1) === 'between') return { kind: 'from' };
    if (before(1) === 'and' && before(3) === 'between') return { kind: 'until' };
    if (before(1) === '(' || before(1) === ',') {
      const isItem = openers[depth] === 'in' && AFTER_OPERAND.has(keyword(tokens[index + 1]));
      return isItem ? { kind: 'member' } : undefined;
    }
    const length = OPERATOR_PARTS.has(before(2)) ? 2 : 1;
    const operator = length === 2 ? before(2) + before(1) : before(1);
    if (target && operator === '=' && depth === 0 && (before(3) === 'set' || before(3) === ',')) {
      return { kind: 'write', table, column: unquoted(tokens[index - 2]!) };
    }
    const bound = BOUNDS[operator];
    if (bound) return { kind: bound };
    const equality = EQUALITIES[operator];
    return equality && { kind: 'equality', operator: equality, start: tokens[index - length]!.start };
  }

  const places = new Map<number, Place | undefined>();
  tokens.forEach(({ text, keyword: word, start, depth }, index) => {
    if (text === '(') openers[depth + 1] = keyword(tokens[index - 1]);
    if (word === 'select' || word === 'values') openers[depth] = word;
    if (text === '?') places.set(start, placeAt(index));
  });
  return placeholders.map((offset) => places.get(offset));
}

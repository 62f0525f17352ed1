// SQLite does not say what a parameter is for, so where that matters it is read from the statement.
import type { Query } from '../query';
import { writeTargetOf } from '../sql/returning';
import { closing, keyword, split, type Token, tokensOf, unquoted } from '../sql/tokens';

/** What is done with a placeholder that is a whole operand or value. */
export type Place =
  /** It is tested for equality. To test a list in its stead, put that between `before` and `after`, from `start` to `end`. */
  | {
      readonly kind: 'equality';
      readonly start: number;
      readonly end: number;
      readonly before: string;
      readonly after: string;
    }
  /** `from` is the right side of `>=` and `<`, and `until` that of `>` and `<=`. */
  | { readonly kind: 'from' | 'until' }
  /** The column is given by its name, or by its position in the table. */
  | { readonly kind: 'write'; readonly table: readonly string[]; readonly column: string | number };

const OPERATOR_PARTS = new Set(['<', '>', '=', '!']);
const AFTER_OPERAND = new Set([')', ',', ';']);
const BEFORE_CONDITION = new Set(['where', 'and', 'or', 'not', 'on', 'when', 'having', '(']);
const AFTER_CONDITION = new Set(['', ')', ';', 'and', 'or', 'then', 'order', 'group', 'limit', 'where', 'returning']);
const BEFORE_ASSIGNMENT = new Set(['set', ',']);
const AFTER_SELECT_LIST = new Set(['from', 'where', 'union', 'except', 'intersect', 'on', 'returning', ';']);
const BOUNDS: Partial<Record<string, 'from' | 'until'>> = { '>=': 'from', '<': 'from', '>': 'until', '<=': 'until' };
const EQUALITIES: Partial<Record<string, 'in' | 'not in'>> = { '=': 'in', '==': 'in', '<>': 'not in', '!=': 'not in' };

function endsOperand(next: Token | undefined): boolean {
  return !next || (next.kind === 'symbol' ? AFTER_OPERAND.has(next.text) : next.keyword !== 'collate');
}

function namesIn(list: readonly Token[]): string[] {
  return list.filter(({ text }) => text !== ',').map(unquoted);
}

/** The rows of an insert's `values`, or the lists of its selects. `at` is the index of that keyword. */
function insertedRows(tokens: readonly Token[], at: number): Token[][] {
  const rows: Token[][] = [];
  if (keyword(tokens[at]) === 'select') {
    const rest = tokens.slice(at);
    for (const [index, token] of rest.entries()) {
      if (token.depth > 0 || token.keyword !== 'select') continue;
      const list = rest.slice(index + 1, endOfSelectList(rest, index + 1));
      // The columns that a star stands for cannot be counted.
      if (!split(list, ',').some((item) => item.at(-1)?.text === '*')) rows.push(list);
    }
  }
  let open = keyword(tokens[at]) === 'values' ? at + 1 : -1;
  while (keyword(tokens[open]) === '(') {
    const end = closing(tokens, open);
    rows.push(tokens.slice(open + 1, end));
    open = keyword(tokens[end + 1]) === ',' ? end + 2 : -1;
  }
  return rows;
}

function endOfSelectList(tokens: readonly Token[], start: number): number {
  let end = start;
  while (end < tokens.length && (tokens[end]!.depth > 0 || !AFTER_SELECT_LIST.has(tokens[end]!.keyword))) end++;
  return end;
}

/** By their offsets, the values that are given in lists, and the columns that they go to. */
function listedColumns(tokens: readonly Token[], afterTable: number): Map<number, string | number> {
  const columns = new Map<number, string | number>();
  const addRow = (row: readonly Token[], names: readonly string[] | undefined): void =>
    split(row, ',').forEach(([value, next], position) => {
      if (value && (!next || next.keyword === 'as')) columns.set(value.start, names?.[position] ?? position);
    });

  const at = keyword(tokens[afterTable]) === 'as' ? afterTable + 2 : afterTable;
  const namesEnd = keyword(tokens[at]) === '(' ? closing(tokens, at) : undefined;
  const names = namesEnd === undefined ? undefined : namesIn(tokens.slice(at + 1, namesEnd));
  for (const row of insertedRows(tokens, namesEnd === undefined ? at : namesEnd + 1)) addRow(row, names);

  // As in `set (a, b) = (?, ?)`.
  for (const [open, { text, depth }] of tokens.entries()) {
    if (text !== '(' || depth > 0 || !BEFORE_ASSIGNMENT.has(keyword(tokens[open - 1]))) continue;
    const end = closing(tokens, open);
    if (keyword(tokens[end + 1]) !== '=' || keyword(tokens[end + 2]) !== '(') continue;
    addRow(tokens.slice(end + 3, closing(tokens, end + 2)), namesIn(tokens.slice(open + 1, end)));
  }
  return columns;
}

/** For a placeholder that begins a condition, as in `? <= day`. */
function placeOnTheLeft(sql: string, tokens: readonly Token[], index: number): Place | undefined {
  const after = (steps: number): string => keyword(tokens[index + steps]);
  const length = OPERATOR_PARTS.has(after(2)) ? 2 : 1;
  const operator = length === 2 ? after(1) + after(2) : after(1);
  const bound = BOUNDS[operator];
  if (bound) return { kind: operator === '<=' || operator === '>' ? 'from' : 'until' };

  const first = index + length + 1;
  let last = first;
  while (keyword(tokens[last + 1]) === '.') last += 2;
  const isColumn = tokens[last]?.kind === 'word' || tokens[last]?.kind === 'name';
  const equality = EQUALITIES[operator];
  if (!equality || !isColumn || !AFTER_CONDITION.has(keyword(tokens[last + 1]))) return undefined;
  const { end } = tokens[last]!;
  const before = ` ${sql.slice(tokens[first]!.start, end)} ${equality} (`;
  return { kind: 'equality', start: tokens[index]!.start, end, before, after: ')' };
}

/** One for each placeholder; nothing for one that is part of a larger expression. */
export function placesOf({ sql, placeholders }: Query): (Place | undefined)[] {
  const tokens = tokensOf(sql, 'sqlite');
  const target = writeTargetOf(tokens);
  const table = target?.name.map(unquoted) ?? [];
  const listed = target && listedColumns(tokens, target.next);
  /** For each depth, the keyword before the parenthesis that opened it. */
  const openers: string[] = [];

  function placeAt(index: number): Place | undefined {
    const { start, end, depth } = tokens[index]!;
    const before = (steps: number): string => keyword(tokens[index - steps]);
    const column = listed?.get(start);
    if (column !== undefined) return { kind: 'write', table, column };
    if (!endsOperand(tokens[index + 1])) {
      const beginsCondition = BEFORE_CONDITION.has(before(1)) && before(3) !== 'between';
      return beginsCondition ? placeOnTheLeft(sql, tokens, index) : undefined;
    }
    if (before(1) === 'between') return { kind: 'from' };
    if (before(1) === 'and' && before(3) === 'between') return { kind: 'until' };
    if (before(1) === '(' || before(1) === ',') {
      const isItem = openers[depth] === 'in' && AFTER_OPERAND.has(keyword(tokens[index + 1]));
      return isItem ? { kind: 'equality', start, end, before: '', after: '' } : undefined;
    }
    const length = OPERATOR_PARTS.has(before(2)) ? 2 : 1;
    const operator = length === 2 ? before(2) + before(1) : before(1);
    if (target && operator === '=' && depth === 0 && BEFORE_ASSIGNMENT.has(before(3))) {
      return { kind: 'write', table, column: unquoted(tokens[index - 2]!) };
    }
    const bound = BOUNDS[operator];
    if (bound) return { kind: bound };
    const equality = EQUALITIES[operator];
    return (
      equality && { kind: 'equality', start: tokens[index - length]!.start, end, before: ` ${equality} (`, after: ')' }
    );
  }

  const places = new Map<number, Place | undefined>();
  tokens.forEach(({ text, keyword: word, start, depth }, index) => {
    if (text === '(') openers[depth + 1] = keyword(tokens[index - 1]);
    if (word === 'select' || word === 'values') openers[depth] = word;
    if (text === '?') places.set(start, placeAt(index));
  });
  return placeholders.map((offset) => places.get(offset));
}

import { isSet } from 'node:util/types';
import type { Dialect } from '../dialect';
import type { Query } from '../query';
import { closing, keyword, split, type Token, tokensOf } from '../sql/tokens';
import { misuse, TextBuilder } from './text';

type List = readonly unknown[] | ReadonlySet<unknown>;

export function isList(value: unknown): value is List {
  return Array.isArray(value) || isSet(value);
}

/** Text that takes the place of the query's from `start` to `end`, or a list to be written there. */
interface Edit {
  readonly start: number;
  readonly end: number;
  readonly replacement: string | List;
}

/** After any other word, a parenthesis holds the arguments of a function. */
const BEFORE_TUPLE = new Set('select distinct where on having and or xor not case when then else by row'.split(' '));

/** How many values are compared by the `in`, or `not in`, that begins at this token. */
function widthBefore(tokens: readonly Token[], at: number): number {
  if (keyword(tokens[at - 1]) !== ')') return 1;
  const open = tokens.findLastIndex(
    ({ text, depth }, index) => index < at && text === '(' && depth === tokens[at]!.depth,
  );
  const before = tokens[open - 1];
  if (before && before.kind !== 'symbol' && !BEFORE_TUPLE.has(before.keyword)) return 1;
  return split(tokens.slice(open + 1, at - 1), ',').length;
}

/** Only SQLite has `in ()`. `in (null)` is neither true nor false, whatever stands before it, so that is tested. */
function emptyList(tokens: readonly Token[], open: number, { name }: Dialect): string {
  if (name === 'sqlite') return '()';
  const isNegated = keyword(tokens[open - 2]) === 'not';
  const width = name === 'mysql' ? widthBefore(tokens, open - (isNegated ? 2 : 1)) : 1;
  const nothing = width === 1 ? 'null' : `(${Array<string>(width).fill('null').join(', ')})`;
  return `(${nothing}) ${isNegated ? 'is not false' : 'is true'}`;
}

const isEmpty = (list: List | undefined): boolean => list !== undefined && list[Symbol.iterator]().next().done === true;

/** The edits for the items of one `in (…)`, which are not all empty lists. */
function editsOfItems(items: readonly Token[][], lists: readonly (List | undefined)[]): Edit[] {
  const firstKept = lists.findIndex((list) => !isEmpty(list));
  return lists.flatMap((list, index): Edit[] => {
    if (!list) return [];
    const { start, end } = items[index]![0]!;
    if (!isEmpty(list)) return [{ start, end, replacement: list }];
    // An empty list takes one of its commas with it.
    if (index < firstKept) return [{ start, end: items[index + 1]![0]?.start ?? end, replacement: '' }];
    return [{ start: items[index - 1]!.at(-1)?.end ?? start, end, replacement: '' }];
  });
}

function editsOf(query: Query, dialect: Dialect, amongOthers: boolean): Edit[] {
  const valueAt = new Map(query.placeholders.map((offset, index) => [offset, query.values[index]]));
  const listOf = ([first, second]: readonly Token[]): List | undefined => {
    const value = first && !second ? valueAt.get(first.start) : undefined;
    return isList(value) ? value : undefined;
  };
  const tokens = tokensOf(query.sql, dialect.syntax);
  if (tokens.some((token, at) => keyword(tokens[at - 1]) === 'in' && listOf([token]))) {
    throw misuse(query, 'a list after `in` needs parentheses around it, as in `in (${ids})`.');
  }
  const edits = tokens.flatMap(({ text, start }, open): Edit[] => {
    if (text !== '(' || keyword(tokens[open - 1]) !== 'in') return [];
    if (['select', 'with', 'values'].includes(keyword(tokens[open + 1]))) return [];
    const close = closing(tokens, open);
    const items = split(tokens.slice(open + 1, close), ',');
    if (close === tokens.length || (items.length > 1 && !amongOthers)) return [];
    const lists = items.map(listOf);
    if (!lists.every(isEmpty)) return editsOfItems(items, lists);
    return [{ start, end: tokens[close]!.end, replacement: emptyList(tokens, open, dialect) }];
  });
  return edits.sort((first, second) => first.start - second.start);
}

function writeList(list: List, out: TextBuilder): void {
  out.join(list, (item) => {
    if (!Array.isArray(item)) return out.bind(item);
    out.write('(');
    out.join(item, (value) => out.bind(value));
    out.write(')');
  });
}

/**
 * Gives each item of an array or a set in `in (…)` a placeholder of its own. An item that is an array is a tuple.
 * Without `amongOthers`, only a list that is alone there is expanded.
 */
export function expandLists(query: Query, dialect: Dialect, amongOthers: boolean): Query {
  const { id, sql, placeholders, values } = query;
  if (!values.some(isList)) return query;
  const out = new TextBuilder();
  let copied = 0;
  let next = 0;
  const copyUpTo = (end: number): void => {
    for (; placeholders[next]! < end; next++) {
      if (placeholders[next]! < copied) continue;
      out.write(sql.slice(copied, placeholders[next]));
      out.bind(values[next]);
      copied = placeholders[next]! + 1;
    }
    out.write(sql.slice(copied, end));
  };
  for (const { start, end, replacement } of editsOf(query, dialect, amongOthers)) {
    copyUpTo(start);
    if (typeof replacement === 'string') out.write(replacement);
    else writeList(replacement, out);
    copied = end;
  }
  copyUpTo(sql.length);
  return { id, sql: out.sql, placeholders: out.placeholders, values: out.values };
}

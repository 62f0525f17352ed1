// Where the clauses of a select are, as far as paging needs to know.
import { sqlCache } from '../../database/sql/sql-cache';
import type { Syntax } from '../../database/sql/syntax';
import { closing, keyword, split, type Token, tokensOf, unquoted } from '../../database/sql/tokens';

type Tokens = readonly Token[];
export type Span = readonly [from: number, to: number];

interface OrderTerm {
  readonly span: Span;
  /** Where the term is a bare name with at most a direction: that name in lower case, and where it ends. */
  readonly label: { readonly name: string; readonly end: number } | undefined;
}

export interface Outline {
  /** All that comes before the order. */
  readonly body: readonly Span[];
  /** The same without MySQL's modifiers that a subquery may not have. */
  readonly innerBody: readonly Span[];
  readonly order: readonly OrderTerm[];
  readonly limit: Span | undefined;
  readonly lock: Span | undefined;
  /** Whether a limit can be put at its end. If not, it is paged as a subquery. */
  readonly takesLimit: boolean;
  /** Whether terms can be put first in its order, and leave it the same rows. */
  readonly takesSort: boolean;
  /** False only where the text shows that each column has a label of its own. */
  readonly mayRepeatLabels: boolean;
  /** Its columns depend on the schema. */
  readonly hasStar: boolean;
  /** It is a `values` list, or a union with one. */
  readonly hasValues: boolean;
}

const ORDER = /^order by\b/;
const LOCK = /^(?:for (?:update|share|no key|key share|read only)\b|lock in share)/;
/** `offset` is a common name for a column, so it counts only before its number. */
const LIMIT = /^(?:limit [^,]|fetch (?:first|next)\b|offset [\d?(])/;
/** PostgreSQL reserves the word, and takes any expression after it. */
const POSTGRESQL_LIMIT = /^(?:limit [^,]|fetch (?:first|next)\b|offset )/;
/** Another order would change which rows these give, or is not allowed beside them. */
const BOUND_TO_ORDER = /^(?:distinct on \(|with rollup\b)/;
const OUTERMOST_ONLY = /^(?:\/\*m?!\d*\s*)?(?:sql_(?:no_cache|cache|calc_found_rows|buffer_result)|high_priority)\b/i;
const MODIFIER = /^(?:all|distinct|distinctrow|straight_join|sql_small_result|sql_big_result)$/;
/** What follows these is a name, or a part of `use index for order by` or `is distinct from`. */
const STARTS_NO_CLAUSE = /^(?:\.|@|as|for|distinct)$/;
const AFTER_FROM = /^(?:where|group|having|window|union|intersect|except)\b/;

/** The index of the first clause that stands in no parentheses of its own, or -1. */
function findClause(tokens: Tokens, clause: RegExp): number {
  return tokens.findIndex(({ kind, depth }, index) => {
    if (depth > tokens[0]!.depth || kind !== 'word') return false;
    if (STARTS_NO_CLAUSE.test(keyword(tokens[index - 1]))) return false;
    const words = tokens.slice(index, index + 3).map(keyword);
    return clause.test(words.join(' '));
  });
}

/** The index of what follows a WITH clause. */
function mainStart(tokens: Tokens): number {
  if (keyword(tokens[0]) !== 'with') return 0;
  const startsMain = ({ keyword: word, depth }: Token, index: number): boolean =>
    depth === tokens[0]!.depth &&
    (/^(?:select|values|table)$/.test(word) || (word === '(' && keyword(tokens[index - 1]) === ')'));
  return Math.max(tokens.findIndex(startsMain), 0);
}

interface Clauses {
  readonly named: Tokens;
  readonly main: Tokens;
  readonly order: Tokens;
  readonly limit: Tokens;
  readonly lock: Tokens;
  /** It is in parentheses that cannot be taken off. */
  readonly isSealed: boolean;
}

function clausesOf(tokens: Tokens, syntax: Syntax): Clauses {
  const named = tokens.slice(0, mainStart(tokens));
  const rest = tokens.slice(named.length);
  const limitStart = syntax.startsWith('postgres') ? POSTGRESQL_LIMIT : LIMIT;
  const starts = [ORDER, limitStart, LOCK].map((clause) => findClause(rest, clause));
  const endAfter = (start: number): number => Math.min(rest.length, ...starts.filter((other) => other > start));
  const [order = [], limit = [], lock = []] = starts.map((at) => (at < 0 ? [] : rest.slice(at, endAfter(at))));
  const main = rest.slice(0, endAfter(-1));
  const outer = { named, main, order: order.slice(2), limit, lock, isSealed: false };
  const isEnclosed = keyword(main[0]) === '(' && closing(main, 0) === main.length - 1;
  return isEnclosed ? withoutParentheses(outer, clausesOf(main.slice(1, -1), syntax)) : outer;
}

/** The databases disagree on what a clause after parentheses does to the same clause inside them. */
function withoutParentheses(outer: Clauses, inner: Clauses): Clauses {
  const recuts = inner.limit.length > 0 && outer.order.length + outer.limit.length > 0;
  const clashes = (['named', 'lock'] as const).some((part) => inner[part].length > 0 && outer[part].length > 0);
  // Outside the parentheses, an order names the labels. Inside, it could mean a column of the same name.
  if (recuts || clashes || inner.isSealed || outer.order.length > 0) return { ...outer, isSealed: true };
  const either = (part: 'named' | 'limit' | 'lock'): Tokens => (outer[part].length > 0 ? outer[part] : inner[part]);
  return { ...inner, named: either('named'), limit: either('limit'), lock: either('lock') };
}

/** The modifiers of the select that gives the labels, and what follows them. */
function firstSelect(query: Tokens): [modifiers: Tokens, rest: Tokens] {
  const main = query.slice(mainStart(query));
  if (keyword(main[0]) === '(') return firstSelect(main.slice(1, closing(main, 0)));
  if (keyword(main[0]) !== 'select') return [[], []];
  const isModifier = (token: Token): boolean => MODIFIER.test(token.keyword) || OUTERMOST_ONLY.test(token.keyword);
  const end = main.findIndex((token, index) => index > 0 && !isModifier(token));
  return [main.slice(1, end), main.slice(end)];
}

function before(tokens: Tokens, clause: RegExp): Tokens {
  const end = findClause(tokens, clause);
  return end < 0 ? tokens : tokens.slice(0, end);
}

function mayRepeatLabels(select: Tokens): boolean {
  const list = before(select, /^(?:from|union|intersect|except)\b/);
  if (list.length === 0) return true;
  const names = split(list, ',').map((item) => item.findLast(({ text }) => text !== ')'));
  const labels = names.map((name) => (name ? unquoted(name).toLowerCase() : ''));
  if (!labels.includes('*')) return new Set(labels).size < labels.length;
  const source = before(select.slice(list.length), AFTER_FROM);
  return labels.length > 1 || source.some((token) => /^(?:,|\(|join|straight_join)$/.test(token.keyword));
}

const spanOf = (tokens: Tokens): Span | undefined => tokens[0] && [tokens[0].start, tokens.at(-1)!.end];

function orderTermOf(tokens: Tokens): OrderTerm[] {
  const [first, ...rest] = tokens;
  if (!first) return [];
  const isName = first.kind === 'name' || (first.kind === 'word' && !/^\d+$/.test(first.text));
  const isBare = isName && rest.every((token) => /^(?:asc|desc)$/.test(token.keyword));
  const label = isBare ? { name: unquoted(first).toLowerCase(), end: first.end } : undefined;
  return [{ span: [first.start, tokens.at(-1)!.end], label }];
}

function readOutline(sql: string, syntax: Syntax): Outline {
  const all = tokensOf(sql, syntax);
  const tokens = all.slice(0, all.findLastIndex(({ text }) => text !== ';') + 1);
  const { named, main, order, limit, lock, isSealed } = clausesOf(tokens, syntax);
  const [modifiers, select] = firstSelect(main);
  const dropped = syntax.startsWith('mysql') ? modifiers.filter((token) => OUTERMOST_ONLY.test(token.keyword)) : [];
  // Comments before the first word may be hints, for a proxy or for the planner.
  const spans = [spanOf(named), spanOf(main)].filter((span) => span !== undefined);
  const body = spans.map(([from, to]): Span => [from === tokens[0]!.start ? 0 : from, to]);
  const [from = 0, to = 0] = body.at(-1) ?? [];
  const kept = [from, ...dropped.map(({ end }) => end)].map((start, at): Span => [start, dropped[at]?.start ?? to]);
  const hasValues = findClause(main, /^values (?:\(|row\b)/) >= 0;
  const takesLimit = limit.length === 0 && !isSealed && !hasValues;
  return {
    body,
    innerBody: [...body.slice(0, -1), ...kept],
    order: order.length > 0 ? split(order, ',').flatMap(orderTermOf) : [],
    limit: spanOf(limit),
    lock: spanOf(lock),
    takesLimit,
    takesSort: takesLimit && findClause(main, BOUND_TO_ORDER) < 0,
    mayRepeatLabels: mayRepeatLabels(select),
    hasValues,
    hasStar: select.length === 0 || select.some(({ text }, at) => text === '*' && keyword(select[at - 1]) !== '('),
  };
}

let outlines: ReturnType<typeof sqlCache<Outline>> | undefined;

export function outlineOf({ sql, syntax }: { readonly sql: string; readonly syntax: Syntax }): Outline {
  outlines ??= sqlCache(500);
  const key = `${syntax}\n${sql}`;
  const outline = outlines.get(key) ?? readOutline(sql, syntax);
  outlines.set(key, outline);
  return outline;
}

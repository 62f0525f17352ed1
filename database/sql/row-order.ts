// Tells whether an insert writes its rows in the order in which its text has them. Keys are matched to objects by that.
import { writeTargetOf } from './returning';
import type { Syntax } from './syntax';
import { closing, keyword, split, type Token, tokensOf, unquoted } from './tokens';

type Tokens = readonly Token[];
/** The queries of a WITH clause, by name. */
type NamedQueries = ReadonlyMap<string, Tokens>;

const QUERY_START = /^(?:select|values?|with|\()$/;
/** These make rows of their own, or let the server choose the order. */
const REARRANGES = /^(?:distinct|distinctrow|group|having|window|order|limit|offset|fetch|intersect|except)$/;
const FILTERS_OR_JOINS = /^(?:where|join|straight_join|,)$/;

const nameOf = (token: Token): string => unquoted(token).toLowerCase();
const inside = (tokens: Tokens, open: number): Tokens => tokens.slice(open + 1, closing(tokens, open));

/** The index of the first keyword that fits and stands in no parentheses of its own, or -1. */
function indexOf(tokens: Tokens, words: RegExp): number {
  return tokens.findIndex((token) => token.depth === tokens[0]!.depth && words.test(token.keyword));
}

/** Takes the WITH clause off a statement. */
function afterWith(tokens: Tokens, outer: NamedQueries): [rest: Tokens, named: NamedQueries] {
  if (keyword(tokens[0]) !== 'with') return [tokens, outer];
  const end = indexOf(tokens, /^(?:select|values|insert|replace|update|merge)$/);
  const named = new Map(outer);
  for (const entry of split(tokens.slice(1, end), ',')) {
    const open = entry.findLastIndex(({ text, depth }) => text === '(' && depth === entry[0]!.depth);
    if (open > 0) named.set(nameOf(entry[0]!), inside(entry, open));
  }
  return [tokens.slice(end), named];
}

/** What follows FROM: one subquery, named query or function such as `unnest`. A table has no order. */
function readsInOrder(from: Tokens, named: NamedQueries): boolean {
  // SQLite needs this before ON CONFLICT.
  const source = from.slice(-2).map(keyword).join(' ') === 'where true' ? from.slice(0, -2) : from;
  if (source.length === 0 || indexOf(source, FILTERS_OR_JOINS) >= 0) return false;
  if (source[0]!.text === '(') return isInOrder(inside(source, 0), named);
  if (source[1]?.text === '(') return true;
  const others = new Map(named);
  const name = nameOf(source[0]!);
  return others.delete(name) && isInOrder(named.get(name)!, others);
}

function isBranchInOrder(branch: Tokens, named: NamedQueries): boolean {
  const first = keyword(branch[0]);
  if (first === '(') return isInOrder(inside(branch, 0), named);
  if (first !== 'select') return first === 'values' || first === 'value';
  const from = indexOf(branch, /^from$/);
  // At most one row. If a condition drops it, the keys are too few for the objects, which is noticed.
  if (from < 0 || keyword(branch[from + 1]) === 'dual') return indexOf(branch.slice(from + 1), /join$/) < 0;
  const sortsForWindow = branch.slice(0, from).some((token) => token.keyword === 'over');
  return !sortsForWindow && readsInOrder(branch.slice(from + 1), named);
}

function isInOrder(query: Tokens, outer: NamedQueries): boolean {
  const [tokens, named] = afterWith(query, outer);
  if (indexOf(tokens, REARRANGES) >= 0) return false;
  const [first = [], ...others] = split(tokens, 'union');
  if (others.some((branch) => keyword(branch[0]) !== 'all')) return false;
  return [first, ...others.map((branch) => branch.slice(1))].every((branch) => isBranchInOrder(branch, named));
}

/** The VALUES or the query of an insert, without what follows it. */
function rowSourceOf(tokens: Tokens): Tokens {
  const rest = tokens.slice(writeTargetOf(tokens)?.next);
  const startsSource = (token: Token, index: number): boolean =>
    token.depth === 0 &&
    QUERY_START.test(token.keyword) &&
    (token.text !== '(' || /^(?:select|values|with|\()$/.test(keyword(rest[index + 1])));
  const endsSource = (token: Token, index: number): boolean =>
    token.depth === 0 &&
    /^(?:returning |on conflict$|on duplicate$)/.test(`${token.keyword} ${keyword(rest[index + 1])}`);
  const start = rest.findIndex(startsSource);
  const end = rest.findIndex(endsSource);
  return start < 0 ? [] : rest.slice(start, end < 0 ? undefined : end);
}

function insertsInOrder(statement: Tokens): boolean {
  const [tokens, named] = afterWith(statement, new Map());
  if (!/^(?:insert|replace)$/.test(keyword(tokens[0]))) return false;
  const source = rowSourceOf(tokens);
  // MySQL's INSERT … SET has one row.
  return source.length === 0 ? indexOf(tokens, /^set$/) >= 0 : isInOrder(source, named);
}

/** Most inserts have none of these words, and need not be read token by token. */
const MAY_REARRANGE = /\b(?:select|update|merge|order|table)\b/i;

export function writesRowsInOrder(sql: string, syntax: Syntax): boolean {
  if (!MAY_REARRANGE.test(sql)) return true;
  return split(tokensOf(sql, syntax), ';').every((statement) => statement.length === 0 || insertsInOrder(statement));
}

import type { Dialect } from '../dialect';

export interface Token {
  /** A `word` is a keyword or a bare name, a `name` is a quoted one, and a `symbol` is any other single character. */
  readonly kind: 'word' | 'name' | 'string' | 'symbol';
  readonly text: string;
  readonly start: number;
}

type Rules = readonly (readonly [Token['kind'] | 'skip', RegExp])[];

// An unclosed quote or comment runs to the end of the text; the server then says what is wrong with it.
const SPACE = /\s+/y;
const WORD = /[\p{L}\p{N}_][\p{L}\p{N}_$]*/uy;
const BLOCK_COMMENT = /\/\*[^]*?(?:\*\/|$)/y;
const STRING = /(?:'[^']*'?)+/y;
const DOUBLE_QUOTED = /(?:"[^"]*"?)+/y;
const BACKTICKED = /(?:`[^`]*`?)+/y;

const RULES: Record<Dialect['name'], Rules> = {
  mysql: [
    ['skip', SPACE],
    ['word', WORD],
    ['skip', /(?:#|--(?=\s|$)).*/y],
    // The server runs what stands in such a comment.
    ['string', /\/\*M?![^]*?(?:\*\/|$)/y],
    ['skip', BLOCK_COMMENT],
    ['string', /(?:'[^'\\]*(?:\\[^][^'\\]*)*'?)+/y],
    ['string', /(?:"[^"\\]*(?:\\[^][^"\\]*)*"?)+/y],
    ['name', BACKTICKED],
  ],
  postgresql: [
    ['skip', SPACE],
    ['string', /e(?:'[^'\\]*(?:\\[^][^'\\]*)*'?)+/iy],
    ['word', WORD],
    ['skip', /--.*/y],
    ['string', STRING],
    ['string', /(\$(?:[\p{L}_][\p{L}\p{N}_]*)?\$)[^]*?(?:\1|$)/uy],
    ['name', DOUBLE_QUOTED],
  ],
  sqlite: [
    ['skip', SPACE],
    ['word', WORD],
    ['skip', /--.*/y],
    ['skip', BLOCK_COMMENT],
    ['string', STRING],
    ['name', DOUBLE_QUOTED],
    ['name', BACKTICKED],
    ['name', /\[[^\]]*\]?/y],
  ],
};

/** PostgreSQL's block comments nest, which no pattern can follow. */
function endOfNestedComment(sql: string, start: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  let depth = 0;
  for (let mark = marks.exec(sql); mark; mark = marks.exec(sql)) {
    depth += mark[0] === '/*' ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  return sql.length;
}

function matchAt(sql: string, start: number, dialect: Dialect['name']): [Token['kind'] | 'skip', number] {
  for (const [kind, pattern] of RULES[dialect]) {
    pattern.lastIndex = start;
    if (pattern.test(sql)) return [kind, pattern.lastIndex];
  }
  return sql.startsWith('/*', start) ? ['skip', endOfNestedComment(sql, start)] : ['symbol', start + 1];
}

/** The first token at or after `from`. White space and comments are passed over. */
export function tokenAt(sql: string, from: number, dialect: Dialect['name']): Token | undefined {
  for (let start = from; start < sql.length;) {
    const [kind, end] = matchAt(sql, start, dialect);
    if (kind !== 'skip') return { kind, text: sql.slice(start, end), start };
    start = end;
  }
  return undefined;
}

export function endOf(token: Token): number {
  return token.start + token.text.length;
}

export function tokensOf(sql: string, dialect: Dialect['name']): Token[] {
  const tokens: Token[] = [];
  for (let token = tokenAt(sql, 0, dialect); token; token = tokenAt(sql, endOf(token), dialect)) tokens.push(token);
  return tokens;
}

/** A word in lower case, for comparing with keywords. Quoted text keeps its quotes, so it equals none. */
export function keyword(token: Token | undefined): string {
  return token?.kind === 'word' ? token.text.toLowerCase() : (token?.text ?? '');
}

export function unquoted({ kind, text }: Token): string {
  const quote = text.slice(-1);
  return kind === 'name' || kind === 'string' ? text.slice(1, -1).replaceAll(quote + quote, quote) : text;
}

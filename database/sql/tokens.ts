import { enclosureOf, type ExactSyntax, exactSyntax, reachOf, RULES, type Syntax, WORD_CHARACTER } from './syntax';

export interface Token {
  /** A `word` is a keyword or a bare name, a `name` is a quoted one, and a `symbol` is any other single character. */
  readonly kind: 'word' | 'name' | 'string' | 'symbol';
  readonly text: string;
  /** A word in lower case. Any other token's text, with its quotes, so that it equals no keyword. */
  readonly keyword: string;
  readonly start: number;
  readonly end: number;
  /** How many parentheses stand around it. A parenthesis does not count itself. */
  readonly depth: number;
}

const SPACE = /\s+/y;
const WORD = new RegExp(`(?!\\$)${WORD_CHARACTER}+`, 'y');
const EXECUTABLE_COMMENT = /\/\*M?!/y;

/** The end of a match that starts right at `start`, or 0. */
function endOfMatch(pattern: RegExp, sql: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(sql) ? pattern.lastIndex : 0;
}

function kindOfQuote(opener: string, syntax: ExactSyntax): Token['kind'] {
  if (!opener.endsWith('"')) return opener === '`' || opener === '[' ? 'name' : 'string';
  return syntax.startsWith('mysql') && !syntax.includes('ansi_quotes') ? 'string' : 'name';
}

/** Whether the server runs it depends on its version, so it is one token. But quotes count within it. */
function endOfExecutableComment(sql: string, from: number, syntax: ExactSyntax): number {
  let at = from;
  while (at < sql.length && !sql.startsWith('*/', at)) {
    at = endOfMatch(EXECUTABLE_COMMENT, sql, at) || readAt(sql, at, syntax)[1];
  }
  return Math.min(at + 2, sql.length);
}

/** An unclosed quote or comment runs to the end of the text; the server then says what is wrong with it. */
function readAt(sql: string, start: number, syntax: ExactSyntax): [kind: Token['kind'] | 'skip', end: number] {
  if (endOfMatch(SPACE, sql, start)) return ['skip', SPACE.lastIndex];
  const inside = endOfMatch(RULES[syntax].opener, sql, start);
  if (inside) {
    const opener = sql.slice(start, inside);
    const kind = enclosureOf(opener) === 'quotes' ? kindOfQuote(opener, syntax) : 'skip';
    return [kind, reachOf(sql, inside, opener, syntax).end];
  }
  if (endOfMatch(WORD, sql, start)) return ['word', WORD.lastIndex];
  if (endOfMatch(EXECUTABLE_COMMENT, sql, start)) return ['string', endOfExecutableComment(sql, start + 3, syntax)];
  return ['symbol', start + 1];
}

/** The first token at or after `from`, where `open` parentheses are open. White space and comments are passed over. */
export function tokenAt(sql: string, from: number, syntax: ExactSyntax, open = 0): Token | undefined {
  for (let start = from; start < sql.length;) {
    const [kind, end] = readAt(sql, start, syntax);
    if (kind !== 'skip') {
      const text = sql.slice(start, end);
      const depth = text === ')' ? Math.max(open - 1, 0) : open;
      return { kind, text, keyword: kind === 'word' ? text.toLowerCase() : text, start, end, depth };
    }
    start = end;
  }
  return undefined;
}

export function tokensOf(sql: string, syntax: Syntax, limit = Infinity): Token[] {
  const exact = exactSyntax(syntax, sql);
  const tokens: Token[] = [];
  let token = tokenAt(sql, 0, exact);
  while (token && tokens.push(token) < limit) {
    token = tokenAt(sql, token.end, exact, token.text === '(' ? token.depth + 1 : token.depth);
  }
  return tokens;
}

/** The keyword of a token that may not be there. */
export function keyword(token: Token | undefined): string {
  return token?.keyword ?? '';
}

export function unquoted({ kind, text }: Token): string {
  if (kind !== 'name' && kind !== 'string') return text;
  const quote = text.slice(-1);
  return text.replace(/^(?:e|u&)?.|.$/gis, '').replaceAll(quote + quote, quote);
}

/** The index of the parenthesis that closes the one at `open`, or the end. */
export function closing(tokens: readonly Token[], open: number): number {
  let index = open + 1;
  while (index < tokens.length && tokens[index]!.depth > tokens[open]!.depth) index++;
  return index;
}

/** The pieces between the separators that stand no deeper than the first token. */
export function split(tokens: readonly Token[], separator: string): Token[][] {
  const pieces: Token[][] = [[]];
  for (const [index, token] of tokens.entries()) {
    const separates = token.keyword === separator && token.depth === tokens[0]!.depth;
    if (separates && tokens[index - 1]?.text !== '.') pieces.push([]);
    else pieces.at(-1)!.push(token);
  }
  return pieces;
}

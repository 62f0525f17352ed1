// What may be shown of a statement's text. Any literal may be a value, since `${}` and `rawSql` write into the text.
import { exactSyntax, openerAfter, type Syntax } from '../sql/syntax';
import { keyword, type Token, tokensOf } from '../sql/tokens';

const MAX_TOKENS = 2000;
const NUMBER = /0[xob]\w+|(?:\d[\d_]*\.?|\.\d)[\d_]*(?:e[+-]?\d+)?\w*/iy;
const STRING_PREFIX = /^(?:[xbn]|_\w+)$/;

export interface ShownText {
  readonly text: string;
  /** The tokens that `text` stands for. */
  readonly tokens: readonly Token[];
}

function touches(left: Token | undefined, right: Token | undefined): boolean {
  return left !== undefined && left.end === right?.start;
}

/** In `'O'Brien'`, a quote within a value has ended the string. What follows it cannot be told from SQL. */
function untilBrokenString(tokens: Token[]): Token[] {
  const isBroken = (token: Token, index: number): boolean => {
    const next = tokens[index + 1];
    return token.kind === 'string' && next?.kind === 'word' && touches(token, next);
  };
  const broken = tokens.findIndex(isBroken);
  return broken < 0 ? tokens : tokens.slice(0, broken + 1);
}

/** In `'the boys' club'`, only the quote that is left open at the end shows it, and any string may be the broken one. */
function untilOpenQuote(tokens: Token[], syntax: Syntax, sql: string): Token[] {
  const last = tokens.at(-1);
  if (!last || openerAfter(last.text, '', exactSyntax(syntax, sql)) === '') return tokens;
  const first = tokens.findIndex(({ kind }) => kind === 'string');
  return tokens.slice(0, first < 0 ? -1 : first + 1);
}

/** Where the literal ends that begins with this token, if one does. */
function endOfLiteral(sql: string, tokens: readonly Token[], index: number): number | undefined {
  const token = tokens[index]!;
  const previous = tokens[index - 1];
  const next = tokens[index + 1];
  if (token.kind === 'string') return token.end;
  if (next?.kind === 'string' && touches(token, next) && STRING_PREFIX.test(token.keyword)) return next.end;
  if (token.keyword === 'true' || token.keyword === 'false') return token.end;
  // The number of a placeholder, as in `$1`.
  if (keyword(previous) === '$' && touches(previous, token)) return undefined;
  NUMBER.lastIndex = token.start;
  return NUMBER.test(sql) ? Math.max(NUMBER.lastIndex, token.end) : undefined;
}

/** The text on one line, with `?` for each literal, and without its comments. */
export function shownText(sql: string, syntax: Syntax): ShownText {
  const all = tokensOf(sql, syntax, MAX_TOKENS + 1);
  const tokens = untilBrokenString(untilOpenQuote(all, syntax, sql).slice(0, MAX_TOKENS));
  let text = '';
  let position = tokens[0]?.start ?? 0;
  for (const [index, token] of tokens.entries()) {
    if (token.start < position) continue;
    if (token.start > position) text += ' ';
    const literalEnd = endOfLiteral(sql, tokens, index);
    text += literalEnd === undefined ? token.text : '?';
    position = literalEnd ?? token.end;
  }
  return { text: tokens.length < all.length ? `${text} …` : text, tokens };
}

import type { BinaryOperator, UnaryOperator } from './expression';
import { ExpressionError, narrow } from './values';

/** From the loosest to the tightest; each operator with its spellings. */
const LEVELS: readonly Partial<Record<BinaryOperator, string>>[] = [
  { '||': 'or' },
  { '&&': 'and' },
  { '|': 'bor' },
  { '^': 'xor' },
  { '&': 'band' },
  { '==': 'eq', '!=': 'neq' },
  { '<': 'lt', '<=': 'lte', '>': 'gt', '>=': 'gte', in: 'in', 'not in': 'not' },
  { '<<': 'shl', '>>': 'shr', '>>>': 'ushr' },
  { '+': '+', '-': '-' },
  { '*': '*', '/': '/', '%': '%' },
];

export const BINARY_OPERATORS = new Map(
  LEVELS.flatMap((operators, level) =>
    Object.entries(operators).flatMap(([symbol, word]) =>
      [symbol, word].map((spelling) => [spelling, { operator: symbol as BinaryOperator, level }] as const),
    ),
  ),
);

export const UNARY_OPERATORS = new Map<string, UnaryOperator>([
  ['!', '!'],
  ['not', '!'],
  ['-', '-'],
  ['+', '+'],
  ['~', '~'],
]);

export const CONSTANTS = new Map([
  ['null', null],
  ['undefined', null],
  ['true', true],
  ['false', false],
]);

/** What to write in place of the habits of SQL and JavaScript. */
export const REMEDIES = new Map([
  ['=', 'An expression cannot assign; to compare, write ==.'],
  ['===', 'Write ==.'],
  ['!==', 'Write !=.'],
  ['<>', 'Write !=.'],
  ['AND', 'Write and in lower case.'],
  ['OR', 'Write or in lower case.'],
  ['is', 'Write == null or != null.'],
]);

export type Token =
  | { readonly kind: 'literal'; readonly text: string; readonly value: number | bigint | string }
  | { readonly kind: 'word' | 'symbol' | 'end'; readonly text: string };

/** Keeps the recursion over a long chain of operators far from the end of the stack. */
const MAX_TOKENS = 2000;

const NUMBER = /(?:0x[\da-f]+|(?:\d+\.\d+|\.\d+|\d+)(?:e[+-]?\d+)?[dfb]?)[lh]?/iy;
const WORD = /[\p{L}_$][\p{L}\p{N}_$]*/uy;
const STRING = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"/sy;
const SYMBOL = /===|!==|>>>|<<|>>|<>|[=!<>]=|&&|\|\||\S/uy;
const SPACE = /\s*/y;

const ESCAPES = new Map(
  Object.entries({ n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', '\\': '\\', "'": "'", '"': '"', '`': '`' }),
);

function stringValue(literal: string): string {
  return literal.slice(1, -1).replace(/\\(u[\da-fA-F]{4}|.)/gs, (escape, code: string) => {
    if (code.length > 1) return String.fromCharCode(parseInt(code.slice(1), 16));
    const character = ESCAPES.get(code);
    if (character === undefined) throw new ExpressionError(`${escape} is not an escape. Write a backslash as \\\\.`);
    return character;
  });
}

function numberValue(literal: string): number | bigint {
  const isHex = /^0x/i.test(literal);
  const digits = literal.replace(isHex ? /[lh]$/i : /[dfblh]+$/i, '');
  return isHex || /^\d+$/.test(digits) ? narrow(BigInt(digits)) : Number(digits);
}

function matchAt(pattern: RegExp, source: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(source)?.[0];
}

function tokenAt(source: string, offset: number): Token {
  const word = matchAt(WORD, source, offset);
  if (word) return { kind: 'word', text: word };
  const number = matchAt(NUMBER, source, offset);
  if (number) return { kind: 'literal', text: number, value: numberValue(number) };
  const string = matchAt(STRING, source, offset);
  if (string) return { kind: 'literal', text: string, value: stringValue(string) };
  const symbol = matchAt(SYMBOL, source, offset) ?? '';
  if (symbol === "'" || symbol === '"') {
    throw new ExpressionError(`The string that opens with ${symbol} is not closed.`);
  }
  return { kind: 'symbol', text: symbol };
}

export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  const skipSpace = (offset: number): number => offset + (matchAt(SPACE, source, offset)?.length ?? 0);
  for (let offset = skipSpace(0); offset < source.length;) {
    const token = tokenAt(source, offset);
    if (tokens.push(token) > MAX_TOKENS) {
      throw new ExpressionError(`It is longer than the limit of ${MAX_TOKENS} tokens.`);
    }
    offset = skipSpace(offset + token.text.length);
  }
  return tokens;
}

import type { BinaryOperator, UnaryOperator } from './expression';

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

// The static members of the JDK that mappers use.
import { toInteger, UNARY } from './arithmetic';
import { compare, isSame } from './comparison';
import { text } from './string-methods';
import { elementsOf, ExpressionError, isTrue, narrow, type Numeric, toNumeric, toText } from './values';

export type Statics = Readonly<Record<string, unknown>>;

function parseInteger(value: unknown): Numeric {
  if (!/^[+-]?\d+$/.test(text(value))) throw new ExpressionError('The text is not an integer.');
  return toNumeric(value);
}

function parseDecimal(value: unknown): Numeric {
  if (text(value).trim() === '') throw new ExpressionError('The text is not a number.');
  return toNumeric(value);
}

function parseBoolean(value: unknown): boolean {
  return toText(value).toLowerCase() === 'true';
}

function onFloats(operation: (...operands: number[]) => number): (...args: unknown[]) => number {
  return (...args) => operation(...args.map((argument) => Number(toNumeric(argument))));
}

function formatValue(conversion: string, value: unknown, precision: number | undefined): string {
  if (conversion === 's') return toText(value).slice(0, precision);
  if (conversion === 'S') return toText(value).slice(0, precision).toUpperCase();
  if (conversion === 'b') return String(isTrue(value));
  if (conversion === 'd') return text(value == null ? null : toInteger(value));
  if (conversion === 'x') return toInteger(value).toString(16);
  if (conversion === 'f') return Number(toNumeric(value)).toFixed(precision ?? 6);
  throw new ExpressionError(`format() has no conversion %${conversion}. It has %s, %S, %b, %d, %x and %f.`);
}

function format(pattern: unknown, ...args: unknown[]): string {
  let next = 0;
  const specifier = /%(?:(\d+)\$)?([-0]?)(\d{0,3})(?:\.(\d{1,2}))?(.?)/g;
  return text(pattern).replace(
    specifier,
    (_, ...[position, flag, width, precision, conversion = '']: (string | undefined)[]) => {
      if (conversion === '%') return '%';
      if (conversion === 'n') return '\n';
      const index = position ? Number(position) - 1 : next++;
      if (!(index in args)) throw new ExpressionError('format() has too few arguments.');
      const result = formatValue(conversion, args[index], precision ? Number(precision) : undefined);
      if (flag === '-') return result.padEnd(Number(width));
      if (flag !== '0') return result.padStart(Number(width));
      return result.startsWith('-')
        ? `-${result.slice(1).padStart(Number(width) - 1, '0')}`
        : result.padStart(Number(width), '0');
    },
  );
}

/** Java's varargs take the values, or one array of them. */
export function varargs(args: readonly unknown[]): readonly unknown[] {
  const [first] = args;
  return args.length === 1 && typeof first === 'object' && first !== null && Symbol.iterator in first
    ? elementsOf(first)
    : args;
}

const INTEGERS = { valueOf: parseInteger, new: parseInteger, toString: toText, compare };

export const JAVA_STATICS: Readonly<Record<string, Statics>> = {
  'java.lang.Math': {
    PI: Math.PI,
    E: Math.E,
    max: (a: unknown, b: unknown) => toNumeric(compare(toNumeric(a), b) >= 0 ? a : b),
    min: (a: unknown, b: unknown) => toNumeric(compare(toNumeric(a), b) <= 0 ? a : b),
    abs: (value: unknown) => (compare(value, 0) < 0 ? UNARY['-'](value) : toNumeric(value)),
    floorDiv: (a: unknown, b: unknown) => narrow((toInteger(a) - floorMod(a, b)) / toInteger(b)),
    floorMod: (a: unknown, b: unknown) => narrow(floorMod(a, b)),
    floor: onFloats(Math.floor),
    ceil: onFloats(Math.ceil),
    round: onFloats(Math.round),
    pow: onFloats(Math.pow),
    sqrt: onFloats(Math.sqrt),
    signum: onFloats(Math.sign),
    random: Math.random,
  },
  'java.lang.Integer': { ...INTEGERS, parseInt: parseInteger, MAX_VALUE: 2 ** 31 - 1, MIN_VALUE: -(2 ** 31) },
  'java.lang.Long': { ...INTEGERS, parseLong: parseInteger, MAX_VALUE: 2n ** 63n - 1n, MIN_VALUE: -(2n ** 63n) },
  'java.lang.Double': { parseDouble: parseDecimal, valueOf: parseDecimal, toString: toText, compare },
  'java.lang.Boolean': { TRUE: true, FALSE: false, parseBoolean, valueOf: parseBoolean, toString: toText },
  'java.lang.String': {
    valueOf: text,
    new: text,
    format,
    join: (separator: unknown, ...args: unknown[]) => varargs(args).map(toText).join(text(separator)),
  },
  'java.lang.System': { currentTimeMillis: Date.now },
  'java.math.BigDecimal': { ZERO: 0, ONE: 1, TEN: 10, valueOf: parseDecimal, new: parseDecimal },
  'java.util.Objects': {
    equals: isSame,
    isNull: (value: unknown) => value == null,
    nonNull: (value: unknown) => value != null,
    toString: (value: unknown, fallback: unknown = 'null') => (value == null ? fallback : toText(value)),
    requireNonNullElse: (value: unknown, fallback: unknown) => value ?? fallback,
  },
  'java.util.Arrays': { asList: (...args: unknown[]) => varargs(args), toString: toText },
  'java.util.List': { of: (...args: unknown[]) => varargs(args) },
  'java.util.Set': { of: (...args: unknown[]) => new Set(varargs(args)) },
  'java.util.Collections': { emptyList: () => [], singletonList: (value: unknown) => [value] },
  'java.util.Date': { new: (time?: unknown) => new Date(time == null ? Date.now() : Number(toNumeric(time))) },
  'java.util.UUID': { randomUUID: () => crypto.randomUUID() },
  'java.time.Instant': { now: () => new Date() },
  'java.time.LocalDateTime': { now: () => new Date() },
};

function floorMod(dividend: unknown, divisor: unknown): bigint {
  const modulus = toInteger(divisor);
  return ((toInteger(dividend) % modulus) + modulus) % modulus;
}

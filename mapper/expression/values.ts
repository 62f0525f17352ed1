// How expressions see JavaScript's values.
import { types } from 'node:util';
import { BeanbatisError } from '../../support';
import { RawSql } from '../sql/raw-sql';

/**
 * A mistake in an expression or a `#{}`, from code that does not know where it stands. The statement reports it with
 * its place. The message names types and never values, since a value may be a password.
 */
export class ExpressionError extends BeanbatisError {
  readonly name: string = 'ExpressionError';
  readonly code: string = 'EXPRESSION';
}

export type Numeric = number | bigint;

export type Kind = 'null' | 'string' | 'number' | 'boolean' | 'date' | 'bytes' | 'list' | 'set' | 'map' | 'object';

const DESCRIPTIONS: Record<Kind, string> = {
  null: 'null',
  string: 'a string',
  number: 'a number',
  boolean: 'a boolean',
  date: 'a date',
  bytes: 'a buffer',
  list: 'an array',
  set: 'a set',
  map: 'a map',
  object: 'an object',
};

/** Functions and symbols count as null, so that no expression can reach a constructor or its prototype. */
export function kindOf(value: unknown): Kind {
  switch (typeof value) {
    case 'string':
      return 'string';
    case 'number':
    case 'bigint':
      return 'number';
    case 'boolean':
      return 'boolean';
    case 'object':
      return value === null ? 'null' : kindOfObject(value);
    default:
      return 'null';
  }
}

// Not `instanceof`: under Jest, what Node's own modules make comes from another realm.
function kindOfObject(value: object): Kind {
  if (Array.isArray(value)) return 'list';
  if (Object.getPrototypeOf(value) === Object.prototype) return 'object';
  if (value instanceof RawSql) return 'string';
  if (types.isDate(value)) return 'date';
  if (types.isMap(value)) return 'map';
  if (types.isSet(value)) return 'set';
  return types.isUint8Array(value) ? 'bytes' : 'object';
}

export function describe(value: unknown): string {
  return DESCRIPTIONS[kindOf(value)];
}

/** An object literal, which may stand for a Java map. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** To everything but `${}`, raw SQL is just its text. */
export function unwrap(value: unknown): unknown {
  return value instanceof RawSql ? value.toString() : (value ?? null);
}

/** What the user's own function has returned. A promise would pass every test, whatever it came to hold. */
export function resultOf(name: string, result: unknown): unknown {
  if (types.isPromise(result)) throw new ExpressionError(`${name}() is async, but an expression cannot wait.`);
  return result ?? null;
}

export function isTrue(value: unknown): boolean {
  return typeof value === 'boolean' ? value : Boolean(unwrap(value));
}

/** Integers are numbers when safe, and bigints beyond. */
export function narrow(value: bigint): Numeric {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** The number that OGNL takes a value for: null, false and blank text are 0. */
export function asNumeric(value: unknown): Numeric | undefined {
  if (typeof value === 'number' || typeof value === 'bigint') return value;
  if (value == null || typeof value === 'boolean') return Number(value ?? 0);
  if (kindOf(value) !== 'string') return undefined;
  const text = toText(value).trim();
  if (/^[+-]?\d+$/.test(text)) return narrow(BigInt(text));
  return /^(?:[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)?$/i.test(text) ? Number(text) : undefined;
}

export function toNumeric(value: unknown): Numeric {
  const numeric = asNumeric(value);
  if (numeric === undefined) {
    throw new ExpressionError(`A number is needed, and ${describe(value)} does not read as one.`);
  }
  return numeric;
}

export function toText(value: unknown): string {
  if (typeof value === 'string') return value;
  const kind = kindOf(value);
  if (kind === 'null') return 'null';
  if (kind === 'date') return (value as Date).toISOString();
  if (kind === 'list' || kind === 'set') return `[${elementsOf(value).map(toText).join(', ')}]`;
  const text = kind === 'bytes' ? undefined : (value as { toString?: () => string }).toString?.();
  if (text === undefined || text.startsWith('[object ')) {
    throw new ExpressionError(`Text is needed, and ${describe(value)} has none.`);
  }
  return text;
}

export function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.iterator in value;
}

/** A Map as it is, or the entries of an object. */
export function toMap(value: object): ReadonlyMap<unknown, unknown> {
  return types.isMap(value) ? value : new Map(Object.entries(value));
}

/** The elements of a collection, the values of a map, or else the value alone. */
export function elementsOf(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  if (value == null) return [];
  if (types.isMap(value) || isPlainObject(value)) return [...toMap(value).values()];
  return isIterable(value) ? [...value] : [value];
}

export function elementAt(elements: ArrayLike<unknown>, index: unknown): unknown {
  const position = Number(toNumeric(index));
  if (!Number.isInteger(position) || position < 0 || position >= elements.length) {
    throw new ExpressionError(`The index ${position} is out of bounds for length ${elements.length}.`);
  }
  return elements[position] ?? null;
}

import { didYouMean } from '../../support';
import { toInteger } from './arithmetic';
import { compare, isSame } from './comparison';
import { fieldReader, memberOf, readIndex } from './properties';
import { type Methods, range, STRING_METHODS } from './string-methods';
import {
  describe,
  elementAt,
  elementsOf,
  ExpressionError,
  isPlainObject,
  type Kind,
  kindOf,
  narrow,
  resultOf,
  toMap,
  toNumeric,
  toText,
  unwrap,
} from './values';

const truncate = (target: unknown): unknown => narrow(toInteger(target));
const toFloat = (target: unknown): number => Number(toNumeric(target));
const contains = (target: unknown, wanted: unknown): boolean => elementsOf(target).some((each) => isSame(each, wanted));
const containsKey = (target: object, key: unknown): boolean =>
  isPlainObject(target) ? Object.hasOwn(target, toText(key)) : toMap(target).has(key);

const COMMON_METHODS: Methods<unknown> = { equals: isSame, toString: toText, compareTo: compare };

const NUMBER_METHODS: Methods<unknown> = {
  intValue: truncate,
  longValue: truncate,
  shortValue: truncate,
  byteValue: truncate,
  doubleValue: toFloat,
  floatValue: toFloat,
  signum: (target) => compare(target, 0),
};

const SIZE_METHODS: Methods<unknown> = {
  size: (target) => elementsOf(target).length,
  isEmpty: (target) => elementsOf(target).length === 0,
};

const COLLECTION_METHODS: Methods<unknown> = {
  ...SIZE_METHODS,
  length: (target) => elementsOf(target).length,
  contains,
  containsAll: (target, others) => elementsOf(others).every((other) => contains(target, other)),
  get: (target, index) => elementAt(elementsOf(target), index),
  getFirst: (target) => elementAt(elementsOf(target), 0),
  getLast: (target) => elementAt(elementsOf(target), elementsOf(target).length - 1),
  indexOf: (target, wanted) => elementsOf(target).findIndex((each) => isSame(each, wanted)),
  lastIndexOf: (target, wanted) => elementsOf(target).findLastIndex((each) => isSame(each, wanted)),
  subList: (target, start, end) => range(elementsOf(target), start, end),
  toArray: elementsOf,
};

const MAP_METHODS: Methods<object> = {
  ...SIZE_METHODS,
  containsKey,
  containsValue: contains,
  get: readIndex,
  getOrDefault: (target, key, fallback) => readIndex(target, key) ?? fallback,
  keySet: (target) => [...toMap(target).keys()],
  values: elementsOf,
  entrySet: toMap,
};

const DATE_METHODS: Methods<Date> = {
  getTime: (target) => target.getTime(),
  before: (target, other) => compare(target, other) < 0,
  after: (target, other) => compare(target, other) > 0,
  isBefore: (target, other) => compare(target, other) < 0,
  isAfter: (target, other) => compare(target, other) > 0,
};

type Method = (target: unknown, ...args: unknown[]) => unknown;

function table(...sources: Methods<never>[]): ReadonlyMap<string, Method> {
  return new Map([COMMON_METHODS, ...sources].flatMap((methods) => Object.entries(methods as Methods<unknown>)));
}

const METHODS: Record<Exclude<Kind, 'null'>, ReadonlyMap<string, Method>> = {
  // A DECIMAL is a string here, so a string also has the methods of a number.
  string: table(NUMBER_METHODS, STRING_METHODS),
  number: table(NUMBER_METHODS),
  boolean: table({ booleanValue: (target) => target }),
  date: table(DATE_METHODS),
  bytes: table(),
  list: table(COLLECTION_METHODS),
  set: table(COLLECTION_METHODS),
  map: table(MAP_METHODS),
  object: table(),
};

/** `getName()` and `isName()` read the property `name`. */
function getterReader(method: string): ((target: unknown) => unknown) | undefined {
  const [, first, rest = ''] = /^(?:get|is)([A-Z])(.*)$/.exec(method) ?? [];
  if (first === undefined) return undefined;
  const names = [first.toLowerCase() + rest, first + rest, method];
  const readers = names.map(fieldReader);
  return (target) => {
    if (kindOf(target) === 'map') return readIndex(target, names[0]);
    for (const read of readers) {
      const value = read(target as object);
      if (value !== undefined) return value;
    }
    return null;
  };
}

/** Calls `target.name(…)`: a method of the user's own object, else Java's method for that kind of value. */
export function methodCaller(name: string): (target: unknown, args: unknown[]) => unknown {
  const readProperty = getterReader(name);
  return (receiver, args) => {
    const target = unwrap(receiver);
    const kind = kindOf(target);
    if (kind === 'null') throw new ExpressionError(`It calls ${name}() on null. Test for null first.`);
    const own = kind === 'object' ? memberOf(target as object, name) : undefined;
    if (typeof own === 'function') return resultOf(name, own.apply(target, args));

    const methods = METHODS[isPlainObject(target) ? 'map' : kind];
    const method = methods.get(name);
    if (method) return method(target, ...args) ?? null;
    if (readProperty && args.length === 0 && (kind === 'object' || kind === 'map')) return readProperty(target);
    throw new ExpressionError(`${name}() is not a method of ${describe(target)}.${didYouMean(name, methods.keys())}`);
  };
}

import { types } from 'node:util';
import {
  describe,
  elementAt,
  elementsOf,
  ExpressionError,
  isPlainObject,
  type Kind,
  kindOf,
  toMap,
  toText,
} from './values';

type Fields = Record<string, unknown>;
type Reader = (target: unknown) => unknown;

const sizeOf: Reader = (target) => elementsOf(target).length;
const isEmpty: Reader = (target) => sizeOf(target) === 0;
const keysOf: Reader = (target) => [...toMap(target as object).keys()];
const OF_COLLECTIONS = { size: sizeOf, length: sizeOf, isEmpty, empty: isEmpty };

/** What OGNL offers as properties of values that are not beans. */
const BUILT_IN: Partial<Record<Kind, Record<string, Reader>>> = {
  string: {
    length: (target) => toText(target).length,
    empty: (target) => toText(target) === '',
    blank: (target) => toText(target).trim() === '',
  },
  date: { time: Number },
  bytes: { length: (target) => (target as Uint8Array).length },
  list: OF_COLLECTIONS,
  set: OF_COLLECTIONS,
  map: { size: sizeOf, isEmpty, keys: keysOf, keySet: keysOf, values: elementsOf },
};

function builtIn(kind: Kind, name: string): Reader | undefined {
  const readers = BUILT_IN[kind];
  return readers && Object.hasOwn(readers, name) ? readers[name] : undefined;
}

export const hasBuiltIn = (kind: Kind, name: string): boolean => builtIn(kind, name) !== undefined;

/** A member of an object or of its class. What every object inherits, such as `constructor`, is out of reach. */
export function memberOf(target: object, name: string): unknown {
  return name in Object.prototype && !Object.hasOwn(target, name) ? undefined : (target as Fields)[name];
}

/** Reads a field or an accessor, else calls `getName()` or `isName()`. Gives undefined when there is none of these. */
export function fieldReader(name: string): (target: object) => unknown {
  const isInherited = name in Object.prototype;
  const suffix = name.charAt(0).toUpperCase() + name.slice(1);
  const [getName, isName] = [`get${suffix}`, `is${suffix}`];
  return (target) => {
    const value = isInherited ? memberOf(target, name) : (target as Fields)[name];
    if (value !== undefined && typeof value !== 'function') return value;
    const getter = (target as Fields)[getName] ?? (target as Fields)[isName];
    if (typeof getter === 'function') return (getter.call(target) as unknown) ?? null;
    return value === undefined && !isInherited && name in target ? null : undefined;
  };
}

/**
 * Reads `target.name`; a path through null is null. With `objectsAreMaps`, an object literal that has no such
 * field answers `size`, `keys` and the like as a map does.
 */
export function propertyReader(name: string, objectsAreMaps: boolean): Reader {
  const readField = fieldReader(name);
  const readAsMap = objectsAreMaps ? builtIn('map', name) : undefined;
  return (target) => {
    const kind = kindOf(target);
    if (kind === 'null') return null;
    if (kind === 'object') {
      const value = readField(target as object);
      return value === undefined && readAsMap && isPlainObject(target) ? readAsMap(target) : (value ?? null);
    }
    if (types.isMap(target) && target.has(name)) return target.get(name) ?? null;
    const read = builtIn(kind, name);
    if (read) return read(target);
    if (kind === 'map') return null;
    throw new ExpressionError(`It reads the property ${name} of ${describe(target)}.`);
  };
}

/** Reads `target[key]`. */
export function readIndex(target: unknown, key: unknown): unknown {
  switch (kindOf(target)) {
    case 'null':
      return null;
    case 'object':
      return key == null ? null : (fieldReader(toText(key))(target as object) ?? null);
    case 'map':
      return (target as Map<unknown, unknown>).get(key) ?? null;
    case 'list':
    case 'set':
    case 'bytes':
      return elementAt(elementsOf(target), key);
    default:
      throw new ExpressionError(`It takes an element of ${describe(target)}.`);
  }
}

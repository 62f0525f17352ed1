import type { TimeZone } from '../../database/dialect';
import type { DeclaredType, ObjectType } from '../../declarations/declared-type';
import { isScalarUnion } from '../../declarations/types/mixed-union';
import { matchName } from '../results/shape';
import { decimalClassOf } from './decimal';
import type { ValueType } from './java-types';
import { JsonNumber, jsonParser, plainJson } from './json';
import { mismatch } from './mismatch';
import { toOneOf } from './one-of';
import {
  toBigint,
  toBoolean,
  toBuffer,
  toDate,
  toInteger,
  toNestedBuffer,
  toNestedDate,
  toNumber,
  toText,
} from './scalar-conversions';

export type Convert = (value: unknown) => unknown;
export type EnumType = Extract<DeclaredType, { kind: 'enum' }>;

/** Whether a column holds such a type as JSON or as an SQL array. */
export function isStructured({ kind }: ValueType): boolean {
  return kind === 'object' || kind === 'array' || kind === 'set' || kind === 'map' || kind === 'record';
}

/**
 * Makes a value that is not null true to `type`, down to the dates inside parsed JSON.
 * With `camelCase`, a key such as `unit_price` fills the field `unitPrice`.
 */
export function conversionTo(type: ValueType, zone: TimeZone, camelCase = false): Convert {
  const inner = (part: DeclaredType): Convert => nested(part, zone, camelCase);
  const Decimal = decimalClassOf(type);
  if (Decimal) return (value) => new Decimal(toText(value, zone));
  switch (type.kind) {
    case 'boolean':
      return toBoolean;
    case 'number':
      return toNumber;
    case 'integer':
      return toInteger;
    case 'bigint':
      return toBigint;
    case 'buffer':
      return toBuffer;
    case 'string':
      return (value) => toText(value, zone);
    case 'date':
      return (value) => toDate(value, zone);
    case 'enum':
      return toEnum(type, zone);
    case 'promise': {
      const element = conversionTo(type.element, zone, camelCase);
      return (value) => Promise.resolve(element(value));
    }
    case 'array': {
      const element = inner(type.element);
      const places = type.places?.map(inner);
      if (places) return (value) => asArray(value).map((item, at) => (places[at] ?? element)(item));
      return (value) => asArray(value).map(element);
    }
    case 'set': {
      const element = inner(type.element);
      return (value) => new Set(asArray(value).map(element));
    }
    case 'map': {
      const key = inner(type.key);
      const element = inner(type.element);
      return (value) => new Map(entriesOf(value).map(([name, item]) => [key(name), element(item)]));
    }
    case 'record': {
      const element = inner(type.element);
      return (value) => Object.fromEntries(entriesOf(value).map(([name, item]) => [name, element(item)]));
    }
    case 'object':
      return toObject(type, inner, camelCase);
    case 'unknown':
      return isScalarUnion(type) ? toOneOf(type.oneOf!, (member) => conversionTo(member, zone)) : (value) => value;
  }
}

/** Parses JSON's text, and makes its value true to `type`. JSON's own `null` gives null. */
export function jsonConversionTo(type: ValueType, zone: TimeZone, camelCase: boolean): Convert {
  const parse = jsonParser(type);
  const convert = conversionTo(type, zone, camelCase);
  return (text) => {
    const value = parse(text);
    return value === null ? null : convert(value);
  };
}

function nestedConversionTo(type: DeclaredType, zone: TimeZone, camelCase: boolean): Convert {
  // SQLite and MariaDB put the JSON of a subquery or a text column into other JSON as a string.
  if (isStructured(type)) return jsonConversionTo(type, zone, camelCase);
  if (type.kind === 'date') return (value) => toNestedDate(value, zone);
  if (type.kind === 'buffer') return toNestedBuffer;
  if (type.kind !== 'unknown') return conversionTo(type, zone, camelCase);
  return isScalarUnion(type) ? toOneOf(type.oneOf!, (member) => nested(member, zone, camelCase)) : plainJson;
}

/** Built on first use, because a type may contain itself. */
function nested(type: DeclaredType, zone: TimeZone, camelCase: boolean): Convert {
  let convert: Convert | undefined;
  return (value) => {
    if (value === null) return null;
    convert ??= nestedConversionTo(type, zone, camelCase);
    return convert(value);
  };
}

function asArray(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  throw mismatch(value, 'is not an array');
}

function entriesOf(value: unknown): [string, unknown][] {
  const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
  if (isObject && !(value instanceof JsonNumber)) return Object.entries(value);
  throw mismatch(value, 'is not an object');
}

/** Keys find their fields as columns do. Any other key stays, or a document would lose it when it is written back. */
function toObject(type: ObjectType, inner: (type: DeclaredType) => Convert, camelCase: boolean): Convert {
  const fields = new Map([...type.fields].map(([name, field]) => [name, inner(field.type)]));
  const names = [...fields.keys()];
  return (value) => {
    const data = new Map<string, unknown>();
    for (const [key, item] of entriesOf(value)) {
      const match = fields.has(key) ? key : matchName(names, key, camelCase);
      const isFree = match !== undefined && !data.has(match) && !Object.hasOwn(value as object, match);
      const name = isFree ? match : key;
      data.set(name, (fields.get(name) ?? plainJson)(item));
    }
    const Type = type.class?.value as (new (...args: unknown[]) => Record<string, unknown>) | undefined;
    if (!Type) return Object.fromEntries(data);
    const object = new Type(...type.class!.constructorParameters.map(({ name }) => data.get(name)));
    for (const [name, item] of data) if (fields.has(name)) object[name] = item;
    return object;
  };
}

/** A column holds a member's value or, as Java stores enums, its name. */
function toEnum(type: EnumType, zone: TimeZone): Convert {
  const members = new Map(type.members);
  for (const member of type.members.values()) members.set(String(member), member);
  // A BOOLEAN or BIT column may be declared as `0 | 1`.
  const asNumber = (value: unknown): unknown =>
    typeof value === 'boolean' ? members.get(String(Number(value))) : undefined;
  const asText = (value: unknown): string => toText(value instanceof JsonNumber ? toNumber(value) : value, zone);
  return (value) => members.get(asText(value)) ?? asNumber(value) ?? notAMember(value, type);
}

export function notAMember(value: unknown, type: EnumType): never {
  throw mismatch(value, `is none of ${[...type.members.values()].join(', ')}`);
}

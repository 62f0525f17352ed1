import type { TimeZone } from '../../database/dialect';
import type { DeclaredType, ObjectType } from '../../declarations/declared-type';
import type { ValueType } from './java-types';
import { mismatch, toBigint, toBoolean, toBuffer, toDate, toInteger, toNumber, toText } from './scalar-conversions';

export type Convert = (value: unknown) => unknown;
export type EnumType = Extract<DeclaredType, { kind: 'enum' }>;

/** Whether a column holds such a type as JSON or as an SQL array. */
export function isStructured({ kind }: ValueType): boolean {
  return kind === 'object' || kind === 'array' || kind === 'set' || kind === 'map' || kind === 'record';
}

/** Makes a value that is not null true to `type`, down to the dates inside parsed JSON. */
export function conversionTo(type: ValueType, zone: TimeZone): Convert {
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
      const element = conversionTo(type.element, zone);
      return (value) => Promise.resolve(element(value));
    }
    case 'array': {
      const element = inner(type.element, zone);
      return (value) => asArray(value).map(element);
    }
    case 'set': {
      const element = inner(type.element, zone);
      return (value) => new Set(asArray(value).map(element));
    }
    case 'map': {
      const key = inner(type.key, zone);
      const element = inner(type.element, zone);
      return (value) => new Map(entriesOf(value).map(([name, item]) => [key(name), element(item)]));
    }
    case 'record': {
      const element = inner(type.element, zone);
      return (value) => Object.fromEntries(entriesOf(value).map(([name, item]) => [name, element(item)]));
    }
    case 'object':
      return toObject(type, zone);
    case 'unknown':
      return (value) => value;
  }
}

/** Built on first use, because a type may contain itself. */
function inner(type: DeclaredType, zone: TimeZone): Convert {
  let convert: Convert | undefined;
  return (value) => {
    if (value === null) return null;
    convert ??= conversionTo(type, zone);
    return convert(value);
  };
}

function asArray(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  throw mismatch(value, 'is not an array');
}

function entriesOf(value: unknown): [string, unknown][] {
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return Object.entries(value);
  throw mismatch(value, 'is not an object');
}

function toObject(type: ObjectType, zone: TimeZone): Convert {
  const fields = new Map([...type.fields].map(([name, field]) => [name, inner(field.type, zone)]));
  return (value) => {
    const data = new Map(
      entriesOf(value).map(([name, item]) => [name, fields.has(name) ? fields.get(name)!(item) : item]),
    );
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
  return (value) => members.get(toText(value, zone)) ?? asNumber(value) ?? notAMember(value, type);
}

export function notAMember(value: unknown, type: EnumType): never {
  throw mismatch(value, `is none of ${[...type.members.values()].join(', ')}`);
}

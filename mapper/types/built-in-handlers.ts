import { types } from 'node:util';
import type { TimeZone } from '../../database/dialect';
import { TypedValue } from '../../database/query';
import { conversionTo, type Convert, type EnumType, jsonConversionTo, notAMember } from './conversion';
import { javaType, UNKNOWN, type ValueType } from './java-types';
import { toJson } from './json';
import { mismatch } from './mismatch';
import { toNumber } from './scalar-conversions';

/** How one mapping converts values, in both directions. `type` is what the property is declared or named as. */
export interface Codec {
  /** Absent when the declared type alone decides. */
  readonly reader?: (type: ValueType, zone: TimeZone, camelCase: boolean) => Convert;
  readonly writer?: (type: ValueType) => Convert;
  /** The type to read where none is declared. */
  readonly type?: ValueType;
  /** It reads a JSON column from its text. */
  readonly readsJson?: boolean;
}

const JSON_CODEC: Codec = {
  readsJson: true,
  reader: jsonConversionTo,
  writer: () => (value) => new TypedValue('json', toJson(value)),
};

/** Makes a Decimal one column's value, where another object would be JSON or a row. */
export const DECIMAL_CODEC: Codec = { reader: conversionTo };

const ENUM_NAME_CODEC: Codec = {
  reader(type, zone) {
    if (type.kind !== 'enum') return conversionTo(type, zone);
    return (value) => type.members.get(String(value)) ?? notAMember(value, type);
  },
  writer: (type) => (value) => (type.kind === 'enum' ? [...type.members.keys()][ordinalOf(value, type)] : value),
};

function refuseUnordered(value: unknown): never {
  throw mismatch(
    value,
    'is of an inferred union, whose members have no order. Declare an enum, or write the union out',
  );
}

const ENUM_ORDINAL_CODEC: Codec = {
  reader(type, zone) {
    if (type.kind !== 'enum') return conversionTo(type, zone);
    const members = [...type.members.values()];
    if (type.unordered) return refuseUnordered;
    return (value) => members[toNumber(value)] ?? notAMember(value, type);
  },
  writer: (type) => (value) => {
    if (type.kind === 'enum') return type.unordered ? refuseUnordered(value) : ordinalOf(value, type);
    if (typeof value === 'number') return value;
    throw mismatch(value, 'belongs to no known enum. Declare the parameter as one, or name it with javaType');
  },
};

function ordinalOf(value: unknown, type: EnumType): number {
  const ordinal = [...type.members.values()].indexOf(value as string | number);
  return ordinal < 0 ? notAMember(value, type) : ordinal;
}

/** Binds only the date, or only the time of day, of a Date. */
export function datePart(part: 'date' | 'time'): Convert {
  return (value) => (types.isDate(value) ? new TypedValue(part, value) : value);
}

const readsAs = (name: string): Codec => ({ type: javaType(`java.${name}`) });
const PLAIN = `Boolean Byte Short Integer Long Float Double BigInteger BigDecimal String Character Date Instant LocalDateTime
  OffsetDateTime ZonedDateTime OffsetTime Year Month YearMonth`;

/** By the part of their class name before `TypeHandler`. */
const CODECS: (readonly [names: string, codec: Codec])[] = [
  ...PLAIN.split(/\s+/).map((name) => [name, readsAs(name)] as const),
  ['Clob NClob NString ClobReader Sqlxml', readsAs('String')],
  ['Blob ByteArray ByteObjectArray BlobByteObjectArray BlobInputStream', readsAs('byte[]')],
  ['Object Unknown Array', { type: UNKNOWN }],
  // All but the first are the JSON handlers of MyBatis-Plus, which many mappers name.
  ['Json Jackson Gson Fastjson Fastjson2', JSON_CODEC],
  ['SqlTimestamp', readsAs('Date')],
  ['DateOnly SqlDate', { ...readsAs('Date'), writer: () => datePart('date') }],
  ['TimeOnly SqlTime', { ...readsAs('Date'), writer: () => datePart('time') }],
  ['LocalDate JapaneseDate', { ...readsAs('String'), writer: () => datePart('date') }],
  ['LocalTime', { ...readsAs('String'), writer: () => datePart('time') }],
  // MyBatis-Plus's, which stores an enum's value, as we do unasked.
  ['MybatisEnum', {}],
  ['Enum', ENUM_NAME_CODEC],
  ['EnumOrdinal', ENUM_ORDINAL_CODEC],
];

/** The handlers that need no registering, by class name. */
export const BUILT_IN_HANDLERS: ReadonlyMap<string, Codec> = new Map(
  CODECS.flatMap(([names, codec]) => names.split(' ').map((name) => [`${name}TypeHandler`, codec] as const)),
);

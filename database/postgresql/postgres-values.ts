import { isDate, isUint8Array } from 'node:util/types';
import { TypedValue } from '../query';
import type { Zone } from '../time-zone';
import { isFarDate, textOf } from '../values';

/** Type ids, as in the catalogue pg_type. For `unknown`, the server infers the type from the statement. */
export const OID = {
  unknown: 0,
  bool: 16,
  bytea: 17,
  int8: 20,
  int2: 21,
  int4: 23,
  text: 25,
  oid: 26,
  json: 114,
  float4: 700,
  float8: 701,
  int4Array: 1007,
  textArray: 1009,
  varcharArray: 1015,
  int8Array: 1016,
  bpchar: 1042,
  varchar: 1043,
  date: 1082,
  time: 1083,
  timestamp: 1114,
  timestamptz: 1184,
  timetz: 1266,
  numeric: 1700,
  refcursor: 1790,
  uuid: 2950,
  uuidArray: 2951,
  jsonb: 3802,
} as const;

const TYPED = { json: OID.unknown, decimal: OID.numeric, date: OID.date, time: OID.time };

/** The type that a checked value has by itself. A string has none: it may be meant as a uuid, an enum or a date. */
export function naturalTypeOf(value: unknown): number {
  switch (typeof value) {
    case 'boolean':
      return OID.bool;
    case 'number':
      if ((value | 0) === value) return OID.int4;
      if (!Number.isFinite(value)) return OID.unknown;
      return Number.isSafeInteger(value) ? OID.int8 : OID.numeric;
    case 'bigint':
      return BigInt.asIntN(64, value) === value ? OID.int8 : OID.numeric;
    default:
      if (value instanceof TypedValue) return TYPED[value.type];
      if (isDate(value)) return isFarDate(value) ? OID.unknown : OID.timestamptz;
      return isUint8Array(value) ? OID.bytea : OID.unknown;
  }
}

function quoted(text: string): string {
  const isPlain = !text.includes('"') && !text.includes('\\');
  return `"${isPlain ? text : text.replace(/["\\]/g, '\\$&')}"`;
}

/** An array of values that are in their texts already. */
export function arrayText(items: readonly (string | null)[]): string {
  return `{${items.map((item) => (item === null ? 'NULL' : quoted(item))).join(',')}}`;
}

function arrayItem(item: unknown, zone: Zone): string {
  const bound = bindValue(item ?? null, zone);
  if (bound === null) return 'NULL';
  const text = typeof bound === 'string' ? bound : `\\x${bound.toString('hex')}`;
  return Array.isArray(item) ? text : quoted(text);
}

/** A checked value, as it is sent. */
export function bindValue(value: unknown, zone: Zone): string | Buffer | null {
  if (typeof value === 'string' || value === null) return value;
  // These also suit a smallint that stands for a boolean.
  if (typeof value === 'boolean') return value ? '1' : '0';
  // With both the wall time and the offset, it is right for a timestamp with or without a zone.
  if (isDate(value)) return zone.format(value, zone.offsetText(value.getTime()));
  if (isUint8Array(value)) return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  if (value instanceof TypedValue) return textOf(value, zone);
  if (Array.isArray(value)) return `{${value.map((item) => arrayItem(item, zone)).join(',')}}`;
  return (value as number | bigint).toString();
}

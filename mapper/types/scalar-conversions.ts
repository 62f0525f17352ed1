// From a column's value to each scalar type. What does not fit is an error, never a rounded or made-up value.
import { types } from 'node:util';
import type { TimeZone } from '../../database/dialect';
import { isZeroDate } from '../../database/values';
import { JsonNumber, toJson } from './json';
import { mismatch } from './mismatch';

const NUMERIC = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i;
const PLAIN_DECIMAL = /^\s*([+-]?\d+)(?:\.(\d*))?\s*$/;
const TRUE_WORDS = /^(t|true|y|yes)$/i;
const FALSE_WORDS = /^(f|false|n|no|)$/i;
const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

function narrow(value: bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

export function toNumber(value: unknown): number {
  if (typeof value === 'number') return value;
  if (typeof value === 'boolean') return Number(value);
  if (value instanceof JsonNumber) return value.fitsDouble ? Number(value.text) : toNumber(value.text);
  if (typeof value !== 'bigint' && !(typeof value === 'string' && NUMERIC.test(value))) {
    throw mismatch(value, 'is not a number');
  }
  const number = Number(value);
  if (Math.abs(number) <= Number.MAX_SAFE_INTEGER) return number;
  throw mismatch(value, 'is too large for a number. Declare a bigint or a string');
}

/** Drops a fraction, as Java's `int` and `long` do. */
export function toInteger(value: unknown): number | bigint {
  if (typeof value === 'bigint') return narrow(value);
  if (value instanceof JsonNumber) return toInteger(value.decimal);
  const whole = typeof value === 'string' ? PLAIN_DECIMAL.exec(value)?.[1] : undefined;
  return whole === undefined ? Math.trunc(toNumber(value)) : narrow(BigInt(whole));
}

export function toBigint(value: unknown): bigint {
  if (typeof value === 'bigint') return value;
  if (value instanceof JsonNumber) return toBigint(value.decimal);
  if (typeof value === 'boolean' || Number.isSafeInteger(value)) return BigInt(value as boolean | number);
  const [, whole, fraction = ''] = (typeof value === 'string' && PLAIN_DECIMAL.exec(value)) || [];
  if (whole !== undefined && !/[1-9]/.test(fraction)) return BigInt(whole);
  throw mismatch(value, 'is not an exact whole number');
}

export function toBoolean(value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'number' || typeof value === 'bigint') return Number(value) !== 0;
  if (value instanceof JsonNumber) return toBoolean(value.text);
  if (typeof value === 'string') {
    if (NUMERIC.test(value)) return Number(value) !== 0;
    if (TRUE_WORDS.test(value)) return true;
    if (FALSE_WORDS.test(value)) return false;
  }
  throw mismatch(value, 'is neither true nor false');
}

export function toText(value: unknown, zone: TimeZone): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') return String(value);
  if (types.isDate(value)) return zone.format(value);
  if (!types.isUint8Array(value)) return toJson(value);
  try {
    return utf8.decode(value);
  } catch {
    throw mismatch(value, 'is not UTF-8 text. Declare a Buffer');
  }
}

/** A number is taken as milliseconds since 1970, which is how Java stores dates in SQLite. */
export function toDate(value: unknown, zone: TimeZone): Date {
  if (value instanceof Date && !Number.isNaN(value.getTime())) return value;
  let date = value;
  if (typeof value === 'number' || value instanceof JsonNumber) date = new Date(toNumber(value));
  else if (typeof value === 'string') date = zone.parse(/^\d\d:\d\d/.test(value) ? `1970-01-01 ${value}` : value);
  if (types.isDate(date) && !Number.isNaN(date.getTime())) return date;
  throw mismatch(value, 'is not a date');
}

export function toBuffer(value: unknown): Buffer {
  if (Buffer.isBuffer(value)) return value;
  if (typeof value === 'string' || types.isUint8Array(value)) return Buffer.from(value);
  throw mismatch(value, 'is not binary data');
}

/** Inside JSON, MySQL's zero date is text. It is null, as it is in a column. */
export function toNestedDate(value: unknown, zone: TimeZone): Date | null {
  return typeof value === 'string' && isZeroDate(value) ? null : toDate(value, zone);
}

/** Also takes binary data as JSON holds it: written by PostgreSQL, by MySQL 8, or from a Buffer. */
export function toNestedBuffer(value: unknown): Buffer {
  if (typeof value !== 'string') {
    const { type, data } = value as { type?: unknown; data?: unknown };
    return type === 'Buffer' && Array.isArray(data) ? Buffer.from(data) : toBuffer(value);
  }
  if (/^\\x[\da-f]*$/.test(value) && value.length % 2 === 0) return Buffer.from(value.slice(2), 'hex');
  const base64 = /^base64:type\d+:(.*)$/s.exec(value)?.[1];
  return base64 === undefined ? Buffer.from(value) : Buffer.from(base64, 'base64');
}

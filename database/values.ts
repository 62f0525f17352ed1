import { isDate, isUint8Array } from 'node:util/types';
import type { Dialect, TimeZone } from './dialect';
import { type DataAccessError, InvalidDataAccessApiUsageError, statementError } from './errors';
import { memoized } from './memoized';
import { type Query, TypedValue } from './query';

const EARLIEST = Date.parse('0001-01-01T00:00:00Z');
const LATEST = Date.parse('9999-12-31T23:59:59.999Z');

export function isNotFinite(value: unknown): boolean {
  return typeof value === 'number' && !Number.isFinite(value);
}

/** Only PostgreSQL has such dates. */
export function isFarDate(value: unknown): boolean {
  return isDate(value) && (value.getTime() < EARLIEST || value.getTime() > LATEST);
}

function problemWithObject(value: object, dialect: Dialect): string | undefined {
  if (isDate(value)) {
    if (Number.isNaN(value.getTime())) return 'an invalid Date';
    return dialect.name !== 'postgresql' && isFarDate(value) ? 'a Date outside the years 1 to 9999' : undefined;
  }
  if (isUint8Array(value)) return undefined;
  if (value instanceof TypedValue) return problemWith(value.value, dialect);
  if (!Array.isArray(value)) return 'an object. Bind one of its properties, or add typeHandler=JsonTypeHandler';
  if (dialect.name !== 'postgresql') return 'an array. Write in (#{ids}), or add typeHandler=JsonTypeHandler';
  return value.map((item) => problemWith(item ?? null, dialect)).find((problem) => problem !== undefined);
}

/** Whether the database has this NaN or infinity. Its driver then refuses it for all but a floating-point type. */
function canStore(value: number, { name }: Dialect): boolean {
  return name === 'postgresql' || (name === 'sqlite' && !Number.isNaN(value));
}

function problemWith(value: unknown, dialect: Dialect): string | undefined {
  switch (typeof value) {
    case 'string':
    case 'boolean':
    case 'bigint':
      return undefined;
    case 'number':
      return Number.isFinite(value) || canStore(value, dialect) ? undefined : String(value);
    case 'object':
      return value === null ? undefined : problemWithObject(value, dialect);
    default:
      return `of type ${typeof value}`;
  }
}

export function refusedParameter(query: Query, index: number, problem: string): DataAccessError {
  return statementError(InvalidDataAccessApiUsageError, query, `parameter ${index + 1} is ${problem}.`);
}

/** Refuses what the drivers would send as something else: NaN, an invalid Date, an object. */
export function checkValues(query: Query, dialect: Dialect): DataAccessError | undefined {
  const { values } = query;
  if (values.length > dialect.maxParameters) {
    const limit = `it has ${values.length} placeholders, and ${dialect.name} takes at most ${dialect.maxParameters}.`;
    const remedy = 'Split the list, and run the statement once for each part.';
    return statementError(InvalidDataAccessApiUsageError, query, `${limit} ${remedy}`);
  }
  for (let index = 0; index < values.length; index++) {
    const problem = problemWith(values[index], dialect);
    if (problem !== undefined) return refusedParameter(query, index, problem);
  }
  return undefined;
}

export function textOf({ type, value }: TypedValue, zone: TimeZone): string {
  if (typeof value === 'string') return value;
  const text = zone.format(value);
  if (type === 'date') return text.replace(/ [\d:.]+/, '');
  return type === 'time' ? (text.split(' ')[1] ?? text) : text;
}

/** An integer as a number where that is exact, else as a bigint. */
export function decodeInteger(raw: unknown): number | bigint {
  const number = Number(raw);
  return Number.isSafeInteger(number) ? number : BigInt(raw as string | bigint);
}

/** MySQL allows a month or a day of zero, and old schemas use such a date for "none". */
export function isZeroDate(text: string): boolean {
  return /^\d{4}-(00-\d\d|\d\d-00)/.test(text);
}

/** Decodes the text of a date and time. What no Date can hold stays text. */
export const dateTextDecoder = memoized((zone: TimeZone) => (raw: unknown): unknown => {
  const date = zone.parse(raw as string);
  if (!Number.isNaN(date.getTime())) return date;
  return isZeroDate(raw as string) ? null : raw;
});

export function decodeJson(raw: unknown): unknown {
  return JSON.parse(String(raw));
}

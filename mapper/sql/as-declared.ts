// From a caller's value to the type that was declared for it. Only what is exact is converted; no message shows a value.
import { types } from 'node:util';
import type { DeclaredType, ScalarKind } from '../../declarations/declared-type';
import { membersOf } from '../../declarations/types/mixed-union';
import { describe, elementsOf, ExpressionError, kindOf } from '../expression/values';
import { isOfType } from '../types/one-of';
import { describeType, isScalar } from './signature';

export type EnumType = Extract<DeclaredType, { kind: 'enum' }>;

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,2})?$/i;
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.(\d+))?)?)(Z|[+-]\d\d:?\d\d)?)?$/;
/** A double holds every decimal of this many digits. */
const EXACT_DIGITS = 15;
const BOOLEANS = new Map<unknown, boolean>([
  ...[true, 1, 1n, '1', 'true'].map((value) => [value, true] as const),
  ...[false, 0, 0n, '0', 'false'].map((value) => [value, false] as const),
]);

function toText(value: unknown): string | undefined {
  // A larger number has lost digits already.
  const isExact = typeof value === 'number' && Math.abs(value) <= Number.MAX_SAFE_INTEGER;
  return isExact || typeof value === 'bigint' || typeof value === 'string' ? String(value) : undefined;
}

/** An integer that no number can hold is bound as a bigint. */
function toNumber(value: unknown): number | bigint | undefined {
  if (typeof value === 'number' || typeof value === 'bigint') return value;
  if (typeof value === 'boolean') return Number(value);
  if (typeof value !== 'string' || !DECIMAL.test(value)) return undefined;
  const number = Number(value);
  if (INTEGER.test(value)) return Number.isSafeInteger(number) ? number : BigInt(value);
  const digits = value.replace(/e.*|\D/gi, '');
  const significant = digits.search(/[1-9]/);
  const isShort = significant < 0 || !/[1-9]/.test(digits.slice(significant + EXACT_DIGITS));
  return isShort || String(number) === value ? number : undefined;
}

function toBigint(value: unknown): bigint | undefined {
  const isWhole = typeof value === 'string' ? INTEGER.test(value) : Number.isSafeInteger(value);
  return isWhole || typeof value === 'bigint' ? BigInt(value as string | number | bigint) : undefined;
}

/** Text without an offset is no instant. It stays what a clock shows, in the form in which dates are written. */
function toDate(value: unknown): Date | string | undefined {
  if (value instanceof Date || types.isDate(value)) return value;
  const [, day, clock, fraction = '', offset] = (typeof value === 'string' && ISO_DATE.exec(value)) || [];
  // Date takes February 30 for a day in March.
  if (day === undefined || new Date(day).getUTCDate() !== Number(day.slice(8))) return undefined;
  const date = new Date(`${day}T${clock ?? '00:00'}${offset ?? 'Z'}`);
  if (Number.isNaN(date.getTime())) return undefined;
  if (offset !== undefined) return /[1-9]/.test(fraction.slice(3)) ? undefined : date;
  return clock === undefined ? day : `${day} ${clock.padEnd('00:00:00'.length, ':00')}`;
}

const CONVERSIONS: Record<ScalarKind, (value: unknown) => unknown> = {
  string: toText,
  number: toNumber,
  bigint: toBigint,
  boolean: (value) => BOOLEANS.get(value),
  date: toDate,
  buffer: (value) => (types.isUint8Array(value) ? value : undefined),
};

/** The member that has the value's text. */
export function memberFor(value: unknown, { members }: EnumType): string | number | undefined {
  const text = toText(value);
  for (const member of members.values()) if (String(member) === text) return member;
  return undefined;
}

/** The `typeof` of the values that need no conversion, where that tells. Flags are a sum of members, and no member. */
export function primitiveOf(type: DeclaredType): string | undefined {
  if (type.kind !== 'enum') return /^(string|number|bigint|boolean)$/.test(type.kind) ? type.kind : undefined;
  const [only, another] = new Set([...type.members.values()].map((member) => typeof member));
  return another ? undefined : only;
}

/** Whether `asDeclared` can judge the values of a type. */
export const isHeld = (type: DeclaredType): boolean => isScalar(type) || membersOf(type) !== undefined;

function asList(value: unknown, element: DeclaredType): unknown {
  if (!isHeld(element)) return value;
  const items = elementsOf(value).map((item) => item ?? null);
  const converted = items.map((item) => (item === null ? null : asDeclared(item, element)));
  if (converted.includes(undefined)) return undefined;
  if (converted.every((item, index) => Object.is(item, items[index]))) return value;
  return Array.isArray(value) ? converted : new Set(converted);
}

function asMember(value: unknown, member: DeclaredType): unknown {
  const isList = kindOf(value) === 'list' || kindOf(value) === 'set';
  if (member.kind === 'array' || member.kind === 'set') return isList ? asList(value, member.element) : undefined;
  if (member.kind === 'record') return typeof value === 'object' ? value : undefined;
  return member.kind === 'enum' ? memberFor(value, member) : asDeclared(value, member);
}

function asOneOf(value: unknown, members: readonly DeclaredType[]): unknown {
  if (members.some((member) => isOfType(value, member))) return value;
  // Where text may be meant, the 0 of a `false` would be a guess, and on MySQL equal to nearly any text.
  if (typeof value === 'boolean') return undefined;
  const forms = members.map((member) => asMember(value, member));
  return forms.includes(value) ? value : forms.find((form) => form !== undefined);
}

/** Undefined where the value has no exact form in a scalar type or a mixed union. */
export function asDeclared(value: unknown, type: DeclaredType): unknown {
  if (type.kind === 'unknown') return asOneOf(value, type.oneOf!);
  if (type.kind !== 'enum') return CONVERSIONS[type.kind as ScalarKind](value);
  return typeof value === primitiveOf(type) ? value : memberFor(value, type);
}

export function notAMember({ members }: EnumType): ExpressionError {
  const listed = [...members.values()].map((member) => JSON.stringify(member));
  return new ExpressionError(`The value is none of those that are declared: ${listed.join(', ')}.`);
}

export function notAsDeclared(value: unknown, type: DeclaredType): ExpressionError {
  const wanted = describeType(type);
  return new ExpressionError(`It is declared as ${wanted}, but was given ${describe(value)} that is not exactly one.`);
}

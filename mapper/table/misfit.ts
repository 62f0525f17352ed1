// Whether a value is of a declared type, down to the parts that are stored as JSON.
import { digitsOfDecimal } from '../../database/decimal';
import type { DeclaredType } from '../../declarations/declared-type';
import { type Kind, kindOf } from '../expression/values';
import { asDeclared } from '../sql/as-declared';
import { describeType } from '../sql/signature';
import { decimalClassOf } from '../types/decimal';

/** A value, and the type that is declared for its place. */
export interface Part {
  /** From the field on, as in `.lines[].price`. It has no key of a map, which may be a secret. */
  readonly path: string;
  readonly type: DeclaredType;
  readonly value: unknown;
}

const KINDS: Partial<Record<DeclaredType['kind'], Kind>> = {
  date: 'date',
  buffer: 'bytes',
  array: 'list',
  set: 'set',
  map: 'map',
  record: 'object',
  object: 'object',
};

export const isDecimal = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && digitsOfDecimal(value) !== undefined;

/** It does not look inside the value. */
export function fits(type: DeclaredType, value: unknown): boolean {
  if (type.kind === 'unknown' && type.oneOf) return asDeclared(value, type) === value;
  if (type.kind === 'unknown') return typeof value !== 'function' && typeof value !== 'symbol';
  if (type.kind === 'enum') return [...type.members.values()].includes(value as string);
  if (decimalClassOf(type)) return isDecimal(value);
  const kind = KINDS[type.kind];
  return kind === undefined ? typeof value === type.kind : kind === kindOf(value);
}

export function expectation(type: DeclaredType): string {
  return type.kind === 'enum' ? `one of ${[...type.members.values()].join(', ')}` : describeType(type);
}

function partsOf({ path, type, value }: Part): Part[] {
  const record = value as Record<string, unknown>;
  // Such an object is stored as whatever that method gives.
  if (typeof record.toJSON === 'function') return [];
  if (type.kind === 'object') {
    return [...type.fields].map(([name, field]) => ({
      path: `${path}.${name}`,
      type: field.type,
      value: Object.hasOwn(record, name) ? record[name] : undefined,
    }));
  }
  if (!('element' in type)) return [];
  const items = type.kind === 'record' ? Object.values(record) : [...(value as Set<unknown>).values()];
  const places = type.kind === 'array' ? type.places : undefined;
  return items.map((item, at) => ({ path: `${path}[]`, type: places?.[at] ?? type.element, value: item }));
}

/** The first part, at any depth, that is not of its type. Once stored, it could fail every select of its row. */
export function misfitIn(type: DeclaredType, value: unknown): Part | undefined {
  const seen = new Set<unknown>();
  const pending: Part[] = [{ path: '', type, value }];
  for (const part of pending) {
    if (part.value === null || part.value === undefined) continue;
    if ((part.type.kind === 'unknown' && !part.type.oneOf) || part.type.kind === 'promise') continue;
    if (!fits(part.type, part.value)) return part;
    if (typeof part.value !== 'object' || seen.has(part.value)) continue;
    seen.add(part.value);
    for (const inner of partsOf(part)) pending.push(inner);
  }
  return undefined;
}

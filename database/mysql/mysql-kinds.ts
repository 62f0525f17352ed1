// The SQL type that each value is sent as. `withParameters` makes the same choices as it writes.
import { isDate } from 'node:util/types';
import { TypedValue } from '../query';
import type { Zone } from '../time-zone';
import { textOf } from '../values';

export type Kind = 'null' | 'text' | 'boolean' | 'integer' | 'unsigned' | 'decimal' | 'double' | 'datetime' | 'bytes';

function kindOfNumber(value: number): Kind {
  if (Number.isSafeInteger(value)) return 'integer';
  return String(value).includes('e') ? 'double' : 'decimal';
}

function kindOfBigint(value: bigint): Kind {
  if (BigInt.asIntN(64, value) === value) return 'integer';
  return BigInt.asUintN(64, value) === value ? 'unsigned' : 'decimal';
}

export function kindOf(value: unknown): Kind {
  if (typeof value === 'string') return 'text';
  if (typeof value === 'number') return kindOfNumber(value);
  if (value === null) return 'null';
  if (typeof value === 'boolean') return 'boolean';
  if (typeof value === 'bigint') return kindOfBigint(value);
  if (value instanceof TypedValue) return value.type === 'decimal' ? 'decimal' : 'text';
  return isDate(value) ? 'datetime' : 'bytes';
}

/** The text of a value that is neither null nor bytes. */
export function spellingOf(value: unknown, zone: Zone): string {
  if (value instanceof TypedValue) return textOf(value, zone);
  if (typeof value === 'boolean') return value ? '1' : '0';
  return isDate(value) ? zone.format(value) : String(value);
}

// The SQL type that each value is sent as. `executeCommand` makes the same choices as it writes.
import { isDate } from 'node:util/types';
import { TypedParameter as typed } from 'mysql2';
import { microsecondsOf } from '../microseconds';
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

/** The value for mysql2's public API. */
export function typedParameterOf(value: unknown, zone: Zone): unknown {
  switch (kindOf(value)) {
    case 'null':
      return null;
    case 'text':
      return spellingOf(value, zone);
    case 'boolean':
      return typed.TINY(value as boolean);
    case 'integer':
      return typed.LONGLONG(value as number | bigint);
    case 'unsigned':
      return typed.LONGLONG.unsigned(value as bigint);
    case 'decimal':
      return typed.NEWDECIMAL(spellingOf(value, zone));
    case 'double':
      return typed.DOUBLE(value as number);
    case 'datetime':
      // mysql2 writes no microseconds.
      return microsecondsOf(value as Date) ? spellingOf(value, zone) : typed.DATETIME(zone.toWallTime(value as Date));
    case 'bytes':
      return typed.BLOB(value as Uint8Array);
  }
}

import { isDate } from 'node:util/types';
import { TypedParameter } from 'mysql2';
import { TypedValue } from '../query';
import type { Zone } from '../time-zone';
import { textOf } from '../values';

const { BIGINT, NEWDECIMAL } = TypedParameter;

/** Sent as a DOUBLE, which is what mysql2 does, a number would make `balance + ?` lose digits. */
function bindNumber(value: number): unknown {
  if (Number.isSafeInteger(value)) return BIGINT(value);
  const text = String(value);
  return text.includes('e') ? value : NEWDECIMAL(text);
}

function bindBigint(value: bigint): unknown {
  if (BigInt.asIntN(64, value) === value) return BIGINT(value);
  return BigInt.asUintN(64, value) === value ? BIGINT.unsigned(value) : NEWDECIMAL(String(value));
}

/** A checked value, as mysql2 should get it. */
export function bindValue(value: unknown, zone: Zone): unknown {
  if (typeof value === 'number') return bindNumber(value);
  if (typeof value === 'bigint') return bindBigint(value);
  if (typeof value !== 'object' || value === null) return value;
  // mysql2 is told that the zone is UTC: it knows no zone names, and is slow with offsets.
  if (isDate(value)) return zone.toWallTime(value);
  if (value instanceof TypedValue)
    return value.type === 'decimal' ? NEWDECIMAL(textOf(value, zone)) : textOf(value, zone);
  return value;
}

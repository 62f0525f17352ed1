// Reads a row straight from the bytes of its message.
import { OID } from './postgres-values';
import type { Cell, Field } from './postgres-wire';

const MINUS = 45;
const ZERO = 48;
/** So many digits always fit a number exactly. */
const SAFE_DIGITS = 15;
/** A value that is cut from its row's text keeps all of that in memory, so only a small row is read as one text. */
const SMALL_ROW = 512;

const emptyRows: Cell[][] = [];

/** A copy. V8 watches each `new Array`, and once a large result has outlived a collection, would make all rows old. */
function emptyRow(count: number): Cell[] {
  emptyRows[count] ??= Array.from({ length: count }, () => null);
  return emptyRows[count].slice();
}

export function int32At(bytes: Buffer, at: number): number {
  return (bytes[at]! << 24) | (bytes[at + 1]! << 16) | (bytes[at + 2]! << 8) | bytes[at + 3]!;
}

function isInteger(field: Field | undefined): boolean {
  const type = field?.dataTypeID;
  return type === OID.int4 || type === OID.int8 || type === OID.int2;
}

function integerAt(bytes: Buffer, start: number, end: number): number {
  const isNegative = bytes[start] === MINUS;
  let value = 0;
  for (let at = isNegative ? start + 1 : start; at < end; at++) value = value * 10 + (bytes[at]! - ZERO);
  return isNegative ? -value : value;
}

function isAscii(bytes: Buffer, start: number, end: number): boolean {
  let bits = 0;
  for (let at = start; at < end; at++) bits |= bytes[at]!;
  return bits < 128;
}

/** Each call that makes a string of bytes costs more than its copying, so a small row makes one for all its values. */
export function readRow(bytes: Buffer, start: number, end: number, fields: readonly Field[] | undefined): Cell[] {
  const count = (bytes[start]! << 8) | bytes[start + 1]!;
  const row = emptyRow(count);
  let rest: string | undefined;
  let restStart = 0;
  let at = start + 2;
  for (let index = 0; index < count; index++) {
    const length = int32At(bytes, at);
    const from = at + 4;
    at = from + Math.max(length, 0);
    if (length < 0) continue;
    if (length <= SAFE_DIGITS && isInteger(fields?.[index])) {
      row[index] = integerAt(bytes, from, at);
    } else if (end - from > SMALL_ROW || !isAscii(bytes, from, at)) {
      row[index] = bytes.toString(undefined, from, at);
    } else {
      if (rest === undefined) restStart = from;
      rest ??= bytes.toString('latin1', from, end);
      row[index] = rest.slice(from - restStart, at - restStart);
    }
  }
  return row;
}

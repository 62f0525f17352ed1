// Reads a row straight from the bytes of its message.
import { OID } from './postgres-values';
import type { Cell, Field } from './postgres-wire';

const MINUS = 45;
const ZERO = 48;
/** So many digits always fit a number exactly. */
const SAFE_DIGITS = 15;
/** A value that is cut from a longer text keeps all of that in memory. */
const WINDOW_BYTES = 512;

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

/** Bytes from the server. A call that makes a string of them costs more than its copying, so neighbours share one. */
export class Received {
  #window = '';
  #windowStart = 0;

  constructor(readonly bytes: Buffer) {}

  /** Texts must be asked for in their order. */
  textAt(start: number, end: number): string {
    const { bytes } = this;
    if (end - start > WINDOW_BYTES || !isAscii(bytes, start, end)) return bytes.toString(undefined, start, end);
    if (end > this.#windowStart + this.#window.length) {
      this.#window = bytes.toString('latin1', start, start + WINDOW_BYTES);
      this.#windowStart = start;
    }
    return this.#window.slice(start - this.#windowStart, end - this.#windowStart);
  }
}

export function readRow(received: Received, start: number, fields: readonly Field[] | undefined): Cell[] {
  const { bytes } = received;
  const count = (bytes[start]! << 8) | bytes[start + 1]!;
  const row = emptyRow(count);
  let at = start + 2;
  for (let index = 0; index < count; index++) {
    const length = int32At(bytes, at);
    const from = at + 4;
    at = from + Math.max(length, 0);
    if (length < 0) continue;
    const isSafe = length <= SAFE_DIGITS && isInteger(fields?.[index]);
    row[index] = isSafe ? integerAt(bytes, from, at) : received.textAt(from, at);
  }
  return row;
}

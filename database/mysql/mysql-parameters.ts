import { isDate } from 'node:util/types';
import { Types } from 'mysql2';
import { microsecondsOf } from '../microseconds';
import { TypedValue } from '../query';
import type { Zone } from '../time-zone';
import { textOf } from '../values';
import { framed, HEADER_BYTES } from './mysql-packets';

const { NULL, TINY, LONGLONG, DOUBLE, NEWDECIMAL, DATETIME, VAR_STRING, BLOB } = Types;
const COM_STMT_EXECUTE = 0x17;
const NULLS_AT = HEADER_BYTES + 10;
const UNSIGNED = 0x8000;
/** The most that a value of a fixed size takes, or the digits of a number, with their length. */
const MAX_FIXED_BYTES = 32;
const TWO_TO_THE_32 = 2 ** 32;

function mostBytesOf(value: unknown): number {
  if (typeof value === 'string') return MAX_FIXED_BYTES + Buffer.byteLength(value);
  if (typeof value === 'bigint') return MAX_FIXED_BYTES + String(value).length;
  if (value instanceof TypedValue) return mostBytesOf(value.value);
  return MAX_FIXED_BYTES + (ArrayBuffer.isView(value) ? value.byteLength : 0);
}

/** Writes values one after another. Each method gives the type that it wrote. */
class ValueWriter {
  constructor(
    readonly buffer: Buffer,
    public offset: number,
    readonly zone: Zone,
  ) {}

  write(value: unknown): number {
    if (typeof value === 'string') return this.#text(value, VAR_STRING);
    if (typeof value === 'number') return this.#number(value);
    if (typeof value === 'bigint') return this.#bigint(value);
    if (typeof value === 'boolean') {
      this.buffer[this.offset++] = Number(value);
      return TINY;
    }
    if (value instanceof TypedValue) {
      return this.#text(textOf(value, this.zone), value.type === 'decimal' ? NEWDECIMAL : VAR_STRING);
    }
    return isDate(value) ? this.#dateTime(this.zone.toWallTime(value)) : this.#bytes(value as Uint8Array);
  }

  /** As a DOUBLE, a number would make `balance + ?` lose digits, so it is sent as its literal would be read. */
  #number(value: number): number {
    const { buffer } = this;
    if (Number.isSafeInteger(value)) {
      const afterLowHalf = buffer.writeUInt32LE(value >>> 0, this.offset);
      this.offset = buffer.writeInt32LE(Math.floor(value / TWO_TO_THE_32), afterLowHalf);
      return LONGLONG;
    }
    const text = String(value);
    if (!text.includes('e')) return this.#text(text, NEWDECIMAL);
    this.offset = buffer.writeDoubleLE(value, this.offset);
    return DOUBLE;
  }

  #bigint(value: bigint): number {
    const isSigned = BigInt.asIntN(64, value) === value;
    const bits = BigInt.asUintN(64, value);
    if (!isSigned && bits !== value) return this.#text(String(value), NEWDECIMAL);
    this.offset = this.buffer.writeBigUInt64LE(bits, this.offset);
    return isSigned ? LONGLONG : LONGLONG | UNSIGNED;
  }

  #dateTime(wall: Date): number {
    const { buffer, offset } = this;
    buffer[offset] = 11;
    buffer.writeUInt16LE(wall.getUTCFullYear(), offset + 1);
    buffer[offset + 3] = wall.getUTCMonth() + 1;
    buffer[offset + 4] = wall.getUTCDate();
    buffer[offset + 5] = wall.getUTCHours();
    buffer[offset + 6] = wall.getUTCMinutes();
    buffer[offset + 7] = wall.getUTCSeconds();
    this.offset = buffer.writeUInt32LE(wall.getUTCMilliseconds() * 1000 + microsecondsOf(wall), offset + 8);
    return DATETIME;
  }

  #text(text: string, type: number): number {
    const length = Buffer.byteLength(text);
    this.#length(length);
    this.offset += this.buffer.write(text, this.offset, length);
    return type;
  }

  #bytes(bytes: Uint8Array): number {
    this.#length(bytes.length);
    this.buffer.set(bytes, this.offset);
    this.offset += bytes.length;
    return BLOB;
  }

  /** A length is one byte, or a mark and then 2, 3 or 8 bytes. */
  #length(length: number): void {
    const { buffer } = this;
    if (length < 0xfb) {
      buffer[this.offset++] = length;
    } else if (length < 0x100_0000) {
      const size = length < 0x1_0000 ? 2 : 3;
      buffer[this.offset++] = size === 2 ? 0xfc : 0xfd;
      this.offset = buffer.writeUIntLE(length, this.offset, size);
    } else {
      buffer[this.offset++] = 0xfe;
      this.offset = buffer.writeBigUInt64LE(BigInt(length), this.offset);
    }
  }
}

/**
 * The protocol's COM_STMT_EXECUTE, with checked values: the statement, a bit for each null, the types, and the values.
 *
 * mysql2 would send every number as a DOUBLE. Its TypedParameter sends the right type, but takes over 2 µs a value
 * on Node 20, which for a search with a dozen of them is more than all the rest of a mapper call.
 */
export function executeCommand(statementId: number, values: readonly unknown[], zone: Zone): Buffer {
  const typesAt = values.length === 0 ? NULLS_AT : NULLS_AT + Math.ceil(values.length / 8) + 1;
  const valuesAt = typesAt + 2 * values.length;
  const buffer = Buffer.allocUnsafe(values.reduce<number>((size, value) => size + mostBytesOf(value), valuesAt));
  buffer[HEADER_BYTES] = COM_STMT_EXECUTE;
  const flagsAt = buffer.writeUInt32LE(statementId, HEADER_BYTES + 1);
  // It opens no cursor on the server, and runs once.
  buffer[flagsAt] = 0;
  buffer.writeUInt32LE(1, flagsAt + 1);
  // This flag says that types follow.
  if (values.length > 0) buffer[typesAt - 1] = 1;

  const writer = new ValueWriter(buffer, valuesAt, zone);
  let nulls = 0;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (index % 8 === 0) nulls = 0;
    if (value === null) nulls |= 1 << (index % 8);
    buffer[NULLS_AT + (index >> 3)] = nulls;
    buffer.writeUInt16LE(value === null ? NULL : writer.write(value), typesAt + 2 * index);
  }
  return framed(buffer.subarray(0, writer.offset));
}

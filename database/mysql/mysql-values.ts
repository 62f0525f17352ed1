// The values in a prepared statement's rows. Each is read as mysql2 gives it, but for a date and time.
import { Types } from 'mysql2';
import { BINARY_CHARSET, type Field } from './mysql-columns';
import { readDate, readDateTime, readTime } from './mysql-dates';
import type { Internals } from './mysql-internals';
import type { Payload } from './mysql-payload';

export type ReadValue<T = unknown> = (payload: Payload) => T;

const UNSIGNED_FLAG = 32;
const { TINY, SHORT, INT24, LONG, YEAR, LONGLONG, FLOAT, DOUBLE, DECIMAL, NEWDECIMAL } = Types;
const { DATE, NEWDATE, TIME, DATETIME, TIMESTAMP, JSON, GEOMETRY, VECTOR } = Types;

/** Steps over a value of this size, and gives where it starts. */
function take(payload: Payload, size: number): number {
  payload.at += size;
  return payload.at - size;
}

const readInt8: ReadValue = (payload) => payload.bytes.readInt8(take(payload, 1));
const readUInt8: ReadValue = (payload) => payload.bytes.readUInt8(take(payload, 1));
const readInt16: ReadValue = (payload) => payload.bytes.readInt16LE(take(payload, 2));
const readUInt16: ReadValue = (payload) => payload.bytes.readUInt16LE(take(payload, 2));
const readInt32: ReadValue = (payload) => payload.bytes.readInt32LE(take(payload, 4));
const readUInt32: ReadValue = (payload) => payload.bytes.readUInt32LE(take(payload, 4));
const readInt64: ReadValue = (payload) => payload.integer(true);
const readUInt64: ReadValue = (payload) => payload.integer(false);
const readFloat: ReadValue = (payload) => payload.bytes.readFloatLE(take(payload, 4));
const readDouble: ReadValue = (payload) => payload.bytes.readDoubleLE(take(payload, 8));

function readBytes(payload: Payload): Buffer {
  const start = payload.skip();
  return Buffer.from(payload.bytes.subarray(start, payload.at));
}

export function valueReaderOf(field: Field, internals: Internals): ReadValue {
  const { characterSet = BINARY_CHARSET, decimals } = field;
  const isUnsigned = (Number(field.flags) & UNSIGNED_FLAG) !== 0;
  switch (field.extendedFormat === 'json' ? JSON : field.columnType) {
    case TINY:
      return isUnsigned ? readUInt8 : readInt8;
    case SHORT:
    case YEAR:
      return isUnsigned ? readUInt16 : readInt16;
    case INT24:
    case LONG:
      return isUnsigned ? readUInt32 : readInt32;
    case LONGLONG:
      return isUnsigned ? readUInt64 : readInt64;
    case FLOAT:
      return readFloat;
    case DOUBLE:
      return readDouble;
    case DATE:
    case NEWDATE:
      return readDate;
    case TIME:
      return (payload) => readTime(payload, decimals);
    case DATETIME:
    case TIMESTAMP:
      return readDateTime;
    case DECIMAL:
    case NEWDECIMAL:
      return internals.textReaderOf(BINARY_CHARSET);
    case JSON:
      return internals.textReaderOf(characterSet);
    case GEOMETRY:
      return (payload) => internals.packetOfValue(payload).parseGeometryValue();
    case VECTOR:
      return (payload) => internals.packetOfValue(payload).parseVector();
    default:
      return characterSet === BINARY_CHARSET ? readBytes : internals.textReaderOf(characterSet);
  }
}

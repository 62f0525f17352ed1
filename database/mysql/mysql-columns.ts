import { type FieldPacket, Types } from 'mysql2';
import { decodeBits } from '../bits';
import { memoized } from '../memoized';
import { microsecondsOf, withMicroseconds } from '../microseconds';
import type { Column } from '../query';
import { type Zone, zoneOf } from '../time-zone';
import { dateTextDecoder, decodeInteger, decodeJson } from '../values';

export const BINARY_CHARSET = 63;
const NOT_NULL_FLAG = 1;
const UTC = zoneOf('UTC');
const { TINY, SHORT, INT24, LONG, YEAR, LONGLONG, FLOAT, DOUBLE, DECIMAL, NEWDECIMAL, BIT } = Types;
const { DATE, NEWDATE, TIME, DATETIME, TIMESTAMP, JSON, NULL, GEOMETRY, VECTOR } = Types;

/** What the server says of a column. */
export interface Field extends Pick<
  FieldPacket,
  'name' | 'characterSet' | 'columnLength' | 'columnType' | 'flags' | 'decimals'
> {
  readonly extendedFormat?: string | undefined;
}

/** A FLOAT of 1.1 arrives as 1.100000023841858. This finds the shortest number that is the same FLOAT. */
function decodeFloat(raw: unknown): number {
  const value = raw as number;
  for (let digits = 6; digits < 10; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === Math.fround(value)) return short;
  }
  return value;
}

const decodeBit = (raw: unknown): boolean => (raw as Buffer)[0] !== 0;
const decodeDate = (raw: unknown): unknown => (raw === '0000-00-00' ? null : raw);

/** A raw value is the server's text, or a Date that holds the wall time. `0000-00-00` stands for "none", and is null. */
const dateTimeDecoder = memoized((zone: Zone) => {
  const { isUtc } = zone;
  const decodeText = dateTextDecoder(zone);
  return (raw: unknown): unknown => {
    if (typeof raw === 'string') return decodeText(raw);
    return isUtc ? raw : withMicroseconds(zone.fromWallTime((raw as Date).getTime()), microsecondsOf(raw as Date));
  };
});

/** The time as it is stored, also one that the zone's clocks skip. */
function dateTimeText(raw: unknown): string | null {
  if (typeof raw !== 'string') return UTC.format(raw as Date);
  // As many decimals as a Date is given: none, three or six.
  const [, whole = raw, fraction = ''] = /^(.*)\.(\d+)$/.exec(raw) ?? [];
  const decimals = fraction.padEnd(6, '0').replace(/(?:000)+$/, '');
  return /[1-9]/.test(raw) ? whole + (decimals && `.${decimals}`) : null;
}

/** The server takes the text `0` for the year 2000. */
const yearText = (raw: unknown): string => String(raw).padStart(4, '0');

function typeOf(field: Field, zone: Zone): Omit<Column, 'label'> {
  // MariaDB's JSON is a text type with a mark.
  switch (field.extendedFormat === 'json' ? JSON : field.columnType) {
    case TINY:
    case SHORT:
    case INT24:
    case LONG:
      return { type: 'integer' };
    case YEAR:
      return { type: 'integer', text: yearText };
    case LONGLONG:
      return { type: 'integer', decode: decodeInteger };
    case FLOAT:
      return { type: 'float', decode: decodeFloat };
    case DOUBLE:
      return { type: 'float' };
    case DECIMAL:
    case NEWDECIMAL:
      return { type: 'decimal' };
    case BIT:
      return field.columnLength === 1 ? { type: 'boolean', decode: decodeBit } : { type: 'bit', decode: decodeBits };
    case DATE:
    case NEWDATE:
      return { type: 'date', decode: decodeDate };
    case TIME:
      return { type: 'time' };
    case DATETIME:
    case TIMESTAMP:
      return { type: 'datetime', decode: dateTimeDecoder(zone), text: dateTimeText };
    case JSON:
      return { type: 'json', decode: decodeJson, text: String };
    case NULL:
    case GEOMETRY:
    case VECTOR:
      return { type: 'any' };
    default:
      return { type: field.characterSet === BINARY_CHARSET ? 'binary' : 'text' };
  }
}

function columnsOf(fields: readonly Field[], zone: Zone): Column[] {
  return fields.map((field) => ({ label: field.name, ...typeOf(field, zone) }));
}

/** The same, with their origins. */
export function describedColumnsOf(fields: readonly FieldPacket[], zone: Zone): Column[] {
  return columnsOf(fields, zone).map((column, index) => {
    const { schema = '', orgTable, orgName, flags } = fields[index]!;
    const isNullable = (Number(flags) & NOT_NULL_FLAG) === 0;
    return orgTable ? { ...column, origin: { table: [schema, orgTable], column: orgName, isNullable } } : column;
  });
}

/** A number that differs between fields that are decoded differently. */
function signatureOf({ columnType = 0, characterSet, columnLength, extendedFormat }: Field): number {
  const isVariant = columnType === BIT ? columnLength === 1 : characterSet === BINARY_CHARSET;
  return columnType * 4 + (isVariant ? 2 : 0) + (extendedFormat === 'json' ? 1 : 0);
}

/** Gives one statement the same columns each time, until its parameters' types or an ALTER TABLE change them. */
export class ColumnCache {
  readonly #zone: Zone;
  #columns: Column[] = [];
  #signatures: number[] = [];

  constructor(zone: Zone) {
    this.#zone = zone;
  }

  columnsOf(fields: readonly Field[]): Column[] {
    if (!this.#fits(fields)) {
      this.#columns = columnsOf(fields, this.#zone);
      this.#signatures = fields.map(signatureOf);
    }
    return this.#columns;
  }

  #fits(fields: readonly Field[]): boolean {
    return (
      fields.length === this.#columns.length &&
      fields.every((field, i) => field.name === this.#columns[i]?.label && signatureOf(field) === this.#signatures[i])
    );
  }
}

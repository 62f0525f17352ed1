import type { ColumnDefinition } from 'better-sqlite3';
import { memoized } from '../memoized';
import type { Column } from '../query';
import type { Zone } from '../time-zone';
import { dateTextDecoder, decodeInteger, decodeJson } from '../values';

// A column of any declared type can hold any value, so each decoder leaves alone what does not fit.
const decodeAny = (raw: unknown): unknown => (typeof raw === 'bigint' ? decodeInteger(raw) : raw);
const decodeBoolean = (raw: unknown): unknown => (typeof raw === 'bigint' ? raw !== 0n : raw);

/** SQLite stores a DECIMAL as a number. The other databases show as many decimals as were declared. */
const decimalDecoder = memoized((scale: number) => (raw: unknown): unknown => {
  if (typeof raw !== 'bigint' && typeof raw !== 'number') return raw;
  // A REAL has 15 reliable digits; what lies beyond is the noise of binary arithmetic.
  const text = String(typeof raw === 'number' ? Number(raw.toPrecision(15)) : raw);
  const [whole, fraction = ''] = text.split('.');
  return /[eI]/.test(text) || scale === 0 ? text : `${whole}.${fraction.padEnd(scale, '0')}`;
});

const scaleOf = (declared: string): number => Number(/,\s*(\d+)/.exec(declared)?.[1] ?? 0);

/** The JDBC driver stores milliseconds since 1970. */
const dateTimeDecoder = memoized((zone: Zone) => {
  const decodeText = dateTextDecoder(zone);
  return (raw: unknown): unknown => {
    if (typeof raw === 'string') return decodeText(raw);
    const date = new Date(typeof raw === 'bigint' ? Number(raw) : NaN);
    return Number.isNaN(date.getTime()) ? decodeAny(raw) : date;
  };
});

/** A DATE column can hold a time as well. */
function decodeDate(raw: unknown): unknown {
  return typeof raw === 'string' ? raw.replace(/^(\d{4}-\d\d-\d\d)[ T].*/, '$1') : decodeAny(raw);
}

/** `declared` is in upper case. */
export function typeOf(declared: string, zone: Zone): Omit<Column, 'label'> {
  if (/^BOOL/.test(declared)) return { type: 'boolean', decode: decodeBoolean };
  if (/INT|SERIAL/.test(declared)) return { type: 'integer', decode: decodeAny };
  if (/CHAR|CLOB|TEXT/.test(declared)) return { type: 'text' };
  if (/REAL|FLOA|DOUB/.test(declared)) return { type: 'float' };
  if (/^(DEC|NUMERIC)/.test(declared)) return { type: 'decimal', decode: decimalDecoder(scaleOf(declared)) };
  if (/^(DATETIME|TIMESTAMP)/.test(declared)) return { type: 'datetime', decode: dateTimeDecoder(zone) };
  if (/^DATE/.test(declared)) return { type: 'date', decode: decodeDate };
  if (/^TIME/.test(declared)) return { type: 'time', decode: decodeAny };
  if (declared === 'JSON') return { type: 'json', decode: decodeJson, text: String };
  return { type: /BLOB|BINARY/.test(declared) ? 'binary' : 'any', decode: decodeAny };
}

export function columnsOf(definitions: readonly ColumnDefinition[], zone: Zone): Column[] {
  return definitions.map(({ name, type }) => ({ label: name, ...typeOf(type?.toUpperCase() ?? '', zone) }));
}

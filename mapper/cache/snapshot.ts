// A cache holds rows, not objects. Each hit maps them anew, so every caller gets objects of its own, of the right
// classes, and a store outside the process needs nothing but JSON.
import { types } from 'node:util';
import { decodeBits } from '../../database/bits';
import type { TimeZone } from '../../database/dialect';
import { memoized } from '../../database/memoized';
import { microsecondsOf, withMicroseconds } from '../../database/microseconds';
import type { Column, QueryResult, ResultSet } from '../../database/query';
import { dateTextDecoder, decodeJson } from '../../database/values';

/** Part of every key, so that a release that changes the shape of a snapshot never reads an older one. */
export const SNAPSHOT_FORMAT = 2;

interface StoredColumn extends Pick<Column, 'label' | 'type'> {
  /** Its values are stored as the text that a field declared `string` is given. */
  readonly isText: boolean;
}

interface StoredSet {
  readonly columns: readonly StoredColumn[];
  readonly rows: readonly unknown[][];
}

export type Snapshot = readonly StoredSet[];

/** What JSON lacks is stored as a pair of a tag and a text. */
function store(value: unknown): unknown {
  if (typeof value === 'bigint') return ['bigint', String(value)];
  if (typeof value === 'number' && !Number.isFinite(value)) return ['number', String(value)];
  if (Object.is(value, -0)) return ['number', '-0'];
  if (typeof value !== 'object' || value === null) return value;
  if (types.isDate(value)) return ['date', String(value.getTime()), microsecondsOf(value)];
  if (types.isUint8Array(value)) return ['bytes', Buffer.from(value).toString('base64')];
  return Array.isArray(value) ? ['array', value.map(store)] : ['json', JSON.stringify(value)];
}

function restore(stored: unknown): unknown {
  if (!Array.isArray(stored)) return stored;
  const [tag, text] = stored as [string, string];
  if (tag === 'bigint') return BigInt(text);
  if (tag === 'number') return Number(text);
  if (tag === 'date') return withMicroseconds(new Date(Number(text)), stored[2] as number);
  if (tag === 'bytes') return Buffer.from(text, 'base64');
  return tag === 'array' ? (stored[1] as unknown[]).map(restore) : JSON.parse(text);
}

/** MySQL's BIT(1) stays its byte and SQLite's BOOLEAN its integer, which a declared type may be given. */
function decodeBoolean(raw: unknown): unknown {
  if (typeof raw === 'bigint') return raw !== 0n;
  return Buffer.isBuffer(raw) && raw.length === 1 ? raw[0] !== 0 : raw;
}

function storedCell(raw: unknown, { type, decode, text }: Column): unknown {
  if (raw === null) return null;
  const staysRaw = typeof raw === 'string' ? type === 'datetime' : type === 'boolean';
  const read = text ?? (staysRaw ? undefined : decode);
  // MySQL's zero date gives null, but is no NULL: it does not make a row empty.
  return store((read ? read(raw) : raw) ?? (type === 'datetime' ? new Date(NaN) : null));
}

export function takeSnapshot({ resultSets }: QueryResult): Snapshot {
  return resultSets.map(({ columns, rows }) => ({
    columns: columns.map(({ label, type, text }) => ({ label, type, isText: text !== undefined })),
    rows: rows.map((row) => row.map((raw, at) => storedCell(raw, columns[at]!))),
  }));
}

const dateDecoder = memoized((zone: TimeZone) => (raw: unknown): unknown => {
  if (typeof raw === 'string') return dateTextDecoder(zone)(raw);
  return types.isDate(raw) && Number.isNaN(raw.getTime()) ? null : raw;
});

const DECODERS: Partial<Record<Column['type'], Column['decode']>> = {
  json: decodeJson,
  boolean: decodeBoolean,
  bit: decodeBits,
};

const storedText = (raw: unknown): string | null => (typeof raw === 'string' ? raw : null);

function restoredColumn({ label, type, isText }: StoredColumn, zone: TimeZone): Column {
  const text = isText ? storedText : undefined;
  if (type === 'datetime') return { label, type, decode: dateDecoder(zone), text };
  return { label, type, decode: type === 'integer' && isText ? Number : DECODERS[type], text };
}

export function restoreSnapshot(snapshot: Snapshot, zone: TimeZone): QueryResult {
  const resultSets = snapshot.map(({ columns, rows }): ResultSet => ({
    columns: columns.map((column) => restoredColumn(column, zone)),
    rows: rows.map((row) => row.map(restore)),
  }));
  return { resultSets, count: 0 };
}

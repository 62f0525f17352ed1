// A cache holds rows, not objects. Each hit maps them anew, so every caller gets objects of its own, of the right
// classes, and a store outside the process needs nothing but JSON.
import { types } from 'node:util';
import type { TimeZone } from '../../database/dialect';
import type { Column, QueryResult, ResultSet } from '../../database/query';

/** Part of every key, so that a release that changes the shape of a snapshot never reads an older one. */
export const SNAPSHOT_FORMAT = 1;

interface StoredSet {
  readonly columns: readonly Pick<Column, 'label' | 'type'>[];
  readonly rows: readonly unknown[][];
}

export type Snapshot = readonly StoredSet[];

/** What JSON lacks is stored as a pair of a tag and a text. */
function store(value: unknown): unknown {
  if (typeof value === 'bigint') return ['bigint', String(value)];
  if (typeof value === 'number' && !Number.isFinite(value)) return ['number', String(value)];
  if (typeof value !== 'object' || value === null) return value;
  if (types.isDate(value)) return ['date', String(value.getTime())];
  if (types.isUint8Array(value)) return ['bytes', Buffer.from(value).toString('base64')];
  return Array.isArray(value) ? ['array', value.map(store)] : ['json', JSON.stringify(value)];
}

function restore(stored: unknown): unknown {
  if (!Array.isArray(stored)) return stored;
  const [tag, text] = stored as [string, string];
  if (tag === 'bigint') return BigInt(text);
  if (tag === 'number') return Number(text);
  if (tag === 'date') return new Date(Number(text));
  if (tag === 'bytes') return Buffer.from(text, 'base64');
  return tag === 'array' ? (stored[1] as unknown[]).map(restore) : JSON.parse(text);
}

/** MySQL's BIT(1) stays its byte, which a field declared `Buffer` is given. */
const isBit = (raw: unknown, type: Column['type']): boolean =>
  type === 'boolean' && Buffer.isBuffer(raw) && raw.length === 1;
const decodeBit = (raw: unknown): unknown => (isBit(raw, 'boolean') ? (raw as Buffer)[0] !== 0 : raw);

/** JSON and dates stay the server's text, which a field declared `string` is given. */
function storedCell(raw: unknown, { type, decode }: Column): unknown {
  const staysRaw = raw === null || !decode || (typeof raw === 'string' && (type === 'json' || type === 'datetime'));
  if (staysRaw || isBit(raw, type)) return store(raw);
  // MySQL's zero date gives null, but is no NULL: it does not make a row empty.
  return store(decode(raw) ?? (type === 'datetime' ? new Date(NaN) : null));
}

export function takeSnapshot({ resultSets }: QueryResult): Snapshot {
  return resultSets.map(({ columns, rows }) => ({
    columns: columns.map(({ label, type }) => ({ label, type })),
    rows: rows.map((row) => row.map((raw, at) => storedCell(raw, columns[at]!))),
  }));
}

const parseJson = (raw: unknown): unknown => (typeof raw === 'string' ? JSON.parse(raw) : raw);
const dateDecoders = new WeakMap<TimeZone, Column['decode']>();

const MAX_TIME = 8.64e15;

/** As the drivers do it: text that is no date stays text, and PostgreSQL's infinities are the ends of time. */
function decodeDate(raw: unknown, zone: TimeZone): unknown {
  if (typeof raw !== 'string') return types.isDate(raw) && Number.isNaN(raw.getTime()) ? null : raw;
  if (raw === 'infinity' || raw === '-infinity') return new Date(raw === 'infinity' ? MAX_TIME : -MAX_TIME);
  const date = zone.parse(raw);
  return Number.isNaN(date.getTime()) ? raw : date;
}

function decoderOf(type: Column['type'], zone: TimeZone): Column['decode'] {
  if (type === 'json') return parseJson;
  if (type === 'boolean') return decodeBit;
  if (type !== 'datetime') return undefined;
  if (!dateDecoders.has(zone)) dateDecoders.set(zone, (raw) => decodeDate(raw, zone));
  return dateDecoders.get(zone);
}

export function restoreSnapshot(snapshot: Snapshot, zone: TimeZone): QueryResult {
  const resultSets = snapshot.map(({ columns, rows }): ResultSet => ({
    columns: columns.map(({ label, type }) => ({ label, type, decode: decoderOf(type, zone) })),
    rows: rows.map((row) => row.map(restore)),
  }));
  return { resultSets, count: 0 };
}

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

/** JSON and dates stay the server's text, which a field declared `string` is given. */
function storedCell(raw: unknown, { type, decode }: Column): unknown {
  const staysRaw = raw === null || !decode || (typeof raw === 'string' && (type === 'json' || type === 'datetime'));
  return store(staysRaw ? raw : decode(raw));
}

export function takeSnapshot({ resultSets }: QueryResult): Snapshot {
  return resultSets.map(({ columns, rows }) => ({
    columns: columns.map(({ label, type }) => ({ label, type })),
    rows: rows.map((row) => row.map((raw, at) => storedCell(raw, columns[at]!))),
  }));
}

const parseJson = (raw: unknown): unknown => (typeof raw === 'string' ? JSON.parse(raw) : raw);
const dateDecoders = new WeakMap<TimeZone, Column['decode']>();

function dateDecoder(zone: TimeZone): Column['decode'] {
  if (!dateDecoders.has(zone)) dateDecoders.set(zone, (raw) => (typeof raw === 'string' ? zone.parse(raw) : raw));
  return dateDecoders.get(zone);
}

export function restoreSnapshot(snapshot: Snapshot, zone: TimeZone): QueryResult {
  const resultSets = snapshot.map(({ columns, rows }): ResultSet => ({
    columns: columns.map(({ label, type }) => ({
      label,
      type,
      decode: type === 'json' ? parseJson : type === 'datetime' ? dateDecoder(zone) : undefined,
    })),
    rows: rows.map((row) => row.map(restore)),
  }));
  return { resultSets, count: 0 };
}

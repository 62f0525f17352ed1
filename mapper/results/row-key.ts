import { types } from 'node:util';
import { dateKey } from '../../database/microseconds';
import type { Row } from './layout';

/** Gives equal keys for rows whose columns are equal, or nothing for a row that has no identity. */
export type RowKey = (row: Row) => unknown;

function comparable(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (types.isDate(value)) return dateKey(value);
  if (types.isUint8Array(value)) return Buffer.from(value).toString('latin1');
  return Array.isArray(value) ? textKey(value) : JSON.stringify(value);
}

/** One text for several values. Each is preceded by its length, so that `E, 11` and `E1, 1` differ. */
export function textKey(values: readonly unknown[]): string {
  let key = '';
  for (const value of values) {
    const text = String(comparable(value));
    key += value === null ? '-' : `${text.length}:${text}`;
  }
  return key;
}

/** A row whose key columns are all null has no identity, unless `nullsCount`. */
export function rowKey(indexes: readonly number[], nullsCount: boolean): RowKey {
  const [only] = indexes;
  if (only === undefined) return () => undefined;
  if (indexes.length === 1) return (row) => comparable(row[only]) ?? (nullsCount ? null : undefined);
  return (row) => {
    const values = indexes.map((index) => row[index]);
    return nullsCount || values.some((value) => value !== null) ? textKey(values) : undefined;
  };
}

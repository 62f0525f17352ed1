import type { Dialect } from '../dialect';
import type { Query } from '../query';
import { endOf, type Token, tokensOf } from './tokens';
import { findOutermost, writeTargetOf } from './write-target';

export interface TableColumn {
  readonly name: string;
  /** Whether it is part of the key that an insert gives back when no columns are named. */
  readonly isKey: boolean;
}

/** A write that lacks a RETURNING clause. */
export interface KeyedWrite {
  readonly table: readonly Token[];
  /** The statement, with a clause for the key columns that it asks for. Nothing if the table has no key. */
  withReturning(columns: readonly TableColumn[]): string | undefined;
}

const RETURNING = new Set(['returning']);

/** Mappers written for MySQL spell `keyColumn` in any letter case. */
function spelledAsInTable(wanted: string, columns: readonly TableColumn[]): string {
  const name = wanted.replace(/^"(.*)"$/, '$1');
  const names = columns.map((column) => column.name);
  return names.includes(name) ? name : (names.find((other) => other.toLowerCase() === name.toLowerCase()) ?? name);
}

/** Nothing for a statement that has a RETURNING clause of its own, or that cannot take one. */
export function keyedWriteOf({ sql, keyColumns = [] }: Query, dialect: Dialect['name']): KeyedWrite | undefined {
  const tokens = tokensOf(sql, dialect);
  const target = writeTargetOf(tokens);
  const last = tokens.findLast((token) => token.text !== ';');
  if (!target || !last || findOutermost(tokens, RETURNING) >= 0) return undefined;
  return {
    table: target.name,
    withReturning(columns) {
      const ownKey = columns.filter((column) => column.isKey).map((column) => column.name);
      const names = keyColumns.length > 0 ? keyColumns.map((name) => spelledAsInTable(name, columns)) : ownKey;
      const list = names.map((name) => `"${name.replaceAll('"', '""')}"`).join(', ');
      return list ? `${sql.slice(0, endOf(last))} returning ${list}` : undefined;
    },
  };
}

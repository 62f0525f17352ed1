import type { Query } from '../query';
import type { Syntax } from './syntax';
import { type Token, tokensOf } from './tokens';
import { writeTargetOf } from './write-target';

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

/** Mappers written for MySQL spell `keyColumn` in any letter case. */
function spelledAsInTable(wanted: string, columns: readonly TableColumn[]): string {
  const name = wanted.replace(/^"(.*)"$/, '$1');
  const names = columns.map((column) => column.name);
  return names.includes(name) ? name : (names.find((other) => other.toLowerCase() === name.toLowerCase()) ?? name);
}

/** Nothing for a statement that has a RETURNING clause of its own, or that cannot take one. */
export function keyedWriteOf({ sql, keyColumns = [] }: Query, syntax: Syntax): KeyedWrite | undefined {
  const tokens = tokensOf(sql, syntax);
  const target = writeTargetOf(tokens);
  const last = tokens.findLast((token) => token.text !== ';');
  const hasOwn = tokens.some((token) => token.depth === 0 && token.keyword === 'returning');
  if (!target || !last || hasOwn) return undefined;
  return {
    table: target.name,
    withReturning(columns) {
      const ownKey = columns.filter((column) => column.isKey).map((column) => column.name);
      const names = keyColumns.length > 0 ? keyColumns.map((name) => spelledAsInTable(name, columns)) : ownKey;
      const list = names.map((name) => `"${name.replaceAll('"', '""')}"`).join(', ');
      return list ? `${sql.slice(0, last.end)} returning ${list}` : undefined;
    },
  };
}

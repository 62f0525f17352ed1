import { foldName } from '../../support';
import type { Query } from '../query';
import { quoteName } from './quote-name';
import type { Syntax } from './syntax';
import { keyword, type Token, tokensOf } from './tokens';

const VERBS = new Set(['insert', 'replace', 'update', 'merge']);
const MODIFIERS = new Set(
  'into ignore low_priority high_priority delayed only or replace abort fail rollback'.split(' '),
);

interface WriteTarget {
  /** The table's name, after its schema's if it has one. */
  readonly name: readonly Token[];
  /** The index of the token after the name. */
  readonly next: number;
}

/** The table that an insert or update writes to. */
export function writeTargetOf(tokens: readonly Token[]): WriteTarget | undefined {
  let index = tokens.findIndex((token) => token.depth === 0 && VERBS.has(token.keyword)) + 1;
  if (index === 0) return undefined;
  while (MODIFIERS.has(keyword(tokens[index]))) index++;
  const name: Token[] = [];
  for (; tokens[index] && tokens[index]!.kind !== 'symbol'; index += 2) {
    name.push(tokens[index]!);
    if (tokens[index + 1]?.text !== '.') return { name, next: index + 1 };
  }
  return undefined;
}

export interface TableColumn {
  readonly name: string;
  /** Whether it is part of the key that an insert gives back when no columns are named. */
  readonly isKey: boolean;
}

/** A write that lacks a RETURNING clause. */
interface KeyedWrite {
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

/**
 * The columns for key properties that come with no `keyColumn`. A lone property takes the table's key. Otherwise each
 * takes the column of its name, and the rest share out the rest of the key, if that comes out even.
 */
export function columnsForProperties(properties: readonly string[], columns: readonly TableColumn[]): string[] {
  const key = columns.filter(({ isKey }) => isKey).map(({ name }) => name);
  if (properties.length <= 1 && key.length === 1) return key;
  const named = properties.map((property) => columns.find(({ name }) => foldName(name) === foldName(property))?.name);
  const spare = key.filter((name) => !named.includes(name));
  const found = named.filter((name) => name !== undefined);
  if (found.length + spare.length !== properties.length) return [...found, ...spare];
  return named.map((name) => name ?? spare.shift()!);
}

/** Nothing for a statement that has a RETURNING clause of its own, or that cannot take one. */
export function keyedWriteOf(
  { sql, keyColumns = [], keyProperties = [] }: Query,
  syntax: Syntax,
): KeyedWrite | undefined {
  const tokens = tokensOf(sql, syntax);
  const target = writeTargetOf(tokens);
  const last = tokens.findLast((token) => token.text !== ';');
  const hasOwn = tokens.some((token) => token.depth === 0 && token.keyword === 'returning');
  if (!target || !last || hasOwn) return undefined;
  return {
    table: target.name,
    withReturning(columns) {
      const named = keyColumns.map((name) => spelledAsInTable(name, columns));
      const names = named.length > 0 ? named : columnsForProperties(keyProperties, columns);
      const list = names.map((name) => quoteName(name)).join(', ');
      return list ? `${sql.slice(0, last.end)} returning ${list}` : undefined;
    },
  };
}

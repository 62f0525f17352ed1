// The clauses that say which rows a statement of a table reaches.
import { types } from 'node:util';
import { kindOf } from '../expression/values';
import { Criteria } from './criteria';
import type { TableColumn } from './table-model';
import type { TableSql } from './table-sql';

/** Writes conditions that more can be added to with `and`. */
export type Filter = () => void;

export const fieldOf = (row: object, { field }: TableColumn): unknown =>
  types.isMap(row) ? row.get(field) : (row as Record<string, unknown>)[field];

/** A flag as a literal. PostgreSQL reads a quoted one as its column's type, be that a boolean or a number. */
export function flag(sql: TableSql, value: 0 | 1): string {
  return sql.dialect === 'postgresql' ? `'${value}'` : String(value);
}

function notDeleted(sql: TableSql, column: TableColumn): string {
  const name = sql.quoted(column.name);
  if (column.type.kind === 'date') return `${name} is null`;
  return column.optional ? `(${name} = ${flag(sql, 0)} or ${name} is null)` : `${name} = ${flag(sql, 0)}`;
}

/** Every statement's WHERE goes through here, so none can reach a row that is softly deleted. */
export function writeWhere(sql: TableSql, ...given: (Filter | undefined)[]): void {
  const { softDelete } = sql.table;
  const alive = softDelete && ((): unknown => sql.write(notDeleted(sql, softDelete)));
  const filters = [...given, alive].filter((filter) => filter !== undefined);
  if (filters.length > 0) sql.write(' where ').each(filters, ' and ', (filter) => filter());
}

/** The value of each key column, from the key itself or from an object that has the key's fields. */
function keyValues(sql: TableSql, source: unknown, isObject: boolean): unknown[] {
  const { key } = sql.table;
  if (isObject && !['object', 'map'].includes(kindOf(source))) {
    throw sql.error(`needs a key such as { ${key.map(({ field }) => field).join(', ')} }.`);
  }
  return key.map((column) => {
    const value = isObject ? fieldOf(source as object, column) : source;
    if (value === null || value === undefined) throw sql.error(`needs a key, but ${column.field} is ${value}.`);
    return value;
  });
}

function keyFilter(sql: TableSql, values: readonly unknown[]): Filter {
  const { key } = sql.table;
  return () =>
    sql.each(key, ' and ', (column) => sql.name(column).write(' = ').value(column, values[key.indexOf(column)]));
}

export function byId(sql: TableSql, id: unknown): Filter {
  return keyFilter(sql, keyValues(sql, id, sql.table.key.length > 1));
}

export function byKeyOf(sql: TableSql, row: object): Filter {
  return keyFilter(sql, keyValues(sql, row, true));
}

/** `id`, or for several columns `(a, b)`. */
export function writeKey(sql: TableSql): void {
  const { key } = sql.table;
  sql.write(key.length > 1 ? '(' : '');
  sql.each(key, ', ', (column) => sql.name(column));
  sql.write(key.length > 1 ? ')' : '');
}

export function byIds(sql: TableSql, ids: unknown): Filter {
  const { key } = sql.table;
  const isComposite = key.length > 1;
  const keys = sql.list(ids, 'its keys').map((id) => keyValues(sql, id, isComposite));
  if (keys.length === 0) return () => sql.write('1 = 0');
  const writeValues = (values: readonly unknown[]): void => {
    sql.write(isComposite ? '(' : '');
    sql.each(key, ', ', (column) => sql.value(column, values[key.indexOf(column)]));
    sql.write(isComposite ? ')' : '');
  };
  return () => {
    writeKey(sql);
    sql.write(isComposite && sql.dialect === 'sqlite' ? ' in (values ' : ' in (');
    sql.each(keys, ', ', writeValues).write(')');
  };
}

export function criteriaOf(sql: TableSql, where: unknown, isOptional = false): Criteria {
  const criteria = new Criteria(sql);
  return isOptional && (where === undefined || where === null) ? criteria : criteria.apply(where);
}

export function matching(criteria: Criteria): Filter | undefined {
  return criteria.reach === 'all' ? undefined : () => criteria.write();
}

/** The order, the limit and the lock. */
export function writeEnding(sql: TableSql, { order, maxRows, locks }: Criteria): void {
  // With its table, since a bare name would first mean a label of the select list.
  const table = sql.quoted(sql.table.name.split('.').at(-1)!);
  if (order.length > 0) sql.write(' order by ');
  sql.each(order, ', ', ([column, direction]) => sql.write(`${table}.`).name(column).write(` ${direction}`));
  if (maxRows !== undefined) sql.write(' limit ').bind(maxRows);
  // A transaction on SQLite holds the whole database.
  if (locks && sql.dialect !== 'sqlite') sql.write(' for update');
}

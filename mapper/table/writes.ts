// The SQL of a table's inserts, updates and deletes.
import type { Dialect } from '../../database/dialect';
import type { Criteria } from './criteria';
import {
  byId,
  byIds,
  byKeyOf,
  criteriaOf,
  fieldOf,
  type Filter,
  flag,
  matching,
  writeEnding,
  writeKey,
  writeWhere,
} from './filters';
import { expectation } from './misfit';
import type { TableColumn, TableModel } from './table-model';
import type { TableSql } from './table-sql';

/** Whether an insert names the column. A key cannot be NULL, so there null too asks for a generated one. */
export function isInserted({ key }: TableModel, row: object, column: TableColumn): boolean {
  const value = fieldOf(row, column);
  return value !== undefined && (value !== null || !key.includes(column));
}

/** Whether the database may choose the value of a key column. MySQL also does for a 0, if the column counts up. */
export function mayBeGenerated(table: TableModel, row: object, column: TableColumn, dialect: Dialect): boolean {
  if (!isInserted(table, row, column)) return true;
  const value = fieldOf(row, column);
  return dialect.name === 'mysql' && table.key.length === 1 && (value === 0 || value === 0n || value === '0');
}

/** A NULL where the type allows none would hide the row as if deleted, or leave it no version to compare. */
function writeField(sql: TableSql, row: object, column: TableColumn): void {
  const { softDelete, version } = sql.table;
  const value = fieldOf(row, column);
  if (value === null && !column.optional && (column === softDelete || column === version)) {
    throw sql.error(`was given null for ${column.field}, which must be ${expectation(column.type)}.`);
  }
  sql.value(column, value);
}

function writeInsert(sql: TableSql, rows: readonly object[]): void {
  const { table, dialect } = sql;
  // Left to a default that the table may lack, the flag could hide a new row.
  const flagColumn = table.softDelete?.type.kind === 'date' ? undefined : table.softDelete;
  const given = table.columns.filter(
    (column) => column === flagColumn || rows.some((row) => isInserted(table, row, column)),
  );
  sql.write(`insert into ${sql.tableName} `);
  if (given.length === 0 && dialect !== 'mysql' && rows.length === 1) return void sql.write('default values');

  const columns = given.length === 0 && dialect !== 'mysql' ? table.key : given;
  const writeValue = (row: object, column: TableColumn): unknown => {
    if (isInserted(table, row, column)) return writeField(sql, row, column);
    if (column === flagColumn) return sql.write(flag(sql, 0));
    if (dialect !== 'sqlite') return sql.write('default');
    throw sql.error(`has rows with and without ${column.field}, which SQLite cannot insert in one statement.`);
  };
  sql.write('(').each(columns, ', ', (column) => sql.name(column));
  sql.write(') values ');
  sql.each(rows, ', ', (row) => {
    sql.write('(').each(columns, ', ', (column) => writeValue(row, column));
    sql.write(')');
  });
}

export function insert(sql: TableSql): void {
  writeInsert(sql, [sql.row(sql.args[0])]);
}

export function insertBatch(sql: TableSql): void {
  const rows = sql.list(sql.args[0], 'its rows').map((row) => sql.row(row));
  if (rows.length === 0) throw sql.error('has no rows to insert.');
  writeInsert(sql, rows);
}

/** The insert of `insertOrUpdate`. On PostgreSQL, a key that someone else has just taken would abort the transaction. */
export function insertOrUpdate(sql: TableSql): void {
  insert(sql);
  if (sql.dialect !== 'postgresql') return;
  sql.write(' on conflict (').each(sql.table.key, ', ', (column) => sql.name(column));
  sql.write(') do nothing');
}

function writeSet(sql: TableSql, patch: object, candidates: readonly TableColumn[]): void {
  const { version, key, columns } = sql.table;
  const changed = candidates.filter((column) => column !== version && fieldOf(patch, column) !== undefined);
  sql.write(`update ${sql.tableName} set `);
  sql.each(changed, ', ', (column) => writeField(sql.name(column).write(' = '), patch, column));
  if (version) {
    sql.write(changed.length > 0 ? ', ' : '');
    const name = sql.quoted(version.name);
    sql.write(version.optional ? `${name} = coalesce(${name}, 0) + 1` : `${name} = ${name} + 1`);
  } else if (changed.length === 0) {
    // An empty patch changes nothing, and still tells how many rows there are. PostgreSQL may refuse to set a key.
    const any = columns.find((column) => !key.includes(column)) ?? key[0]!;
    sql.name(any).write(' = ').name(any);
  }
}

function atVersionOf(sql: TableSql, patch: object): Filter | undefined {
  const { version } = sql.table;
  if (!version) return undefined;
  const value = fieldOf(patch, version);
  if (value === null || value === undefined) {
    const remedy = 'Pass the one that you read, or use update(patch, where), which does not compare it.';
    throw sql.error(`needs the row's ${version.field}. ${remedy}`);
  }
  return () => sql.name(version).write(' = ').value(version, value);
}

export function updateById(sql: TableSql): void {
  const { columns, key } = sql.table;
  const patch = sql.row(sql.args[0]);
  const others = columns.filter((column) => !key.includes(column));
  writeSet(sql, patch, others);
  writeWhere(sql, byKeyOf(sql, patch), atVersionOf(sql, patch));
}

/** The rows that an `update` or a `delete` reaches. */
function writeReach(sql: TableSql, criteria: Criteria): void {
  const { reach, saysAll } = criteria;
  if (reach !== 'some' && !saysAll) {
    const cause = reach === 'all' ? 'its condition came out empty' : 'it looks for an empty text';
    throw sql.error(`would reach every row, because ${cause}. If that is meant, write q.all().`);
  }
  if (criteria.maxRows === undefined) return writeWhere(sql, matching(criteria));
  if (sql.dialect === 'mysql') {
    criteria.locks = false;
    writeWhere(sql, matching(criteria));
    return writeEnding(sql, criteria);
  }
  // Only MySQL has a limit for writes. The lock makes PostgreSQL test a row again that it had to wait for.
  sql.write(' where ');
  writeKey(sql);
  sql.write(' in (select ').each(sql.table.key, ', ', (column) => sql.name(column));
  sql.write(` from ${sql.tableName}`);
  writeWhere(sql, matching(criteria));
  writeEnding(sql, criteria.forUpdate());
  sql.write(')');
}

export function update(sql: TableSql): void {
  writeSet(sql, sql.row(sql.args[0]), sql.table.columns);
  writeReach(sql, criteriaOf(sql, sql.args[1]));
}

function writeDelete(sql: TableSql): void {
  const { softDelete } = sql.table;
  if (!softDelete) return void sql.write(`delete from ${sql.tableName}`);
  sql.write(`update ${sql.tableName} set `).name(softDelete).write(' = ');
  if (softDelete.type.kind === 'date') sql.value(softDelete, new Date());
  else sql.write(flag(sql, 1));
}

export function deleteById(sql: TableSql): void {
  writeDelete(sql);
  writeWhere(sql, byId(sql, sql.args[0]));
}

export function deleteByIds(sql: TableSql): void {
  writeDelete(sql);
  writeWhere(sql, byIds(sql, sql.args[0]));
}

export function deleteWhere(sql: TableSql): void {
  writeDelete(sql);
  writeReach(sql, criteriaOf(sql, sql.args[0]));
}

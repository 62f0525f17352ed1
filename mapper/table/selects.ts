// The SQL of a table's selects.
import type { Criteria } from './criteria';
import { byId, byIds, criteriaOf, matching, writeEnding, writeWhere } from './filters';
import type { TableModel } from './table-model';
import { TableSql } from './table-sql';
import type { Syntax } from '../../database/sql/syntax';

const selectLists = new WeakMap<TableModel, Map<string | undefined, string>>();

function selectListOf(sql: TableSql): string {
  const items = sql.table.columns.map(({ name, field }) =>
    name === field ? sql.quoted(name) : `${sql.quoted(name)} as ${sql.quoted(field)}`,
  );
  return `select ${items.join(', ')} from ${sql.tableName}`;
}

function writeSelect(sql: TableSql): void {
  const { table, dialect } = sql;
  if (!selectLists.has(table)) selectLists.set(table, new Map());
  const byDialect = selectLists.get(table)!;
  if (!byDialect.has(dialect)) byDialect.set(dialect, selectListOf(sql));
  sql.write(byDialect.get(dialect)!);
}

/** The select of every column, as a database can be asked to prepare it. */
export function selectAll(table: TableModel, syntax: Syntax): string {
  return selectListOf(new TableSql(table, table.name, undefined, syntax));
}

function writeRows(sql: TableSql, criteria: Criteria): void {
  writeSelect(sql);
  writeWhere(sql, matching(criteria));
  writeEnding(sql, criteria);
}

function writeCount(sql: TableSql, criteria: Criteria): void {
  if (criteria.maxRows === undefined && !criteria.locks) {
    sql.write(`select count(*) from ${sql.tableName}`);
    return writeWhere(sql, matching(criteria));
  }
  sql.write(`select count(*) from (select 1 as one from ${sql.tableName}`);
  writeWhere(sql, matching(criteria));
  writeEnding(sql, criteria);
  sql.write(') counted');
}

function atMost(count: number, criteria: Criteria): Criteria {
  return criteria.limit(Math.min(count, criteria.maxRows ?? count));
}

export function selectById(sql: TableSql): void {
  writeSelect(sql);
  writeWhere(sql, byId(sql, sql.args[0]));
}

export function selectByIds(sql: TableSql): void {
  writeSelect(sql);
  writeWhere(sql, byIds(sql, sql.args[0]));
}

/** A second row is enough to know that there are too many. */
export function selectOne(sql: TableSql): void {
  writeRows(sql, atMost(2, criteriaOf(sql, sql.args[0])));
}

export function selectList(sql: TableSql): void {
  writeRows(sql, criteriaOf(sql, sql.args[0], true));
}

/** Without the key in the order, a row could show on two pages or on none. */
export function selectPage(sql: TableSql): void {
  const criteria = criteriaOf(sql, sql.args[0], true);
  const unordered = sql.table.key.filter((column) => !criteria.order.some(([ordered]) => ordered === column));
  writeRows(sql, criteria.orderByAsc(...unordered.map(({ field }) => field)));
}

export function selectCount(sql: TableSql): void {
  writeCount(sql, criteriaOf(sql, sql.args[0], true));
}

export function exists(sql: TableSql): void {
  writeCount(sql, atMost(1, criteriaOf(sql, sql.args[0])));
}

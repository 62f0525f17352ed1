import type { Dialect } from '../dialect';
import type { Query } from '../query';
import { keyedWriteOf, type TableColumn } from '../sql/returning';
import { sqlCache } from '../sql/sql-cache';
import type { Lookup } from './postgres-columns';

const MAX_STATEMENTS = 1000;

/** A table's own key is the generated part of its primary key, or else all of it, or else any generated column. */
async function columnsOfTable(table: string, lookUp: Lookup): Promise<TableColumn[]> {
  const rows = await lookUp(`
    select attname,
      attidentity <> '' or coalesce(pg_get_expr(adbin, adrelid) like 'nextval(%', false),
      coalesce(attnum = any (indkey), false)
    from pg_catalog.pg_attribute
      left join pg_catalog.pg_attrdef on adrelid = attrelid and adnum = attnum
      left join pg_catalog.pg_index on indrelid = attrelid and indisprimary
    where attrelid = to_regclass(E'${table.replace(/['\\]/g, '\\$&')}') and attnum > 0 and not attisdropped
    order by attnum`);
  const generated = rows.filter(([, isGenerated]) => isGenerated === 't');
  const primary = rows.filter(([, , isPrimary]) => isPrimary === 't');
  const key = [generated.filter((row) => primary.includes(row)), primary, generated].find(({ length }) => length > 0);
  return rows.map((row) => ({ name: String(row[0]), isKey: key?.includes(row) ?? false }));
}

function keyOf({ keyColumns, keyProperties, sql }: Query): string {
  return `${keyColumns?.join()} ${keyProperties?.join()} ${sql}`;
}

/** Adds a RETURNING clause to writes that ask for generated keys. */
export class PostgresKeys {
  readonly #statements = sqlCache<string>(MAX_STATEMENTS);
  readonly #dialect: Dialect;

  constructor(dialect: Dialect) {
    this.#dialect = dialect;
  }

  /** Gives nothing if the table has to be looked at. */
  known(query: Query): string | undefined {
    return this.#statements.get(keyOf(query));
  }

  async withReturning(query: Query, lookUp: Lookup): Promise<string> {
    const key = keyOf(query);
    let sql = this.#statements.get(key);
    if (sql !== undefined) return sql;
    const write = keyedWriteOf(query, this.#dialect.syntax);
    sql = write
      ? write.withReturning(await columnsOfTable(write.table.map(({ text }) => text).join('.'), lookUp))
      : query.sql;
    if (sql !== undefined) this.#statements.set(key, sql);
    return sql ?? query.sql;
  }

  /** Call after an error that a change of the schema can cause. */
  forget(): void {
    this.#statements.clear();
  }
}

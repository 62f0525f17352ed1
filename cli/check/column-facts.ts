// Asks the catalogue what it knows of the table column behind a select's column.
import type { DataSource } from '../../database/data-source';
import type { Dialect } from '../../database/dialect';
import type { Column } from '../../database/query';
import { tokensOf, unquoted } from '../../database/sql/tokens';

export interface ColumnFacts {
  readonly table: string;
  readonly name: string;
  /** As the database spells it, in lower case: `bigint(20)`, `character varying(10)`. */
  readonly type: string;
  /** Undefined for a column that is computed, or a view's: the catalogue calls those nullable whatever they hold. */
  readonly isNullable: boolean | undefined;
  /** The values of an enum. */
  readonly members: readonly string[] | undefined;
}

/** For each column of a table: what `origin.column` calls it, table, name, type, `yes`, `no` or null, and an enum's members. */
const QUERIES: Record<Dialect['name'], string> = {
  mysql: `select column_name, c.table_name, column_name, column_type,
      case when table_type not like '%VIEW' and extra not regexp 'VIRTUAL|STORED' then lower(is_nullable) end,
      case when data_type = 'enum' then column_type end
    from information_schema.columns c, information_schema.tables t
    where c.table_schema = ? and c.table_name = ? and t.table_schema = ? and t.table_name = ?`,
  postgresql: `select attnum, relname, attname, format_type(coalesce(nullif(typbasetype, 0), atttypid), greatest(atttypmod, typtypmod)),
      case when attnotnull or typnotnull then 'no' when relkind in ('r', 'p') and attgenerated = '' then 'yes' end,
      (select string_agg('''' || replace(enumlabel, '''', '''''') || '''', ',' order by enumsortorder) from pg_enum where enumtypid = atttypid)
    from pg_attribute join pg_class c on c.oid = attrelid join pg_type t on t.oid = atttypid where attrelid = ?::text::oid`,
  sqlite: `select info.name, list.name, info.name, info.type,
      case when "notnull" or pk then 'no' when list.type = 'table' and hidden = 0 then 'yes' end, null
    from pragma_table_list list, pragma_table_xinfo(list.name, list.schema) info where list.schema = ? and list.name = ?`,
};

export class Catalogue {
  readonly #source: DataSource;
  readonly #tables = new Map<string, Promise<Map<string, ColumnFacts>>>();

  constructor(source: DataSource) {
    this.#source = source;
  }

  /** Undefined for an expression. */
  async factsOf({ origin }: Column): Promise<ColumnFacts | undefined> {
    if (!origin) return undefined;
    const key = JSON.stringify(origin.table);
    if (!this.#tables.has(key)) this.#tables.set(key, this.#read(origin.table));
    return (await this.#tables.get(key)!).get(origin.column.toLowerCase());
  }

  async #read(table: readonly string[]): Promise<Map<string, ColumnFacts>> {
    const { name: dialect, syntax } = this.#source.dialect;
    const sql = QUERIES[dialect];
    const placeholders = [...sql.matchAll(/\?/g)].map(({ index }) => index);
    const values = placeholders.map((_, index) => table[index % table.length]);
    const { resultSets } = await this.#source.execute({ id: 'Reading the schema', sql, placeholders, values });
    const entries = (resultSets[0]?.rows ?? []).map((row): [string, ColumnFacts] => {
      const [key = '', owner = '', name = '', type = '', nullable, list] = (row as (string | Buffer | null)[]).map(
        (raw) => raw?.toString(),
      );
      const members =
        list === undefined
          ? list
          : tokensOf(list, syntax)
              .filter(({ kind }) => kind === 'string')
              .map(unquoted);
      const isNullable = nullable === undefined ? nullable : nullable === 'yes';
      return [key.toLowerCase(), { table: owner, name, type: type.toLowerCase(), isNullable, members }];
    });
    return new Map(entries);
  }
}

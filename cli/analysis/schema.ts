import type { DataSource } from '../../database/data-source';
import type { Dialect } from '../../database/dialect';
import { type ColumnType, plainQuery } from '../../database/query';
import { quoteName } from '../../database/sql/quote-name';
import { groupBy } from '../../support';

export interface TableColumn {
  readonly name: string;
  readonly type: ColumnType;
  readonly isNullable: boolean;
  readonly hasDefault: boolean;
  /** The database numbers it. */
  readonly isSerial: boolean;
  /** It is computed from other columns, and cannot be written. */
  readonly isComputed: boolean;
}

export interface Table {
  readonly name: string;
  readonly isView: boolean;
  readonly columns: readonly TableColumn[];
  readonly primaryKey: readonly string[];
  /** The primary key and the unique ones. */
  readonly keys: readonly (readonly string[])[];
}

/**
 * `tables` gives the name and whether it is a view. For one table, `columns` gives name, nullable, has a default,
 * serial, computed, and boolean in all but type; `keys` gives index, column and whether it is the primary key.
 */
const CATALOGS: Record<Dialect['name'], Record<'tables' | 'columns' | 'keys', string>> = {
  mysql: {
    tables: `select table_name, table_type like '%VIEW' from information_schema.tables where table_schema = database()`,
    columns: `select column_name, is_nullable = 'YES', coalesce(column_default, 'NULL') <> 'NULL', extra like '%auto_increment%',
        extra like '%VIRTUAL%' or extra like '%STORED%', column_type like 'tinyint(1)%'
      from information_schema.columns where table_schema = database() and table_name = ? order by ordinal_position`,
    keys: `select index_name, column_name, index_name = 'PRIMARY' from information_schema.statistics
      where table_schema = database() and table_name = ? and non_unique = 0 order by seq_in_index`,
  },
  postgresql: {
    tables: `select relname, relkind in ('v', 'm') from pg_class where relkind in ('r', 'p', 'f', 'v', 'm')
      and pg_table_is_visible(oid) and relnamespace <> 'pg_catalog'::regnamespace`,
    columns: `select attname, not attnotnull, atthasdef,
        attidentity <> '' or coalesce(pg_get_expr(adbin, adrelid) like 'nextval(%', false), attgenerated <> '', false
      from pg_attribute left join pg_attrdef on adrelid = attrelid and adnum = attnum
      where attrelid = quote_ident(?)::regclass and attnum > 0 and not attisdropped order by attnum`,
    keys: `select indexrelid::text, attname, indisprimary
      from pg_index cross join unnest(indkey) with ordinality as part (number, place)
      left join pg_attribute on attrelid = indrelid and attnum = number
      where indrelid = quote_ident(?)::regclass and indisunique and indpred is null and place <= indnkeyatts order by place`,
  },
  sqlite: {
    tables: `select name, type = 'view' from sqlite_master where type in ('table', 'view') and name not glob 'sqlite_*'`,
    columns: `select name, not "notnull" and not pk, dflt_value is not null,
        pk and lower(type) = 'integer' and sum(pk) over () = 1, hidden > 1, false
      from pragma_table_xinfo(?) where hidden <> 1 order by cid`,
    keys: `with wanted (name) as (select ?)
      select '', info.name, true, pk as place from wanted, pragma_table_info(wanted.name) info where pk
      union all select list.name, info.name, false, seqno
      from wanted, pragma_index_list(wanted.name) list, pragma_index_info(list.name) info where "unique" and not partial
      order by place`,
  },
};

const isSet = (flag: unknown): boolean => Number(flag) === 1;

/** The tables that a connection sees without naming a schema. Each is read when it is first asked for. */
export class Schema {
  readonly #source: DataSource;
  readonly #tables = new Map<string, Promise<Table | undefined>>();
  #list: Promise<unknown[][]> | undefined;

  constructor(source: DataSource) {
    this.#source = source;
  }

  async names(): Promise<string[]> {
    return (await this.#listed()).map(([name]) => String(name));
  }

  /** In any letter case. */
  table(name: string): Promise<Table | undefined> {
    if (!this.#tables.has(name)) this.#tables.set(name, this.#read(name));
    return this.#tables.get(name)!;
  }

  quote(name: string): string {
    return quoteName(name, this.#source.dialect.name);
  }

  #listed(): Promise<unknown[][]> {
    this.#list ??= this.#rows('tables');
    return this.#list;
  }

  async #read(wanted: string): Promise<Table | undefined> {
    const list = await this.#listed();
    const found =
      list.find(([name]) => name === wanted) ??
      list.find(([name]) => String(name).toLowerCase() === wanted.toLowerCase());
    if (!found) return undefined;
    const name = String(found[0]);
    const described = await this.#source.describe(plainQuery(`Reading ${name}`, `select * from ${this.quote(name)}`));
    const columns = (await this.#rows('columns', name)).map(([column, ...flags]): TableColumn => {
      const [isNullable = true, hasDefault = false, isSerial = false, isComputed = false, isBoolean] = flags.map(isSet);
      const type = isBoolean ? 'boolean' : (described.find(({ label }) => label === column)?.type ?? 'any');
      return { name: String(column), type, isNullable, hasDefault, isSerial, isComputed };
    });
    const indexes = [...groupBy(await this.#rows('keys', name), ([index]) => index).values()];
    const namesOf = (parts: unknown[][] = []): string[] => parts.map(([, column]) => String(column));
    const primaryKey = namesOf(indexes.find(([first]) => isSet(first![2])));
    return { name, isView: isSet(found[1]), columns, primaryKey, keys: indexes.map(namesOf) };
  }

  async #rows(kind: 'tables' | 'columns' | 'keys', ...values: string[]): Promise<unknown[][]> {
    const sql = CATALOGS[this.#source.dialect.name][kind];
    const placeholders = values.map(() => sql.indexOf('?'));
    const [result] = (await this.#source.execute({ id: 'Reading the schema', sql, placeholders, values })).resultSets;
    const decoders = result?.columns.map(({ decode }) => decode) ?? [];
    return (result?.rows ?? []).map((row) =>
      row.map((raw, at) => (raw !== null && decoders[at] ? decoders[at](raw) : raw)),
    );
  }
}

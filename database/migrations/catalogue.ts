// What each database is asked about its schemas. A `?` stands for the schema's name, and in `table` a second for the table's.
import type { Dialect } from '../dialect';

interface Catalogue {
  /** The current schema, the database and the user. */
  readonly place: string;
  /** A row if the schema exists. */
  readonly schema: string;
  /** A row if the table exists. */
  readonly table: string;
  /** The names of what the user has made in the schema. */
  readonly contents: string;
}

const notOfExtension = (oid: string): string =>
  `NOT EXISTS (SELECT 1 FROM pg_catalog.pg_depend WHERE objid = ${oid} AND deptype = 'e')`;

export const CATALOGUES: Readonly<Record<Dialect['name'], Catalogue>> = {
  postgresql: {
    // There is no current schema for as long as the one that the URL names has not been created.
    place: `SELECT coalesce(current_schema(), nullif(btrim(split_part(current_setting('search_path'), ',', 1), '" '), '$user')),
      current_database(), current_user`,
    schema: 'SELECT 1 FROM pg_catalog.pg_namespace WHERE nspname = ?',
    table: 'SELECT 1 FROM pg_catalog.pg_tables WHERE schemaname = ? AND tablename = ?',
    contents: `SELECT made.name FROM pg_catalog.pg_namespace n JOIN (
        SELECT relname AS name, relnamespace AS owner, oid FROM pg_catalog.pg_class WHERE relkind IN ('r', 'p', 'v', 'm', 'S')
        UNION ALL SELECT typname, typnamespace, oid FROM pg_catalog.pg_type WHERE typtype IN ('e', 'd', 'r')
        UNION ALL SELECT proname, pronamespace, oid FROM pg_catalog.pg_proc
      ) made ON made.owner = n.oid WHERE n.nspname = ? AND ${notOfExtension('made.oid')}`,
  },
  mysql: {
    place: "SELECT database(), database(), substring_index(user(), '@', 1)",
    schema: 'SELECT 1 FROM information_schema.schemata WHERE schema_name = ?',
    table: 'SELECT 1 FROM information_schema.tables WHERE table_schema = ? AND table_name = ?',
    contents: `SELECT table_name FROM information_schema.tables WHERE table_schema = ?
      UNION ALL SELECT routine_name FROM information_schema.routines WHERE routine_schema = ?`,
  },
  sqlite: {
    place: "SELECT 'main', 'main', ''",
    schema: 'SELECT 1 FROM pragma_database_list WHERE name = ?',
    table: "SELECT 1 FROM pragma_table_list WHERE schema = ? AND name = ? COLLATE NOCASE AND type = 'table'",
    contents: "SELECT name FROM pragma_table_list WHERE schema = ? AND name NOT GLOB 'sqlite_*'",
  },
};

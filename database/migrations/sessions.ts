import type { Dialect } from '../dialect';
import { promised } from '../driver';
import { connectError } from '../pool/pool-errors';
import type { PooledDataSource } from '../pooled-data-source';
import { plainQuery, type QueryResult } from '../query';
import { quoteName } from '../sql/quote-name';
import { CATALOGUES } from './catalogue';
import { MigrationError } from './migration-error';
import type { MigrationOptions } from './options';
import { Sql } from './sql';

/** Where the migrations run, as the server tells it. */
export interface Place {
  readonly dialect: Dialect['name'];
  /** It holds the history, and what a migration makes without naming a schema. */
  readonly schema: string;
  readonly database: string;
  readonly user: string;
  readonly isGalera: boolean;
}

const HOLDER = 'The migrations';

async function initialize({ connection }: Sql, { initSqls }: MigrationOptions): Promise<void> {
  for (const text of initSqls) {
    await promised<QueryResult>((done) => connection.execute(plainQuery('spring.flyway.init-sqls', text), done));
  }
}

async function askPlace(sql: Sql, options: MigrationOptions): Promise<Place> {
  const dialect = sql.dialect.name;
  await initialize(sql, options);
  const [[current, database, user] = []] = (await sql.rows(CATALOGUES[dialect].place)) as (string | null)[][];
  const schema = options.defaultSchema ?? options.schemas[0] ?? current;
  if (!schema) {
    throw new MigrationError('The connection is in no schema. Name one in the URL, or in spring.flyway.schemas.');
  }
  if (dialect === 'sqlite' && [schema, ...options.schemas].some((name) => name !== 'main')) {
    throw new MigrationError('SQLite has only the schema main. Remove spring.flyway.schemas and default-schema.');
  }
  const wsrep = dialect === 'mysql' ? await sql.rows("SHOW VARIABLES LIKE 'wsrep_on'") : [];
  return { dialect, schema, database: database ?? schema, user: user ?? '', isGalera: wsrep[0]?.[1] === 'ON' };
}

/** Gives each piece of work a session of its own, so that what a migration sets reaches nothing after it. */
export class Sessions {
  readonly #source: PooledDataSource;
  readonly #options: MigrationOptions;

  private constructor(
    source: PooledDataSource,
    options: MigrationOptions,
    readonly place: Place,
  ) {
    this.#source = source;
    this.#options = options;
  }

  static async on(source: PooledDataSource, options: MigrationOptions): Promise<Sessions> {
    const place = await source.borrowOnce(HOLDER, (raw) => askPlace(new Sql(raw, source.dialect), options));
    return new Sessions(source, options, place);
  }

  /** Whether other processes can migrate the database too. */
  get isShared(): boolean {
    const { address, singleWriter } = this.#source.primary.driver;
    return this.place.dialect !== 'sqlite' || (singleWriter !== undefined && address !== 'sqlite::memory:');
  }

  /** A name in the schema of the history. */
  qualified(name: string): string {
    const { schema, dialect } = this.place;
    return `${quoteName(schema, dialect)}.${quoteName(name, dialect)}`;
  }

  use<T>(work: (sql: Sql) => Promise<T>): Promise<T> {
    return this.#source.borrowOnce(HOLDER, async (connection) => {
      const sql = new Sql(connection, this.#source.dialect);
      await initialize(sql, this.#options);
      // Otherwise this node may not yet have what the last holder of the lock wrote on another.
      if (this.place.isGalera) await sql.run('SET SESSION wsrep_sync_wait = 15');
      return work(sql);
    });
  }

  /** Makes the schema that the options name the current one. */
  async enterSchema(sql: Sql): Promise<void> {
    const { schema, dialect } = this.place;
    if (this.#options.defaultSchema === undefined && this.#options.schemas.length === 0) return;
    if (dialect === 'mysql') await sql.run(`USE ${quoteName(schema, dialect)}`);
    if (dialect !== 'postgresql') return;
    const path = [quoteName(schema), await sql.value('SHOW search_path')].filter(Boolean).join(', ');
    await sql.run("SELECT pg_catalog.set_config('search_path', ?, false)", path);
  }

  /** A connection that the pool does not count, since a pool of one has to serve the migrations. The caller closes it. */
  async openAside(): Promise<Sql> {
    const { driver } = this.#source.primary;
    try {
      return new Sql(await driver.connect(() => undefined), driver.dialect);
    } catch (error) {
      throw connectError(driver, error);
    }
  }
}

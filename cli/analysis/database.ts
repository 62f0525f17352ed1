import { namesDatabase, readDataSourceOptions } from '../../autoconfig/data-source/data-source-properties';
import { migrationsOf } from '../../autoconfig/data-source/sql-migrations';
import { runSqlScripts } from '../../autoconfig/data-source/sql-scripts';
import { openMigrator } from '../../autoconfig/migrations/run-migrations';
import type { Environment } from '../../container/environment/environment';
import { createDataSource } from '../../database/create-data-source';
import type { DataSource } from '../../database/data-source';
import type { DataSourceOptions } from '../../database/data-source-options';
import { DataAccessError, DataAccessResourceFailureError } from '../../database/errors';
import type { Column, Query } from '../../database/query';
import { splitQuery } from '../../database/sql/split-statements';
import { keyword, tokensOf } from '../../database/sql/tokens';
import { isSqlite, namesMemory } from '../../database/url/in-memory';
import { toCall } from '../../mapper/executor/call-syntax';
import type { BoundSql } from '../../mapper/sql/bound-sql';
import { ConfigurationError } from '../../support';
import { NO_DATABASE } from '../command';
import { Schema } from './schema';
import type { ParsedBody } from './statement-body';

/** Whether these are sound depends on what has run before them, and SQLite runs a PRAGMA as it prepares it. */
const UNPREPARED =
  /^(create|alter|drop|truncate|rename|comment|grant|revoke|set|use|pragma|attach|detach|explain|(un)?lock|begin|do)$/;

/** A database that statements are prepared on, and never run. */
export class Database {
  readonly source: DataSource;
  readonly schema: Schema;

  constructor({ url = '', ...options }: DataSourceOptions) {
    // Opened for writing, an SQLite file would be created if it is missing, and have its journal mode changed.
    const isFile = isSqlite(url) && !namesMemory(url);
    const readOnly = `${url.replace(/(?<=[?&])mode=\w+/, '')}${url.includes('?') ? '&' : '?'}mode=ro`;
    this.source = createDataSource({ ...options, url: isFile ? readOnly : url, replicas: undefined });
    this.schema = new Schema(this.source);
  }

  /** Gives the columns of the first statement in the text, or the database's complaint. */
  async prepare(
    body: ParsedBody,
    bound: BoundSql,
    values = bound.values,
  ): Promise<readonly Column[] | DataAccessError> {
    const { syntax } = this.source.dialect;
    const query: Query = { id: body.context.statementId, sql: bound.sql, placeholders: bound.placeholders, values };
    const results: (readonly Column[])[] = [];
    try {
      for (const part of splitQuery(body.isCall ? toCall(query, bound.mappings) : query, syntax)) {
        // What follows may need the table or the setting that this one makes.
        if (UNPREPARED.test(keyword(tokensOf(part.sql, syntax, 1)[0]))) break;
        results.push(await this.source.describe(part));
      }
      return results[0] ?? [];
    } catch (error) {
      if (error instanceof DataAccessError && !(error instanceof DataAccessResourceFailureError)) return error;
      throw error;
    }
  }
}

function configuredTargets(environment: Environment | undefined): DataSourceOptions[] {
  const root = environment?.settings.at('spring.datasource');
  if (!root || !namesDatabase(root)) throw new ConfigurationError(NO_DATABASE);
  const options = readDataSourceOptions(root);
  if (!options.dynamic) return [options];
  const { datasource, primary = 'master' } = options.dynamic;
  const isPrimary = ([name]: [string, unknown]): number => Number(name === primary);
  return Object.entries(datasource)
    .sort((a, b) => isPrimary(b) - isPrimary(a))
    .map(([, target]) => target);
}

/** The migrations run on `source` whatever `spring.flyway.url` says, since that may name a real database. */
async function buildSchema(environment: Environment, source: DataSource): Promise<void> {
  const setUp = migrationsOf(environment);
  if (setUp.flyway.at('enabled').boolean()) await (await openMigrator(setUp, source)).migrate();
  await runSqlScripts(environment, source);
}

/**
 * Connects for as long as `work` runs: to the URL or, when that is empty, to those of `spring.datasource`, the primary
 * first. An embedded database gets its schema from the migrations and `spring.sql.init`, as it does at start-up.
 */
export async function withDatabases<T>(
  url: string | undefined,
  environment: Environment | undefined,
  work: (databases: readonly Database[]) => Promise<T>,
): Promise<T> {
  const given = url ? [{ url }] : [];
  const targets = url === '' ? configuredTargets(environment) : given;
  const databases = targets.map((target) => new Database(target));
  try {
    for (const { source } of databases) await source.checkConnection();
    if (environment && namesMemory(targets[0]?.url ?? '')) await buildSchema(environment, databases[0]!.source);
    return await work(databases);
  } finally {
    await Promise.all(databases.map(({ source }) => source.close()));
  }
}

import type { Setting } from '../../container/environment/setting';
import { createDataSource } from '../../database/create-data-source';
import type { DataSource } from '../../database/data-source';
import type { DataSourceOptions } from '../../database/data-source-options';
import { log } from '../../database/migrations/log';
import { Migrator } from '../../database/migrations/migrator';
import { namesMemory } from '../../database/url/in-memory';
import type { Classpath } from '../../support';
import { findMigrationFiles } from './find-migrations';
import { checkFlywayKeys } from './flyway-keys';
import { readMigrationOptions } from './flyway-properties';

/** The migrations of one application. */
export interface MigrationSetUp {
  readonly classpath: Classpath;
  /** The keys of `spring.flyway`. */
  readonly flyway: Setting;
  /** The application's own database, where that is known. */
  readonly datasource: () => DataSourceOptions | undefined;
}

/** Whether a URL in memory is the application's database depends on its data source. */
export function hasOwnDatabase(flyway: Setting): boolean {
  const url = flyway.at('url').string();
  return url !== undefined && !namesMemory(url);
}

/** Of named data sources, the primary one. */
function primaryOf({ dynamic, ...shared }: DataSourceOptions): DataSourceOptions {
  if (!dynamic) return shared;
  const { datasource, primary = 'master' } = dynamic;
  return { ...shared, ...(datasource[primary] ?? Object.values(datasource)[0]) };
}

/** How migrations connect, where `url` or `user` gives them a login of their own. */
function ownLogin({ flyway, datasource }: MigrationSetUp): DataSourceOptions | undefined {
  const url = flyway.at('url').string();
  const username = flyway.at('user').string();
  const password = flyway.at('password').text() || undefined;
  if (url === undefined && username === undefined && password === undefined) return undefined;
  const shared = primaryOf(datasource() ?? {});
  if (url === undefined && shared.url === undefined) {
    throw flyway.error('has a login but no url, and spring.datasource names no database. Set spring.flyway.url.');
  }
  const hasLogin = username !== undefined || /\/\/[^/]*@|[?&]user=/.test(url ?? '');
  const login = hasLogin
    ? { username, password }
    : { username: shared.username, password: password ?? shared.password };
  return { url: url ?? shared.url, ssl: shared.ssl, ...login };
}

/** Spring takes `{vendor}` from the URL. The other name of the same family serves where there is no such folder. */
function vendorsOf({ dialect }: DataSource, { flyway, datasource }: MigrationSetUp): string[] {
  if (dialect.name !== 'mysql') return [dialect.name];
  const url = flyway.at('url').string() ?? primaryOf(datasource() ?? {}).url ?? '';
  return /^(?:jdbc:)?mariadb:/i.test(url) ? ['mariadb', 'mysql'] : ['mysql', 'mariadb'];
}

export async function openMigrator(setUp: MigrationSetUp, dataSource: DataSource): Promise<Migrator> {
  checkFlywayKeys(setUp.flyway);
  const options = readMigrationOptions(setUp.flyway);
  const files = await findMigrationFiles(setUp, setUp.flyway, vendorsOf(dataSource, setUp));
  return Migrator.open(dataSource.resolve(), files, options);
}

/** No second data source can reach a database in memory, so two such URLs can only mean the application's. */
function openOwn(login: DataSourceOptions, applicationDataSource: () => DataSource): DataSource | undefined {
  if (namesMemory(login.url!)) {
    if (applicationDataSource().resolve().primary.driver.address === 'sqlite::memory:') return undefined;
    const problem = 'The migrations run on a database in memory, which is then discarded';
    log.log('warn', `${problem}. To migrate that of the application, correct or remove spring.flyway.url.`);
  }
  return createDataSource(login);
}

/** Works on the database of `spring.flyway`'s own login if it has one, and else on the application's. */
export async function withMigrator<T>(
  setUp: MigrationSetUp,
  applicationDataSource: () => DataSource,
  work: (migrator: Migrator) => Promise<T>,
): Promise<T> {
  const login = ownLogin(setUp);
  const own = login && openOwn(login, applicationDataSource);
  try {
    return await work(await openMigrator(setUp, own ?? applicationDataSource()));
  } finally {
    await own?.close();
  }
}

/** What start-up does. */
export async function runMigrations(setUp: MigrationSetUp, applicationDataSource: () => DataSource): Promise<void> {
  const { applied, version } = await withMigrator(setUp, applicationDataSource, (migrator) =>
    migrator.migrate(({ file }) => log.log('info', `Applying ${file}`)),
  );
  log.log(applied.length > 0 ? 'info' : 'debug', describeVersion(version));
}

export function describeVersion(version: string | undefined): string {
  return version === undefined ? 'The schema has no version yet.' : `The schema is at version ${version}.`;
}

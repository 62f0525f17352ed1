import { migrationsOf } from '../../autoconfig/data-source/sql-migrations';
import { type MigrationSetUp, openMigrator, withMigrator } from '../../autoconfig/migrations/run-migrations';
import { createDataSource } from '../../database/create-data-source';
import type { DataSource } from '../../database/data-source';
import type { Migrator } from '../../database/migrations/migrator';
import { ConfigurationError, didYouMean, splitList } from '../../support';
import { APP_OPTION, type Command, databaseOption, NO_DATABASE, PROFILES_OPTION, UsageError } from '../command';
import { locateProject } from '../project/find-project';
import { projectConfig } from '../project/project-config';
import { type Action, ACTIONS, migrate } from './actions';

const options = {
  database: databaseOption('The database to work on'),
  json: { help: 'With info: print the list as JSON' },
  profiles: PROFILES_OPTION,
  app: APP_OPTION,
};

function actionOf([name, extra]: readonly string[], json: boolean): Action {
  const names = Object.keys(ACTIONS);
  if (name !== undefined && !names.includes(name)) {
    throw new UsageError(`There is no action ${name}. They are ${names.join(', ')}.${didYouMean(name, names)}`);
  }
  if (extra !== undefined) throw new UsageError(`The argument ${extra} is not expected.`);
  if (json && name !== 'info') throw new UsageError('--json goes only with info.');
  return name === undefined ? migrate : ACTIONS[name]!;
}

/** A URL on the command line wins over `spring.flyway.url` too. */
async function onDatabase(
  setUp: MigrationSetUp,
  url: string | undefined,
  work: (migrator: Migrator) => Promise<void>,
): Promise<void> {
  let source: DataSource | undefined;
  const open = (): DataSource => {
    const given = url ? { url } : setUp.datasource();
    if (!given) throw new ConfigurationError(NO_DATABASE);
    source ??= createDataSource(given);
    return source;
  };
  try {
    if (url) await work(await openMigrator({ ...setUp, datasource: () => ({ url }) }, open()));
    else await withMigrator(setUp, open, work);
  } finally {
    await source?.close();
  }
}

export const command: Command<typeof options> = {
  operands: `[${Object.keys(ACTIONS).join(' | ')}]`,
  options,
  async run({ operands, options: { database, json = false, profiles, app }, terminal: { out, err } }) {
    const action = actionOf(operands, json);
    const config = projectConfig(locateProject(app).folder);
    const environment = await config.environment(profiles === undefined ? undefined : splitList(profiles));
    for (const file of config.unread) {
      const problem = `${file} is a program, which this command does not run`;
      if (!database) throw new ConfigurationError(`${problem}, so it cannot know the database. Give --database URL.`);
      err.line(`${err.style('yellow', 'warning')} ${problem}, so what it sets under spring.flyway is not heeded.`);
    }
    await onDatabase(migrationsOf(environment), database, (migrator) => action(migrator, out, json));
    return 0;
  },
};

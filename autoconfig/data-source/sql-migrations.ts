import type { Environment } from '../../container/environment/environment';
import type { Setting } from '../../container/environment/setting';
import { log } from '../log';
import type { MigrationSetUp } from '../migrations/run-migrations';
import { namesDatabase, readDataSourceOptions } from './data-source-properties';

/** Spring Boot needs no `enabled`, so a configuration that comes from there may lack it. */
export function migratesAtStartUp(flyway: Setting): boolean {
  const enabled = flyway.at('enabled').boolean();
  if (enabled === undefined && flyway.isSet) {
    log.log(
      'warn',
      `${flyway.place} has no effect at start-up, since its key enabled is not set. Set it to true or false.`,
    );
  }
  return enabled === true;
}

export function migrationsOf({ classpath, settings }: Environment): MigrationSetUp {
  const root = settings.at('spring.datasource');
  const datasource: MigrationSetUp['datasource'] = () =>
    namesDatabase(root) ? readDataSourceOptions(root) : undefined;
  return { classpath, flyway: settings.at('spring.flyway'), datasource };
}

/** Loaded only by those who migrate. */
export function loadMigrations(): typeof import('../migrations/run-migrations') {
  return require('../migrations/run-migrations') as typeof import('../migrations/run-migrations');
}

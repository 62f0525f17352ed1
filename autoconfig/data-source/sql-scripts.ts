import type { Environment } from '../../container/environment/environment';
import type { Setting } from '../../container/environment/setting';
import { oneOf } from '../../container/environment/text-formats';
import type { DataSource } from '../../database/data-source';
import { runScript } from '../../database/run-script';
import { readScript } from '../../database/script/read-script';
import { findResources, type Resource } from '../../support';
import { findAll, locationsIn } from '../locations';
import { log } from '../log';
import { warnOfUnknownKeys, warnOfUnsupportedKeys } from '../unknown-keys';

const KEYS = ['mode', 'schema-locations', 'data-locations', 'platform', 'separator', 'continue-on-error', 'encoding'];
const SAME_USER = 'Scripts run as the user of the data source.';
const UNSUPPORTED = { username: SAME_USER, password: SAME_USER, enabled: 'It is now spring.sql.init.mode.' };

async function scriptsOf(environment: Environment, init: Setting, kind: string): Promise<Resource[]> {
  const locations = init.at(`${kind}-locations`);
  if (locations.isSet) return findAll(environment, locationsIn(locations));
  const platform = init.at('platform').string() ?? 'all';
  const names = [`${kind}-${platform}.sql`, `${kind}.sql`];
  return (await Promise.all(names.map((name) => findResources(environment, name)))).flat();
}

function isEmbedded(dataSource: DataSource): boolean {
  return dataSource.resolve().primary.driver.address === 'sqlite::memory:';
}

/** Does what `spring.sql.init` says. */
export async function runSqlScripts(environment: Environment, dataSource: DataSource): Promise<void> {
  const init = environment.settings.at('spring.sql.init');
  warnOfUnknownKeys(init, [...KEYS, ...Object.keys(UNSUPPORTED)]);
  warnOfUnsupportedKeys(init, UNSUPPORTED);
  const mode = init.at('mode').as(oneOf(['embedded', 'always', 'never'])) ?? 'embedded';
  if (mode === 'never' || (mode === 'embedded' && !isEmbedded(dataSource))) return;

  const options = { separator: init.at('separator').text(), continueOnError: init.at('continue-on-error').boolean() };
  const schema = await scriptsOf(environment, init, 'schema');
  const data = await scriptsOf(environment, init, 'data');
  // All are read before any runs, so that a bad second file does not leave the database half set up.
  const encoding = init.at('encoding').string();
  const scripts = [...schema, ...data].map(({ file, bytes }) =>
    readScript(file, bytes, dataSource.dialect.name, encoding),
  );
  for (const script of scripts) {
    log.log('debug', `Running ${script.file}`);
    await runScript(dataSource, script, options);
  }
}

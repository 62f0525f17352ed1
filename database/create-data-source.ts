import { ConfigurationError } from '../support';
import type { DataSource } from './data-source';
import type { DataSourceOptions, PasswordFunction } from './data-source-options';
import { Shutdown } from './pool/shutdown';
import { RoutingDataSource } from './routing-data-source';

/** Makes a data source from the keys of `spring.datasource`. It connects on first use. */
export function createDataSource(options: DataSourceOptions): DataSource {
  return createDataSourceWith(options, undefined);
}

export function createDataSourceWith(
  options: DataSourceOptions,
  fallbackPassword: PasswordFunction | undefined,
): DataSource {
  const { createTarget } = require('./create-target') as typeof import('./create-target');
  // What the named data sources share also marks them as one group.
  const group = { shutdown: new Shutdown(), fallbackPassword };
  const { dynamic, url, replicas, ...shared } = options;
  if (!dynamic) return new RoutingDataSource([createTarget(options, undefined, group)]);

  const entries = Object.entries(dynamic.datasource ?? {});
  const [first] = entries;
  if (!first) throw new ConfigurationError('dynamic.datasource names no data source. Add one, or remove dynamic.');
  if (url !== undefined || replicas !== undefined) {
    throw new ConfigurationError('Beside dynamic, url and replicas belong under dynamic.datasource.<name>.');
  }
  const targets = entries.map(([name, own]) => {
    const merged = { ...shared, ...own, pool: { ...shared.pool, ...own.pool } };
    return createTarget(merged, name, group);
  });
  const fallback = Object.hasOwn(dynamic.datasource, 'master') ? 'master' : first[0];
  return new RoutingDataSource(targets, dynamic.primary ?? fallback);
}

import { ConfigurationError } from '../support';
import type { DataSource } from './data-source';
import { checkServerOptions, type DataSourceOptions, poolSettingsOf, type ServerOptions } from './data-source-options';
import type { Driver } from './driver';
import { Pool } from './pool/pool';
import { Shutdown } from './pool/shutdown';
import { PooledDataSource } from './pooled-data-source';
import { RoutingDataSource } from './routing-data-source';
import { serverSettingsOf } from './server-settings';
import { zoneOf } from './time-zone';
import { callerHolding } from './transaction/context';
import { type FileUrl, parseUrl, type ServerUrl } from './url/parse-url';

function urlOf(options: ServerOptions, owner: string): ServerUrl | FileUrl {
  checkServerOptions(options, owner);
  return parseUrl(options.url);
}

function openDriver(url: ServerUrl | FileUrl, options: ServerOptions, waitMs: number): Driver {
  const zone = zoneOf(url.parameters.text('connectionTimeZone', 'serverTimezone', 'timezone'));
  if (url.dialect === 'sqlite') {
    return (require('./sqlite/sqlite-driver') as typeof import('./sqlite/sqlite-driver')).sqliteDriver(
      url,
      zone,
      waitMs,
    );
  }
  const settings = serverSettingsOf(url, options, zone, waitMs);
  if (url.dialect === 'mysql') {
    return (require('./mysql/mysql-driver') as typeof import('./mysql/mysql-driver')).mysqlDriver(settings);
  }
  return (require('./postgresql/postgres-driver') as typeof import('./postgresql/postgres-driver')).postgresDriver(
    settings,
  );
}

function createPool(url: ServerUrl | FileUrl, options: ServerOptions, shutdown: Shutdown): Pool {
  const settings = poolSettingsOf(options.pool);
  const driver = openDriver(url, options, settings.acquireTimeoutMs);
  const allowMultiQueries = url.parameters.flag('allowMultiQueries') ?? false;
  url.parameters.reportUnknown();
  return new Pool(driver, { ...settings, allowMultiQueries, callerHolding, shutdown });
}

function createReplica(
  replica: string | ServerOptions,
  primary: DataSourceOptions,
  primaryUrl: ServerUrl,
  shutdown: Shutdown,
): Pool {
  const own = typeof replica === 'string' ? { url: replica } : replica;
  const url = urlOf(own, 'A replica');
  if (url.dialect !== primaryUrl.dialect) {
    throw new ConfigurationError(`A replica is for ${url.dialect}, but its primary is for ${primaryUrl.dialect}.`);
  }
  url.parameters.inherit(primaryUrl.parameters);
  const options = {
    username: own.username ?? url.username ?? primary.username ?? primaryUrl.username,
    password: own.password ?? url.password ?? primary.password ?? primaryUrl.password,
    ssl: own.ssl ?? primary.ssl,
    pool: { ...primary.pool, ...own.pool },
  };
  return createPool(url, options, shutdown);
}

function createTarget(options: DataSourceOptions, name: string | undefined, group: Shutdown): PooledDataSource {
  const url = urlOf(options, name === undefined ? 'The data source' : `The data source ${name}`);
  const replicas = (options.replicas ?? []).map((replica) => {
    if (url.dialect === 'sqlite') throw new ConfigurationError('SQLite has no replicas. Remove the replicas option.');
    return createReplica(replica, options, url, group);
  });
  return new PooledDataSource(name, group, createPool(url, options, group), replicas);
}

/** Makes a data source from the keys of `spring.datasource`. It connects on first use. */
export function createDataSource(options: DataSourceOptions): DataSource {
  // What the named data sources share also marks them as one group.
  const group = new Shutdown();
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

// The pools and drivers behind one name of a data source. It is loaded only by those who have a database.
import { ConfigurationError } from '../support';
import {
  checkServerOptions,
  type DataSourceOptions,
  type PasswordFunction,
  type PoolSettings,
  poolSettingsOf,
  type ServerOptions,
} from './data-source-options';
import type { Driver } from './driver';
import { PasswordSource } from './password';
import { Pool } from './pool/pool';
import type { Shutdown } from './pool/shutdown';
import { PooledDataSource } from './pooled-data-source';
import { addressOf, type ServerSettings, serverSettingsOf } from './server-settings';
import { zoneOf } from './time-zone';
import { callerHolding } from './transaction/context';
import { type HostChoice, hostChoiceOf } from './url/host-choice';
import { hostText } from './url/hosts';
import { locationOf } from './url/location';
import { type FileUrl, parseUrl, type ServerUrl } from './url/parse-url';
import { viewpointOf } from './viewpoint';

/** What all pools of a data source share. */
interface Group {
  readonly shutdown: Shutdown;
  /** For the servers that are given no password. */
  readonly fallbackPassword: PasswordFunction | undefined;
}

function urlOf(options: ServerOptions, owner: string): ServerUrl | FileUrl {
  checkServerOptions(options, owner);
  return parseUrl(options.url);
}

function serverDriver(settings: ServerSettings): Driver {
  if (settings.dialect === 'mysql') {
    return (require('./mysql/mysql-driver') as typeof import('./mysql/mysql-driver')).mysqlDriver(settings);
  }
  return (require('./postgresql/postgres-driver') as typeof import('./postgresql/postgres-driver')).postgresDriver(
    settings,
  );
}

/** Each host has a driver of its own, and so its own name for TLS, and its own address to cancel a statement at. */
function failoverDriver(url: ServerUrl, settings: ServerSettings, choice: HostChoice, waitMs: number): Driver {
  const drivers = url.hosts.map((host) => {
    const address = addressOf({ ...url, hosts: [host] });
    return [hostText(host), serverDriver({ ...settings, ...host, address })] as const;
  });
  const { FailoverDriver } = require('./failover/failover-driver') as typeof import('./failover/failover-driver');
  return new FailoverDriver(settings.address, drivers, choice, waitMs);
}

function openDriver(
  url: ServerUrl | FileUrl,
  options: ServerOptions,
  pool: PoolSettings,
  password: PasswordSource,
  isReplica: boolean,
): Driver {
  const zone = zoneOf(url.parameters.text('connectionTimeZone', 'serverTimezone', 'timezone'));
  if (url.dialect === 'sqlite') {
    return (require('./sqlite/sqlite-driver') as typeof import('./sqlite/sqlite-driver')).sqliteDriver(url, zone, pool);
  }
  const settings = serverSettingsOf(url, options, zone, pool, password);
  const choice = hostChoiceOf(url, isReplica);
  return choice ? failoverDriver(url, settings, choice, pool.acquireTimeoutMs) : serverDriver(settings);
}

function createPool(
  url: ServerUrl | FileUrl,
  options: ServerOptions,
  { shutdown, fallbackPassword }: Group,
  isReplica = false,
): Pool {
  const settings = poolSettingsOf(options.pool);
  const inUrl = url.dialect === 'sqlite' ? undefined : url.password;
  const password = new PasswordSource(options.password ?? inUrl ?? fallbackPassword);
  const driver = openDriver(url, options, settings, password, isReplica);
  const allowMultiQueries = url.parameters.flag('allowMultiQueries') ?? false;
  const location = locationOf(url);
  url.parameters.reportUnknown();
  return new Pool(driver, { ...settings, allowMultiQueries, callerHolding, shutdown, password, location });
}

function createReplica(
  replica: string | ServerOptions,
  primary: DataSourceOptions,
  primaryUrl: ServerUrl,
  group: Group,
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
  return createPool(url, options, group, true);
}

export function createTarget(options: DataSourceOptions, name: string | undefined, group: Group): PooledDataSource {
  const url = urlOf(options, name === undefined ? 'The data source' : `The data source ${name}`);
  const replicas = (options.replicas ?? []).map((replica) => {
    if (url.dialect === 'sqlite') throw new ConfigurationError('SQLite has no replicas. Remove the replicas option.');
    return createReplica(replica, options, url, group);
  });
  const primary = createPool(url, options, group);
  return new PooledDataSource(name, group, primary, replicas, viewpointOf(primary, url, options));
}

/* eslint-disable @typescript-eslint/no-require-imports -- a program loads only the driver that it uses */
import type { PoolSettings, ServerOptions } from './data-source-options';
import type { Driver } from './driver';
import type * as Mysql from './mysql/mysql-driver';
import type * as Postgres from './postgresql/postgres-driver';
import type * as Sqlite from './sqlite/sqlite-driver';
import { type Zone, zoneOf } from './time-zone';
import type { FileUrl, ServerUrl } from './url/parse-url';
import { type Tls, tlsOf } from './url/tls';

/** All that a driver needs to reach a server. */
export interface ServerSettings extends ServerUrl {
  readonly address: string;
  readonly zone: Zone;
  readonly tls: Tls | undefined;
  readonly connectTimeoutMs: number;
}

const MIN_CONNECT_MS = 2000;
const MAX_CONNECT_MS = 30_000;

export function openDriver(url: ServerUrl | FileUrl, options: ServerOptions, pool: PoolSettings): Driver {
  const zone = zoneOf(url.parameters.text('connectionTimeZone', 'serverTimezone', 'timezone'));
  if (url.dialect === 'sqlite') {
    return (require('./sqlite/sqlite-driver') as typeof Sqlite).sqliteDriver(url, zone, pool.acquireTimeoutMs);
  }
  const settings: ServerSettings = {
    ...url,
    username: options.username ?? url.username,
    password: options.password ?? url.password,
    address: `${url.dialect}://${url.host}:${url.port}/${url.database ?? ''}`,
    zone,
    tls: tlsOf(url, options.ssl),
    // An attempt may outlast the caller who waited for it, and serve the next.
    connectTimeoutMs: Math.min(Math.max(pool.acquireTimeoutMs, MIN_CONNECT_MS), MAX_CONNECT_MS),
  };
  return url.dialect === 'mysql'
    ? (require('./mysql/mysql-driver') as typeof Mysql).mysqlDriver(settings)
    : (require('./postgresql/postgres-driver') as typeof Postgres).postgresDriver(settings);
}

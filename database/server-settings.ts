import type { PoolSettings, ServerOptions } from './data-source-options';
import { InitSql } from './init-sql';
import type { PasswordSource } from './password';
import type { Zone } from './time-zone';
import { hostText } from './url/hosts';
import type { ServerUrl } from './url/parse-url';
import { type Tls, tlsOf } from './url/tls';

/** All that a driver needs to reach a server. */
export interface ServerSettings extends Omit<ServerUrl, 'password'> {
  readonly password: PasswordSource;
  readonly initSql: InitSql;
  readonly address: string;
  readonly zone: Zone;
  readonly tls: Tls | undefined;
  readonly connectTimeoutMs: number;
}

export const KEEP_ALIVE_MS = 30_000;
const MIN_CONNECT_MS = 2000;
const MAX_CONNECT_MS = 30_000;

/** Names the database in messages, without credentials. */
export function addressOf({ dialect, hosts, database = '' }: ServerUrl): string {
  return `${dialect}://${hosts.map(hostText).join(',')}/${database}`;
}

export function serverSettingsOf(
  url: ServerUrl,
  options: ServerOptions,
  zone: Zone,
  pool: PoolSettings,
  password: PasswordSource,
): ServerSettings {
  return {
    ...url,
    username: options.username ?? url.username,
    password,
    initSql: new InitSql(pool.initSql, url.dialect),
    address: addressOf(url),
    zone,
    tls: tlsOf(url, options.ssl),
    // An attempt may outlast the caller who waited for it, and serve the next.
    connectTimeoutMs: Math.min(Math.max(pool.acquireTimeoutMs, MIN_CONNECT_MS), MAX_CONNECT_MS),
  };
}

import type { ConnectionOptions } from 'node:tls';
import { ConfigurationError, didYouMean } from '../support';
import { log } from './log';

/** The limits of a connection pool. */
export interface PoolOptions {
  /** The most connections. The default is 10. */
  readonly max?: number | undefined;
  /** How long a call waits for a connection, for SQLite's lock or for a stalled NESTED scope. The default is 10,000. */
  readonly acquireTimeoutMs?: number | undefined;
  /** A connection this old is replaced once it is free; 0 keeps it. The default is 30 minutes. */
  readonly maxLifetimeMs?: number | undefined;
  /** How long `close()` lets running work go on. The default is 10,000. */
  readonly closeTimeoutMs?: number | undefined;
  /** A connection that has lain idle this long is closed. The default is 0, which keeps it, or 10 minutes with `minIdle`. */
  readonly idleTimeoutMs?: number | undefined;
  /** How many idle connections `idleTimeoutMs` leaves open. None is opened ahead of need. The default is 0. */
  readonly minIdle?: number | undefined;
  /** SQL that each new connection runs before it is lent. A text may be several statements, separated by `;`. */
  readonly initSql?: string | readonly string[] | undefined;
}

/** The connections of a data source at one moment. */
export interface PoolStats {
  /** The most that can be open. */
  readonly max: number;
  /** Those that are open, whether in use or idle. */
  readonly open: number;
  /** Those that are open and free. */
  readonly idle: number;
  /** The calls that are waiting for one. */
  readonly waiting: number;
}

/** The server and the user that a password is wanted for. */
export interface Login {
  readonly host: string;
  readonly port: number;
  readonly username: string | undefined;
  readonly database: string | undefined;
}

export type PasswordFunction = (login: Login) => string | Promise<string>;

/** How to reach one database. */
export interface ServerOptions {
  /** `jdbc:mysql://…`, `mysql://…`, `jdbc:postgresql://…`, `postgres://…`, `sqlite:./shop.db` or `sqlite::memory:`. */
  readonly url?: string | undefined;
  /** Takes the place of the URL's. */
  readonly username?: string | undefined;
  /** Takes the place of the URL's. A function is called for each new connection, so it can give tokens that expire. */
  readonly password?: string | PasswordFunction | undefined;
  /** `true` for TLS with a verified certificate, or Node's TLS options. */
  readonly ssl?: boolean | ConnectionOptions | undefined;
  readonly pool?: PoolOptions | undefined;
}

/** The keys of `spring.datasource`, in camel case. */
export interface DataSourceOptions extends ServerOptions {
  /** Servers for read-only transactions. What one leaves out, it takes from the primary. */
  readonly replicas?: readonly (string | ServerOptions)[] | undefined;
  /** Several named data sources, chosen by `@UseDataSource`. `primary` names the default one. */
  readonly dynamic?:
    | {
        readonly primary?: string | undefined;
        readonly datasource: Readonly<Record<string, Omit<DataSourceOptions, 'dynamic'>>>;
      }
    | undefined;
}

type Limit = Exclude<keyof PoolOptions, 'initSql'>;

export type PoolSettings = Readonly<Record<Limit, number>> & { readonly initSql: readonly string[] };

const POOL_DEFAULTS = {
  max: 10,
  acquireTimeoutMs: 10_000,
  maxLifetimeMs: 1_800_000,
  closeTimeoutMs: 10_000,
  idleTimeoutMs: 0,
  minIdle: 0,
};
/** Whoever says how many idle connections stay expects the others to go. */
const IDLE_TIMEOUT_WITH_MIN_IDLE_MS = 600_000;
const KEYS = ['url', 'username', 'password', 'ssl', 'pool', 'replicas', 'dynamic', 'driverClassName', 'type', 'name'];

/** Node runs a timer with a longer delay at once. */
export const MAX_DELAY_MS = 2 ** 31 - 1;

function warnOfUnknownKeys(options: object, known: readonly string[], prefix: string): void {
  for (const key of Object.keys(options).filter((key) => !known.includes(key))) {
    log.log('warn', `The data source option ${prefix}${key} is unknown, and has no effect.${didYouMean(key, known)}`);
  }
}

function initSqlOf({ initSql }: PoolOptions): string[] {
  const texts = [initSql ?? []].flat();
  if (texts.every((text) => typeof text === 'string')) return texts;
  throw new ConfigurationError('The data source option pool.initSql must be a string, or an array of strings.');
}

export function poolSettingsOf(options: PoolOptions = {}): PoolSettings {
  warnOfUnknownKeys(options, [...Object.keys(POOL_DEFAULTS), 'initSql'], 'pool.');
  const setting = (key: Limit, least: number, fallback = POOL_DEFAULTS[key]): number => {
    const value = options[key] ?? fallback;
    if (Number.isInteger(value) && value >= least) return Math.min(value, MAX_DELAY_MS);
    const expected = `a whole number of at least ${least}`;
    const shown = typeof value === 'number' ? value : JSON.stringify(value);
    throw new ConfigurationError(`The data source option pool.${key} must be ${expected}, not ${shown}.`);
  };
  return {
    max: setting('max', 1),
    acquireTimeoutMs: setting('acquireTimeoutMs', 1),
    maxLifetimeMs: setting('maxLifetimeMs', 0),
    closeTimeoutMs: setting('closeTimeoutMs', 0),
    idleTimeoutMs: setting('idleTimeoutMs', 0, options.minIdle === undefined ? 0 : IDLE_TIMEOUT_WITH_MIN_IDLE_MS),
    minIdle: setting('minIdle', 0),
    initSql: initSqlOf(options),
  };
}

export function checkServerOptions(options: ServerOptions, owner: string): asserts options is { url: string } {
  warnOfUnknownKeys(options, KEYS, '');
  if (typeof options.url !== 'string' || options.url.trim() === '') {
    throw new ConfigurationError(`${owner} has no url. Set one, such as jdbc:mysql://host/shop or sqlite::memory:`);
  }
  if (typeof (options.username ?? '') !== 'string') {
    throw new ConfigurationError(`${owner} needs its username as a string.`);
  }
  if (!['string', 'function'].includes(typeof (options.password ?? ''))) {
    throw new ConfigurationError(`${owner} needs its password as a string, or as a function that gives one.`);
  }
  if (!['boolean', 'object', 'undefined'].includes(typeof options.ssl)) {
    throw new ConfigurationError(`${owner} needs its ssl option as true, false or an object of TLS options.`);
  }
}

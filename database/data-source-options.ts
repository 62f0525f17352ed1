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
}

/** How to reach one database. */
export interface ServerOptions {
  /** `jdbc:mysql://…`, `mysql://…`, `jdbc:postgresql://…`, `postgres://…`, `sqlite:./shop.db` or `sqlite::memory:`. */
  readonly url?: string | undefined;
  /** Takes the place of the URL's. */
  readonly username?: string | undefined;
  /** Takes the place of the URL's. */
  readonly password?: string | undefined;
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

export type PoolSettings = { readonly [Key in keyof PoolOptions]-?: number };

const POOL_DEFAULTS = { max: 10, acquireTimeoutMs: 10_000, maxLifetimeMs: 1_800_000, closeTimeoutMs: 10_000 };
const KEYS = ['url', 'username', 'password', 'ssl', 'pool', 'replicas', 'dynamic', 'driverClassName', 'type', 'name'];

/** Node runs a timer with a longer delay at once. */
export const MAX_DELAY_MS = 2 ** 31 - 1;

function warnOfUnknownKeys(options: object, known: readonly string[], prefix: string): void {
  for (const key of Object.keys(options).filter((key) => !known.includes(key))) {
    log.log('warn', `The data source option ${prefix}${key} is unknown, and has no effect.${didYouMean(key, known)}`);
  }
}

export function poolSettingsOf(options: PoolOptions = {}): PoolSettings {
  warnOfUnknownKeys(options, Object.keys(POOL_DEFAULTS), 'pool.');
  const setting = (key: keyof PoolOptions, least: number): number => {
    const value = options[key] ?? POOL_DEFAULTS[key];
    if (Number.isInteger(value) && value >= least) return Math.min(value, MAX_DELAY_MS);
    const expected = `a whole number of at least ${least}`;
    throw new ConfigurationError(
      `The data source option pool.${key} must be ${expected}, not ${JSON.stringify(value)}.`,
    );
  };
  return {
    max: setting('max', 1),
    acquireTimeoutMs: setting('acquireTimeoutMs', 1),
    maxLifetimeMs: setting('maxLifetimeMs', 0),
    closeTimeoutMs: setting('closeTimeoutMs', 0),
  };
}

export function checkServerOptions(options: ServerOptions, owner: string): asserts options is { url: string } {
  warnOfUnknownKeys(options, KEYS, '');
  if (typeof options.url !== 'string' || options.url.trim() === '') {
    throw new ConfigurationError(`${owner} has no url. Set one, such as jdbc:mysql://host/shop or sqlite::memory:`);
  }
  for (const key of ['username', 'password'] as const) {
    if (typeof (options[key] ?? '') !== 'string') {
      throw new ConfigurationError(`${owner} needs its ${key} as a string.`);
    }
  }
  if (!['boolean', 'object', 'undefined'].includes(typeof options.ssl)) {
    throw new ConfigurationError(`${owner} needs its ssl option as true, false or an object of TLS options.`);
  }
}

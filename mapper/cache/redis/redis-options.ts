import type { ConnectionOptions } from 'node:tls';
import { ConfigurationError, didYouMean } from '../../../support';

/** The Redis behind `<cache type="redis"/>`. The keys are those of `spring.data.redis`. */
export interface RedisOptions {
  /** `redis://user:password@host:port/database`, or `rediss://` for TLS. What it gives wins over the other keys. */
  readonly url?: string | undefined;
  readonly host?: string | undefined;
  readonly port?: number | undefined;
  readonly username?: string | undefined;
  readonly password?: string | undefined;
  readonly database?: number | undefined;
  /** `true`, or options of `tls.connect`, such as `ca`. */
  readonly ssl?: boolean | (ConnectionOptions & { readonly enabled?: boolean | undefined }) | undefined;
  /** How long to wait for an answer, in milliseconds. */
  readonly timeout?: number | undefined;
  /** How long to wait for a connection, in milliseconds. */
  readonly connectTimeout?: number | undefined;
  readonly clientName?: string | undefined;
  /** Begins every key. Applications with different prefixes share nothing. */
  readonly keyPrefix?: string | undefined;
  /** `master` is the name by which the Sentinels at `nodes`, each `host:port`, know the server. */
  readonly sentinel?:
    | {
        readonly master: string;
        readonly nodes: string | readonly string[];
        readonly username?: string | undefined;
        readonly password?: string | undefined;
      }
    | undefined;
  /** `nodes` are some members of the cluster, each `host:port`. */
  readonly cluster?:
    { readonly nodes: string | readonly string[]; readonly maxRedirects?: number | undefined } | undefined;
}

const LOGIN_KEYS = ['username', 'password'];
export const SENTINEL_KEYS = ['master', 'nodes', ...LOGIN_KEYS];
export const CLUSTER_KEYS = ['nodes', 'maxRedirects'];
export const REDIS_KEYS = [
  ...['url', 'host', 'port', ...LOGIN_KEYS, 'database', 'ssl'],
  ...['timeout', 'connectTimeout', 'clientName', 'sentinel', 'cluster'],
];

export function redisOptionError(key: string, problem: string): ConfigurationError {
  return new ConfigurationError(`The Redis option ${key} ${problem}`);
}

function checkKeys(block: unknown, known: readonly string[], owner: string): void {
  if (typeof block !== 'object' || block === null) {
    throw new ConfigurationError(`${owner} must be an object, with keys such as ${known.slice(0, 2).join(' and ')}.`);
  }
  const unknown = Object.keys(block).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    throw new ConfigurationError(`${owner} has no key ${unknown}.${didYouMean(unknown, known)}`);
  }
}

export function checkRedisKeys(options: RedisOptions): void {
  checkKeys(options, [...REDIS_KEYS, 'keyPrefix'], 'The option redis');
  if (options.sentinel !== undefined) checkKeys(options.sentinel, SENTINEL_KEYS, 'The option redis.sentinel');
  if (options.cluster !== undefined) checkKeys(options.cluster, CLUSTER_KEYS, 'The option redis.cluster');
}

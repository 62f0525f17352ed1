import { unescape } from 'node:querystring';
import type { ConnectionOptions } from 'node:tls';
import { MAX_DELAY_MS } from '../../../database/data-source-options';
import { checkRedisKeys, redisOptionError, type RedisOptions } from './redis-options';

interface Node {
  readonly host: string;
  readonly port: number;
}

type Topology =
  | { readonly kind: 'server' }
  | ({ readonly kind: 'sentinel' } & Omit<NonNullable<RedisOptions['sentinel']>, 'nodes'>)
  | { readonly kind: 'cluster'; readonly maxRedirects: number };

/** `RedisOptions` that have been checked, with their defaults. */
export interface RedisSettings extends Pick<RedisOptions, 'username' | 'password' | 'clientName'> {
  readonly topology: Topology;
  /** The one server, the Sentinels, or the first members of a cluster. */
  readonly nodes: readonly Node[];
  readonly database: number;
  readonly tls: ConnectionOptions | undefined;
  readonly timeout: number;
  readonly connectTimeout: number;
  readonly keyPrefix: string;
}

const MAX_PORT = 65_535;

function whole(key: string, value: number, min: number, max = MAX_DELAY_MS): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw redisOptionError(key, `must be a whole number from ${min} to ${max}, but is ${JSON.stringify(value)}.`);
}

const withoutBrackets = (host: string): string => host.replace(/^\[(.*)\]$/, '$1');

/** The URL may hold a password, so no message repeats it. */
function readUrl(text: string): RedisOptions {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url?.hostname || !/^rediss?:$/.test(url.protocol) || !/^\/?\d*$/.test(url.pathname) || url.search || url.hash) {
    const advice = 'Percent-encode any / ? or # in the password.';
    throw redisOptionError('url', `must be redis[s]://[user:password@]host[:port][/database]. ${advice}`);
  }
  // As in Spring, a single word before the @ is the password.
  const [username, password] = url.password ? [url.username, url.password] : ['', url.username];
  return {
    host: withoutBrackets(url.hostname),
    port: Number(url.port || 6379),
    ...(username && { username: unescape(username) }),
    ...(password && { password: unescape(password) }),
    ...(url.pathname.length > 1 && { database: Number(url.pathname.slice(1)) }),
    ...(url.protocol === 'rediss:' && { ssl: true }),
  };
}

function readNodes(key: string, given: string | readonly string[] = []): Node[] {
  const texts = typeof given === 'string' ? given.split(',') : given;
  if (texts.length === 0) throw redisOptionError(key, 'is missing. Give at least one host:port.');
  return texts.map((text) => {
    const [, host, port] = /^([^\s/@]+):(\d+)$/.exec(String(text).trim()) ?? [];
    if (!host) throw redisOptionError(key, 'must list each node as host:port, with no scheme or password.');
    return { host: withoutBrackets(host), port: whole(key, Number(port), 1, MAX_PORT) };
  });
}

function readServers(options: RedisOptions): Pick<RedisSettings, 'topology' | 'nodes'> {
  const { sentinel, cluster, host = 'localhost', port = 6379 } = options;
  if (sentinel && cluster) throw redisOptionError('sentinel', 'cannot stand beside cluster. Remove one of them.');
  if (sentinel) {
    if (!sentinel.master) {
      throw redisOptionError('sentinel.master', 'is missing. Give the name that Sentinel monitors.');
    }
    return { topology: { ...sentinel, kind: 'sentinel' }, nodes: readNodes('sentinel.nodes', sentinel.nodes) };
  }
  if (!cluster) return { topology: { kind: 'server' }, nodes: [{ host, port: whole('port', port, 1, MAX_PORT) }] };
  if (options.database) throw redisOptionError('database', 'must be 0 in a cluster, which has no other.');
  const maxRedirects = whole('cluster.maxRedirects', cluster.maxRedirects ?? 5, 0);
  return { topology: { kind: 'cluster', maxRedirects }, nodes: readNodes('cluster.nodes', cluster.nodes) };
}

function readTls(ssl: RedisOptions['ssl'], isRequired: boolean): ConnectionOptions | undefined {
  if (ssl !== undefined && typeof ssl !== 'boolean' && typeof ssl !== 'object') {
    throw redisOptionError('ssl', 'must be true, false, or options of tls.connect.');
  }
  const { enabled = true, ...tls } = ssl && ssl !== true ? ssl : { enabled: ssl === true };
  return enabled || isRequired ? tls : undefined;
}

export function redisSettingsOf(given: RedisOptions): RedisSettings {
  checkRedisKeys(given);
  const options = given.url === undefined ? given : { ...given, ...readUrl(given.url) };
  const { username, password, clientName, keyPrefix = '' } = options;
  if (/[{}]/.test(keyPrefix)) throw redisOptionError('keyPrefix', 'must have no braces, which choose a cluster slot.');
  if (/[^!-~]/.test(clientName ?? '')) throw redisOptionError('clientName', 'must be ASCII, with no spaces.');
  return {
    ...readServers(options),
    username,
    password,
    clientName,
    keyPrefix,
    database: whole('database', options.database ?? 0, 0),
    tls: readTls(given.ssl, options.ssl === true),
    timeout: whole('timeout', options.timeout ?? 1000, 1),
    connectTimeout: whole('connectTimeout', options.connectTimeout ?? 2000, 1),
  };
}

import { ConfigurationError } from '../../support';
import type { Dialect } from '../dialect';
import { log } from '../log';
import { type HostAddress, hostAt, parseHosts } from './hosts';
import { UrlParameters } from './parameters';
import { invalid, unescaped } from './url-text';

/** Its own `host` and `port` are those of the first of its `hosts`. */
export interface ServerUrl extends HostAddress {
  readonly dialect: 'mysql' | 'postgresql';
  /** In lower case, and without `jdbc:`. */
  readonly scheme: string;
  readonly isJdbc: boolean;
  readonly hosts: readonly HostAddress[];
  /** Whether it has the mode `loadbalance:`. */
  readonly isBalanced: boolean;
  readonly database: string | undefined;
  readonly username: string | undefined;
  readonly password: string | undefined;
  readonly parameters: UrlParameters;
}

export interface FileUrl {
  readonly dialect: 'sqlite';
  /** A path, or `:memory:`. */
  readonly file: string;
  readonly parameters: UrlParameters;
}

const DIALECTS = new Map<string, Dialect['name']>([
  ['mysql', 'mysql'],
  ['mariadb', 'mysql'],
  ['postgres', 'postgresql'],
  ['postgresql', 'postgresql'],
  ['sqlite', 'sqlite'],
]);
const DEFAULT_PORTS = { mysql: 3306, postgresql: 5432 };

const SCHEME = /^(jdbc:(?:p6spy:|log4jdbc:)?)?([a-z][a-z\d+]*):(.*)$/is;
const AFTER_SCHEME = /^(?:([a-z-]+):)?\/\/(.*)$/is;
const LOCATION = /^([^/?@]*)(?:\/([^/?@]*))?(?:\?(.*))?$/s;
/** What stands before the last `@` of `me:pw@a,me:pw@b` or of `(host=a,password=p@ss)`. */
const CREDENTIALS_OF_A_HOST = /@[^@]*,[^,:@]+:|^\[?(?:address=)?\(\w+=/is;
/** An `@` in a parameter's name shows that the `?` before it is part of a password. */
const AT_IN_NAME = /(?:^|&)[^=&]*@/;
const PASSWORD_PARAMETER = /(?:password|pwd)\s*=/i;

/** Splits at the first `mark`. */
function cut(text: string, mark: string): [string, string?] {
  const index = text.indexOf(mark);
  return index < 0 ? [text] : [text.slice(0, index), text.slice(index + 1)];
}

/** After a wrong separator, a password would be part of a name or value, and be quoted in errors. */
function refuseStrayPassword(text = ''): void {
  if (PASSWORD_PARAMETER.test(text)) {
    throw invalid('must have a ? before its first parameter, and a & before each other');
  }
}

/** It is no error, since a password may look like that. */
function warnOfCredentialsOfAHost(credentials: string): void {
  if (!CREDENTIALS_OF_A_HOST.test(credentials)) return;
  const reading = 'All before the last @ of the database URL is read as one user and password';
  log.log('warn', `${reading}. Give them once, for all hosts, or write an @ within them as %40.`);
}

/** Not URLSearchParams, which would read the `+` of `GMT+8` as a space. */
function parseParameters(query = ''): UrlParameters {
  const pairs = query.split(/&(?:amp;)?/).filter((pair) => pair.trim() !== '');
  const entries = pairs.map((pair) => cut(pair, '='));
  for (const [name, value] of entries) if (!/password/i.test(name)) refuseStrayPassword(value);
  return new UrlParameters(entries.map(([name, value = '']) => [unescaped(name).trim(), unescaped(value)]));
}

function parseFileUrl(rest: string): FileUrl {
  const [path, query] = cut(rest.replace(/^file:/, ''), '?');
  const file = unescaped(path.replace(/^\/\//, '').replace(/^\/(?=[a-z]:[/\\]|:memory:$)/i, ''));
  if (file === '') throw invalid('names no SQLite file');
  return { dialect: 'sqlite', file, parameters: parseParameters(query) };
}

interface Location {
  readonly credentials: string;
  readonly hosts: HostAddress[];
  readonly database: string | undefined;
  readonly query: string | undefined;
}

/** An `@` may also stand in a password or a parameter: the credentials end at the first that a location follows. */
function locationIn(text: string, defaultPort: number): Location {
  const starts = [0, ...Array.from(text.matchAll(/@/g), (match) => match.index + 1)];
  for (const start of starts) {
    const [, authority, database, query] = LOCATION.exec(text.slice(start)) ?? [];
    if (authority === undefined || AT_IN_NAME.test(query ?? '')) continue;
    // In me:1,2?a=b@host, what looks like a list is a user and a password.
    if (authority.includes(',') && database === undefined && query?.includes('@')) continue;
    const hosts = parseHosts(authority, defaultPort);
    if (hosts) return { credentials: text.slice(0, Math.max(0, start - 1)), hosts, database, query };
  }
  throw invalid('is malformed');
}

/** libpq's `?host=a,b&port=1,2`. A lone `host` is left to the driver, since TLS still goes by the URL's own then. */
function hostsInParameters(parameters: UrlParameters, { port }: HostAddress): HostAddress[] | undefined {
  if (!parameters.text('host')?.includes(',')) return undefined;
  const names = parameters.take('host')!.split(',');
  const ports = parameters.take('port')?.split(',') ?? [''];
  if (ports.length > 1 && ports.length !== names.length) parameters.refuse('port', 'one port, or one for each host');
  const hosts = names.map((name, index) => hostAt(name.trim(), (ports[index] ?? ports[0])?.trim(), port));
  return hosts.every((host) => host !== undefined) ? hosts : parameters.refuse('host', 'a list of hosts without ports');
}

function hostsOf(dialect: ServerUrl['dialect'], listed: HostAddress[], parameters: UrlParameters): HostAddress[] {
  if (listed.length === 1) return (dialect === 'postgresql' && hostsInParameters(parameters, listed[0]!)) || listed;
  const names = dialect === 'mysql' ? ['socketPath', 'socket', 'localSocket'] : ['host'];
  const rival = names.find((name) => parameters.text(name) !== undefined);
  return rival ? parameters.refuse(rival, 'left out, since the URL lists several hosts') : listed;
}

/** Whether the mode spreads connections over the hosts. */
function balancesIn(mode = 'sequential'): boolean {
  if (/^(?:load-?balance|failover)$/i.test(mode)) return true;
  if (/^sequential$/i.test(mode)) return false;
  const remedy = /^aurora$/i.test(mode)
    ? "Leave it out, and name the cluster's endpoint."
    : 'Leave it out, list the hosts that may take writes in url, and name the others in replicas.';
  throw new ConfigurationError(`The mode ${mode}: in the database URL is not supported. ${remedy}`);
}

function parseServerUrl(dialect: ServerUrl['dialect'], text: string, isJdbc: boolean): Omit<ServerUrl, 'scheme'> {
  const [, mode, rest] = AFTER_SCHEME.exec(text) ?? [];
  if (rest === undefined || (mode && dialect !== 'mysql')) throw invalid('lacks the // before its host');
  const { credentials, database, query, ...location } = locationIn(rest, DEFAULT_PORTS[dialect]);
  warnOfCredentialsOfAHost(credentials);
  refuseStrayPassword(`${location.hosts.map(({ host }) => host).join()}/${database}`);
  const [username, password] = cut(credentials, ':');
  const parameters = parseParameters(query);
  const hosts = hostsOf(dialect, location.hosts, parameters);
  return {
    dialect,
    isJdbc,
    ...hosts[0]!,
    hosts,
    isBalanced: balancesIn(mode),
    database: database ? unescaped(database) : undefined,
    username: parameters.text('user', 'username') ?? (unescaped(username) || undefined),
    password: parameters.text('password') ?? (password && unescaped(password)),
    parameters,
  };
}

/** Reads a database URL, in JDBC's form or in that of Node's drivers. */
export function parseUrl(url: string): ServerUrl | FileUrl {
  const [, jdbc, scheme = '', rest = ''] = SCHEME.exec(url.trim()) ?? [];
  const dialect = DIALECTS.get(scheme.toLowerCase());
  if (!dialect) throw invalid(scheme ? `is for ${scheme}, which is not supported` : 'does not name a kind of database');
  if (dialect === 'sqlite') return parseFileUrl(rest);
  // JDBC's short form, jdbc:postgresql:shop, is for a database on this host.
  const isShort = jdbc !== undefined && dialect === 'postgresql' && /^[^/:@?]+(?:\?|$)/.test(rest);
  const server = parseServerUrl(dialect, isShort ? `///${rest}` : rest, jdbc !== undefined);
  return { ...server, scheme: scheme.toLowerCase() };
}

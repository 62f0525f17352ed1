import { ConfigurationError } from '../../support';
import type { Dialect } from '../dialect';
import { UrlParameters } from './parameters';

export interface ServerUrl {
  readonly dialect: 'mysql' | 'postgresql';
  readonly isJdbc: boolean;
  readonly host: string;
  readonly port: number;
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
const EXAMPLES = 'jdbc:mysql://host:3306/shop, postgres://host/shop, sqlite:./shop.db or sqlite::memory:';

const SCHEME = /^(jdbc:(?:p6spy:|log4jdbc:)?)?([a-z][a-z\d+]*):(.*)$/is;
const LOCATION = /^(?:\[([\da-f:.]+)\]|([^:/?@,\s]*))(?::(\d{1,5}))?(?:\/([^/?@]*))?(?:\?(.*))?$/is;
/** An `@` in a parameter's name shows that the `?` before it is part of a password. */
const AT_IN_NAME = /(?:^|&)[^=&]*@/;
const PASSWORD_PARAMETER = /(?:password|pwd)\s*=/i;

// No message here quotes the URL, which may hold a password.
function invalid(problem: string): ConfigurationError {
  return new ConfigurationError(`The database URL ${problem}. It should look like ${EXAMPLES}`);
}

/** People paste passwords without escaping them, so a `%` that starts no escape stands for itself. */
function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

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

/** An `@` may also stand in a password or a parameter: the credentials end at the first that a location follows. */
function splitCredentials(text: string): [credentials: string, location: RegExpExecArray] {
  const starts = [0, ...Array.from(text.matchAll(/@/g), (match) => match.index + 1)];
  for (const start of starts) {
    const location = LOCATION.exec(text.slice(start));
    if (!location || Number(location[3] ?? 0) > 65_535 || AT_IN_NAME.test(location[5] ?? '')) continue;
    return [text.slice(0, Math.max(0, start - 1)), location];
  }
  throw invalid(/^[^/]*,/.test(text) ? 'lists several hosts, but takes one; see `replicas`' : 'is malformed');
}

function parseServerUrl(dialect: ServerUrl['dialect'], rest: string, isJdbc: boolean): ServerUrl {
  if (!rest.startsWith('//')) throw invalid('lacks the // before its host');
  const [credentials, [, ipv6, host = '', port, database, query]] = splitCredentials(rest.slice(2));
  refuseStrayPassword(`${host}/${database}`);
  const [username, password] = cut(credentials, ':');
  const parameters = parseParameters(query);
  return {
    dialect,
    isJdbc,
    host: ipv6 ?? (unescaped(host) || 'localhost'),
    port: port === undefined ? DEFAULT_PORTS[dialect] : Number(port),
    database: database ? unescaped(database) : undefined,
    username: parameters.text('user', 'username') ?? (unescaped(username) || undefined),
    password: parameters.text('password') ?? (password && unescaped(password)),
    parameters,
  };
}

/** Reads a database URL, in JDBC's form or in that of Node's drivers. */
export function parseUrl(url: string): ServerUrl | FileUrl {
  const [, jdbc, scheme, rest = ''] = SCHEME.exec(url.trim()) ?? [];
  const dialect = DIALECTS.get(scheme?.toLowerCase() ?? '');
  if (!dialect) throw invalid(scheme ? `is for ${scheme}, which is not supported` : 'does not name a kind of database');
  if (dialect === 'sqlite') return parseFileUrl(rest);
  // JDBC's short form, jdbc:postgresql:shop, is for a database on this host.
  const isShort = jdbc !== undefined && dialect === 'postgresql' && /^[^/:@?]+(?:\?|$)/.test(rest);
  return parseServerUrl(dialect, isShort ? `///${rest}` : rest, jdbc !== undefined);
}

// The server's run-time settings that a URL asks for, and the SQL that sets them.
import { ConfigurationError } from '../../support';
import type { ServerSettings } from '../server-settings';
import { quoteName } from '../sql/quote-name';
import { parseBoolean } from '../url/parameters';

/** Values by name, in lower case. */
export type Settings = ReadonlyMap<string, string>;

/** `SET` takes these as a list of names. */
const LISTS = ['search_path', 'temp_tablespaces'];

/** It reads the same whatever `standard_conforming_strings` says. */
export function literal(text: string): string {
  return `E'${text.replace(/['\\]/g, '$&$&')}'`;
}

export function identifier(name: string): string {
  return quoteName(name, 'postgresql');
}

export function settingsOf({ zone, parameters }: ServerSettings): Settings {
  // As a bare string, "+08:00" would be read the POSIX way: west of Greenwich.
  const offset = zone.isUtc ? 'UTC' : `INTERVAL '${zone.offsetText(0)}'`;
  const searchPath = parameters.text('currentSchema', 'schema', 'search_path');
  const settings = new Map([
    ['timezone', zone.name ?? offset],
    ['datestyle', 'ISO'],
    ['bytea_output', 'hex'],
  ]);
  return searchPath ? settings.set('search_path', searchPath) : settings;
}

/** How often a statement is sent before it gets a name. The parameters are JDBC's, and Prisma's `pgbouncer`. */
export function unnamedRunsOf({ parameters }: ServerSettings): number {
  const threshold = Number(parameters.text('prepareThreshold') ?? NaN);
  const keepsNone = parameters.text('preparedStatementCacheQueries') === '0';
  if (threshold === 0 || keepsNone || parseBoolean(parameters.text('pgbouncer') ?? 'false')) return Infinity;
  return threshold > 0 ? threshold - 1 : 1;
}

/** Reads `-c name=value` and `--name=value`, as the server does when it gets them at the login. */
export function settingsInOptions(options: string): Settings {
  const words = (options.match(/(?:\\.|\S)+/gs) ?? []).map((word) => word.replace(/\\(.)/gs, '$1'));
  const settings = new Map<string, string>();
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    // The server takes only switches, so this is for the pooler, as `endpoint=…` is.
    if (!word.startsWith('-')) continue;
    const option = word === '-c' ? word + (words.shift() ?? '') : word;
    const [, name, value = ''] = /^-[c-]([^=]+)=(.*)$/s.exec(option) ?? [];
    if (name === undefined) {
      throw new ConfigurationError(`Behind a pooler, options cannot hold ${option}. Write it as -c name=value.`);
    }
    settings.set(name.toLowerCase().replaceAll('-', '_'), value);
  }
  return settings;
}

/** A select that sets them all. `isLocal` is an SQL condition: whether they last only until the transaction ends. */
export function setConfigSql(settings: Settings, isLocal: string): string {
  const calls = Array.from(settings, ([name, value]) => `(${literal(name)}, ${literal(value)}, ${isLocal})`);
  return `SELECT ${calls.map((call) => `pg_catalog.set_config${call}`).join(', ')}`;
}

function namesIn(list: string): string[] {
  const names = list.match(/"(?:[^"]|"")*"|[^\s,]+/g) ?? [''];
  const folded = (name: string): string => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  return names.map((name) => (name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : folded(name)));
}

/** Unlike a select, this takes no snapshot, so `SET TRANSACTION` and `LOCK TABLE` can still come first. */
export function setLocalSql(settings: Settings): string {
  return Array.from(settings, ([name, value]) => {
    const values = LISTS.includes(name) ? namesIn(value) : [value];
    return `SET LOCAL ${identifier(name)} TO ${values.map(literal).join(', ')}`;
  }).join('; ');
}

export function resetSql(settings: Settings): string {
  return Array.from(settings.keys(), (name) => `RESET ${identifier(name)}`).join('; ');
}

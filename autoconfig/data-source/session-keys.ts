// How a pool's sessions begin and when they end. Under Java's keys, a value that cannot be used does not stop start-up.
import type { Setting } from '../../container/environment/setting';
import { MILLISECONDS, NUMBER, type TextFormat } from '../../container/environment/text-formats';
import type { PoolOptions } from '../../database/data-source-options';
import { keyword, tokensOf } from '../../database/sql/tokens';
import { ConfigurationError } from '../../support';
import { log } from '../log';

const SQLITE_URL = /^(?:\w+:)*sqlite:/i;

/** A file that came from Java may hold what only its deployment there could read, such as a placeholder. */
function leniently<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof ConfigurationError)) throw error;
    log.log('warn', `${error.message} The key has no effect.`);
    return undefined;
  }
}

/** Hikari takes a negative number for "not set". */
function readLimit(owner: Setting, format: TextFormat<number>, own: string, ...java: string[]): number | undefined {
  const setting = owner.strongest(own, ...java);
  const read = (): number | undefined => {
    const value = setting.as(format);
    if (value === undefined || value < 0) return undefined;
    if (!Number.isInteger(value)) throw setting.error(`must be a whole number, but it is ${value}.`);
    return value;
  };
  return setting.key === owner.at(own).key ? read() : leniently(read);
}

export function readIdleLimits(owner: Setting): Pick<PoolOptions, 'idleTimeoutMs' | 'minIdle'> {
  return {
    idleTimeoutMs: readLimit(owner, MILLISECONDS, 'pool.idle-timeout-ms', 'hikari.idle-timeout'),
    minIdle: readLimit(owner, NUMBER, 'pool.min-idle', 'hikari.minimum-idle', 'hikari.min-idle'),
  };
}

/** A profile for tests often changes only the URL, and keeps the `SET NAMES` that was meant for the server. */
function checkFitForSqlite(setting: Setting, texts: readonly string[]): void {
  if (texts.some((text) => keyword(tokensOf(text, 'sqlite', 1)[0]) === 'set')) {
    throw setting.error('begins with SET, which SQLite does not have.');
  }
}

/** A text is not split at its commas, as other lists are, since SQL has commas of its own. */
function sqlIn(setting: Setting): string | string[] | undefined {
  return setting.isList ? setting.strings() : setting.string();
}

export function readInitSql(owner: Setting, url: string): PoolOptions['initSql'] {
  const keys = ['pool.init-sql', 'hikari.connection-init-sql', 'druid.connection-init-sqls'] as const;
  const list = keys.map((key) => owner.at(key)).find((setting) => setting.isList);
  const text = owner.strongest(...keys);
  const setting = list && !text.isSet ? list : text;
  if (setting.key === owner.at(keys[0]).key) return sqlIn(setting);
  return leniently(() => {
    const sql = sqlIn(setting);
    if (sql && SQLITE_URL.test(url)) checkFitForSqlite(setting, [sql].flat());
    return sql;
  });
}

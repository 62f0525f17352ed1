// The blocks of Java's connection pools, as a Spring Boot project has them.
import type { Setting } from '../../container/environment/setting';
import { MILLISECONDS, POSITIVE_INTEGER } from '../../container/environment/text-formats';
import { MAX_DELAY_MS, type PoolOptions } from '../../database/data-source-options';
import { warnOfMisspeltKeys, warnOfUnknownKeys, warnOfUnsupportedKeys } from '../unknown-keys';
import { readIdleLimits, readInitSql } from './session-keys';

const POOL_KEYS = [
  'max',
  'acquire-timeout-ms',
  'max-lifetime-ms',
  'close-timeout-ms',
  'idle-timeout-ms',
  'min-idle',
  'init-sql',
];
const CREDENTIALS = ['username', 'password'];
const HIKARI_KEYS = [
  'jdbc-url',
  'maximum-pool-size',
  'max-pool-size',
  'connection-timeout',
  'max-lifetime',
  'idle-timeout',
  'minimum-idle',
  'min-idle',
  'connection-init-sql',
];
const DRUID_KEYS = [
  'url',
  'max-active',
  'max-wait',
  'connection-properties',
  'connect-properties',
  'connection-init-sqls',
];

const SET_ON_TRANSACTION = 'Say it in @Transactional.';
const UNSUPPORTED = {
  'hikari.schema': 'Put currentSchema in the URL.',
  'hikari.catalog': 'Name the database in the URL.',
  'hikari.transaction-isolation': SET_ON_TRANSACTION,
  'druid.default-transaction-isolation': SET_ON_TRANSACTION,
};

export function checkPoolBlocks(owner: Setting): void {
  warnOfUnknownKeys(owner.at('pool'), POOL_KEYS);
  warnOfMisspeltKeys(owner.at('hikari'), [...CREDENTIALS, ...HIKARI_KEYS, 'data-source-properties']);
  warnOfMisspeltKeys(owner.at('druid'), [...CREDENTIALS, ...DRUID_KEYS]);
  warnOfUnsupportedKeys(owner, UNSUPPORTED);
  for (const key of ['hikari.read-only', 'druid.default-read-only']) {
    if (owner.at(key).boolean()) warnOfUnsupportedKeys(owner, { [key]: SET_ON_TRANSACTION });
  }
  for (const key of ['hikari.auto-commit', 'druid.default-auto-commit']) {
    if (owner.at(key).boolean() !== false) continue;
    warnOfUnsupportedKeys(owner, { [key]: 'Outside a transaction, each statement commits by itself.' });
  }
}

/** Java's pools take 0 or -1 for "no limit", of which the longest timer is the nearest thing. */
function waitIn(setting: Setting): number | undefined {
  const wait = setting.as(MILLISECONDS);
  return wait !== undefined && wait <= 0 ? MAX_DELAY_MS : wait;
}

/** The limits that are set below `owner`. Those that are not are left out, so that shared ones show through. */
export function readPool(owner: Setting, url: string): PoolOptions {
  const max = owner.strongest(
    'pool.max',
    'hikari.maximum-pool-size',
    'hikari.max-pool-size',
    'druid.max-active',
    'max-active',
  );
  const wait = owner.strongest('pool.acquire-timeout-ms', 'hikari.connection-timeout', 'druid.max-wait', 'max-wait');
  const limits: PoolOptions = {
    max: max.as(POSITIVE_INTEGER),
    acquireTimeoutMs: waitIn(wait),
    maxLifetimeMs: owner.strongest('pool.max-lifetime-ms', 'hikari.max-lifetime').as(MILLISECONDS),
    closeTimeoutMs: owner.at('pool.close-timeout-ms').as(MILLISECONDS),
    ...readIdleLimits(owner),
    initSql: readInitSql(owner, url),
  };
  return Object.fromEntries(Object.entries(limits).filter(([, limit]) => limit !== undefined));
}

/** What the pools would hand to the JDBC driver beside the URL. A request for TLS may be among it. */
export function readDriverProperties(owner: Setting): [name: string, value: string][] {
  const maps = ['hikari.data-source-properties', 'druid.connect-properties'].flatMap((key) => [
    ...owner.at(key).leaves(),
  ]);
  const pairs = owner.at('druid.connection-properties').text()?.split(';') ?? [];
  const properties = [
    ...maps.map(([name, value]): [string, string] => [name, value.text() ?? '']),
    ...pairs.map((pair): [string, string] => [pair.replace(/\\?=.*/s, '').trim(), pair.replace(/^[^=]*=?/, '')]),
  ];
  // Names with a dot, such as druid.stat.mergeSql, are for the pool itself.
  return properties.filter(([name]) => /^[^.]+$/.test(name));
}

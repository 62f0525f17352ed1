import type { ConnectionOptions } from 'node:tls';
import { camelCase } from '../../container/environment/property-source';
import type { Setting } from '../../container/environment/setting';
import type { DataSourceOptions, ServerOptions } from '../../database/data-source-options';
import { warnOfUnknownKeys, warnOfUnsupportedKeys } from '../unknown-keys';
import { checkPoolBlocks, readDriverProperties, readPool } from './pool-blocks';

const URL_KEYS = ['hikari.jdbc-url', 'druid.url', 'url', 'jdbc-url'] as const;
const SSL_TEXTS = ['ca', 'cert', 'key', 'passphrase', 'servername', 'ciphers', 'min-version', 'max-version'];

/** Keys that only Java has a use for. */
const JAVA_KEYS = `
  driver-class-name type name generate-unique-name embedded-database-connection xa tomcat dbcp2 oracleucp enabled
  pool-name lazy seata p6spy strict strategy grace-destroy aop initial-size min-idle max-idle filters validation-query
  validation-query-timeout test-while-idle test-on-borrow test-on-return time-between-eviction-runs-millis
  min-evictable-idle-time-millis pool-prepared-statements max-pool-prepared-statement-per-connection-size`
  .trim()
  .split(/\s+/);

const UNSUPPORTED = {
  'jndi-name': 'Set url instead.',
  'initialization-mode': 'It is now spring.sql.init.mode.',
  schema: 'It is now spring.sql.init.schema-locations.',
  data: 'It is now spring.sql.init.data-locations.',
  init: 'Use spring.sql.init.',
};

const OWN_KEYS = [
  'url',
  'jdbc-url',
  'username',
  'password',
  'ssl',
  'pool',
  'hikari',
  'druid',
  'max-active',
  'max-wait',
];
const SERVER_KEYS = [...OWN_KEYS, ...Object.keys(UNSUPPORTED), ...JAVA_KEYS];

function checkKeys(server: Setting, ...more: string[]): void {
  warnOfUnknownKeys(server, [...more, ...SERVER_KEYS]);
  warnOfUnsupportedKeys(server, UNSUPPORTED);
  checkPoolBlocks(server);
}

function readSsl(ssl: Setting): boolean | ConnectionOptions | undefined {
  const known = [...SSL_TEXTS, 'reject-unauthorized'];
  const children = [...ssl.children(known)];
  if (children.length === 0) return ssl.boolean();
  if (ssl.text() && !ssl.boolean()) return false;
  const options = children.map(([name, value]) => {
    // Only a warning here could leave a connection less protected than was meant.
    if (!known.includes(name)) throw value.error(`is not a TLS option. They are: ${known.join(', ')}.`);
    return [camelCase(name), SSL_TEXTS.includes(name) ? value.text() : value.boolean()];
  });
  return Object.fromEntries(options) as ConnectionOptions;
}

function withParameters(url: string, parameters: readonly (readonly string[])[]): string {
  if (parameters.length === 0) return url;
  const query = parameters.map((pair) => pair.map(encodeURIComponent).join('=')).join('&');
  return `${url}${url.includes('?') ? '&' : '?'}${query}`;
}

/** What `server` leaves out, it takes from the first of the `shared` blocks that has it. */
function readServer(server: Setting, ...shared: Setting[]): ServerOptions {
  const owners = [server, ...shared];
  const first = <T>(read: (owner: Setting) => T): T | undefined =>
    owners.reduce<T | undefined>((found, owner) => found ?? read(owner), undefined);
  const credential = (key: string) =>
    first((owner) => owner.strongest(`hikari.${key}`, `druid.${key}`, key).text() || undefined);
  const url = urlOf(server).string();
  if (url === undefined) throw server.error('has no url. Set one, such as jdbc:mysql://host/shop or sqlite::memory:');
  return {
    url: withParameters(url, owners.toReversed().flatMap(readDriverProperties)),
    username: credential('username'),
    password: credential('password'),
    ssl: first((owner) => readSsl(owner.at('ssl'))),
    pool: owners.reduceRight((pool, owner) => ({ ...pool, ...readPool(owner, url) }), {}),
  };
}

function readTarget(target: Setting, ...shared: Setting[]): DataSourceOptions {
  const replicas = target.at('replicas').items();
  return {
    ...readServer(target, ...shared),
    replicas: replicas.map((replica) => replica.text()?.trim() || readServer(replica)),
  };
}

function urlOf(server: Setting): Setting {
  return server.strongest(...URL_KEYS);
}

/** The data sources under `dynamic.datasource`, or under `druid`, where many projects keep a master and a slave. */
function namedTargets(root: Setting): [name: string, target: Setting][] {
  const dynamic = [...root.at('dynamic.datasource').children()];
  if (dynamic.length > 0) return root.at('dynamic.enabled').boolean() === false ? [] : dynamic;
  if (urlOf(root).text()) return [];
  return [...root.at('druid').children()].filter(
    ([, target]) => target.at('enabled').boolean() !== false && urlOf(target).text(),
  );
}

/** Whether `spring.datasource` names a database. */
export function namesDatabase(root: Setting): boolean {
  try {
    return namedTargets(root).length > 0 || urlOf(root).string() !== undefined;
  } catch {
    // The error comes again when the data source is made. An application that has its own must not get it.
    return true;
  }
}

/** Warns of the keys below `spring.datasource` that have no effect. */
export function checkDataSourceKeys(root: Setting): void {
  checkKeys(root, 'replicas', 'dynamic');
  checkKeys(root.at('dynamic'), 'primary', 'datasource');
  const targets = namedTargets(root).map(([, target]) => target);
  for (const target of targets) checkKeys(target, 'replicas');
  for (const replica of [root, ...targets].flatMap((target) => target.at('replicas').items())) checkKeys(replica);
}

/** Reads `spring.datasource`. */
export function readDataSourceOptions(root: Setting): DataSourceOptions {
  const targets = namedTargets(root);
  if (targets.length === 0) return readTarget(root);

  const remedy = 'With spring.datasource.dynamic, it belongs under datasource.<name>.';
  warnOfUnsupportedKeys(root, { ...(urlOf(root).text() && { url: remedy }), replicas: remedy });
  const datasource = targets.map(([name, target]) => [name, readTarget(target, root.at('dynamic'), root)] as const);
  return { dynamic: { primary: root.at('dynamic.primary').string(), datasource: Object.fromEntries(datasource) } };
}

// The keys under `spring.data.redis`. They are read only for a Redis cache, since an application may have its own use for them.
import type { Setting } from '../../container/environment/setting';
import { MILLISECONDS, NUMBER } from '../../container/environment/text-formats';
import { CLUSTER_KEYS, REDIS_KEYS, type RedisOptions, SENTINEL_KEYS } from '../../mapper/cache/redis/redis-options';
import { type RedisSettings, redisSettingsOf } from '../../mapper/cache/redis/redis-settings';
import { ConfigurationError, kebabCase } from '../../support';
import { warnOfUnknownKeys, warnOfUnsupportedKeys } from '../unknown-keys';

/** Keys that only Java has a use for. */
const JAVA_KEYS = ['client-type', 'jedis', 'lettuce', 'repositories'];

function checkKeys(root: Setting): void {
  warnOfUnknownKeys(root, [...REDIS_KEYS.map(kebabCase), ...JAVA_KEYS]);
  warnOfUnknownKeys(root.at('sentinel'), SENTINEL_KEYS);
  warnOfUnknownKeys(root.at('cluster'), CLUSTER_KEYS.map(kebabCase));
  warnOfUnknownKeys(root.at('ssl'), ['enabled', 'bundle']);
  warnOfUnsupportedKeys(root, { 'ssl.bundle': 'Name the certificate of a private authority in NODE_EXTRA_CA_CERTS.' });
}

function readLogin(block: Setting): Pick<RedisOptions, 'username' | 'password'> {
  return { username: block.at('username').string(), password: block.at('password').text() || undefined };
}

/** In Spring, a bundle turns TLS on. Before version 3.1, `ssl` itself was the switch. */
function readSsl(ssl: Setting): boolean {
  if (ssl.text() !== undefined) return ssl.boolean() ?? false;
  return ssl.at('enabled').boolean() ?? ssl.at('bundle').isSet;
}

function readSentinel(block: Setting): RedisOptions['sentinel'] {
  const master = block.at('master').string() ?? '';
  const nodes = block.at('nodes').strings();
  return master || nodes.length > 0 ? { master, nodes, ...readLogin(block) } : undefined;
}

function readCluster(block: Setting): RedisOptions['cluster'] {
  const nodes = block.at('nodes').strings();
  return nodes.length > 0 ? { nodes, maxRedirects: block.at('max-redirects').as(NUMBER) } : undefined;
}

export function readRedisSettings(settings: Setting): RedisSettings {
  const root = settings.at('spring.data.redis');
  const former = settings.at('spring.redis');
  if (!root.isSet && former.isSet) throw former.error('is not read. Move its keys to spring.data.redis.');
  checkKeys(root);
  const options = {
    url: root.at('url').string(),
    host: root.at('host').string(),
    port: root.at('port').as(NUMBER),
    ...readLogin(root),
    database: root.at('database').as(NUMBER),
    ssl: readSsl(root.at('ssl')),
    timeout: root.at('timeout').as(MILLISECONDS),
    connectTimeout: root.at('connect-timeout').as(MILLISECONDS),
    clientName: root.at('client-name').string(),
    keyPrefix: settings.at('spring.cache.redis.key-prefix').string(),
    sentinel: readSentinel(root.at('sentinel')),
    cluster: readCluster(root.at('cluster')),
  };
  try {
    return redisSettingsOf(options);
  } catch (error) {
    throw error instanceof ConfigurationError ? root.error(`cannot be used. ${error.message}`, error) : error;
  }
}

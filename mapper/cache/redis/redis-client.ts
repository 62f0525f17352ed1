import type * as IoRedis from 'ioredis';
import { missingPeerError } from '../../../database/errors';
import type { RedisSettings } from './redis-settings';
import { SCRIPTS } from './scripts';

export type ScriptName = keyof typeof SCRIPTS;
type Scripts = Record<ScriptName, (...keysAndArguments: (string | number)[]) => Promise<unknown>>;
export type RedisClient = (IoRedis.Redis | IoRedis.Cluster) & Scripts;

export function loadIoRedis(): typeof IoRedis {
  try {
    return require('ioredis') as typeof IoRedis;
  } catch (cause) {
    throw missingPeerError('ioredis', 'A cache of the type redis', cause);
  }
}

const never = (): null => null;

/** The client neither reconnects nor holds commands back: a select is better off with the database at once. */
const IMPATIENT = { lazyConnect: true, enableOfflineQueue: false };

function instantiate(settings: RedisSettings): IoRedis.Redis | IoRedis.Cluster {
  const { Redis, Cluster } = loadIoRedis();
  const { topology, username, password, tls, timeout, connectTimeout } = settings;
  const nodes = settings.nodes.map((node) => ({ ...node }));
  const connection = {
    username,
    password,
    connectTimeout,
    tls,
    connectionName: settings.clientName,
    autoResendUnfulfilledCommands: false,
    // How long a socket that was told to close may keep the process alive.
    disconnectTimeout: 50,
  };
  if (topology.kind === 'cluster') {
    return new Cluster(nodes, {
      ...IMPATIENT,
      clusterRetryStrategy: never,
      maxRedirections: topology.maxRedirects,
      slotsRefreshTimeout: connectTimeout,
      // A certificate names the host, which the client would otherwise replace by its address.
      dnsLookup: (host, done) => done(null, host),
      redisOptions: { ...connection, socketTimeout: timeout + connectTimeout },
    });
  }
  const single = { ...connection, ...IMPATIENT, db: settings.database, retryStrategy: never };
  if (topology.kind === 'server') return new Redis({ ...single, ...nodes[0], tls: withServerName(settings) });
  return new Redis({
    ...single,
    name: topology.master,
    sentinels: nodes,
    sentinelUsername: topology.username,
    sentinelPassword: topology.password,
    sentinelTLS: tls,
    enableTLSForSentinelMode: tls !== undefined,
    sentinelCommandTimeout: connectTimeout,
    sentinelRetryStrategy: never,
    failoverDetector: true,
  });
}

/** Hosted services tell their customers apart by this name, which Node sends only when it is given. */
function withServerName({ tls, nodes }: RedisSettings): RedisSettings['tls'] {
  const { host } = nodes[0]!;
  const { isIP } = require('node:net') as typeof import('node:net');
  return tls && !isIP(host) ? { servername: host, ...tls } : tls;
}

/** A client that has not yet connected. */
export function createClient(settings: RedisSettings): RedisClient {
  const client = instantiate(settings);
  for (const [name, lua] of Object.entries(SCRIPTS)) client.defineCommand(name, { lua, numberOfKeys: 3 });
  return client as RedisClient;
}

import * as net from 'node:net';
import { checkServerIdentity, type ConnectionOptions } from 'node:tls';
import type * as pg from 'pg';
import { messageOf } from '../../support';
import type { Dialect } from '../dialect';
import { askSyntax, type Driver } from '../driver';
import { missingPeerError } from '../errors';
import { bypassWrappers } from '../observer';
import { KEEP_ALIVE_MS, type ServerSettings } from '../server-settings';
import { channelBindingOf, connectWithChannelBinding } from './postgres-channel-binding';
import { type ArrayParser, PostgresColumns } from './postgres-columns';
import { PostgresConnection } from './postgres-connection';
import { checkHoldable } from './postgres-init-sql';
import { PostgresKeys } from './postgres-keys';
import { PostgresLink } from './postgres-link';
import { PostgresPlans } from './postgres-plans';
import { HeldSettings } from './postgres-pooler';
import { optionsToHold } from './postgres-pooler-options';
import { setConfigSql, settingsOf, unnamedRunsOf } from './postgres-settings';
import { LendingSocket } from './postgres-socket';
import { transportsOf } from './postgres-transport';

const CANCEL_REQUEST = 80_877_102;
/** Only a warning tells that a commit has not reached its standby. */
const SHOW_WARNINGS = new Map([['client_min_messages', 'warning']]);

function loadPg(): typeof pg {
  try {
    return require('pg') as typeof pg;
  } catch (cause) {
    throw missingPeerError('pg', 'PostgreSQL', cause);
  }
}

function arrayParserOf({ types }: typeof pg): ArrayParser {
  const { create } = types.arrayParser as unknown as {
    create: (...args: Parameters<ArrayParser>) => { parse(): unknown[] };
  };
  return (text, decode) => create(text, decode).parse();
}

function tlsOptionsOf({ tls, host }: ServerSettings): ConnectionOptions | undefined {
  if (!tls) return undefined;
  // For an IP address, pg would have the certificate checked against "localhost".
  const name = tls.options.servername ?? host;
  return {
    checkServerIdentity: (_, cert) => (tls.verifyHost ? checkServerIdentity(name, cert) : undefined),
    ...tls.options,
  };
}

function clientOptionsOf(settings: ServerSettings): pg.ClientConfig & { connectionTimeoutMillis: number } {
  const { parameters } = settings;
  return {
    host: parameters.text('host') ?? settings.host,
    port: settings.port,
    user: settings.username,
    database: settings.database,
    ssl: tlsOptionsOf(settings) ?? false,
    application_name: parameters.text('application_name'),
    options: parameters.text('options'),
    connectionTimeoutMillis: parameters.delayMs('connect_timeout', 1000) || settings.connectTimeoutMs,
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
    ...(channelBindingOf(settings) !== 'disable' && { enableChannelBinding: true }),
  };
}

/** The protocol's own request, which needs neither a login nor a free connection. The server closes it when done. */
function sendCancelRequest(client: pg.Client, timeoutMs: number): Promise<void> {
  const { host, port, processID, secretKey } = client as pg.Client & { processID: number; secretKey: number };
  const request = Buffer.alloc(16);
  const words = [request.length, CANCEL_REQUEST, processID, secretKey];
  words.forEach((word, index) => request.writeInt32BE(word, index * 4));
  return new Promise((resolve, reject) => {
    const socket = net.connect(host.startsWith('/') ? { path: `${host}/.s.PGSQL.${port}` } : { host, port });
    socket.setTimeout(timeoutMs, () => socket.destroy(new Error('the server does not answer')));
    socket.on('error', reject);
    socket.on('close', () => resolve());
    socket.resume().write(request);
  });
}

export function postgresDriver(settings: ServerSettings): Driver {
  const { address, zone, tls } = settings;
  const library = loadPg();
  const options = clientOptionsOf(settings);
  const socketTimeoutMs = settings.parameters.delayMs('socketTimeout', 1000);
  const columns = new PostgresColumns(zone, arrayParserOf(library));
  const dialect: Dialect = {
    name: 'postgresql',
    syntax: 'postgresql',
    maxParameters: 65_535,
    pipelinesWrites: true,
    timeZone: zone,
  };
  const plans = new PostgresPlans(dialect, zone, unnamedRunsOf(settings));
  const openTransport = transportsOf(library);
  const shared = { dialect, zone, columns, plans, keys: new PostgresKeys(dialect) };
  const session = settingsOf(settings);
  const mustBindChannel = channelBindingOf(settings) === 'require';

  async function open(config: pg.ClientConfig, signal: AbortSignal | undefined): Promise<pg.Client> {
    signal?.throwIfAborted();
    // Under TLS, it is another socket that is read.
    const client = new library.Client(config.ssl ? config : { ...config, stream: () => new LendingSocket() });
    signal?.addEventListener('abort', () => client.connection.stream.destroy());
    bypassWrappers(client, 'connect', 'query');
    // Until the link listens, an error reaches us through connect(), but would also be thrown as an event.
    client.on('error', () => undefined);
    try {
      await (mustBindChannel ? connectWithChannelBinding(client) : client.connect());
      return client;
    } catch (error) {
      client.connection.stream.destroy();
      if (tls?.optional && /does not support SSL/.test(messageOf(error))) {
        return open({ ...config, ssl: false }, signal);
      }
      // PgBouncer refuses them at the login. They are then held like the other settings.
      if (config.options && /unsupported startup parameter.*options/.test(messageOf(error))) {
        return open({ ...config, options: undefined }, signal);
      }
      throw error;
    }
  }

  /** A pooler makes up the process id that it gives at the login. Behind one, this leaves nothing in the session. */
  async function setUp(client: pg.Client, link: PostgresLink): Promise<HeldSettings | undefined> {
    const isPooled = `pg_catalog.pg_backend_pid() <> ${Number((client as pg.Client & { processID: number }).processID)}`;
    const sql = `${setConfigSql(session, isPooled)}, pg_catalog.current_setting('client_min_messages'), ${isPooled}`;
    const { rows } = await link.command(sql, { id: 'Setting up the session', sql });
    const [leastMessage, pooled] = rows[0]?.slice(-2) ?? [];
    if (pooled !== 't') {
      if (leastMessage === 'error') await link.command(setConfigSql(SHOW_WARNINGS, 'false'));
      return undefined;
    }
    const fromOptions = await optionsToHold(link, options.options || (process.env.PGOPTIONS ?? ''));
    const hidesWarnings = (fromOptions.get('client_min_messages') ?? leastMessage) === 'error';
    const held = new Map([...fromOptions, ...session, ...(hidesWarnings ? SHOW_WARNINGS : [])]);
    return new HeldSettings(link, dialect, held);
  }

  return {
    dialect,
    address,
    async connect(onLost, signal) {
      const password = await settings.password.get(settings, settings.connectTimeoutMs);
      const client = await open({ ...options, password }, signal);
      const link = new PostgresLink(client, openTransport, onLost);
      link.silence.limit(options.connectionTimeoutMillis, 'connectTimeout');
      const cancel = (): Promise<void> => sendCancelRequest(client, options.connectionTimeoutMillis);
      try {
        const held = await setUp(client, link);
        const connection = new PostgresConnection(link, shared, held, cancel);
        await settings.initSql.run(connection, held && ((statement) => checkHoldable(statement, dialect.syntax)));
        if (dialect.syntax === 'postgresql') dialect.syntax = await askSyntax(connection, 'postgresql');
        link.silence.limit(socketTimeoutMs, 'socketTimeout');
        return connection;
      } catch (error) {
        await link.close();
        throw error;
      }
    },
  };
}

import * as net from 'node:net';
import * as mysql from 'mysql2';
import { promised } from '../done';
import type { Driver } from '../driver';
import { log } from '../log';
import type { ServerSettings } from '../open-driver';
import { MysqlConnection } from './mysql-connection';
import { type MysqlError, UNKNOWN_DATABASE, UNKNOWN_THREAD, UNKNOWN_TIME_ZONE } from './mysql-errors';
import { MysqlLink } from './mysql-link';

const KEEP_ALIVE_MS = 30_000;
const HALF_YEAR_MS = 182 * 86_400_000;

function clientOptionsOf({ parameters, tls, ...settings }: ServerSettings): mysql.ConnectionOptions {
  // The first brings OUT parameters. The last would change how values are sent.
  const flags = ['PS_MULTI_RESULTS', '-LOCAL_FILES', '-CLIENT_QUERY_ATTRIBUTES'];
  // Whatever the tables use, the connection speaks Unicode, and the server converts.
  const [, collation] = /^utf8(?:mb[34])?(_\w+)$/i.exec(parameters.text('connectionCollation', 'charset') ?? '') ?? [];
  if (parameters.flag('useAffectedRows')) flags.push('-FOUND_ROWS');
  return {
    host: settings.host,
    port: settings.port,
    user: settings.username,
    password: settings.password,
    database: settings.database,
    charset: collation && `utf8mb4${collation}`,
    compress: parameters.flag('useCompression'),
    allowPublicKeyRetrieval: parameters.flag('allowPublicKeyRetrieval'),
    connectTimeout: parameters.number('connectTimeout') || settings.connectTimeoutMs,
    ssl: tls && { ...(tls.options as mysql.SslOptions), verifyIdentity: tls.verifyHost },
    flags,
    trace: false,
    rowsAsArray: true,
    supportBigNumbers: true,
    jsonStrings: true,
    dateStrings: ['DATE'],
    // We apply the zone: mysql2 knows no zone names, and is slow with offsets.
    timezone: 'Z',
  };
}

function hasErrorNumber(error: unknown, errno: number): boolean {
  return ((error as Error).cause as MysqlError | undefined)?.errno === errno || (error as MysqlError).errno === errno;
}

function run(connection: MysqlConnection, sql: string): Promise<undefined> {
  return promised((done) => connection.command(sql, done));
}

export function mysqlDriver(settings: ServerSettings): Driver {
  const { host, port, database, address, zone, tls, parameters } = settings;
  const options = clientOptionsOf(settings);
  const socketPath = parameters.text('socketPath', 'socket', 'localSocket');
  const sessionVariables = parameters.text('sessionVariables');
  const createsDatabase = parameters.flag('createDatabaseIfNotExist');
  let hasWarnedOfZone = false;

  async function open(overrides: mysql.ConnectionOptions, onLost = (): void => undefined): Promise<MysqlConnection> {
    // The socket is ours, because mysql2 has no way to drop one that does not answer.
    const socket = net.connect(socketPath ? { path: socketPath } : { host, port, noDelay: true });
    socket.setKeepAlive(true, KEEP_ALIVE_MS);
    // TLS checks the certificate against this, and Node leaves it unset for an IP address.
    Object.assign(socket, { _host: host });
    try {
      const client = mysql.createConnection({ ...options, ...overrides, stream: socket });
      const link = new MysqlLink(client, socket, onLost);
      await new Promise<void>((resolve, reject) => client.connect((error) => (error ? reject(error) : resolve())));
      return new MysqlConnection(link, zone, () => cancel(client.threadId));
    } catch (error) {
      socket.destroy();
      const mayGoPlain = tls?.optional && (error as MysqlError).code === 'HANDSHAKE_NO_SSL_SUPPORT';
      if (mayGoPlain) return open({ ...overrides, ssl: undefined }, onLost);
      throw error;
    }
  }

  async function runAside(sql: string): Promise<void> {
    const connection = await open({ database: undefined });
    await run(connection, sql).finally(() => connection.close());
  }

  async function cancel(threadId: number): Promise<void> {
    await runAside(`KILL QUERY ${threadId}`).catch((error: unknown) => {
      if (!hasErrorNumber(error, UNKNOWN_THREAD)) throw error;
    });
  }

  async function openDatabase(onLost: () => void): Promise<MysqlConnection> {
    try {
      return await open({}, onLost);
    } catch (error) {
      if (!createsDatabase || !hasErrorNumber(error, UNKNOWN_DATABASE)) throw error;
      await runAside(`CREATE DATABASE IF NOT EXISTS ${mysql.escapeId(database, true)}`);
      return open({}, onLost);
    }
  }

  async function setUpSession(connection: MysqlConnection): Promise<void> {
    // With the default net_write_timeout, the server drops a cursor whose reader pauses for a minute.
    const set = (timeZone: string): Promise<undefined> =>
      run(connection, `SET autocommit = 1, net_write_timeout = 3600, time_zone = ${mysql.escape(timeZone)}`);
    const now = Date.now();
    try {
      await set(zone.name ?? zone.offsetText(now));
    } catch (error) {
      if (!zone.name || !hasErrorNumber(error, UNKNOWN_TIME_ZONE)) throw error;
      await set(zone.offsetText(now));
      if (!hasWarnedOfZone && [0.5, 1, 1.5].some((n) => zone.offsetAt(now + n * HALF_YEAR_MS) !== zone.offsetAt(now))) {
        hasWarnedOfZone = true;
        const effect = 'TIMESTAMP columns on the other side of a clock change are an hour off for other clients';
        log.log(
          'warn',
          `${address} does not know the zone ${zone.name} and gets its present offset, so ${effect}. Load the server's zone tables.`,
        );
      }
    }
    if (sessionVariables) await run(connection, `SET ${sessionVariables}`);
  }

  return {
    dialect: { name: 'mysql', maxParameters: 65_535, timeZone: zone },
    address,
    async connect(onLost) {
      const connection = await openDatabase(onLost);
      await setUpSession(connection).catch(async (error: unknown) => {
        await connection.close();
        throw error;
      });
      return connection;
    },
  };
}

import * as net from 'node:net';
import * as mysql from 'mysql2';
import { ConfigurationError } from '../../support';
import type { Dialect } from '../dialect';
import { askSyntax, type Driver } from '../driver';
import { KEEP_ALIVE_MS, type ServerSettings } from '../server-settings';
import type { Tls } from '../url/tls';
import { MysqlConnection } from './mysql-connection';
import { correctDates } from './mysql-dates';
import { hasErrorNumber, type MysqlError, UNKNOWN_DATABASE, UNKNOWN_THREAD } from './mysql-errors';
import { MysqlLink } from './mysql-link';
import { runCommand, sessionSetUp } from './mysql-session';

const TLS_OPTIONS = `ca cert key passphrase pfx crl ciphers ecdhCurve sigalgs secureOptions minVersion maxVersion
  rejectUnauthorized servername verifyIdentity`.split(/\s+/);

function sslOptionsOf({ options, verifyHost }: Tls): mysql.SslOptions {
  // mysql2 would ignore any other, and the connection be less protected than was meant.
  const other = Object.keys(options).find((key) => !TLS_OPTIONS.includes(key));
  if (other === undefined) return { ...(options as mysql.SslOptions), verifyIdentity: verifyHost };
  throw new ConfigurationError(`MySQL does not take the TLS option ${other}. It takes: ${TLS_OPTIONS.join(', ')}.`);
}

function clientOptionsOf({ parameters, tls, ...settings }: ServerSettings): mysql.ConnectionOptions {
  // The first brings OUT parameters. The last would change how values are sent.
  const flags = ['PS_MULTI_RESULTS', '-LOCAL_FILES', '-CLIENT_QUERY_ATTRIBUTES'];
  if (parameters.flag('useAffectedRows')) flags.push('-FOUND_ROWS');
  // Whatever the tables use, the connection speaks Unicode, and the server converts.
  const [, collation] = /^utf8(?:mb[34])?(_\w+)$/i.exec(parameters.text('connectionCollation', 'charset') ?? '') ?? [];
  return {
    // mysql2 is given an open socket, so this serves only to check the certificate.
    host: tls?.options.servername ?? settings.host,
    user: settings.username,
    password: settings.password,
    database: settings.database,
    charset: collation && `utf8mb4${collation}`,
    compress: parameters.flag('useCompression'),
    allowPublicKeyRetrieval: parameters.flag('allowPublicKeyRetrieval'),
    connectTimeout: parameters.number('connectTimeout') || settings.connectTimeoutMs,
    ssl: tls && sslOptionsOf(tls),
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

export function mysqlDriver(settings: ServerSettings): Driver {
  const { host, port, database, address, zone, tls, parameters } = settings;
  const options = clientOptionsOf(settings);
  const socketPath = parameters.text('socketPath', 'socket', 'localSocket');
  const setUpSession = sessionSetUp(settings);
  const dialect: Dialect = { name: 'mysql', syntax: 'mysql', maxParameters: 65_535, timeZone: zone };
  const socketTimeoutMs = parameters.number('socketTimeout') ?? 0;
  const createsDatabase = parameters.flag('createDatabaseIfNotExist');

  async function open(overrides: mysql.ConnectionOptions, onLost = (): void => undefined): Promise<MysqlConnection> {
    // The socket is ours, because mysql2 has no way to drop one that does not answer.
    const socket = net.connect(socketPath ? { path: socketPath } : { host, port, noDelay: true });
    socket.setKeepAlive(true, KEEP_ALIVE_MS);
    // For an IP address, mysql2 gives TLS no name, and Node falls back on this one or else on "localhost".
    Object.assign(socket, { _host: options.host });
    try {
      const client = mysql.createConnection({ ...options, ...overrides, stream: socket });
      correctDates(client);
      const link = new MysqlLink(client, socket, onLost);
      await new Promise<void>((resolve, reject) => client.connect((error) => (error ? reject(error) : resolve())));
      link.silence.limit(options.connectTimeout ?? 0, 'connectTimeout');
      return new MysqlConnection(link, dialect, zone, () => cancel(client.threadId));
    } catch (error) {
      socket.destroy();
      const mayGoPlain = tls?.optional && (error as MysqlError).code === 'HANDSHAKE_NO_SSL_SUPPORT';
      if (mayGoPlain) return open({ ...overrides, ssl: undefined }, onLost);
      throw error;
    }
  }

  async function runAside(sql: string): Promise<void> {
    const connection = await open({ database: undefined });
    await runCommand(connection, sql).finally(() => connection.close());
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

  return {
    dialect,
    address,
    async connect(onLost) {
      const connection = await openDatabase(onLost);
      try {
        await setUpSession(connection);
        if (dialect.syntax === 'mysql') dialect.syntax = await askSyntax(connection, 'mysql');
        connection.silence.limit(socketTimeoutMs, 'socketTimeout');
        return connection;
      } catch (error) {
        await connection.close();
        throw error;
      }
    },
  };
}

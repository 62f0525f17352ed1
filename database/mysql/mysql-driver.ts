import * as net from 'node:net';
import * as mysql from 'mysql2';
import type { Dialect } from '../dialect';
import { askSyntax, type Driver } from '../driver';
import { log } from '../log';
import { bypassWrappers } from '../observer';
import { KEEP_ALIVE_MS, type ServerSettings } from '../server-settings';
import { MysqlConnection } from './mysql-connection';
import { hasErrorNumber, type MysqlError, UNKNOWN_DATABASE } from './mysql-errors';
import {
  type Access,
  BY_INTERNALS,
  BY_PUBLIC_API,
  tryInternals,
  UnexpectedInternals,
  UntriedInternals,
} from './mysql-internals';
import { MysqlLink } from './mysql-link';
import { clientOptionsOf, NO_TLS, withRemedy } from './mysql-options';
import { firstRowOf, runCommand, sessionSetUp } from './mysql-session';

interface Attempt {
  readonly onLost: () => void;
  readonly signal?: AbortSignal | undefined;
}

export function mysqlDriver(settings: ServerSettings): Driver {
  const { host, port, database, address, zone, tls, parameters } = settings;
  const options = clientOptionsOf(settings);
  const { socketPath } = options;
  const place = socketPath ? { path: socketPath } : { host, port, noDelay: true };
  const setUpSession = sessionSetUp(settings);
  const dialect: Dialect = { name: 'mysql', syntax: 'mysql', maxParameters: 65_535, timeZone: zone };
  const socketTimeoutMs = parameters.delayMs('socketTimeout');
  const createsDatabase = parameters.flag('createDatabaseIfNotExist');
  /** Unset until a connection has shown whether mysql2's internals are as we expect. */
  let provenAccess: Access | undefined;

  async function open(access: Access, overrides: mysql.ConnectionOptions, attempt: Attempt): Promise<MysqlConnection> {
    const password = overrides.password ?? (await settings.password.get(settings, settings.connectTimeoutMs));
    attempt.signal?.throwIfAborted();
    // The socket is ours, because mysql2 has no way to drop one that does not answer.
    const socket = net.connect({ ...place, ...(attempt.signal && { signal: attempt.signal }) });
    socket.setKeepAlive(true, KEEP_ALIVE_MS);
    // For an IP address, mysql2 gives TLS no name, and Node falls back on this one or else on "localhost".
    Object.assign(socket, { _host: options.host });
    try {
      const client = mysql.createConnection({ ...options, ...access.options, ...overrides, password, stream: socket });
      bypassWrappers(client, 'query');
      const link = new MysqlLink(client, socket, attempt.onLost);
      await new Promise<void>((resolve, reject) => client.connect((error) => (error ? reject(error) : resolve())));
      link.silence.limit(options.connectTimeout ?? 0, 'connectTimeout');
      return new MysqlConnection(link, dialect, zone, access.attach(client, zone), openAside);
    } catch (error) {
      socket.destroy();
      const mayGoPlain = tls?.optional && (error as MysqlError).code === NO_TLS;
      if (mayGoPlain) {
        return open(access, { ...overrides, password, ssl: undefined, enableCleartextPlugin: false }, attempt);
      }
      throw withRemedy(error);
    }
  }

  function openAside(): Promise<MysqlConnection> {
    return open(BY_PUBLIC_API, { database: undefined }, { onLost: () => undefined });
  }

  async function openDatabase(access: Access, attempt: Attempt): Promise<MysqlConnection> {
    try {
      return await open(access, {}, attempt);
    } catch (error) {
      if (!createsDatabase || !hasErrorNumber(error, UNKNOWN_DATABASE)) throw error;
      const aside = await openAside();
      if (!(await createDatabase(aside).finally(() => aside.close()))) throw error;
      return open(access, {}, attempt);
    }
  }

  /** Of several hosts, a replica may be tried first, and `read_only` would not stop a privileged user. */
  async function createDatabase(connection: MysqlConnection): Promise<boolean> {
    if (settings.hosts.length > 1) {
      const [readOnly] = await firstRowOf(connection, 'SELECT @@global.read_only LIMIT 1');
      if (!['0', 'OFF'].includes(String(readOnly))) return false;
    }
    await runCommand(connection, `CREATE DATABASE IF NOT EXISTS ${mysql.escapeId(database, true)}`);
    return true;
  }

  /** `prove` may find the connection unfit, which is then closed unnoticed by the pool. */
  async function openSession(access: Access, attempt: Attempt, prove?: typeof tryInternals): Promise<MysqlConnection> {
    let isReady = false;
    const connection = await openDatabase(access, { ...attempt, onLost: () => isReady && attempt.onLost() });
    try {
      await setUpSession(connection);
      await connection.identify();
      await settings.initSql.run(connection);
      if (dialect.syntax === 'mysql') dialect.syntax = await askSyntax(connection, 'mysql');
      await prove?.(connection);
      connection.silence.limit(socketTimeoutMs, 'socketTimeout');
      isReady = true;
      return connection;
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  async function openFirstSession(attempt: Attempt): Promise<MysqlConnection> {
    try {
      const connection = await openSession(BY_INTERNALS, attempt, tryInternals);
      provenAccess ??= BY_INTERNALS;
      return connection;
    } catch (error) {
      if (error instanceof UntriedInternals) return openSession(BY_PUBLIC_API, attempt);
      if (!(error instanceof UnexpectedInternals)) throw error;
      // If this fails too, the fault was the server's or the network's.
      const connection = await openSession(BY_PUBLIC_API, attempt);
      const problem = `This version of mysql2 is not built as beanbatis expects (${error.message})`;
      if (!provenAccess) log.log('warn', `${problem}, so its public API is used, which is slower.`);
      provenAccess ??= BY_PUBLIC_API;
      return connection;
    }
  }

  return {
    dialect,
    address,
    connect: (onLost, signal) =>
      provenAccess ? openSession(provenAccess, { onLost, signal }) : openFirstSession({ onLost, signal }),
  };
}

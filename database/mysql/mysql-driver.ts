import * as mysql from 'mysql2';
import { messageOf } from '../../support';
import type { Dialect } from '../dialect';
import { askSyntax, type Driver } from '../driver';
import { log } from '../log';
import { bypassWrappers } from '../observer';
import { KEEP_ALIVE_MS, type ServerSettings } from '../server-settings';
import { MysqlConnection } from './mysql-connection';
import { hasErrorNumber, type MysqlError, UNKNOWN_DATABASE } from './mysql-errors';
import { Internals } from './mysql-internals';
import { MysqlLink } from './mysql-link';
import { clientOptionsOf, NO_TLS, withRemedy } from './mysql-options';
import { firstRowOf, runCommand, sessionSetUp } from './mysql-session';
import { connectSocket } from './mysql-socket';
import { MysqlWire } from './mysql-wire';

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
  const dialect: Dialect = {
    name: 'mysql',
    syntax: 'mysql',
    maxParameters: 65_535,
    timeZone: zone,
    pipelinesWrites: true,
  };
  const socketTimeoutMs = parameters.delayMs('socketTimeout');
  const createsDatabase = parameters.flag('createDatabaseIfNotExist');
  let hasWarned = false;

  function wireOf(link: MysqlLink): MysqlWire | undefined {
    if (link.client.config.compress) return undefined;
    try {
      return new MysqlWire(new Internals(link.client), (cause) => link.lose(cause));
    } catch (error) {
      const problem = `This version of mysql2 is not built as beanbatis expects (${messageOf(error)})`;
      if (!hasWarned) log.log('warn', `${problem}, so its public API is used, which is slower.`);
      hasWarned = true;
      return undefined;
    }
  }

  async function open(overrides: mysql.ConnectionOptions, attempt: Attempt): Promise<MysqlConnection> {
    const password = overrides.password ?? (await settings.password.get(settings, settings.connectTimeoutMs));
    attempt.signal?.throwIfAborted();
    // The socket is ours, because mysql2 has no way to drop one that does not answer.
    const socket = connectSocket({ ...place, ...(attempt.signal && { signal: attempt.signal }) });
    socket.setKeepAlive(true, KEEP_ALIVE_MS);
    // For an IP address, mysql2 gives TLS no name, and Node falls back on this one or else on "localhost".
    Object.assign(socket, { _host: options.host });
    try {
      const client = mysql.createConnection({ ...options, ...overrides, password, stream: socket });
      bypassWrappers(client, 'query');
      const link = new MysqlLink(client, socket, attempt.onLost);
      await new Promise<void>((resolve, reject) => client.connect((error) => (error ? reject(error) : resolve())));
      link.silence.limit(options.connectTimeout ?? 0, 'connectTimeout');
      link.wire = wireOf(link);
      return new MysqlConnection(link, dialect, zone, openAside);
    } catch (error) {
      socket.destroy();
      const mayGoPlain = tls?.optional && (error as MysqlError).code === NO_TLS;
      if (mayGoPlain) {
        return open({ ...overrides, password, ssl: undefined, enableCleartextPlugin: false }, attempt);
      }
      throw withRemedy(error);
    }
  }

  function openAside(): Promise<MysqlConnection> {
    return open({ database: undefined }, { onLost: () => undefined });
  }

  async function openDatabase(attempt: Attempt): Promise<MysqlConnection> {
    try {
      return await open({}, attempt);
    } catch (error) {
      if (!createsDatabase || !hasErrorNumber(error, UNKNOWN_DATABASE)) throw error;
      const aside = await openAside();
      if (!(await createDatabase(aside).finally(() => aside.close()))) throw error;
      return open({}, attempt);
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

  /** A connection whose set-up fails is closed unnoticed by the pool. */
  async function openSession(attempt: Attempt): Promise<MysqlConnection> {
    let isReady = false;
    const connection = await openDatabase({ ...attempt, onLost: () => isReady && attempt.onLost() });
    try {
      await setUpSession(connection);
      await connection.identify();
      await settings.initSql.run(connection);
      if (dialect.syntax === 'mysql') dialect.syntax = await askSyntax(connection, 'mysql');
      connection.silence.limit(socketTimeoutMs, 'socketTimeout');
      isReady = true;
      return connection;
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  return { dialect, address, connect: (onLost, signal) => openSession({ onLost, signal }) };
}

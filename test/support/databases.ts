import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { GALERA, POSTGRES_PAIR } from './clusters';
import { connect } from './connect';
import { REDIS } from './redis';
import { PGBOUNCER, SERVERS } from './servers';

export type DatabaseName = 'mysql' | 'postgresql' | 'sqlite';

/** An empty database that exists while one `describe` block runs. */
export interface ScratchDatabase {
  readonly name: DatabaseName;
  readonly url: string;
  /** The column definition of a generated integer primary key. */
  readonly serial: string;
  /** Runs SQL on a connection that bypasses beanbatis. A select gives its rows; other text may be several statements. */
  query(sql: string): Promise<Record<string, unknown>[]>;
}

const SERIAL = {
  mysql: 'int auto_increment primary key',
  postgresql: 'serial primary key',
  sqlite: 'integer primary key',
};

async function runOn(url: string, sql: string) {
  const connection = await connect(url);
  await connection.query(sql).finally(connection.close);
}

function scratchPlace(name: DatabaseName, serverUrl: string) {
  const id = `beanbatis_${randomBytes(6).toString('hex')}`;
  if (name === 'sqlite') {
    const file = join(tmpdir(), `${id}.db`);
    const drop = () => ['', '-wal', '-shm'].forEach((suffix) => rmSync(file + suffix, { force: true }));
    return { url: `sqlite:${file}`, create: () => {}, drop };
  }
  return {
    url: Object.assign(new URL(serverUrl), { pathname: `/${id}` }).href,
    create: () => runOn(serverUrl, `create database ${id}${name === 'mysql' ? ' character set utf8mb4' : ''}`),
    drop: () => runOn(serverUrl, `drop database ${id}${name === 'postgresql' ? ' with (force)' : ''}`),
  };
}

/** A `describe` block for each of the named databases. It is skipped where there is no such server. */
export function describeOn(names: DatabaseName[], title: string, body: (database: ScratchDatabase) => void) {
  for (const name of names) {
    const serverUrl = name === 'sqlite' ? 'sqlite:' : process.env[SERVERS[name].variable];
    (serverUrl ? describe : describe.skip)(`${title} (${name})`, () => {
      const { url, create, drop } = scratchPlace(name, serverUrl || `${name}://skipped`);
      let connection: Awaited<ReturnType<typeof connect>>;
      beforeAll(async () => {
        await create();
        connection = await connect(url);
      });
      body({ name, url, serial: SERIAL[name], query: (sql) => connection.query(sql) });
      // After the body's own afterAll hooks, which close what uses the database.
      afterAll(async () => {
        await connection?.close();
        await drop();
      });
    });
  }
}

/** A `describe` block for each of MySQL, PostgreSQL and SQLite. */
export function describeOnEachDatabase(title: string, body: (database: ScratchDatabase) => void) {
  describeOn(['mysql', 'postgresql', 'sqlite'], title, body);
}

type StartServer = (typeof SERVERS)['postgresql']['start'];

interface Product<Args extends unknown[], Server> {
  readonly title: string;
  readonly installed: boolean;
  readonly start: (...args: Args) => Promise<Server>;
}

function describeWith<Args extends unknown[], Server extends { stop(): Promise<void> }>(
  { installed, title: product, start }: Product<Args, Server>,
  name: string,
  title: string,
  body: (start: (...args: Args) => Promise<Server>) => void,
) {
  const reason = `${product} is not installed`;
  if (!installed && process.env.REQUIRE_DATABASES === '1') {
    return test(title, () => Promise.reject(new Error(`${reason}, but REQUIRE_DATABASES=1.`)));
  }
  (installed ? describe : describe.skip)(`${title} (${installed ? name : reason})`, () => {
    const starting: Promise<Server>[] = [];
    body((...args) => starting[starting.push(start(...args)) - 1]);
    afterAll(() => Promise.allSettled(starting.map(async (server) => (await server).stop())));
  });
}

/** A `describe` block that starts servers of its own, to kill or configure them. They are stopped after it. */
export function describeWithOwnServers(
  name: 'mysql' | 'postgresql',
  title: string,
  body: (start: StartServer) => void,
) {
  describeWith(SERVERS[name], name, title, body);
}

/** A `describe` block that starts poolers in front of a PostgreSQL. They are stopped after it. */
export function describeWithPgBouncer(title: string, body: (start: typeof PGBOUNCER.start) => void) {
  describeWith(PGBOUNCER, 'pgbouncer', title, body);
}

/** A `describe` block that starts Galera clusters. They are stopped after it. */
export function describeWithGalera(title: string, body: (start: typeof GALERA.start) => void) {
  describeWith(GALERA, 'galera', title, body);
}

/** A `describe` block that starts PostgreSQL primaries, each with a synchronous standby. They are stopped after it. */
export function describeWithStandby(title: string, body: (start: typeof POSTGRES_PAIR.start) => void) {
  describeWith(POSTGRES_PAIR, 'postgresql', title, body);
}

/** A `describe` block that starts Redis as a `server`, with `sentinel` or as a `cluster`. They are stopped after it. */
export function describeWithRedis(title: string, body: (start: typeof REDIS.start) => void) {
  describeWith(REDIS, 'redis', title, body);
}

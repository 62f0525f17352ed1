import {
  createDataSource,
  DataSourceTransactionManager,
  MybatisConfiguration,
  SqlSessionFactory,
  SqlSessionTemplate,
  TransactionTemplate,
} from 'beanbatis';
import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import * as net from 'node:net';
import { join } from 'node:path';
import { sentBy } from '../engine/support';
import { until } from '../support/redis';

export { until };
export { logged, warnings } from '../environment/project';

/** The default lease outlasts any stall of a busy machine. */
export const cacheOf = (attributes = '', properties: object = { lease: 20_000 }) => {
  const children = Object.entries(properties).map(([name, value]) => `<property name="${name}" value="${value}"/>`);
  return `<cache type="redis" ${attributes}>${children.join('')}</cache>`;
};

const STATEMENTS = `
  <select id="name" resultType="string">select name from city where id = #{id}</select>
  <select id="row" resultType="map">select * from city where id = #{id}</select>
  <select id="uncached" resultType="string" useCache="false">select name from city where id = #{id}</select>
  <update id="rename">update city set name = #{name} where id = 1</update>`;

/** Gives a function that starts what one process of an application has. The instances of a test share a cache. */
export function useInstances(database, redisOptions: () => object) {
  const closers = [];
  let keyPrefix: string;
  beforeEach(async () => {
    keyPrefix = `${randomUUID()}:`;
    await database.query(`
      drop table if exists city;
      create table city (id int primary key, name varchar(20));
      insert into city values (1, 'Turku'), (2, 'Oulu'), (3, 'Pori')`);
  });
  afterEach(() => Promise.all(closers.splice(0).map((close) => close())));

  return async function instance({ cache = cacheOf(), redis = {}, source = {}, mappers = {} } = {}) {
    const dataSource = createDataSource({ url: database.url, ...source });
    // A busy machine must not look like an outage.
    const configuration = new MybatisConfiguration({
      redis: { keyPrefix, timeout: 10_000, connectTimeout: 10_000, ...redisOptions(), ...redis },
    });
    const close = () => configuration.close().then(() => dataSource.close());
    closers.push(close);
    for (const [namespace, head] of Object.entries({ m: cache, ...mappers })) {
      configuration.addMapperXml(`<mapper namespace="${namespace}">${head}${STATEMENTS}</mapper>`, `${namespace}.xml`);
    }
    configuration.validate();
    const factory = new SqlSessionFactory(configuration, dataSource);
    const template = new SqlSessionTemplate(factory);
    const manager = new DataSourceTransactionManager(dataSource);
    const name = (id = 1, namespace = 'm') => template.selectOne(`${namespace}.name`, id);
    const hits = async (id = 1, namespace = 'm') => (await sentBy(() => name(id, namespace))).length === 0;
    // It has joined once a select has been answered.
    await name(0);
    return {
      keyPrefix,
      configuration,
      factory,
      template,
      close,
      name,
      hits,
      /** Selects until the answer comes from the cache, and gives that. */
      cached: (id = 1, namespace = 'm') => until(() => hits(id, namespace)).then(() => name(id, namespace)),
      rename: (to: string, namespace = 'm') => template.update(`${namespace}.rename`, to),
      transaction: (work, definition = {}) => new TransactionTemplate(manager, definition).execute(work),
    };
  };
}

/** Runs a script that writes and reads with the built package, closes nothing, and then does `ending`. */
export function runScript(redis: object, ending = '') {
  const settings = JSON.stringify({ timeout: 10_000, connectTimeout: 10_000, ...redis });
  const script = [join(__dirname, 'fixtures/script.js'), settings, ending];
  return new Promise((resolve) => {
    execFile(process.execPath, script, { timeout: 25_000 }, (error, stdout, stderr) =>
      resolve({
        status: error?.signal ?? error?.code ?? 0,
        stdout,
        logged: stderr.match(/(beanbatis\.mapper|Warning): .*/g) ?? [],
      }),
    );
  });
}

const routes: { close(): Promise<unknown> }[] = [];
afterAll(() => Promise.all(routes.map((route) => route.close())));

/** One client's way to a Redis, which can fail while the others' ways work. */
export async function routeTo(server: { port: number }) {
  const links = new Set<{ client: net.Socket; upstream: net.Socket; held: Buffer[] }>();
  let state: 'open' | 'cut' | 'hanging' = 'open';
  let target = server;
  const listener = net.createServer({ noDelay: true }, (client) => {
    if (state === 'cut') return void client.destroy();
    const link = { client, upstream: net.connect({ port: target.port, host: '127.0.0.1', noDelay: true }), held: [] };
    links.add(link);
    client.on('data', (data) => (state === 'open' ? link.upstream.write(data) : link.held.push(data)));
    link.upstream.on('data', (data) => client.write(data));
    client.on('error', () => {}).on('close', () => link.held.length === 0 && link.upstream.end());
    link.upstream.on('error', () => {}).on('close', () => client.destroy());
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  const route = {
    url: `redis://127.0.0.1:${(listener.address() as net.AddressInfo).port}`,
    cut() {
      state = 'cut';
      links.forEach(({ client, upstream }) => [client, upstream].forEach((socket) => socket.destroy()));
      links.clear();
    },
    /** What the client sends is kept back, and nobody is told. */
    hang: () => void (state = 'hanging'),
    /** Passes on what was kept back so far, even of connections that the client has given up. */
    deliver: () => links.forEach(({ upstream, held }) => held.splice(0).forEach((data) => upstream.write(data))),
    holds: (text: string) => [...links].some(({ held }) => Buffer.concat(held).includes(text)),
    restore(to = server) {
      route.cut();
      target = to;
      state = 'open';
    },
    close() {
      route.cut();
      return once(listener.close(), 'close');
    },
  };
  routes.push(route);
  return route;
}

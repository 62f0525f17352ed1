import { describeOn, describeWithRedis } from '../support/databases';
import { cacheOf, logged, routeTo, until, useInstances, warnings } from './support';

const cache = cacheOf('', { lease: 500 });

describeWithRedis('when Redis fails', (start) => {
  describeOn(['sqlite'], 'the cache', (database) => {
    let redis;
    beforeEach(async () => void (redis = await start()));
    const instance = useInstances(database, () => ({ url: redis.url }));
    afterEach(() => redis.kill());

    /** A reader with a filled cache, and a writer that has a route of its own to Redis. */
    async function pair(options = {}, ownCache = cache) {
      const route = await routeTo(redis);
      const reader = await instance({ cache: ownCache });
      const writer = await instance({ cache: ownCache, redis: { url: route.url, ...options } });
      await writer.cached(2);
      await reader.cached();
      return { route, reader, writer };
    }

    /** Each name is read twice, since a wrong cache would be filled by the first read. */
    async function expectToFollow(reader, writer, names = ['Åbo', 'Aboa']) {
      for (const name of names) {
        await writer.rename(name);
        expect([await reader.name(), await reader.name()]).toEqual([name, name]);
      }
    }

    test('is done without, with one warning for all namespaces, and its old snapshot is not believed', async () => {
      const app = await instance({ cache, mappers: { other: cache } });
      await app.cached();
      await redis.call('save');
      await app.rename('Tku');
      await redis.kill();
      await expectToFollow(app, app);
      expect(await app.name(1, 'other')).toBe('Aboa');
      await redis.start();
      expect(await app.cached()).toBe('Aboa');
      await until(() => logged.some(({ message }) => message.includes('in use again')));
      expect(warnings()).toEqual([expect.stringContaining(`Redis at ${redis.address} cannot be used`)]);
    });

    test('forgets a snapshot also when no process is left that knows of the write', async () => {
      const writer = await instance({ cache });
      await writer.cached();
      await redis.call('save');
      await redis.kill();
      await writer.rename('Åbo');
      await writer.close();
      await redis.start();
      expect(await (await instance({ cache })).cached()).toBe('Åbo');
    });

    test('forgets a snapshot that names no process at all', async () => {
      const first = await instance({ cache });
      await first.cached();
      await first.close();
      await redis.call('save');
      const second = await instance({ cache });
      await second.rename('Åbo');
      await second.close();
      await redis.kill();
      await redis.start();
      expect(await (await instance({ cache })).cached()).toBe('Åbo');
    });

    test('is taken up when Redis starts after the application', async () => {
      await redis.kill();
      const app = await instance({ cache });
      await expectToFollow(app, app);
      await redis.start();
      expect(await app.cached()).toBe('Aboa');
      expect(warnings()).toEqual([expect.stringContaining('ECONNREFUSED')]);
    });

    test('is cleared by a writer that has not yet noticed that Redis is back', async () => {
      await redis.kill();
      const writer = await instance({ cache: cacheOf('', { lease: 600_000 }) });
      await redis.start();
      const reader = await instance({ cache });
      await reader.cached();
      await writer.rename('Åbo');
      await until(async () => (await reader.name()) === 'Åbo');
    });

    test('is not asked again after it has hung once', async () => {
      const { route, writer } = await pair({ timeout: 400 });
      route.hang();
      expect(await writer.name(2)).toBe('Oulu');
      route.restore();
      route.hang();
      expect(await writer.name(3)).toBe('Pori');
      expect(route.holds('m.name')).toBe(false);
      expect(warnings()).toEqual([expect.stringContaining('no answer within 400 ms')]);
    });

    test.each(['cut', 'hang'])('serves nobody while a writer alone has lost it (%s)', async (fault) => {
      const { route, reader, writer } = await pair({ timeout: 300, connectTimeout: 300 });
      route[fault]();
      await expectToFollow(reader, writer);
      await until(() => logged.some(({ message }) => /m is not used, because the process .* is silent/.test(message)));
      route.restore();
      expect(await reader.cached()).toBe('Aboa');
    });

    test('is not opened again by commands that arrive late', async () => {
      const { route, reader, writer } = await pair({ timeout: 300 }, cacheOf('', { lease: 1000 }));
      route.hang();
      await until(() => route.holds('"isWriting":false'));
      await until(() => warnings().length > 0);
      await writer.rename('Åbo');
      route.deliver();
      expect([await reader.name(), await reader.name()]).toEqual(['Åbo', 'Åbo']);
      await expectToFollow(reader, writer, ['Aboa']);
    });

    test('is cleared and used again once a silent process has had its grace', async () => {
      const { route, reader, writer } = await pair({}, cacheOf('', { lease: 300, grace: 1000 }));
      route.cut();
      await writer.rename('Åbo');
      expect(await reader.cached()).toBe('Åbo');
    });

    test('waits for a writer that comes back later than the reader, from an outage longer than the grace', async () => {
      const brief = cacheOf('', { lease: 1000, grace: 100 });
      const routes = [await routeTo(redis), await routeTo(redis)];
      const [reader, writer] = await Promise.all(routes.map(({ url }) => instance({ cache: brief, redis: { url } })));
      const members = async () =>
        JSON.parse(await redis.call('hget', `${reader.keyPrefix}beanbatis:{m}:state`, 'members'));
      await writer.cached(2);
      await reader.cached();
      routes.forEach((route) => route.cut());
      await until(async () => Object.values(await members()).every(({ givenUpAt }) => givenUpAt < Date.now()));
      routes[0].restore();
      await until(() => logged.some(({ message }) => message.includes('in use again')));
      await reader.name();
      await expectToFollow(reader, writer);
    });

    test.each([
      ['restarts empty', () => redis.kill().then(() => redis.start())],
      ['is flushed', () => redis.call('flushall')],
      ['evicts the state', async () => redis.call('del', ...(await redis.call('keys', '*:state')))],
    ])('remembers a writer that is cut off when Redis %s', async (_, lose) => {
      const { route, reader, writer } = await pair();
      const state = `${reader.keyPrefix}beanbatis:{m}:state`;
      route.cut();
      await writer.rename('Tku');
      await lose();
      await until(() => redis.call('exists', state));
      await expectToFollow(reader, writer);
      route.restore();
      expect(await reader.cached()).toBe('Aboa');
    });

    test('stays within its size when Redis evicts the order of its entries', async () => {
      const app = await instance({ cache: cacheOf('size="1"') });
      await app.cached();
      await redis.call('del', `${app.keyPrefix}beanbatis:{m}:order`);
      await app.cached(2);
      expect(await app.hits(1)).toBe(false);
    });

    test('is still read and cleared when Redis is out of memory', async () => {
      const { reader, writer } = await pair({}, cacheOf());
      await redis.call('config', 'set', 'maxmemory', '1');
      expect(await reader.hits()).toBe(true);
      await expectToFollow(reader, writer);
      expect(warnings()).toEqual([expect.stringContaining('out of memory')]);
      await redis.call('config', 'set', 'maxmemory', '0');
      expect(await reader.cached()).toBe('Aboa');
    });

    test.each(['reader', 'writer'])('holds with two masters, when only the %s has moved to the new', async (moved) => {
      const replica = await start('server', [`replicaof 127.0.0.1 ${redis.port}`]);
      const routes = { reader: await routeTo(redis), writer: await routeTo(redis) };
      const slow = cacheOf('', { lease: 1500 });
      const reader = await instance({ cache: slow, redis: { url: routes.reader.url } });
      const writer = await instance({ cache: slow, redis: { url: routes.writer.url } });
      await reader.cached();
      await until(() => replica.call('exists', `${reader.keyPrefix}beanbatis:{m}:entries`));
      await replica.call('replicaof', 'no', 'one');
      routes[moved].restore(replica);
      await until(async () => (await replica.call('client', 'list')).includes('cmd=eval'));
      await reader.name();
      await expectToFollow(reader, writer);
    });

    test('is not read from a master that has become a replica', async () => {
      const app = await instance({ cache });
      await app.cached();
      await redis.call('replicaof', '127.0.0.1', (await start()).port);
      expect(await app.hits()).toBe(false);
      expect(warnings()).toHaveLength(1);
    });

    test.each([
      [{ password: 'wrong', username: 'nobody' }, 'WRONGPASS'],
      [{ database: 99 }, 'DB index is out of range'],
    ])('says why Redis refuses %j', async (options, reason) => {
      const app = await instance({ redis: options });
      expect([await app.name(), await app.hits()]).toEqual(['Turku', false]);
      expect(warnings()).toEqual([expect.stringContaining(reason)]);
    });
  });
});

import { CacheNamespace, MybatisConfiguration, Select } from 'beanbatis';
import { sentBy } from '../engine/support';
import { describeOn, describeOnEachDatabase, describeWithRedis } from '../support/databases';
import { useFaultyNetwork } from '../support/faulty-network';
import { cacheOf, until, useInstances, warnings } from './support';

describeWithRedis('a cache in Redis', (start) => {
  let redis;
  beforeAll(async () => void (redis = await start()));
  const keysOf = ({ keyPrefix }) => redis.call('keys', `${keyPrefix}*`);

  describeOnEachDatabase('between instances', (database) => {
    const instance = useInstances(database, () => ({ url: redis.url }));

    test('one is answered with what another has read, in the same types', async () => {
      const [stamp, bytes, json, crest] = {
        mysql: ['datetime(3)', 'blob', 'json', "x'00ff'"],
        postgresql: ['timestamp', 'bytea', 'jsonb', "'\\x00ff'"],
        sqlite: ['datetime', 'blob', 'json', "x'00ff'"],
      }[database.name];
      await database.query(`
        drop table city;
        create table city (id int, name varchar(20), big bigint, founded ${stamp}, crest ${bytes}, tags ${json}, no int);
        insert into city values (1, 'Åbo 🏰', 9007199254740993, '1929-01-23 12:00:00.5', ${crest}, '["old"]', null)`);
      const [a, b] = [await instance(), await instance()];
      const row = await a.template.selectOne('m.row', 1);
      expect(row).toMatchObject({ big: 9007199254740993n, founded: expect.any(Date), crest: Buffer.from([0, 255]) });
      expect(await sentBy(async () => expect(await b.template.selectOne('m.row', 1)).toEqual(row))).toEqual([]);
    });

    const inSession = (options) => async (writer) => {
      const session = writer.factory.openSession(options);
      await session.update('m.rename', 'Åbo');
      await session.commit();
      await session.close();
    };
    test.each([
      ['by itself', (writer) => writer.rename('Åbo')],
      ['in a transaction', (writer) => writer.transaction(() => writer.rename('Åbo'))],
      [
        'in a nested one',
        (writer) => writer.transaction(() => writer.transaction(() => writer.rename('Åbo'), { propagation: 'NESTED' })),
      ],
      ['in a session', inSession({})],
      ['in a batch', inSession({ executorType: 'BATCH' })],
      ['in a batch that commits by itself', inSession({ executorType: 'BATCH', autoCommit: true })],
      ['through a cache-ref', (writer) => writer.rename('Åbo', 'other')],
    ])('a write %s clears it for all, and it fills again', async (_, write) => {
      const mappers = { other: '<cache-ref namespace="m"/>' };
      const [reader, writer] = [await instance({ mappers }), await instance({ mappers })];
      expect(await reader.cached()).toBe('Turku');
      await write(writer);
      expect(await reader.name()).toBe('Åbo');
      expect(await writer.hits()).toBe(true);
    });

    test('a transaction publishes when it commits, and one that rolls back clears nothing', async () => {
      const [a, b] = [await instance(), await instance()];
      await b.transaction(() => b.name());
      expect(await a.hits()).toBe(true);
      const undone = b.transaction(() => b.rename('Åbo').then(() => Promise.reject(new Error('No.'))));
      await expect(undone).rejects.toThrow('No.');
      expect([await a.hits(), await a.name()]).toEqual([true, 'Turku']);
    });
  });

  describeOn(['mysql', 'postgresql'], 'beside other transactions', (database) => {
    const instance = useInstances(database, () => ({ url: redis.url }));
    const network = useFaultyNetwork(database.url);

    test.each([
      ['before', true],
      ['after', false],
    ])('rows from a snapshot that is older than a write, read %s it, are not published', async (_, readsFirst) => {
      const [reader, writer] = [await instance(), await instance()];
      const session = reader.factory.openSession({ isolation: 'REPEATABLE_READ' });
      await session.selectOne(readsFirst ? 'm.name' : 'm.uncached', 1);
      await writer.rename('Åbo');
      if (!readsFirst) expect(await session.selectOne('m.name', 1)).toBe('Turku');
      await session.commit();
      expect(await writer.name()).toBe('Åbo');
    });

    test('after a commit whose outcome is unknown, nothing is cached until it must have landed', async () => {
      const cache = cacheOf('', { lease: 400 });
      const [reader, writer] = [await instance({ cache }), await instance({ cache, source: { url: network.url } })];
      await reader.cached();
      network.cutBefore('COMMIT');
      await expect(writer.transaction(() => writer.rename('Åbo'))).rejects.toThrow('may or may not');
      await reader.name();
      // As the commit would, had it only been held up.
      await database.query("update city set name = 'Åbo' where id = 1");
      expect(await reader.name()).toBe('Åbo');
      expect(await reader.cached()).toBe('Åbo');
    });
  });

  describeOn(['postgresql'], 'for one server', (database) => {
    const instance = useInstances(database, () => ({ url: redis.url }));

    test('applications in different schemas do not get the rows of each other', async () => {
      await database.query("create schema other; create table other.city as select 1 as id, 'Lund' as name");
      await (await instance()).cached();
      const byUrl = await instance({ source: { url: `${database.url}?currentSchema=other` } });
      const bySql = await instance({ source: { pool: { initSql: 'set search_path = other' } } });
      expect([await byUrl.name(), await bySql.name()]).toEqual(['Lund', 'Lund']);
    });
  });

  describeOn(['sqlite'], 'its entries', (database) => {
    const instance = useInstances(database, () => ({ url: redis.url }));

    test.each([
      ['LRU', 1],
      ['FIFO', 2],
    ])('are at most size, by %s', async (eviction, kept) => {
      const app = await instance({ cache: cacheOf(`size="2" eviction="${eviction}"`) });
      for (const id of [1, 2, 1, 3]) await app.name(id);
      expect([await app.hits(kept), await app.hits(3), await app.hits(3 - kept)]).toEqual([true, true, false]);
    });

    test('each lives for flushInterval, however many follow it', async () => {
      const app = await instance({ cache: cacheOf('flushInterval="500"') });
      await app.cached();
      await database.query("update city set name = 'Åbo'");
      let other = 10;
      await until(async () => (await app.name(other++), (await app.name()) === 'Åbo'));
    });

    test('go with a clearing, and every key expires', async () => {
      const app = await instance();
      for (const id of [1, 2, 3]) await app.name(id);
      const keys = await keysOf(app);
      expect(keys).toHaveLength(3);
      for (const key of keys) expect(await redis.call('pttl', key)).toBeGreaterThan(0);
      await app.rename('Åbo');
      expect(await keysOf(app)).toEqual([`${app.keyPrefix}beanbatis:{m}:state`]);
    });

    test('outlast instances that come and go', async () => {
      const first = await instance();
      await first.name();
      await first.close();
      expect(await (await instance()).hits()).toBe(true);
    });

    test('are cleared by a write that ends after its instance has closed the cache', async () => {
      const [reader, writer] = [await instance(), await instance()];
      await writer.transaction(async () => {
        await writer.rename('Åbo');
        await writer.configuration.close();
        await reader.cached();
      });
      expect(await reader.name()).toBe('Åbo');
      expect(await reader.cached()).toBe('Åbo');
    });

    test('are apart for each key prefix, and for each database in memory', async () => {
      await (await instance()).cached();
      expect(await (await instance({ redis: { keyPrefix: 'other:' } })).hits()).toBe(false);
      for (const name of ['Lund', 'Umeå']) {
        const initSql = `create table city as select 1 as id, '${name}' as name`;
        expect(await (await instance({ source: { url: 'sqlite::memory:', pool: { initSql } } })).name()).toBe(name);
      }
    });

    test("the type has MyBatis's name too, and a decorator can give it", async () => {
      @CacheNamespace({ implementation: 'redis' })
      abstract class Cities {
        @Select('select count(*) from city') abstract count: () => Promise<number>;
      }
      const app = await instance({ cache: '<cache type="org.mybatis.caches.redis.RedisCache"/>' });
      app.configuration.addMapper(Cities);
      expect(await app.template.getMapper(Cities).count()).toBe(3);
      expect(await keysOf(app)).toEqual(
        expect.arrayContaining(['m', 'Cities'].map((name) => `${app.keyPrefix}beanbatis:{${name}}:entries`)),
      );
    });

    test('a property that it does not have gets a warning, and a bad one is refused', async () => {
      await instance({ cache: cacheOf('', { leas: 500 }) });
      expect(warnings()).toEqual([expect.stringMatching(/m\.xml:1 .*no property leas. Did you mean lease/)]);
      await expect(instance({ cache: cacheOf('', { grace: 'long' }) })).rejects.toThrow('grace must be a number');
    });
  });
});

describe('the type redis', () => {
  const withCache = (type: string) => {
    const configuration = new MybatisConfiguration();
    const xml = `<mapper namespace="m"><cache type="${type}"/><select id="one" resultType="int">select 1</select></mapper>`;
    configuration.addMapperXml(xml, 'm.xml');
    return configuration;
  };

  test.each([
    ['redis', 'redis'],
    ['RedisCache', 'org.mybatis.caches.redis.RedisCache'],
  ])("yields to a user's store named %s", (name, type) => {
    const Store = jest.fn();
    const configuration = withCache(type);
    configuration.addCacheType(name, Store);
    configuration.validate();
    expect(Store).toHaveBeenCalledTimes(1);
  });

  test("is not taken for another package's RedisCache", () => {
    expect(() => withCache('com.shop.RedisCache').validate()).toThrow('is unknown');
  });

  test('needs to be told where Redis is', () => {
    expect(() => withCache('redis').validate()).toThrow(/m\.xml:1 .*Give the configuration the option redis/);
  });

  test.each([
    ['redis://cache', 'must be an object'],
    [{ prot: 1 }, 'Did you mean port?'],
    [{ url: 'http://:secret@cache' }, 'url must be redis[s]://'],
    [{ url: 'redis://:secret#@cache' }, 'Percent-encode'],
    [{ url: 'redis://cache/main' }, 'url must be'],
    [{ port: 70_000 }, 'port must be a whole number from 1 to 65535'],
    [{ timeout: '2s' }, 'timeout must be a whole number'],
    [{ ssl: 'yes' }, 'ssl must be'],
    [{ keyPrefix: '{a}' }, 'no braces'],
    [{ clientName: 'my app' }, 'no spaces'],
    [{ sentinel: { nodes: 'a:1' } }, 'sentinel.master is missing'],
    [{ sentinel: { master: 'main' } }, 'sentinel.nodes is missing'],
    [{ cluster: { nodes: ['a'] } }, 'host:port'],
    [{ cluster: { nodes: 'a:1' }, database: 2 }, 'must be 0 in a cluster'],
    [{ cluster: { nodes: 'a:1' }, sentinel: { master: 'main', nodes: 'a:1' } }, 'Remove one of them'],
  ])('refuses the options %j', (redis, message) => {
    expect(() => new MybatisConfiguration({ redis })).toThrow(message);
    expect(() => new MybatisConfiguration({ redis })).not.toThrow('secret');
  });
});

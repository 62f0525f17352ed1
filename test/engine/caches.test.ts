import { CacheNamespace, CacheNamespaceRef, Select, Update } from 'beanbatis';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeOn, describeOnEachDatabase } from '../support/databases';
import { loggedBy, sentBy, useEngine } from './support';

const statements = (cache = '<cache/>') => `${cache}
  <select id="name" resultType="string">select name from city where id = #{id}</select>
  <select id="row" resultType="map">select * from city where id = #{id}</select>
  <select id="uncached" resultType="string" useCache="false">select name from city where id = #{id}</select>
  <select id="flushing" resultType="int" flushCache="true">select 1</select>
  <update id="rename">update city set name = #{name} where id = 1</update>
  <update id="renameQuietly" flushCache="false">update city set name = #{name} where id = 1</update>`;

/** A store like one in another process: it keeps only JSON. */
class JsonCache {
  static last: JsonCache;
  entries = new Map();
  beforePut = async () => {};
  beforeClear = async () => {};

  constructor(readonly options) {
    JsonCache.last = this;
  }
  async get(key) {
    return JSON.parse(this.entries.get(key) ?? 'null');
  }
  async put(key, value) {
    await this.beforePut();
    this.entries.set(key, JSON.stringify(value));
  }
  async clear() {
    await this.beforeClear();
    this.entries.clear();
  }
}

function useCities(database) {
  const [stamp, bytes, json] = {
    mysql: ['datetime', 'blob', 'json'],
    postgresql: ['timestamp', 'bytea', 'jsonb'],
    sqlite: ['datetime', 'blob', 'json'],
  }[database.name];
  beforeEach(async () => {
    await database.query('drop table if exists city');
    await database.query(
      `create table city (id int, name varchar(20), big bigint, founded ${stamp}, crest ${bytes}, tags ${json})`,
    );
    await database.query(
      `insert into city values (1, 'Turku', 9007199254740993, '1229-01-23 12:00:00', ${database.name === 'postgresql' ? "'\\x00ff'" : "x'00ff'"}, '["old"]')`,
    );
    await database.query("insert into city (id, name) values (2, 'Oulu'), (3, 'Pori')");
  });
  return useEngine(database);
}

describeOnEachDatabase('the cache of a namespace', (database) => {
  const engine = useCities(database);
  const withJsonCache = (cache = '<cache type="com.acme.JsonCache"/>') => {
    const parts = engine(statements(cache));
    parts.configuration.addCacheType('JsonCache', JsonCache);
    parts.configuration.validate();
    return { ...parts, store: JsonCache.last };
  };

  test('answers a repeated select with a copy of its own, also through a store that keeps only JSON', async () => {
    for (const { template } of [engine(statements()), withJsonCache()]) {
      const expected = await engine(statements('')).template.selectOne('m.row', 1);
      const first = await template.selectOne('m.row', 1);
      first.founded.setUTCFullYear(2000);
      first.crest.fill(7);
      first.tags.push('changed');
      expect(await sentBy(async () => expect(await template.selectOne('m.row', 1)).toEqual(expected))).toEqual([]);
    }
  });

  test('entries are published only by a commit, and a transaction sees its own writes', async () => {
    const { template, transaction, store } = withJsonCache();
    await transaction(async (status) => {
      await template.selectOne('m.name', 2);
      status.setRollbackOnly();
    });
    expect(store.entries.size).toBe(0);
    await transaction(async () => {
      await template.selectOne('m.name', 1);
      expect(store.entries.size).toBe(0);
    });
    expect(store.entries.size).toBe(1);
    await transaction(async (status) => {
      await template.update('m.rename', { name: 'Åbo' });
      expect(await template.selectOne('m.name', 1)).toBe('Åbo');
      status.setRollbackOnly();
    });
    expect(await template.selectOne('m.name', 1)).toBe('Turku');
  });

  test('what was read under a savepoint that rolled back is not published', async () => {
    const { template, transaction } = engine(statements());
    const nested = async (status) => {
      await template.update('m.renameQuietly', { name: 'Undone' });
      await template.selectOne('m.name', 1);
      status.setRollbackOnly();
    };
    await transaction(() => transaction(nested, { propagation: 'NESTED' }));
    expect(await template.selectOne('m.name', 1)).toBe('Turku');
  });

  test('a read that overlapped a write does not publish its stale rows', async () => {
    const { template, factory } = engine(statements());
    const reader = factory.openSession();
    expect(await reader.selectOne('m.name', 1)).toBe('Turku');
    await template.update('m.rename', { name: 'Åbo' });
    await reader.selectOne('m.row', 1);
    await reader.commit();
    await reader.close();
    expect(await template.selectOne('m.name', 1)).toBe('Åbo');
    expect(await template.selectOne('m.row', 1)).toMatchObject({ name: 'Åbo' });
  });

  test('a session that only read fills it when it closes', async () => {
    const { template, factory } = engine(
      `${statements()}<select id="count" resultType="int">select count(*) from city</select>`,
    );
    const session = factory.openSession();
    await session.selectOne('m.name', 1);
    await session.selectOne('m.count');
    await session.close();
    expect(await sentBy(() => Promise.all([template.selectOne('m.name', 1), template.selectOne('m.count')]))).toEqual(
      [],
    );
  });

  test('a session that closes publishes nothing if it wrote, in any namespace, or overlapped a write', async () => {
    const other = `<update id="rename">update city set name = 'Never' where id = 1</update>`;
    const { template, factory } = engine({ m: statements(), other });
    const writer = factory.openSession();
    await writer.update('other.rename');
    expect(await writer.selectOne('m.name', 1)).toBe('Never');
    await writer.close();
    expect(await template.selectOne('m.name', 1)).toBe('Turku');

    const reader = factory.openSession();
    await reader.selectOne('m.row', 1);
    await template.update('m.rename', { name: 'Åbo' });
    await reader.close();
    expect(await template.selectOne('m.row', 1)).toMatchObject({ name: 'Åbo' });
  });

  test('nor if it wrote in a select that does not say so', async () => {
    const write = "update city set name = 'Never' where id = 1";
    const routine = {
      mysql: `create function spoil() returns int deterministic begin ${write}; return 1; end`,
      postgresql: `create function spoil() returns int language sql as $$ ${write} returning 1 $$`,
    }[database.name];
    if (routine) await database.query(routine);
    const other = `<select id="spoil" resultType="int">${routine ? 'select spoil()' : `${write} returning 1`}</select>`;
    const { template, factory } = engine({ m: statements(), other });
    const session = factory.openSession();
    await session.selectOne('other.spoil');
    expect(await session.selectOne('m.name', 1)).toBe('Never');
    await session.close();
    expect(await template.selectOne('m.name', 1)).toBe('Turku');
  });

  test('a slow put cannot land after the clear of a later write', async () => {
    const { template, store } = withJsonCache();
    let writing;
    store.beforePut = async () => {
      writing ??= template.update('m.rename', { name: 'Åbo' });
      await sleep(100);
    };
    await template.selectOne('m.name', 1);
    await writing;
    expect(await template.selectOne('m.name', 1)).toBe('Åbo');
  });

  test('a store that cannot be cleared fails no committed write, and is not believed until it can', async () => {
    const { template, store } = withJsonCache();
    await template.selectOne('m.name', 1);
    store.beforeClear = () => Promise.reject(new Error('store is down'));
    const records = await loggedBy(async () => {
      expect(await template.update('m.rename', { name: 'Åbo' })).toBe(1);
      expect(await template.selectOne('m.name', 1)).toBe('Åbo');
    });
    expect(records[0]).toMatchObject({ level: 'error', error: { message: 'store is down' } });
    store.beforeClear = async () => {};
    await template.selectOne('m.name', 1);
    expect(await sentBy(() => template.selectOne('m.name', 1))).toEqual([]);
  });

  test('a batched write makes it stale too', async () => {
    const { template, factory } = engine(statements());
    const session = factory.openSession({ executorType: 'BATCH', autoCommit: true });
    await session.update('m.rename', { name: 'Åbo' });
    expect(await template.selectOne('m.name', 1)).toBe('Turku');
    await session.close();
    expect(await template.selectOne('m.name', 1)).toBe('Åbo');
  });
});

describeOn(['sqlite'], 'cache options', (database) => {
  const engine = useCities(database);
  const missesOf = async ({ template }, ...ids) =>
    (
      await sentBy(async () => {
        for (const id of ids) await template.selectOne('m.name', id);
      })
    ).length;

  test("a decorator's properties take variables", () => {
    @CacheNamespace({ implementation: JsonCache, properties: { host: '${region}.cache' } })
    abstract class Regional {}
    const { configuration } = engine({}, { variables: { region: 'north' } });
    configuration.addMapper(Regional);
    configuration.validate();
    expect(JsonCache.last.options.properties).toEqual({ host: 'north.cache' });
  });

  test('useCache and flushCache decide for each statement', async () => {
    const { template } = engine(statements());
    await template.selectOne('m.name', 1);
    await template.update('m.renameQuietly', { name: 'Åbo' });
    expect([await template.selectOne('m.name', 1), await template.selectOne('m.uncached', 1)]).toEqual([
      'Turku',
      'Åbo',
    ]);
    await template.selectOne('m.flushing');
    expect(await template.selectOne('m.name', 1)).toBe('Åbo');
  });

  test('size and eviction bound it, flushInterval ages it, and cacheEnabled turns it off', async () => {
    expect(await missesOf(engine(statements('<cache size="2"/>')), 1, 2, 1, 3, 1)).toBe(3);
    expect(await missesOf(engine(statements('<cache size="2" eviction="FIFO"/>')), 1, 2, 1, 3, 1)).toBe(4);
    expect(await missesOf(engine(statements(), { cacheEnabled: false }), 1, 1)).toBe(2);
    const ageing = engine(statements('<cache flushInterval="20"/>'));
    await missesOf(ageing, 1);
    await sleep(60);
    expect(await missesOf(ageing, 1)).toBe(1);
  });

  test('values of different types are different keys', async () => {
    expect(await missesOf(engine(statements()), 1, '1', 1n, 1)).toBe(3);
  });

  test('readOnly hands every caller the same object', async () => {
    const { template } = engine(statements('<cache readOnly="true"/>'));
    expect(await template.selectOne('m.row', 1)).toBe(await template.selectOne('m.row', 1));
  });

  test('<cache-ref> lets the writes of one namespace clear the cache of another', async () => {
    const { template } = engine({ other: statements('<cache-ref namespace="m"/>'), m: statements() });
    await template.selectOne('m.name', 1);
    await template.update('other.rename', { name: 'Åbo' });
    expect(await template.selectOne('m.name', 1)).toBe('Åbo');
  });

  test('@CacheNamespace and @CacheNamespaceRef do the same, and a store is given its options', async () => {
    @CacheNamespace({ implementation: JsonCache, size: 5, properties: { host: 'cache' } })
    abstract class Reader {
      @Select('select name from city where id = 1') abstract name: () => Promise<string>;
    }
    @CacheNamespaceRef(Reader)
    abstract class Writer {
      @Update("update city set name = 'Åbo'") abstract rename: () => Promise<void>;
    }
    const { template } = engine();
    const [reader, writer] = [template.getMapper(Reader), template.getMapper(Writer)];
    expect(await sentBy(() => reader.name().then(reader.name))).toHaveLength(1);
    expect(JsonCache.last.options).toMatchObject({ namespace: 'Reader', size: 5, properties: { host: 'cache' } });
    await writer.rename();
    expect(await reader.name()).toBe('Åbo');
  });

  test.each([
    ['<cache type="com.acme.RedisCache"/>', "addCacheType('RedisCache'"],
    ['<cache eviction="RANDOM"/>', 'none of LRU, FIFO'],
    ['<cache size="0"/>', 'above zero'],
    ['<cache-ref namespace="m"/>', 'which has none'],
  ])('%s stops validation', (cache, message) => {
    expect(() => engine(cache).configuration.validate()).toThrow(message);
  });

  test('the session cache is off by default, and with SESSION lasts until a write, a commit or clearCache', async () => {
    const misses = (parts, work) =>
      parts.transaction(async () => (await missesOf(parts, 1), await work(parts), missesOf(parts, 1)));
    const session = engine(statements(''), { localCacheScope: 'SESSION' });
    const rename = ({ template }) => template.update('m.rename', { name: 'Åbo' });
    expect(await misses(engine(statements('')), () => {})).toBe(1);
    expect(await misses(session, () => {})).toBe(0);
    expect(await missesOf(session, 1, 1)).toBe(2);
    expect(await misses(session, rename)).toBe(1);
    expect(await misses(session, ({ template }) => template.clearCache())).toBe(1);
    expect(await misses(session, (parts) => parts.transaction(() => rename(parts), { propagation: 'NESTED' }))).toBe(1);
  });

  test('a select that overlaps a write in its transaction leaves nothing stale in the session cache', async () => {
    const { template, transaction } = engine(statements(''), { localCacheScope: 'SESSION' });
    await transaction(async () => {
      await Promise.all([template.selectOne('m.name', 1), template.update('m.rename', { name: 'Åbo' })]);
      expect(await template.selectOne('m.name', 1)).toBe('Åbo');
    });
  });
});

import { CannotGetConnectionError, ConfigurationError, createDataSource, DataSource, useDataSource } from 'beanbatis';
import { failureOf, gate, useClients, useLog } from '../support/client';
import { connect } from '../support/connect';
import { describeOn, describeOnEachDatabase, describeWithPgBouncer } from '../support/databases';
import { connectionsTo, eventually } from '../support/server-sql';

const log = useLog();

describeOn(['mysql', 'postgresql'], 'stats and idle connections', (database) => {
  const open = useClients({ url: database.url });

  /** Has this many connections in use at once. */
  async function fill(client: ReturnType<typeof open>, count: number) {
    const all = gate();
    let begun = 0;
    const work = () => (++begun === count ? all.open() : all.opened);
    await Promise.all(Array.from({ length: count }, () => client.transaction(work)));
  }

  test('stats follows the connections and those who wait', async () => {
    const client = open({ pool: { max: 1 } });
    expect(client.dataSource.stats()).toEqual({ max: 1, open: 0, idle: 0, waiting: 0 });
    const [begun, finish] = [gate(), gate()];
    const holder = client.transaction(() => (begun.open(), finish.opened));
    await begun.opened;
    const waiting = [client.dataSource.checkConnection(), client.dataSource.checkConnection()];
    expect(client.dataSource.stats()).toEqual({ max: 1, open: 1, idle: 0, waiting: 2 });
    finish.open();
    await Promise.all([holder, ...waiting]);
    expect(client.dataSource.stats()).toEqual({ max: 1, open: 1, idle: 1, waiting: 0 });
    await client.dataSource.close();
    expect(client.dataSource.stats()).toEqual({ max: 1, open: 0, idle: 0, waiting: 0 });
  });

  test('stats adds up replicas and named data sources, unless one is chosen', async () => {
    const { url } = database;
    const datasource = { a: { url, pool: { max: 2 }, replicas: [url] }, b: { url, pool: { max: 3 } } };
    const { dataSource } = open({ url: undefined, dynamic: { datasource } });
    await dataSource.checkConnection();
    expect(dataSource.stats()).toEqual({ max: 7, open: 2, idle: 2, waiting: 0 });
    expect(useDataSource('a', () => dataSource.stats())).toEqual({ max: 4, open: 1, idle: 1, waiting: 0 });
  });

  test.each([0, 2])('idle connections are closed down to a minIdle of %d, each time', async (minIdle) => {
    const client = open({ pool: { idleTimeoutMs: 30, minIdle } });
    for (let round = 0; round < 2; round++) {
      await fill(client, 4);
      await eventually(async () => expect(await connectionsTo(database)).toHaveLength(minIdle));
      expect(client.dataSource.stats()).toMatchObject({ open: minIdle, idle: minIdle });
    }
  });

  test('a connection in use outlasts the idle timeout', async () => {
    const client = open({ pool: { idleTimeoutMs: 10 } });
    await fill(client, 2);
    await client.transaction(async () => {
      await eventually(async () => expect(client.dataSource.stats()).toMatchObject({ open: 1, idle: 0 }));
      expect(await client.value('select 7')).toBe(7);
    });
  });
});

describeOnEachDatabase('initSql', (database) => {
  const open = useClients({ url: database.url });
  const [set, read] = {
    mysql: [(text: string) => `set @mood = '${text}'`, 'select @mood'],
    postgresql: [(text: string) => `set app.mood = '${text}'`, "select current_setting('app.mood')"],
    sqlite: [
      (text: string) => `drop view if exists temp.mood; create temp view mood as select '${text}'`,
      'select * from mood',
    ],
  }[database.name] as [(text: string) => string, string];

  test('runs in order on every connection, readers and replacements too', async () => {
    const client = open({ pool: { initSql: [set('first'), `${set('second')}; ${set('a;b')};`], idleTimeoutMs: 10 } });
    for (let round = 0; round < 2; round++) {
      const reads = [client.value(read), client.value(read), client.transaction(() => client.value(read))];
      expect(await Promise.all(reads)).toEqual(['a;b', 'a;b', 'a;b']);
      await eventually(async () => expect(client.dataSource.stats().open).toBe(0));
    }
    expect(log).toEqual([]);
  });

  test.each([
    ['select * from nowhere', /pool\.initSql.*nowhere/s],
    ['begin', /pool\.initSql left a transaction open/],
  ])('"%s" fails the connection', async (initSql, message) => {
    const { dataSource } = open({ pool: { initSql } });
    const error = await failureOf(dataSource.checkConnection());
    expect(error).toBeInstanceOf(CannotGetConnectionError);
    expect(error.message).toMatch(message);
    expect(dataSource.stats().open).toBe(0);
  });
});

describeOn(['mysql', 'postgresql'], 'what initSql changes', (database) => {
  const open = useClients({ url: database.url });
  const isMysql = database.name === 'mysql';

  test('a wait that it outlasts names it', async () => {
    const initSql = isMysql ? 'select sleep(1)' : 'select pg_sleep(1)';
    const failure = await failureOf(
      open({ pool: { initSql, acquireTimeoutMs: 20, closeTimeoutMs: 0 } }).value('select 1'),
    );
    expect(failure.message).toContain('or pool.initSql takes too long');
  });

  test('statements are read in the syntax that it sets, from its own next one on', async () => {
    const initSql = isMysql
      ? "set sql_mode = 'NO_BACKSLASH_ESCAPES,ANSI_QUOTES'; set @a = '\\'; set @b = ';'"
      : "set standard_conforming_strings = off; set app.a = '\\';'";
    const client = open({ pool: { initSql } });
    await client.dataSource.checkConnection();
    expect(client.dataSource.dialect.syntax).toMatch(isMysql ? 'ansi_quotes no_backslash' : 'backslash_escapes');
    const sql = isMysql ? "select concat(@a, '\\', #{x}, @b)" : "select concat(current_setting('app.a'), '\\'', #{x})";
    expect(await client.value(sql, { x: 'x' })).toBe(isMysql ? '\\\\x;' : "';'x");
  });

  test('what the driver relies on is set back, with one warning', async () => {
    const initSql = isMysql ? 'set names latin1' : "set client_encoding = 'LATIN1'; set datestyle = SQL";
    const client = open({ pool: { initSql } });
    const select = () => client.select("select #{text} as text, cast('2024-02-29' as date) as day", { text: 'é😀' });
    expect((await Promise.all([select(), select()])).flat()).toEqual(Array(2).fill({ text: 'é😀', day: '2024-02-29' }));
    expect(log.filter((line) => /changes (character_set_client|datestyle)\. .* set it back/.test(line))).toHaveLength(
      1,
    );
  });

  test("a zone other than the URL's is warned of", async () => {
    const initSql = isMysql ? "set time_zone = '+08:00'" : "set time zone 'Asia/Shanghai'";
    await open({ url: `${database.url}?timezone=%2B08:00`, pool: { initSql } }).dataSource.checkConnection();
    expect(log).toEqual([]);
    await open({ pool: { initSql } }).dataSource.checkConnection();
    expect(log).toEqual([expect.stringMatching(/pool\.initSql changes time_?zone.*timezone=/)]);
  });
});

describeOn(['postgresql'], 'initSql behind a pooler', (database) => {
  describeWithPgBouncer('in transaction mode', (start) => {
    const open = useClients(() => ({ url }));
    const READ = "select concat(current_setting('lock_timeout'), current_setting('app.tenant', true)) as seen";
    let url: string;
    beforeAll(async () => {
      ({ url } = await start(database.url, { server_round_robin: 1, default_pool_size: 3 }));
    });

    test('settings hold in every session, and reach nobody else', async () => {
      const initSql = "select 1; set lock_timeout = '7s'; select set_config('app.tenant', 'a', false)";
      const client = open({ pool: { max: 3, initSql } });
      const reads = Array.from({ length: 6 }, () => [client.value(READ), client.transaction(() => client.value(READ))]);
      expect(new Set(await Promise.all(reads.flat()))).toEqual(new Set(['7sa']));
      const stranger = await connect(url);
      for (let turn = 0; turn < 3; turn++) expect(await stranger.query(READ)).toEqual([{ seen: '0' }]);
      await stranger.close();
    });

    test.each([
      'create temp table t (n int)',
      'select 1 as n into temp t',
      'select pg_advisory_lock(1)',
      'set default_transaction_read_only = on',
      'set session characteristics as transaction read only',
      "select set_config('app.' || 'a', 'b', false)",
    ])('"%s" is refused', async (initSql) => {
      const connecting = open({ pool: { initSql } }).dataSource.checkConnection();
      await expect(connecting).rejects.toThrow(`behind a pooler, pool.initSql cannot hold "${initSql}"`);
    });
  });
});

describe('a database in memory', () => {
  const open = useClients({ url: 'sqlite::memory:' });

  test('outlasts the idle timeout, and runs initSql once', async () => {
    const client = open({ pool: { idleTimeoutMs: 5, initSql: 'create table mark (label text)' } });
    await client.mark('a');
    await eventually(async () => expect(client.dataSource.stats()).toEqual({ max: 1, open: 0, idle: 0, waiting: 0 }));
    expect(await client.value('select label from mark')).toBe('a');
  });
});

test.each([{ initSql: 1 }, { initSql: [null] }, { idleTimeoutMs: -1 }, { minIdle: 0.5 }])('%j is refused', (pool) => {
  expect(() => createDataSource({ url: 'sqlite::memory:', pool })).toThrow(ConfigurationError);
});

test('a limit that is not finite is shown as it is', () => {
  expect(() => createDataSource({ url: 'sqlite::memory:', pool: { idleTimeoutMs: Infinity } })).toThrow(
    'not Infinity.',
  );
});

test("an application's own subclass need not have stats", () => {
  class Fake extends DataSource {}
  expect(() => new Fake().stats()).toThrow(/Fake .* Override stats/);
});

import {
  CommitOutcomeUnknownError,
  DataAccessResourceFailureError,
  DuplicateKeyError,
  QueryTimeoutError,
} from 'beanbatis';
import { runScript } from '../../database/run-script';
import { type Client, collect, useClients, useLog } from '../support/client';
import { connect } from '../support/connect';
import { describeOn, describeWithPgBouncer } from '../support/databases';
import { useFaultyNetwork } from '../support/faulty-network';
import { busyConnections, connectionId, eventually, killConnection } from '../support/server-sql';

const SESSION = `select current_schema() as schema, extract(timezone from now())::int as zone,
  current_setting('lock_timeout') as lock, current_setting('check_function_bodies') as checks`;

describeOn(['postgresql'], 'a pooler', (database) => {
  const network = useFaultyNetwork(database.url);
  const labels = async (table: string) =>
    (await database.query(`select label from ${table} order by 1`)).map(({ label }) => label);

  beforeAll(() =>
    database.query(`create schema "Shop"; create schema other;
      create table mark (label text); create table other.mark (label text);
      create table "Shop".mark (id serial primary key, label text);
      create procedure in_steps() language plpgsql
        as $$ begin insert into mark (label) values ('one'); commit; insert into mark (label) values ('two'); end $$`),
  );
  beforeEach(() => database.query('truncate mark, other.mark, "Shop".mark restart identity'));

  for (const mode of ['transaction', 'session']) {
    describeWithPgBouncer(`in ${mode} mode`, (start) => {
      const open = useClients({ pool: { max: 1 } });
      let url: string;
      let untouched: unknown;
      const log = useLog();
      const openShop = (more = '') => open({ url: `${url}?currentSchema="Shop",public&timezone=%2B05:30${more}` });

      /** Runs SQL in each of three sessions at once, as another application would. It also leaves all three open. */
      async function asStrangers(sql: string) {
        const strangers = await Promise.all([1, 2, 3].map(() => connect(url)));
        await Promise.all(strangers.map(({ query }) => query('begin')));
        const rows = await Promise.all(strangers.map(({ query }) => query(sql)));
        await Promise.all(strangers.map(({ query, close }) => query('commit').finally(close)));
        return rows;
      }

      beforeAll(async () => {
        const size = mode === 'session' ? 10 : 3;
        ({ url } = await start(network.url, { pool_mode: mode, server_round_robin: 1, default_pool_size: size }));
        untouched = await asStrangers(SESSION);
      });
      afterEach(async () => expect(await asStrangers(SESSION)).toEqual(untouched));

      test('the schema, the zone and the options hold in every transaction, and reach nobody else', async () => {
        const shop = openShop('&options=-c%20lock_timeout=7s%20--check-function-bodies=off%20endpoint=a');
        const other = open({ url: `${url}?currentSchema=other&timezone=Asia/Tokyo` });
        const expected = [{ schema: 'Shop', zone: 19_800, lock: '7s', checks: 'off' }];
        for (let round = 0; round < 3; round++) {
          await Promise.all([shop.mark('shop'), other.mark('other')]);
          expect(await shop.select(SESSION)).toEqual(expected);
          expect(await shop.transaction(() => shop.select(SESSION), { isolation: 'SERIALIZABLE' })).toEqual(expected);
          expect(await collect(shop.cursor(SESSION))).toEqual(expected);
          expect(await other.select(SESSION)).toMatchObject([{ schema: 'other', zone: 32_400, lock: '0' }]);
        }
        expect(await labels('"Shop".mark')).toEqual(['shop', 'shop', 'shop']);
        expect(await labels('other.mark')).toEqual(['other', 'other', 'other']);
        expect(await labels('mark')).toEqual([]);
      });

      test('an option that cannot be held is refused with the remedy', async () => {
        const { dataSource } = openShop('&options=-c%20default_transaction_isolation=serializable');
        await expect(dataSource.checkConnection()).rejects.toThrow(/ALTER ROLE … SET default_transaction_isolation/);
        await expect(openShop('&options=-e').dataSource.checkConnection()).rejects.toThrow(/-c name=value/);
      });

      test("keys, parameter types and descriptions come from the schema's own table", async () => {
        const shop = openShop();
        const row = { label: 'a' };
        await shop.insert(
          'insert into mark (label) values (#{label})',
          row,
          'useGeneratedKeys="true" keyProperty="id"',
        );
        expect(row).toEqual({ id: 1, label: 'a' });
        expect(await shop.value('select id from mark where label != #{n}', { n: 7 })).toBe(1);
        const query = { id: 'all', sql: 'select * from mark', placeholders: [], values: [] };
        expect(await shop.dataSource.resolve().describe(query)).toMatchObject([{ label: 'id' }, { label: 'label' }]);
      });

      test('statements that cannot share a transaction run in the schema too, and may fail', async () => {
        const shop = openShop();
        await shop.update('call in_steps()');
        expect(await labels('"Shop".mark')).toEqual(['one', 'two']);
        await shop.update('vacuum analyze mark (id)');
        await shop.update(`create index concurrently by_${mode} on mark (id)`);
        const duplicate = shop.update("do 'begin insert into mark values (1); end'");
        await expect(duplicate).rejects.toThrow(DuplicateKeyError);
        expect(await shop.value('select count(*) from mark')).toBe(2);
      });

      test('a transaction can still choose its isolation with SQL', async () => {
        const shop = openShop();
        await shop.transaction(async () => {
          await shop.update('set transaction isolation level repeatable read');
          expect(await shop.value('show transaction_isolation')).toBe('repeatable read');
        });
      });

      test('what a statement sets stays on its connection, unless it is rolled back', async () => {
        const shop = openShop();
        await shop.update('set search_path to other');
        await shop.transaction(() => shop.update("set session time zone 'Asia/Tokyo'"));
        await shop.transaction(async (status) => {
          await shop.update("set lock_timeout = '1s'");
          status.setRollbackOnly();
        });
        await shop.transaction(async () => {
          const undone = shop.transaction(
            () => shop.update('set search_path to public').then(() => shop.select('select 1 / 0')),
            { propagation: 'NESTED' },
          );
          await expect(undone).rejects.toThrow(/division by zero/);
          await shop.select("select set_config('lock_timeout', '2s', true), concat('a', false)");
        });
        await expect(shop.update("set lock_timeout = 'never'")).rejects.toThrow(/invalid value/);
        expect(await shop.select(SESSION)).toMatchObject([{ schema: 'other', zone: 32_400, lock: '0' }]);
      });

      test.each([
        'select set_config(#{name}, #{value}, #{local})',
        "select set_config('app.tenant', '7', false), pg_catalog.set_config('LOCK_TIMEOUT', concat(3, 's'), 'f')",
        "with done as (select set_config(#{name}::text, '3s', false)) select * from done",
        "select set_config('a.' || 'b', 'c', true), set_config('lock_timeout', '3s', 'off')",
        "select set_config(#{name}, '3s', false), (select set_config('app.never', 'x', false) from mark)",
      ])('%s stays on its connection too', async (sql) => {
        const shop = openShop();
        await shop.select(sql, { name: 'lock_timeout', value: '3s', local: false });
        await shop.select('select set_config(#{name}, #{value}, #{local})', {
          name: 'lock_timeout',
          value: '4s',
          local: true,
        });
        expect(await shop.select(SESSION)).toMatchObject([{ schema: 'Shop', lock: '3s' }]);
        expect(await asStrangers("select 1 where current_setting('app.tenant', true) <> ''")).toEqual([[], [], []]);
        expect(log).toEqual([]);
      });

      test('a set_config that only the server can read is warned of, once', async () => {
        const shop = openShop();
        const sql = "select set_config('app.' || label, 'x', false) from mark";
        await shop.select(sql);
        await shop.select(sql);
        expect(log).toEqual([expect.stringMatching(/test0.run calls set_config .* left to other clients/)]);
      });

      test("a script's settings last to its end, and no longer", async () => {
        const shop = openShop();
        const script = String.raw`insert into mark (label) values ('first');
          copy mark (label) from stdin;${'\nsecond\n\\.\n'}
          SET check_function_bodies = false;
          SELECT pg_catalog.set_config('search_path', '', false);
          create function other.later_${mode}() returns int language sql as 'select n from not_yet';
          insert into other.mark values (coalesce(current_schema(), 'none'));
          set standard_conforming_strings = off;
          begin; set schema 'other'; insert into mark values ('it\'s;'); commit;
          insert into mark values ('last')`;
        await runScript(shop.dataSource, { file: 'dump.sql', text: script }, {});
        expect(await labels('"Shop".mark')).toEqual(['first', 'second']);
        expect(await labels('other.mark')).toEqual(["it's;", 'last', 'none']);
        expect(await shop.select(SESSION)).toMatchObject([{ schema: 'Shop', checks: 'on' }]);
      });

      test('quotes are read as the options say', async () => {
        const shop = openShop('&options=-c%20standard_conforming_strings=off');
        await shop.dataSource.checkConnection();
        expect(await shop.value(String.raw`select 'it\'s ' || #{what}`, { what: 'so' })).toBe("it's so");
      });

      test('a timeout cancels the statement on the server', async () => {
        const shop = openShop();
        const slow = shop.transaction(() => shop.select('select pg_sleep(20)'), { timeout: 0.5 });
        await expect(slow).rejects.toThrow(QueryTimeoutError);
        await eventually(async () => expect(await busyConnections(database)).toBe(0));
      });

      test.each([
        ['an insert', (client: Client) => client.mark('second'), 'second', DataAccessResourceFailureError],
        [
          'a commit',
          (client: Client) => client.transaction(() => client.mark('second')),
          'COMMIT',
          CommitOutcomeUnknownError,
        ],
      ])('%s whose answer the pooler never gets is not repeated', async (_, write, text, error) => {
        const client = open({ url });
        await client.mark('first');
        network.cutAfter(text);
        await expect(write(client)).rejects.toThrow(error);
        await eventually(async () => expect(await labels('mark')).toEqual(['first', 'second']));
      });

      test('a session that was killed while idle is replaced unseen', async () => {
        const client = open({ url });
        const id = await connectionId(database, client);
        await killConnection(database, id);
        await eventually(async () =>
          expect(await database.query(`select from pg_stat_activity where pid = ${id}`)).toEqual([]),
        );
        await client.transaction(() => client.mark('a'));
        expect(await labels('mark')).toEqual(['a']);
      });
    });
  }
});

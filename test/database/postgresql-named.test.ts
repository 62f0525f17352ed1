import {
  BadSqlGrammarError,
  DataIntegrityViolationError,
  SqlSessionTemplate,
  UnexpectedRollbackError,
} from 'beanbatis';
import { type Client, collect, useClients, useMarks } from '../support/client';
import { describeOn, describeWithPgBouncer } from '../support/databases';
import { useFaultyNetwork } from '../support/faulty-network';

const KEY = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11';
const BY_ID = 'select * from box where id = #{id}';
const INSERT = 'insert into box (id, value) values (2, #{value})';

async function repeat(times: number, work: () => Promise<unknown>) {
  for (let run = 0; run < times; run++) await work();
}

/** The session's named statements that hold this text. */
const named = (client: Client, text = 'box') =>
  client.select(
    `select name from pg_prepared_statements where strpos(statement, '${text}') > 0`,
    {},
    'statementType="STATEMENT"',
  );

describeOn(['postgresql'], 'a named statement', (database) => {
  const network = useFaultyNetwork(database.url);
  const open = useClients({ url: database.url, pool: { max: 1 } });
  const marks = useMarks(database);
  const makeBox = (type: string) =>
    database.query(`drop table if exists box; create table box (id int, value ${type}); insert into box values (1)`);
  beforeEach(() => makeBox('int').then(() => database.query('update box set value = 3')));
  // A statement that is old or has been slow is replaced, and on a busy machine any can be. So the clock stands still.
  let clock: jest.SpyInstance;
  beforeEach(() => {
    const now = performance.now();
    clock = jest.spyOn(performance, 'now').mockReturnValue(now);
  });
  afterEach(() => clock.mockRestore());

  test('is kept from the second run on, and takes one round trip, also in a transaction', async () => {
    const client = open({ url: network.url });
    const select = () => client.select(BY_ID, { id: 1 });
    await select();
    expect(await named(client)).toEqual([]);
    await repeat(3, select);
    const kept = await named(client);
    expect(kept).toHaveLength(1);
    await client.transaction(async () => {
      network.roundTrips = 0;
      await repeat(2, async () => expect(await select()).toEqual([{ id: 1, value: 3 }]));
      expect(network.roundTrips).toBe(2);
    });
    expect(await named(client)).toMatchObject([{ name: kept[0].name }]);
  });

  const PLACES = {
    'outside a transaction': (_: Client, work: () => Promise<unknown>) => work(),
    'first in a transaction': (client: Client, work: () => Promise<unknown>) => client.transaction(work),
    async 'later in a transaction'(client: Client, work: () => Promise<unknown>) {
      await client.transaction(() => client.mark('before').then(work));
      expect(await marks()).toEqual(['before']);
    },
  };

  describe.each(Object.entries(PLACES))('%s', (_, within) => {
    test.each([
      ['alter table box add note int default 5', { id: 1, value: 3, note: 5 }],
      ['alter table box drop value', { id: 1 }],
      ['alter table box rename value to worth', { id: 1, worth: 3 }],
      ['alter table box alter id type numeric(2, 1)', { id: '1.0', value: 3 }],
      ["drop table box; create table box as select 'x' as value, 1 as id", { id: 1, value: 'x' }],
    ])("survives another session's %s", async (change, row) => {
      const client = open();
      await repeat(8, () => client.select(BY_ID, { id: 1 }));
      await database.query(change);
      await within(client, async () => expect(await client.select(BY_ID, { id: 1 })).toEqual([row]));
      expect(await client.select(BY_ID, { id: 1 })).toEqual([row]);
      expect(await named(client)).toHaveLength(1);
    });

    test.each([
      ['text', 'a', 'uuid', KEY],
      ['uuid', KEY, 'text', 'plain'],
      ['uuid', KEY, 'text', KEY.toUpperCase()],
      ['int', '7', 'text', '007'],
      ['int', '7', 'bigint', '3000000000'],
      ['date', '2030-01-02', 'timestamp', '2030-01-02 03:04:05'],
      ['real', '0.5', 'numeric', '0.12345678901234567890'],
      ['jsonb', '{}', 'json', '{"b":1,  "a":2}'],
    ])('writes truly after %s (%s) has become %s (%s)', async (from, before, to, value) => {
      await makeBox(from);
      const client = open();
      await repeat(3, () => client.insert(INSERT, { value: before }));
      await makeBox(to);
      await within(client, () => client.insert(INSERT, { value }));
      expect(await database.query('select value::text from box where id = 2')).toEqual([{ value }]);
    });

    test('survives a type that is made anew', async () => {
      const remake = (labels: string) =>
        database.query(`drop type if exists size cascade; create type size as enum (${labels})`);
      await remake("'small'").then(() => makeBox('size'));
      const client = open();
      await repeat(3, () => client.insert(INSERT, { value: 'small' }));
      await remake("'large'").then(() => makeBox('size'));
      await within(client, async () => expect(await client.insert(INSERT, { value: 'large' })).toBe(1));
    });

    test.each(['deallocate all', 'select forget_all()'])('survives %s', async (sql) => {
      await database.query(`create or replace function forget_all() returns void language plpgsql
        as $$ begin execute 'deallocate all'; end $$`);
      const client = open();
      const both = () => client.insert(INSERT, { value: 3 }).then(() => client.select(BY_ID, { id: 2 }));
      await repeat(3, both);
      await within(client, async () => {
        await client.update(sql);
        expect(await both()).toHaveLength(4);
      });
    });

    test.each(['set search_path to other, public', "select set_config('search_path', 'other, public', false)"])(
      'follows %s',
      async (sql) => {
        await database.query(`create schema if not exists other;
          create table if not exists other.box as select 1 as id, true as other`);
        const client = open();
        await repeat(3, () => client.select(BY_ID, { id: 1 }));
        await within(client, async () => {
          await client.update(sql);
          expect(await client.select(BY_ID, { id: 1 })).toEqual([{ id: 1, other: true }]);
        });
      },
    );

    test('follows its own session when that changes or hides the table', async () => {
      const client = open();
      await within(client, async () => {
        await client.update('create temporary table unrelated ()');
        await repeat(3, () => client.select(BY_ID, { id: 1 }));
        await client.update('alter table box drop value');
        await repeat(3, async () => expect(await client.select(BY_ID, { id: 1 })).toEqual([{ id: 1 }]));
        await client.update('create temporary table box (id int)');
        expect(await client.select(BY_ID, { id: 1 })).toEqual([]);
      });
    });

    test.each(['create temporary table box as select 1 as id', 'select 1 as id into temporary box'])(
      'sees the table of %s',
      async (sql) => {
        const client = open();
        await within(client, () =>
          repeat(3, async () => {
            await repeat(3, () => client.select(BY_ID, { id: 1 }));
            await client.update(sql);
            expect(await client.select(BY_ID, { id: 1 })).toEqual([{ id: 1 }]);
            await client.update('drop table pg_temp.box');
          }),
        );
      },
    );
  });

  test('survives DISCARD ALL, and a change that is rolled back', async () => {
    const client = open();
    const select = () => client.select(BY_ID, { id: 1 });
    await repeat(3, select);
    await client.update('discard all');
    await client.transaction(async (status) => {
      await client.update('alter table box drop value');
      await repeat(3, select);
      status.setRollbackOnly();
    });
    expect(await client.transaction(select)).toEqual([{ id: 1, value: 3 }]);
  });

  test("reads 'now' anew at each run", async () => {
    const client = open();
    const isFresh = async () => expect(await client.value("select timestamptz 'now' = now()")).toBe(true);
    await repeat(4, isFresh);
  });

  test("reads its literals in the session's present zone", async () => {
    const client = open();
    const midnight = () => client.value("select timestamptz '2030-01-02'");
    await repeat(3, midnight);
    await client.transaction(async () => {
      await client.select("select set_config('timezone', 'Asia/Tokyo', true)");
      await repeat(3, async () => expect(await midnight()).toEqual(new Date('2030-01-01T15:00Z')));
    });
    expect(await midnight()).toEqual(new Date('2030-01-02T00:00Z'));
  });

  test.each([
    ['(id) where value = 3', '(id) where value = #{value}', 0],
    ['(coalesce(id, 3))', '(coalesce(id, #{value}))', 0],
    ['(id)', '(id)', 1],
  ])('finds the index on %s for each upsert of a batch', async (index, target, kept) => {
    await database.query(`create unique index on box ${index}`);
    const client = open();
    const batch = new SqlSessionTemplate(client.factory, 'BATCH');
    const sql = `insert into box values (1, 3) on conflict ${target} do update set value = #{value}`;
    await client.transaction(() => repeat(20, () => batch.insert(client.statement('insert', sql), { value: 3 })));
    expect(await client.select(BY_ID, { id: 1 })).toEqual([{ id: 1, value: 3 }]);
    expect(await named(client)).toHaveLength(kept);
  });

  test('that fails as it runs is not run again, and aborts its transaction', async () => {
    await database.query('create sequence runs');
    const client = open();
    const divide = (by: number) => client.value("select nextval('runs') / #{by}", { by });
    await repeat(3, () => divide(1));
    await expect(divide(0)).rejects.toThrow(DataIntegrityViolationError);
    await expect(client.transaction(() => divide(0).catch(() => {}))).rejects.toThrow(UnexpectedRollbackError);
    expect(await divide(1)).toBe(6);
  });

  test('that the server refuses for good gives its error, and aborts its transaction', async () => {
    const client = open();
    await repeat(3, () => client.insert(INSERT, { value: '1' }));
    const tooLarge = client.transaction(() => client.insert(INSERT, { value: '3000000000' }).catch(() => {}));
    await expect(tooLarge).rejects.toThrow(/aborted .* out of range/s);
    await repeat(3, () => client.select(BY_ID, { id: 1 }));
    await database.query('drop table box');
    await expect(client.transaction(() => client.select(BY_ID, { id: 1 }))).rejects.toThrow(BadSqlGrammarError);
  });

  test('writes in the transaction itself, not in a savepoint, and leaves its cursors open', async () => {
    const client = open();
    await client.transaction(async () => {
      const numbers = client.cursor('select generate_series(1, 6) as value', {}, 'fetchSize="1"');
      for await (const row of numbers) await client.insert(INSERT, row);
      expect(await collect(client.cursor(BY_ID, { id: 2 }))).toHaveLength(6);
    });
    expect(await database.query('select distinct xmin::text from box where id = 2')).toHaveLength(1);
  });

  test('is closed when others take its place', async () => {
    const client = open();
    for (let n = 0; n < 300; n++) await repeat(2, () => client.select('select ${n} from box', { n }));
    expect(await named(client)).toHaveLength(256);
  });

  test('is parsed again after ten seconds, and then sees a table that hides its own', async () => {
    await database.query('create schema front');
    const client = open({ url: `${database.url}?currentSchema=front,public` });
    await repeat(3, () => client.select(BY_ID, { id: 1 }));
    await database.query('create table front.box (id int)');
    clock.mockReturnValue(performance.now() + 10_001);
    expect(await client.select(BY_ID, { id: 1 })).toEqual([]);
    expect(await named(client)).toHaveLength(1);
  });

  test('is planned for its values again once a later run has been slow', async () => {
    const client = open();
    const wait = (seconds: string) => client.select('select pg_sleep(#{seconds}::numeric) from box', { seconds });
    await repeat(10, () => wait('0'));
    expect(await named(client)).toHaveLength(1);
    clock.mockRestore();
    await wait('0.06');
    await repeat(10, () => wait('0'));
    await repeat(2, () => client.select('select 1'));
    expect(await named(client)).toEqual([]);
  });

  test.each([
    ['prepareThreshold=0', 0],
    ['pgbouncer=true', 0],
    ['preparedStatementCacheQueries=0', 0],
    ['prepareThreshold=5', 0],
    ['prepareThreshold=4', 1],
    ['prepareThreshold=-1', 1],
  ])('under %s, four runs leave %i', async (parameter, count) => {
    const client = open({ url: `${database.url}?${parameter}` });
    await repeat(4, () => client.select(BY_ID, { id: 1 }));
    expect(await named(client)).toHaveLength(count);
  });

  describeWithPgBouncer('behind a pooler', (start) => {
    test('there is none, so sessions can change under a statement', async () => {
      const { url } = await start(database.url, { pool_mode: 'transaction', server_round_robin: 1 });
      const client = open({ url, pool: { max: 3 } });
      const select = async () => expect(await client.select(BY_ID, { id: 1 })).toHaveLength(1);
      await Promise.all([1, 2, 3].map(() => repeat(5, () => client.transaction(select).then(select))));
      await repeat(3, async () => expect(await named(client)).toEqual([]));
    });
  });
});

import { BadSqlGrammarError, DeadlockError, DuplicateKeyError, QueryTimeoutError } from 'beanbatis';
import fc from 'fast-check';
import { type Client, failureOf, useClients } from '../support/client';
import { connect } from '../support/connect';
import { describeOn } from '../support/databases';
import { useFaultyNetwork } from '../support/faulty-network';
import { connectionId, eventually } from '../support/server-sql';

type Write = [sql: string, parameter: unknown, attributes?: string];

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index + 1);
const credit = (id: number, span = 1): Write => [
  'update account set balance = balance + 1 where id between #{id} - #{span} + 1 and #{id}',
  { id, span },
];
const rename = (id: number, name: unknown): Write => [
  'update account set name = #{name} where id = #{id}',
  { id, name },
];
/** No rollback hides that this has run. */
const trace = (n: number): Write => ['insert into trace select #{n}', { n }];

describeOn(['mysql'], 'writes of a batch that share a round trip', (database) => {
  const network = useFaultyNetwork(database.url);
  const open = useClients(() => ({ url: network.url, pool: { max: 1 } }));
  beforeEach(() =>
    database.query(`drop table if exists account, entry, trace;
      create table account (id int primary key, balance int default 0, name varchar(200), data blob);
      create table entry (id int auto_increment primary key, code varchar(9) unique, slug varchar(9) default 's');
      create table trace (n int) engine = MyISAM;
      insert into account (id) select seq from seq_1_to_2500`),
  );
  const total = async () => Number((await database.query('select sum(balance) as n from account'))[0].n);
  const traces = async () => (await database.query('select n from trace')).map(({ n }) => n);

  /** Flushes these writes in one session, and commits. */
  async function run(client: Client, writes: Write[], options = {}) {
    const session = client.factory.openSession({ executorType: 'BATCH', ...options });
    try {
      for (const [sql, parameter, attributes] of writes) {
        await session.update(
          client.statement(attributes?.includes('key') ? 'insert' : 'update', sql, attributes),
          parameter,
        );
      }
      const results = await session.flushStatements();
      await session.commit();
      return results.flatMap(({ updateCounts }) => updateCounts);
    } finally {
      await session.close();
    }
  }

  async function preparedRunsOf(client: Client) {
    const [status] = await client.select(
      "show session status like 'Com_stmt_execute'",
      {},
      'statementType="STATEMENT"',
    );
    return Number(status.Value);
  }

  test('250 take one, and each has its own count', async () => {
    const client = open();
    await run(client, [credit(0)]);
    network.roundTrips = 0;
    const counts = upTo(2400).map((id) => id % 3);
    expect(
      await run(
        client,
        upTo(2400).map((id) => credit(id + 2, id % 3)),
      ),
    ).toEqual(counts);
    expect(network.roundTrips).toBeLessThanOrEqual(13);
    expect(await total()).toBe(2400);
  });

  test('different statements share it in order, also with a semicolon or a comment at the end', async () => {
    const endings = [';', ' -- why', ' # why;', " and ';' = ';' ; "];
    const writes = upTo(200).map((n): Write => [rename(0, 0)[0] + endings[n % 4], { id: 1 + (n % 2), name: `n${n}` }]);
    const client = open();
    expect(await run(client, writes)).toEqual(Array(200).fill(1));
    expect(await preparedRunsOf(client)).toBe(4);
    const names = await database.query('select name from account where id < 3 order by id');
    expect(names).toEqual([{ name: 'n200' }, { name: 'n199' }]);
  });

  test.each(['', 'NO_BACKSLASH_ESCAPES', 'ANSI_QUOTES'])(
    "each stores what it would alone, under '%s'",
    async (mode) => {
      const client = open();
      await client.update('set sql_mode = #{mode}', { mode });
      const text = fc.string({ unit: fc.constantFrom(...`a'"\\;?\0\n-# é縗😀`) });
      const dates = fc.date({ min: new Date(0), max: new Date('9999-01-01'), noInvalidDate: true });
      const values = fc.oneof(
        text,
        text,
        fc.maxSafeInteger(),
        fc.constantFrom(null, true, 0.1, 1e30),
        fc.uint8Array(),
        dates,
      );
      const sql = 'update account set data = #{x} where id = #{id}';
      const property = fc.asyncProperty(fc.array(values, { minLength: 3 }), async (list) => {
        await run(
          client,
          list.map((x, index) => [sql, { x, id: index + 1 }]),
        );
        for (const [index, x] of list.entries()) await client.update(sql, { x, id: index + 101 });
        const stored = (first: number) =>
          database.query(`select data from account where id >= ${first} order by id limit ${list.length}`);
        expect(await stored(1)).toEqual(await stored(101));
      });
      await fc.assert(property, { seed: 17, numRuns: 25 });
    },
  );

  test('each gets its own key, and one that inserts nothing gets none', async () => {
    const client = open();
    const entries = ['a', 'b', 'a', 'c', 'b', 'd'].map((code) => ({ code }));
    const sql = 'insert ignore into entry (code) select #{code}';
    const writes = entries.map((entry): Write => [sql, entry, 'useGeneratedKeys="true" keyProperty="id"']);
    expect(await run(client, writes)).toEqual([1, 1, 0, 1, 0, 1]);
    const stored = await database.query('select code, id from entry order by id');
    expect(entries).toEqual([stored[0], stored[1], { code: 'a' }, stored[2], { code: 'b' }, stored[3]]);
    expect(await preparedRunsOf(client)).toBe(1);
  });

  test('one whose keys are read back, or that gives rows, goes alone', async () => {
    const entries = ['a', 'b', 'c'].map((code) => ({ code }));
    const sql = 'insert into entry set code = #{code}';
    const inserts = entries.map((entry): Write => [sql, entry, 'useGeneratedKeys="true" keyProperty="id,slug"']);
    const deletes = upTo(3).map((id): Write => ['delete from account where id = #{id} returning id', { id }]);
    expect(await run(open(), [...inserts, ...deletes])).toEqual(Array(6).fill(1));
    expect(entries).toEqual(['a', 'b', 'c'].map((code, index) => ({ code, id: index + 1, slug: 's' })));
  });

  test('a value stays bound where a literal would be refused, or would mean something else', async () => {
    const thrice = (sql: string, x: unknown) => upTo(3).map((): Write => [sql, { x }]);
    const writes = [
      credit(1),
      credit(2),
      ...thrice('update account set balance = balance + 1 order by id limit #{x}', '2'),
      ...thrice("insert into account (name, id) select #{x} 'alias', max(id) + 1 from account", 'own'),
      ...thrice('insert into trace select id from account order by #{x} limit 1', 1),
    ];
    const client = open();
    expect(await run(client, writes)).toEqual([1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1]);
    expect(await preparedRunsOf(client)).toBe(writes.length);
    expect(await total()).toBe(8);
    expect(await database.query('select distinct name from account where id > 2500')).toEqual([{ name: 'own' }]);
  });

  test.each([
    ['select id from (select #{x}, id from account where id = 1) d', 'id', 1],
    ['select b from (select #{x}, 1, 7 as b) d', 1, 7],
    ['with d as (select (#{x}), id from account where id = 2) select id from d', 'id', 2],
    ['select 3 from account where id = 1 and exists (select 1 from (select #{x}) d where id = 1)', 'id', 3],
    ['select id % 5 + 1 from account where id in (4, 5) order by -#{x}, id limit 1', -1, 5],
  ])('a value does not become the name or the position of a column in %s', async (select, x, n) => {
    await run(open(), Array(3).fill([`insert into trace ${select}`, { x }]));
    expect(await traces()).toEqual([n, n, n]);
  });

  test('a value does not hide the column that the rows are sorted by', async () => {
    await database.query('update account set balance = 1 where id = 7');
    const sql = 'insert into account (name, id) select #{x}, id + #{by} from account order by balance desc limit 1';
    const writes = upTo(3).map((n): Write => [sql, { x: 'balance', by: n * 10_000 }]);
    await run(open(), writes);
    const copies = await database.query('select id from account where id > 2500 order by id');
    expect(copies.map(({ id }) => id)).toEqual([10_007, 20_007, 30_007]);
  });

  test("a subquery's columns that have aliases share it", async () => {
    const sql = 'insert into trace select n from (select #{n} as n from account where id = #{n}) d';
    const client = open();
    const writes = upTo(3).map((n): Write => [sql, { n }]);
    expect(await run(client, writes)).toEqual([1, 1, 1]);
    expect(await preparedRunsOf(client)).toBe(1);
  });

  test.each([
    ['2020-01-02 03:04:05.100000', new Date('2020-01-02T03:04:05.100Z')],
    ['1e21', 1e21],
  ])('after LIKE a value keeps its type, and matches %s as it does alone', async (text, x) => {
    const client = open();
    await run(client, Array(3).fill(['insert into trace select #{text} like #{x}', { text, x }]));
    expect(await traces()).toEqual([1, 1, 1]);
    expect(await preparedRunsOf(client)).toBe(1);
  });

  test.each(['', 'statementType="STATEMENT"'])('after a USE (%s) all go to the new database', async (attributes) => {
    const client = open();
    const other = `${await client.value('select database()')}_other`;
    await database.query(`create database ${other}; create table ${other}.trace (n int)`);
    try {
      await client.update(...trace(1));
      await client.update('use ${other}', { other }, attributes);
      await client.update(...trace(2));
      await run(client, [trace(3), trace(4)]);
      expect(await traces()).toEqual([1]);
      expect(await database.query(`select n from ${other}.trace`)).toEqual([{ n: 2 }, { n: 3 }, { n: 4 }]);
    } finally {
      await database.query(`drop database ${other}`);
    }
  });

  test('after a change of sql_mode all are read under the new one', async () => {
    const client = open();
    const write: Write = ['insert into trace select #{n} || 2', { n: 1 }];
    await run(client, [write]);
    await client.update("set sql_mode = 'PIPES_AS_CONCAT'");
    await run(client, [write]);
    await run(client, [write, write]);
    expect(await traces()).toEqual([1, 12, 12, 12]);
  });

  test('an error is that of its own write, no later one runs, and other texts are still one statement', async () => {
    const client = open();
    const id = await connectionId(database, client);
    const copy = (code: string): Write => ['insert into entry (code) select #{code}', { code }];
    const error = await failureOf(run(client, [trace(1), copy('a'), trace(2), copy('a'), trace(3)]));
    expect(error).toBeInstanceOf(DuplicateKeyError);
    expect(error).toMatchObject({ statementId: client.statement('update', copy('')[0]) });
    expect(await traces()).toEqual([1, 2]);
    expect(await connectionId(database, client)).toBe(id);
    await expect(client.update('do 1; do 2', {}, 'statementType="STATEMENT"')).rejects.toThrow(BadSqlGrammarError);
  });

  test('after a deadlock nothing runs, and nothing is committed', async () => {
    const other = await connect(database.url);
    try {
      // The server rolls back the transaction that has done less, and counts a write to MyISAM for much.
      await other.query("begin; insert into trace values (0); update account set name = 'other' where id > 100");
      const failure = failureOf(
        run(open(), [trace(1), credit(1), credit(2), trace(2), credit(200), trace(3), credit(3)]),
      );
      await eventually(async () => expect(await traces()).toEqual([0, 1, 2]));
      await other.query("update account set name = 'other' where id = 1; commit");
      expect(await failure).toBeInstanceOf(DeadlockError);
    } finally {
      await other.close();
    }
    expect(await traces()).toEqual([0, 1, 2]);
    expect(await total()).toBe(0);
  });

  test('each has the whole timeout, and none runs after the one that outlasts it', async () => {
    const sql = 'insert into trace select #{n} + sleep(#{seconds})';
    const waits = (...times: number[]) => times.map((seconds, n): Write => [sql, { n, seconds }, 'timeout="1"']);
    expect(await run(open(), waits(0, 0.3, 0.3, 0.3, 0.3))).toEqual([1, 1, 1, 1, 1]);
    await database.query('delete from trace');
    await expect(run(open(), waits(0, 0, 20, 0))).rejects.toThrow(QueryTimeoutError);
    expect(await traces()).toEqual([0, 1]);
  });

  test('an interruption fails one write or none, and never the connection', async () => {
    const client = open({ url: database.url });
    const id = await connectionId(database, client);
    let committed = 0;
    for (let round = 0; round < 40; round++) {
      const session = client.factory.openSession({ executorType: 'BATCH' });
      // The transaction begins now, since an interrupted BEGIN does cost the connection.
      await session.selectOne(client.statement('select', 'select 1'));
      for (const [sql, parameter] of upTo(250).map((n) => credit(n))) {
        await session.update(client.statement('update', sql), parameter);
      }
      const failure = failureOf(session.flushStatements());
      await database.query(`do sleep(${round / 10_000}); kill query ${id}`);
      const { message } = await failure;
      expect(message).toMatch(/interrupted|did not fail/);
      if (message.includes('did not fail')) await session.commit().then(() => (committed += 250));
      await session.close();
    }
    expect(await total()).toBe(committed);
  });

  test('a lost connection fails the batch, which is not repeated', async () => {
    network.cutAfter('last');
    await expect(run(open(), [trace(1), rename(1, 'a'), trace(2), rename(1, 'last')])).rejects.toThrow(/connection/);
    await eventually(async () => expect(await traces()).toEqual([1, 2]));
    expect(await database.query('select name from account where id = 1 for update')).toEqual([{ name: null }]);
  });

  test('megabytes are sent in several texts, and a large value is bound', async () => {
    const client = open();
    const store = (id: number, size: number): Write => [
      'update account set data = #{data} where id = #{id}',
      { id, data: Buffer.alloc(size, id) },
    ];
    expect(
      await run(
        client,
        upTo(400).map((id) => store(id, id === 50 ? 60_000 : 5000)),
      ),
    ).toEqual(Array(400).fill(1));
    expect(await preparedRunsOf(client)).toBeLessThan(10);
    const [{ n }] = await database.query('select sum(length(data)) as n from account');
    expect(Number(n)).toBe(399 * 5000 + 60_000);
  });

  test.each([
    ['under compression', '?useCompression=true', {}],
    ['where each commits by itself', '', { autoCommit: true }],
  ])('%s they go one by one', async (_, parameters, options) => {
    const client = open({ url: database.url + parameters });
    expect(
      await run(
        client,
        upTo(5).map((id) => credit(id)),
        options,
      ),
    ).toEqual(Array(5).fill(1));
    expect(await preparedRunsOf(client)).toBe(5);
  });
});

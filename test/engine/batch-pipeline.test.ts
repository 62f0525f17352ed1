import { DuplicateKeyError, InvalidDataAccessApiUsageError, QueryTimeoutError } from 'beanbatis';
import { failureOf } from '../support/client';
import { describeOn, describeWithPgBouncer } from '../support/databases';
import { useFaultyNetwork } from '../support/faulty-network';
import { eventually } from '../support/server-sql';
import { loggedBy, useEngine } from './support';

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index + 1);
const XML = `
  <update id="credit">update account set balance = balance + #{amount} where #{id} >= id and id > #{id} - #{span}</update>
  <update id="rename">update account set name = #{name} where id = #{id}</update>
  <insert id="open" useGeneratedKeys="true" keyProperty="id">
    insert into entry (code) values (#{code}) on conflict (code) do nothing
  </insert>
  <insert id="copy" useGeneratedKeys="true" keyProperty="id">insert into entry (code) select #{code}</insert>
  <update id="echo">update account set name = #{name} where id = 1 returning name</update>
  <update id="wait" timeout="1">update account set name = pg_sleep(#{seconds})::text where id = 1</update>
  <update id="widen">alter table entry add if not exists note text</update>
  <update id="note">update entry set note = #{note}</update>`;

describeOn(['postgresql'], 'a pipelined batch', (database) => {
  const network = useFaultyNetwork(database.url);
  const engine = useEngine(network);
  beforeEach(() =>
    database.query(`drop table if exists account, entry;
      create table account (id int primary key, balance int default 0, name text);
      create table entry (id serial primary key, code text unique);
      insert into account select generate_series(1, 2500)`),
  );
  const total = async () => (await database.query('select sum(balance)::int as n from account'))[0].n;

  /** Flushes these writes in one session, and commits. */
  async function run(writes, { factory } = engine(XML), options = {}) {
    const session = factory.openSession({ executorType: 'BATCH', ...options });
    try {
      for (const [id, parameter] of writes) await session.update(`m.${id}`, parameter);
      const results = await session.flushStatements();
      await session.commit();
      return results.map(({ updateCounts }) => updateCounts);
    } finally {
      await session.close();
    }
  }
  const credit = (id: number, span = 1) => ['credit', { id, span, amount: 1 }];

  test('a thousand writes take one round trip, and each has its own count', async () => {
    const writes = upTo(2500).map((id) => credit(id + 2, id % 3));
    const counts = upTo(2500).map((id) => Math.min(id % 3, Math.max(0, 2498 - id + (id % 3))));
    await run([credit(0)]);
    network.roundTrips = 0;
    expect(await run(writes)).toEqual([counts]);
    expect(network.roundTrips).toBeLessThanOrEqual(5);
    expect(await total()).toBe(counts.reduce((sum, count) => sum + count));
  });

  test('different statements and kinds of values share it, in order', async () => {
    const writes = upTo(200).flatMap((n) => [credit(n), ['rename', { id: 1 + (n % 2), name: n % 3 ? `n${n}` : null }]]);
    network.roundTrips = 0;
    expect(await run(writes)).toEqual(Array(400).fill([1]));
    expect(network.roundTrips).toBeLessThan(12);
    const names = await database.query('select name from account where id < 3 order by id');
    expect(names).toEqual([{ name: 'n200' }, { name: 'n199' }]);
  });

  test('each write gets its own key, and one that inserts nothing gets none', async () => {
    const entries = ['a', 'b', 'a', 'c', 'b', 'd'].map((code) => ({ code }));
    expect(await run(entries.map((entry) => ['open', entry]))).toEqual([[1, 1, 0, 1, 0, 1]]);
    const stored = await database.query('select code, id from entry order by id');
    expect(entries).toEqual([stored[0], stored[1], { code: 'a' }, stored[2], { code: 'b' }, stored[3]]);
  });

  test('an error is that of its own write, and no later one runs', async () => {
    const entries = ['a', 'b', 'a', 'c'].map((code) => ({ code }));
    await run([credit(0), ['copy', { code: 'z' }]]);
    const error = await failureOf(run([credit(1), ...entries.map((entry) => ['copy', entry]), credit(2)]));
    expect(error).toBeInstanceOf(DuplicateKeyError);
    expect(error).toMatchObject({ statementId: 'm.copy', cause: { detail: 'Key (code)=(a) already exists.' } });
    expect(entries).toEqual([{ code: 'a', id: 2 }, { code: 'b', id: 3 }, { code: 'a' }, { code: 'c' }]);
    expect(await database.query('select last_value::int as n from entry_id_seq')).toEqual([{ n: 4 }]);
    expect(await total()).toBe(0);
  });

  test('a refused value does not hide the error of an earlier write', async () => {
    const copies = ['a', 'a'].map((code) => ['copy', { code }]);
    const refused = ['rename', { id: 1, name: new Date(NaN) }];
    await expect(run([...copies, refused])).rejects.toThrow(DuplicateKeyError);
    await expect(run([credit(1), credit(2), refused])).rejects.toThrow(InvalidDataAccessApiUsageError);
  });

  test('where each write commits by itself, those before an error stay, and none after it runs', async () => {
    const copies = ['a', 'b', 'a', 'c'].map((code) => ['copy', { code }]);
    await expect(run(copies, engine(XML), { autoCommit: true })).rejects.toThrow(DuplicateKeyError);
    expect(await database.query('select code from entry order by id')).toEqual([{ code: 'a' }, { code: 'b' }]);
  });

  test('a write may need what an earlier statement of the batch makes, and a changed table does no harm', async () => {
    const notes = (note: string) => upTo(3).map(() => ['note', { note }]);
    expect(await run([['copy', { code: 'a' }], ['widen'], ...notes('x')])).toEqual([[1], [0], [1, 1, 1]]);
    await database.query('alter table entry alter note type int using 0');
    await run(notes('7'));
    expect(await database.query('select note from entry')).toEqual([{ note: 7 }]);
  });

  test('megabytes in both directions do not block each other', async () => {
    const writes = upTo(300).map((n) => ['echo', { name: String(n % 10).repeat(60_000) }]);
    expect(await run(writes)).toEqual([Array(300).fill(1)]);
  });

  test('each write has the whole timeout, and no more', async () => {
    const waits = (...times: number[]) => times.map((seconds) => ['wait', { seconds }]);
    expect(await run(waits(0.01, 0.3, 0.3, 0.3, 0.3))).toEqual([[1, 1, 1, 1, 1]]);
    const error = await failureOf(run([credit(1), ...waits(0.01, 20.5, 0.01)]));
    expect(error).toBeInstanceOf(QueryTimeoutError);
    expect(error).toMatchObject({ statementId: 'm.wait' });
  });

  test('a lost connection fails the batch, which is not repeated', async () => {
    await run([['copy', { code: 'z' }]]);
    network.cutAfter('second');
    await expect(run(['first', 'second'].map((code) => ['copy', { code }]))).rejects.toThrow(/connection/);
    await eventually(async () =>
      expect(
        await database.query("select from pg_locks where pid <> pg_backend_pid() and relation = 'entry'::regclass"),
      ).toEqual([]),
    );
    expect(await database.query('select last_value::int as n from entry_id_seq')).toEqual([{ n: 3 }]);
  });

  test('the log has an entry for each round trip, and so for each statement', async () => {
    const writes = [credit(1), credit(2, 2), ['rename', { id: 1, name: 'a' }]];
    await run(writes);
    expect(await loggedBy(() => run(writes), { 'beanbatis.sql': 'debug' })).toMatchObject([
      { message: expect.stringMatching(/^m.credit .* 3 rows for 2 writes: update account/) },
      { message: expect.stringMatching(/^m.rename .* 1 row: update account/) },
    ]);
  });

  describeWithPgBouncer('behind a pooler', (start) => {
    const pooler = { url: '' };
    beforeAll(async () => void (pooler.url = (await start(database.url, { pool_mode: 'transaction' })).url));
    const pooled = useEngine(pooler);

    test('it works alike', async () => {
      const entries = upTo(20).map((n) => ({ code: `c${n}` }));
      const writes = [...upTo(20).map((id) => credit(id)), ...entries.flatMap((entry) => [['open', entry], credit(1)])];
      expect((await run(writes, pooled(XML))).flat()).toEqual(Array(60).fill(1));
      expect(entries).toEqual(upTo(20).map((id) => ({ id, code: `c${id}` })));
    });
  });
});

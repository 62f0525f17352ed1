import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import {
  BadSqlGrammarError,
  createDataSource,
  DataSource,
  DataSourceTransactionManager,
  DuplicateKeyError,
  IllegalTransactionStateError,
  InvalidDataAccessApiUsageError,
  QueryTimeoutError,
  rawSql,
  TransactionEndedError,
  TransactionTemplate,
  UnexpectedRollbackError,
  useDataSource,
} from 'beanbatis';
import fc from 'fast-check';
import { loggedBy, sentBy, useEngine } from '../engine/support';
import { describeOnEachDatabase } from '../support/databases';

const XML = `
  <insert id="add">insert into item (id, name) values (#{id}, #{name})</insert>
  <select id="name" resultType="string">select name from item where id = #{id}</select>
  <select id="sample" resultType="map">select * from sample</select>`;

describeOnEachDatabase('plain SQL', (database) => {
  const engine = useEngine(database);
  const isPostgres = database.name === 'postgresql';
  const mark = (number: number) => (isPostgres ? `$${number}` : '?');
  const ids = async (rows) => (await rows).map(({ id }) => id);
  const stored = () => ids(database.query('select id from item order by id'));
  let dataSource, sql, template, batch, transaction;

  beforeAll(async () => {
    ({
      template,
      batch,
      transaction,
      factory: { dataSource },
    } = engine(XML));
    ({ sql } = dataSource);
    await database.query(`
      create table item (id int primary key, name varchar(20));
      create table sample (big bigint, price decimal(8, 2), at ${isPostgres ? 'timestamp' : 'datetime'}(3), day date,
        doc json, bytes ${isPostgres ? 'bytea' : 'blob'}, flag boolean)`);
  });
  beforeEach(() => database.query("delete from item; insert into item values (1, 'a'), (2, 'b'), (3, null)"));

  test('values are bound, and rows are plain objects', async () => {
    expect(await sql`select * from item where id >= ${2} order by id`).toEqual([
      { id: 2, name: 'b' },
      { id: 3, name: null },
    ]);
    expect(await sql`select * from item where name = ${"' or 1 = 1 --"}`).toEqual([]);
    expect(await sql`select '?' as a, '$1' as b /* ? $2 */ from item where id = ${1}`).toEqual([{ a: '?', b: '$1' }]);
  });

  test('columns have the types that an untyped mapper row has', async () => {
    const row = { big: 2n ** 60n, price: '1.50', at: new Date('2030-01-02T03:04:05.678Z'), day: '2030-01-02' };
    await sql`insert into sample values
      (${row.big}, ${row.price}, ${row.at}, ${row.day}, ${'{"a":[1]}'}, ${Buffer.from('xy')}, ${true})`;
    const rows = await sql`select * from sample where at = ${row.at}`;
    expect(rows).toMatchObject([{ ...row, doc: { a: [1] }, bytes: Buffer.from('xy') }]);
    expect(rows).toEqual(await template.selectList('m.sample'));
    const asText = { arrays: true, dateStrings: true, jsonStrings: true };
    expect((await dataSource.query('select at, doc from sample', [], asText)).rows).toEqual([
      ['2030-01-02 03:04:05.678', '{"a":[1]}'],
    ]);
  });

  test('query gives the rows and the count, of a text or of a template', async () => {
    const update = `update item set name = ${mark(1)} where id < ${mark(2)}`;
    expect(await dataSource.query(update, ['a', 3])).toEqual({ rows: [], count: 2 });
    expect(await dataSource.query('select id from item where id = 1')).toEqual({ rows: [{ id: 1 }], count: 1 });
    expect(await dataSource.query(sql`delete from item where id in (${[1, 3, 9]})`)).toEqual({ rows: [], count: 2 });
    expect((await dataSource.query(`select id from item where id in (${mark(1)})`, [[2, 5]])).count).toBe(1);
  });

  if (database.name !== 'mysql') {
    test('numbered placeholders may be repeated, and out of order', async () => {
      const text = 'select id from item where ($2 is null or name = $2 or id = $1) and id <= $1 order by id';
      const own = isPostgres ? text : text.replaceAll('$', '?');
      expect(await ids((await dataSource.query(own, [3, 'a'])).rows)).toEqual([1, 3]);
      expect(await ids((await dataSource.query(own, [2, null])).rows)).toEqual([1, 2]);
    });
  }

  if (isPostgres) {
    test('in the definition of a function, $1 is its argument', async () => {
      await sql`create or replace function twice(int) returns int return $1 * 2`;
      await dataSource.query('create unlogged table made as select twice($1) as n', [4]);
      expect(await sql`select n from made`).toEqual([{ n: 8 }]);
    });
  }

  test('a list in `in (…)` matches as the same list does in JavaScript', async () => {
    const list = fc.array(fc.integer({ min: 0, max: 4 }), { maxLength: 2 });
    const lists = fc.array(list, { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(lists, fc.boolean(), async (all, negated) => {
      const items = all.map((each) => sql`${each}`);
      const found = sql`select id from item where ${1} = 1 and id ${rawSql(negated ? 'NOT IN' : 'in')} /* , */ (
        ${items}) and id < ${9} order by id`;
      expect(await ids(found)).toEqual([1, 2, 3].filter((id) => all.flat().includes(id) !== negated));
    });
    await fc.assert(property, { seed: 15, numRuns: 60 });
  });

  test('sets, tuples and empty lists work wherever `in` does', async () => {
    const where = (condition) => ids(sql`select id from item where ${condition} order by id`);
    const pairs = [
      [1, 'a'],
      [2, 'x'],
    ];
    expect(await where(sql`id in (${new Set([1, 2])})`)).toEqual([1, 2]);
    expect(await where(sql`id in (${[]}, 3, ${[1]})`)).toEqual([1, 3]);
    expect(await where(sql`(id, name) in (${pairs})`)).toEqual([1]);
    expect(await where(sql`(id, name) in (${[[2, 'b']]})`)).toEqual([2]);
    expect(await where(sql`(id, name) in (${[]})`)).toEqual([]);
    expect(await where(sql`(id, name) not in (${[]})`)).toEqual([1, 2, 3]);
    expect(await where(sql`coalesce(name, 'z') not in (${[]})`)).toEqual([1, 2, 3]);
    expect(await where(sql`not name in (${[]})`)).toEqual([1, 2, 3]);
    expect(await where(sql`id in (select id from item where id in (${[2, 3]}))`)).toEqual([2, 3]);
  });

  test('an array elsewhere is one value on PostgreSQL, and refused on the others', async () => {
    if (!isPostgres) return expect(sql`select ${[1]} as a`).rejects.toThrow('JSON.stringify');
    expect(await ids(sql`select id from item where id = any(${[1, 3]}) order by id`)).toEqual([1, 3]);
    expect(await sql`select ${[]}::jsonb as a, ${['x']}::text[] as b, '{"k":1}'::jsonb ? ${'k'} as c`).toEqual([
      { a: [], b: ['x'], c: true },
    ]);
    const compiled = await dataSource.query("select array['b'] in ($1, $2) as found", [['a'], ['b']]);
    expect(compiled.rows).toEqual([{ found: true }]);
  });

  test.each([
    ['inside quotes', () => sql`select * from item where name like '%${'a'}%'`],
    ['or a comment', () => sql`select * from item -- ${1}`],
    ['or a comment', () => sql`select * from item /* ${1} */`],
    ['undefined', () => sql`delete from item where id = ${undefined}`],
    ['undefined', () => sql`delete from item where id in (${[1, undefined]})`],
    ['undefined', () => dataSource.query(`delete from item where id = ${mark(1)}`, [undefined])],
    ['needs parentheses', () => sql`delete from item where id in ${[1, 2]}`],
    ['an object', () => sql`delete from item where id = ${{ id: 1 }}`],
    ['a promise', () => sql`delete from item where id = ${Promise.resolve(1)}`],
    ['has no value', () => sql`delete from item where id = ${1} or id = ${rawSql(mark(1))}`],
    ['needs a value 1', () => dataSource.query(`delete from item where id = ${mark(1)}`)],
    ['value 2 has no placeholder', () => dataSource.query(`delete from item where id = ${mark(1)}`, [1, 2])],
    ['an array of values', () => dataSource.query(`delete from item where id = ${mark(1)}`, 1)],
    ['is a tag', () => sql('delete from item')],
    ['is a tag', () => sql(['delete from item'])],
    ['backslash', () => sql`select '\1'`],
    ['cannot become a string', () => dataSource.query(`delete from item where ${sql`id = ${1}`}`)],
    ['several of its columns are named id', () => sql`select a.id, b.id from item a, item b`],
  ])('misuse is refused: %s', async (message, misuse) => {
    const attempt = (async () => await misuse())();
    await expect(attempt).rejects.toThrow(InvalidDataAccessApiUsageError);
    await expect(attempt).rejects.toThrow(message);
    expect(await stored()).toEqual([1, 2, 3]);
  });

  test('no label is lost in silence, and arrays keep those that occur twice', async () => {
    const odd = sql`select name as __proto__, id as constructor from item where id = 1`;
    expect(JSON.stringify(await odd)).toBe('[{"__proto__":"a","constructor":1}]');
    const twice = await dataSource.query('select 1 as a, 2 as a', [], { arrays: true });
    expect(twice).toEqual({ rows: [[1, 2]], count: 1 });
    await expect(dataSource.query('select 1', [], { array: true })).rejects.toThrow('Did you mean arrays?');
  });

  test('errors are ours, and their stack reaches the caller of query', async () => {
    await expect(sql`insert into item (id) values (${1})`).rejects.toThrow(DuplicateKeyError);
    async function caller() {
      await dataSource.query('select nothing from nowhere');
    }
    const error = await caller().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(BadSqlGrammarError);
    expect(error.stack).toContain('caller');
  });

  test('it is logged and traced, without its values', async () => {
    const run = () => sql`select id from item where name = ${'secret'}`;
    expect(await sentBy(run)).toEqual(['select id from item where name = ?']);
    const [{ message }] = await loggedBy(run, { 'beanbatis.sql': 'debug' });
    expect(message).toMatch(/^dataSource.sql [\d.]+ ms, 0 rows: select id from item where name = \?$/);
  });

  test('fragments compose, and only the outer statement runs, once', async () => {
    const rows = [4, 5].map((id) => sql`(${id}, ${'n'})`);
    const insert = sql`insert into ${rawSql('item')} (id, name) values ${rows}`;
    const whole = sql`${insert}${sql``}`;
    await Promise.all([whole, whole]);
    await whole.finally(() => {});
    const filter = sql`name = ${'n'} -- the new ones`;
    expect(await ids(sql`select id from item where ${filter} and id > 4`)).toEqual([5]);
  });

  test('two pieces never make a comment between them, and quoted text is left alone', async () => {
    await sql`update item set id = 10 -${rawSql('-1')} where id = 1`;
    await sql`update item set id = ${sql`20 -`}-${sql`2`} where id = 2`;
    await sql`update item set id = 30 -${sql``}${sql`-3`}, name = 'a-${rawSql('-b')}' where id = 3`;
    expect(await stored()).toEqual([11, 22, 33]);
    expect(await sql`select name from item where id = 33`).toEqual([{ name: 'a--b' }]);
  });

  test('it commits and rolls back with a mapper, also when the work only returns it', async () => {
    const failing = transaction(async () => {
      await template.insert('m.add', { id: 4, name: 'd' });
      await Promise.all([5, 6].map((id) => sql`insert into item (id) values (${id})`));
      expect((await dataSource.query('select * from item')).count).toBe(6);
      throw new Error('no');
    });
    await expect(failing).rejects.toThrow('no');
    await transaction((status) => {
      status.setRollbackOnly();
      return sql`delete from item`;
    });
    await transaction(() => sql`delete from item where id = ${1}`);
    expect(await stored()).toEqual([2, 3]);
  });

  test('a template that was made earlier joins the transaction or savepoint that awaits it', async () => {
    const undone = (statement, options) =>
      transaction(async (status) => {
        await statement;
        status.setRollbackOnly();
      }, options);
    await undone(sql`delete from item`, {});
    await transaction(() => undone(sql`delete from item`, { propagation: 'NESTED' }));
    expect(await stored()).toEqual([1, 2, 3]);
  });

  test('it comes after the writes that BATCH holds back', async () => {
    await transaction(async () => {
      await batch.insert('m.add', { id: 4, name: 'd' });
      expect((await dataSource.query("update item set name = 'e' where id = 4")).count).toBe(1);
      await batch.insert('m.add', { id: 5, name: 'e' });
      expect(await ids(sql`select id from item where name = 'e' order by id`)).toEqual([4, 5]);
    });
  });

  test('a write empties the session cache, from a savepoint too, and leaves the cache of a namespace', async () => {
    const { template: session } = engine(XML, { localCacheScope: 'SESSION' });
    await transaction(async () => {
      expect(await session.selectOne('m.name', 1)).toBe('a');
      await sql`update item set name = 'x'`;
      expect(await session.selectOne('m.name', 1)).toBe('x');
      await transaction(() => sql`update item set name = 'y'`, { propagation: 'NESTED' });
      expect(await session.selectOne('m.name', 1)).toBe('y');
    });
    const { template: cached } = engine(`<cache/>${XML}`);
    await cached.selectOne('m.name', 1);
    await sql`update item set name = 'z'`;
    expect(await cached.selectOne('m.name', 1)).toBe('y');
  });

  test("it keeps the transaction's rules", async () => {
    const readOnly = transaction(() => sql`delete from item`, { readOnly: true });
    await expect(readOnly).rejects.toThrow(InvalidDataAccessApiUsageError);
    await expect(transaction(() => dataSource.query('commit'))).rejects.toThrow(IllegalTransactionStateError);
    let resume, late;
    await transaction(() => {
      late = new Promise((resolve) => (resume = resolve)).then(() => sql`delete from item`);
    });
    resume();
    await expect(late).rejects.toThrow(TransactionEndedError);
    expect(await stored()).toEqual([1, 2, 3]);
  });

  test('a joined method that nobody awaits is not committed by halves', async () => {
    let joined;
    const outer = transaction(async () => {
      await new Promise((hasWritten) => {
        joined = transaction(async () => {
          hasWritten(await sql`delete from item`);
          await outer.catch(() => {});
        });
      });
    });
    await expect(outer).rejects.toThrow(UnexpectedRollbackError);
    await joined;
    expect(await stored()).toEqual([1, 2, 3]);
  });

  if (database.name !== 'sqlite') {
    test("the transaction's timeout cancels it", async () => {
      const slow = () => sql`select ${rawSql(isPostgres ? 'pg_sleep' : 'sleep')}(20)`;
      await expect(transaction(slow, { timeout: 1 })).rejects.toThrow(QueryTimeoutError);
    });
  }

  test('a transaction does not commit without a write that was never awaited', async () => {
    const forgetful = transaction(async () => {
      await sql`delete from item where id = 1`;
      void sql`delete from item where id = ${2}`;
    });
    await expect(forgetful).rejects.toThrow('`delete from item where id = ?` was never awaited');
    await transaction(() => void [sql`and id = 1`, sql`select 1`, sql`replace(name, 'a', 'b')`]);
    expect(await stored()).toEqual([1, 2, 3]);
  });
});

test('useDataSource routes it, and a transaction cannot span data sources', async () => {
  const memory = { url: 'sqlite::memory:' };
  const dataSource = createDataSource({ dynamic: { datasource: { a: memory, b: memory } } });
  await useDataSource('b', () => dataSource.sql`create table only_b (id int)`);
  expect((await useDataSource('b', () => dataSource.query('select * from only_b'))).count).toBe(0);
  await expect(dataSource.sql`select * from only_b`).rejects.toThrow(BadSqlGrammarError);
  const template = new TransactionTemplate(new DataSourceTransactionManager(dataSource));
  const spanning = template.execute(() => useDataSource('b', () => dataSource.sql`select 1`));
  await expect(spanning).rejects.toThrow(IllegalTransactionStateError);
  await dataSource.close();
});

test('a write that was never awaited is reported when its data source closes', async () => {
  const dataSource = createDataSource({ url: 'sqlite::memory:' });
  const records = await loggedBy(async () => {
    await dataSource.sql`create table t (id int)`;
    void dataSource.sql`insert into t values (${1})`;
    await dataSource.close();
  });
  expect(records.map(({ message }) => message)).toEqual([
    'dataSource.sql`insert into t values (?)` was never awaited, and so never ran.',
  ]);
});

test('and as soon as it is collected', () => {
  const script = `
    require(${JSON.stringify(join(__dirname, '../..'))} + '/dist/starter').createDataSource({ url: 'sqlite::memory:' }).sql\`drop table t\`;
    let rounds = 10;
    const timer = setInterval(() => (rounds-- ? gc() : clearInterval(timer)), 1);`;
  const { stdout, stderr } = spawnSync(process.execPath, ['--expose-gc', '-e', script], { encoding: 'utf8' });
  expect(stdout + stderr).toContain('`drop table t` was never awaited');
});

test('a fake data source says what it lacks', async () => {
  class Fake extends DataSource {}
  await expect(new Fake().sql`select 1`).rejects.toThrow('A fake must override it');
});

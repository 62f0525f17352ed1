// The adapters are those of the manual, read from there.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DataSourceTransactionManager, DuplicateKeyError, withSignal, withTransactions } from 'beanbatis';
import { eq, inArray, sql } from 'drizzle-orm';
import * as my from 'drizzle-orm/mysql-core';
import * as pg from 'drizzle-orm/pg-core';
import * as lite from 'drizzle-orm/sqlite-core';
import ts from 'typescript';
import { useEngine } from '../engine/support';
import { describeOn, describeOnEachDatabase } from '../support/databases';
import { OrderMapper } from './order-mapper';

const manual = readFileSync(join(__dirname, '../../docs/plain-sql.md'), 'utf8');
const files = new Map(
  Array.from(manual.matchAll(/```ts\n\/\/ (\w+\.ts)\n(.*?)```/gs), ([, name, code]) => [join(__dirname, name), code]),
);
const options = { target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.Node20, experimentalDecorators: true };

function load(name: string) {
  if (!name.startsWith('./')) return require(name);
  const code = ts.transpile(files.get(join(__dirname, `${name}.ts`)), { ...options, module: ts.ModuleKind.CommonJS });
  const exports = {};
  new Function('exports', 'require', code)(exports, load);
  return exports;
}

const { runKysely, runDrizzle } = load('./compiled');
const { kyselyOn } = load('./kysely');
const { drizzleOnMysql, drizzleOnPostgresql, drizzleOnSqlite } = load('./drizzle');

test("the manual's files compile under strict", () => {
  const strict = { ...options, strict: true, exactOptionalPropertyTypes: true, skipLibCheck: true, types: ['node'] };
  const host = ts.createCompilerHost(strict);
  host.readFile = (file) => files.get(file) ?? ts.sys.readFile(file);
  host.fileExists = (file) => files.has(file) || ts.sys.fileExists(file);
  const program = ts.createProgram([...files.keys()], strict, host);
  expect(files.size).toBe(4);
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host)).toBe('');
}, 120_000);

const DRIZZLE = {
  mysql: {
    open: drizzleOnMysql,
    columns: 'at datetime(3), doc json',
    note: my.mysqlTable('note', {
      id: my.int().autoincrement().primaryKey(),
      body: my.text(),
      done: my.boolean(),
      at: my.datetime({ fsp: 3 }),
      doc: my.json(),
    }),
  },
  postgresql: {
    open: drizzleOnPostgresql,
    columns: 'at timestamp, doc jsonb, times timestamp[]',
    note: pg.pgTable('note', {
      id: pg.serial().primaryKey(),
      body: pg.text(),
      done: pg.boolean(),
      at: pg.timestamp(),
      doc: pg.jsonb(),
      times: pg.timestamp().array(),
    }),
  },
  sqlite: {
    open: drizzleOnSqlite,
    columns: 'at datetime, doc json',
    note: lite.sqliteTable('note', {
      id: lite.integer().primaryKey(),
      body: lite.text(),
      done: lite.integer({ mode: 'boolean' }),
      at: lite.integer({ mode: 'timestamp_ms' }),
      doc: lite.text({ mode: 'json' }),
    }),
  },
};

describeOnEachDatabase('query builders', (database) => {
  const engine = useEngine(database);
  const { open, columns, note } = DRIZZLE[database.name];
  const stored = async () => (await database.query('select body from note order by body')).map(({ body }) => body);
  let dataSource, template, transaction, kysely, drizzle;

  beforeAll(async () => {
    await database.query(`create table note (id ${database.serial}, body text, done boolean, ${columns})`);
    const parts = engine(`
      <insert id="add">insert into note (body) values (#{body})</insert>
      <select id="count" resultType="int">select count(*) from note</select>`);
    ({ template, transaction } = parts);
    dataSource = parts.factory.dataSource;
    kysely = kyselyOn(dataSource, database.name);
    drizzle = open(dataSource);
  });
  beforeEach(() => database.query('delete from note'));

  test('they and a mapper see, commit and roll back each other’s writes', async () => {
    const write = async () => {
      await Promise.all([
        template.insert('m.add', { body: 'a' }),
        kysely.insertInto('note').values({ body: 'b' }).execute(),
        drizzle.insert(note).values({ body: 'c' }),
        runKysely(dataSource, kysely.insertInto('note').values({ body: 'd' })),
        runDrizzle(dataSource, drizzle.insert(note).values({ body: 'e' })),
      ]);
      expect(await template.selectOne('m.count')).toBe(5);
      expect(await kysely.selectFrom('note').selectAll().execute()).toHaveLength(5);
      expect(await drizzle.select().from(note)).toHaveLength(5);
      expect(await stored()).toEqual([]);
    };
    await expect(transaction(() => write().then(() => Promise.reject(new Error('undo'))))).rejects.toThrow('undo');
    await transaction(write);
    expect(await stored()).toEqual(['a', 'b', 'c', 'd', 'e']);
  });

  test('a query that the work only returns runs in its transaction, and under its signal', async () => {
    const insert = () => drizzle.insert(note).values({ body: 'a' });
    await transaction((status) => (status.setRollbackOnly(), insert()));
    await transaction((status) => transaction(insert, { propagation: 'NESTED' }).then(() => status.setRollbackOnly()));
    const controller = new AbortController();
    await expect(withSignal(controller.signal, () => (controller.abort('gone'), insert()))).rejects.toBe('gone');
    expect(await stored()).toEqual([]);
  });

  test("Drizzle's values make the trip, also through a join of like-named columns", async () => {
    const at = new Date('2030-01-02T03:04:05.678Z');
    const row = { id: 1, body: 'a', done: true, at, doc: { tags: ['x'] }, ...(note.times && { times: [at] }) };
    await drizzle.insert(note).values(row);
    const other = { mysql: my, postgresql: pg, sqlite: lite }[database.name].alias(note, 'other');
    const joined = drizzle.select().from(note).innerJoin(other, eq(other.id, note.id));
    expect(await joined.where(inArray(note.id, [1, 2]))).toEqual([{ note: row, other: row }]);
    const error = await drizzle
      .insert(note)
      .values(row)
      .catch((thrown) => thrown);
    expect(error.cause).toBeInstanceOf(DuplicateKeyError);
  });

  test('they get generated keys and counts', async () => {
    const byKysely = kysely.insertInto('note').values({ body: 'a' });
    const byDrizzle = drizzle.insert(note).values({ body: 'b' });
    const keys =
      database.name === 'mysql'
        ? [{ id: Number((await byKysely.executeTakeFirst()).insertId) }, ...(await byDrizzle.$returningId())]
        : [await byKysely.returning('id').executeTakeFirst(), ...(await byDrizzle.returning({ id: note.id }))];
    expect(keys).toEqual(await database.query('select id from note order by body'));
    expect((await kysely.updateTable('note').set({ done: true }).executeTakeFirst()).numUpdatedRows).toBe(2n);
  });

  test("Drizzle's own SQL gives rows", async () => {
    const one = sql`select ${'a'} as letter`;
    if (database.name === 'sqlite') return expect(await drizzle.get(one)).toEqual(['a']);
    const result = await drizzle.execute(one);
    expect((database.name === 'mysql' ? result[0] : result)[0]).toEqual({ letter: 'a' });
  });

  test('their own transactions are refused, and not pretended', async () => {
    const work = jest.fn();
    await expect(kysely.transaction().execute(work)).rejects.toThrow('@Transactional');
    await expect(drizzle.transaction(work)).rejects.toThrow(/not supported|begin/);
    expect(work).not.toHaveBeenCalled();
  });
});

describeOn(['postgresql'], "the manual's checkout", (database) => {
  const engine = useEngine(database);

  test('a sale that fails leaves no order and no payment', async () => {
    await database.query(`
      create table orders (id int, sku text); create table payments (order_id int, cents int);
      create table stock (sku text, units int); insert into stock values ('A', 1)`);
    const { Checkout } = load('./checkout');
    const { template, factory } = engine();
    const manager = new DataSourceTransactionManager(factory.dataSource);
    const checkout = withTransactions(new Checkout(template.getMapper(OrderMapper), factory.dataSource), manager);
    await checkout.buy(1, 'A', 100);
    await expect(checkout.buy(2, 'A', 100)).rejects.toThrow('sold out');
    expect(await database.query('select id, order_id, units from orders, payments, stock')).toEqual([
      { id: 1, order_id: 1, units: 0 },
    ]);
  });
});

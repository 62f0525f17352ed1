/* eslint-disable @typescript-eslint/no-unused-vars -- schemas are used for their types */
import { type Static, Type } from '@sinclair/typebox';
import { BaseMapper, createDataSource, MybatisConfiguration, SqlSessionFactory, Table } from 'beanbatis';
import { bigint, boolean, mysqlTable } from 'drizzle-orm/mysql-core';
import type { ColumnType, Generated, Selectable } from 'kysely';
import { z } from 'zod';
import { mapperOf } from './engine';
import { Decimal, type User, type UserGetPayload } from './fixtures/prisma';

const zodRow = z.object({ id: z.bigint(), active: z.boolean() });
const zodRich = z.object({ sku: z.string().brand('Sku'), at: z.date().nullable(), size: z.enum(['s', 'm']) });
const zodRows = z.array(zodRow);
const boxRow = Type.Object({ id: Type.BigInt(), active: Type.Optional(Type.Boolean()) });
const drizzleTable = mysqlTable('account', { id: bigint({ mode: 'bigint' }).notNull(), active: boolean() });
interface KyselyTable {
  id: Generated<bigint>;
  active: ColumnType<boolean, number, never>;
}

@Table('account')
abstract class Rows extends BaseMapper<z.infer<typeof zodRow>> {
  abstract zod(): Promise<z.infer<typeof zodRow>[]>;
  abstract whole(): Promise<z.infer<typeof zodRows>>;
  abstract typebox(): Promise<Static<typeof boxRow>[]>;
  abstract drizzle(): Promise<(typeof drizzleTable.$inferSelect)[]>;
  abstract kysely(): Promise<Selectable<KyselyTable>[]>;
  abstract rich(row: z.infer<typeof zodRich>): Promise<z.infer<typeof zodRich>>;
  abstract user(balance: Decimal): Promise<User>;
  abstract withPosts(): Promise<UserGetPayload<{ include: { posts: true } }>>;
}

const LISTS = ['zod', 'whole', 'typebox', 'drizzle', 'kysely'] as const;
const USER = `1 id, 'ADMIN' role, 7 settings, 'k3y' token`;
const SELECTS = {
  ...Object.fromEntries(LISTS.map((name) => [name, 'select * from account'])),
  rich: "select 5 sku, '2030-01-02 03:04:05' at, #{size} size",
  user: `select ${USER}, #{balance} balance`,
  withPosts: `select ${USER}, 2 balance, '[{"published":1}]' posts`,
};

const dataSource = createDataSource({ url: 'sqlite::memory:' });
let rows: Rows;

beforeAll(async () => {
  const configuration = new MybatisConfiguration({ strict: true });
  const selects = Object.entries(SELECTS).map(([id, sql]) => `<select id="${id}">${sql}</select>`);
  const create = `<update id="create">create table account as select 1 id, 1 active, 'k3y' token</update>`;
  configuration.addMapperXml(`<mapper namespace="Rows">${create}${selects.join('')}</mapper>`, 'rows.xml');
  configuration.addMapper(Rows);
  configuration.validate();
  const session = new SqlSessionFactory(configuration, dataSource).openSession({ autoCommit: true });
  await session.update('Rows.create');
  rows = session.getMapper(Rows);
}, 120_000);
afterAll(() => dataSource.close());

test.each(LISTS)('a %s row converts its fields, and lets no other column through', async (name) => {
  expect(await rows[name]()).toEqual([{ id: 1n, active: true }]);
});

test('an inferred type can be the row of a table mapper', async () => {
  expect(await rows.selectById(1n)).toEqual({ id: 1n, active: true });
});

test('brands, dates and enums of a schema hold', async () => {
  const row = { sku: '5', at: new Date('2030-01-02T03:04:05Z'), size: 'm' };
  expect(await rows.rich(row as never)).toEqual(row);
  await expect(rows.rich({ ...row, size: 'xl' } as never)).rejects.toThrow('xl');
});

test("Prisma's rows hold, and a Decimal goes both ways with all its digits", async () => {
  const balance = new Decimal('12345678901234567890.05');
  const user = await rows.user(balance);
  expect(user).toEqual({ id: 1n, role: 'ADMIN', balance, settings: 7 });
  expect(user.balance).toBeInstanceOf(Decimal);
  expect(await rows.withPosts()).toEqual({ ...user, balance: new Decimal(2), posts: [{ published: true }] });
});

test('a union that has no written order cannot be stored by position', async () => {
  abstract class Sizes {
    abstract find(row: z.infer<typeof zodRich>): Promise<number>;
  }
  const find = async () =>
    mapperOf(Sizes, { find: 'select #{size,typeHandler=EnumOrdinalTypeHandler}' }).find({ size: 's' } as never);
  await expect(find()).rejects.toThrow('no order');
}, 120_000);

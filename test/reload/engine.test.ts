import { DataSourceTransactionManager, SqlSessionFactory, SqlSessionTemplate, TransactionTemplate } from 'beanbatis';
import { project } from '../environment/project';
import { SHOP, select, startShop, TEAS, teasXml, xml } from './support';

const NAME = 'select name from tea where id = 1';
const rename = (flushes: boolean) =>
  `<update id="rename" flushCache="${flushes}">update tea set name = #{name} where id = 1</update>`;
const withMapper = (declaration: string) => ({ 'src/mappers/all.ts': `${SHOP['src/mappers/all.ts']}\n${declaration}` });

test('a transaction goes on across a reload, and the writes that it held back are sent as they were made', async () => {
  const add = (sql: string) => teasXml(NAME, `<insert id="add">insert into tea (name) values (${sql})</insert>`);
  const { context, save } = await startShop({ [TEAS]: add('#{name}') });
  const batch = new SqlSessionTemplate(context.getBean(SqlSessionFactory), 'BATCH');
  await context.getBean(TransactionTemplate).execute(async () => {
    await batch.insert('shop.Teas.add', 'black');
    await save({
      [TEAS]: add('upper(#{name})'),
      'resources/mapper/All.xml': xml('all', '<select id="names" resultType="string">select name from tea</select>'),
    });
    await batch.insert('shop.Teas.add', 'white');
  });
  expect(await batch.selectList('all.names')).toEqual(['green', 'black', 'WHITE']);
});

test('a cursor keeps the result map that it began with, and the next call has the one that another file now gives', async () => {
  const MAPS = 'resources/mapper/Maps.xml';
  const maps = (column: string) =>
    xml('maps', `<resultMap id="leaf" type="Leaf"><result property="label" column="${column}"/></resultMap>`);
  const { context, load, save } = await startShop({
    ...withMapper(`export interface Leaf { label: string }
      export abstract class Leaves { abstract all(): AsyncIterable<Leaf> }`),
    [MAPS]: maps('a'),
    'resources/mapper/Leaves.xml': xml(
      'Leaves',
      `<select id="all" resultMap="maps.leaf">select 'a1' a, 'b1' b union all select 'a2', 'b2'</select>`,
    ),
  });
  const leaves = context.getBean(load('src/mappers/all.ts').Leaves);
  const labels = [];
  for await (const { label } of leaves.all()) {
    if (labels.push(label) === 1) await save({ [MAPS]: maps('b') });
  }
  for await (const { label } of leaves.all()) labels.push(label);
  expect(labels).toEqual(['a1', 'a2', 'b1', 'b2']);
});

test('a reload empties the caches and follows <cache>, and a refused one leaves them alone', async () => {
  const cached = (cache: string, more = '') => teasXml(NAME, cache + rename(false) + more);
  const { context, teas, save } = await startShop({ [TEAS]: cached('<cache/>') });
  const renameQuietly = (name: string) => context.getBean(SqlSessionTemplate).update('shop.Teas.rename', name);
  await teas.name();
  await renameQuietly('black');
  expect(await save({ [TEAS]: cached('<cache size="0"/>') })).toContain('size must be a whole number above zero');
  expect(await teas.name()).toBe('green');
  await save({ [TEAS]: cached('<cache/>', '<!-- again -->') });
  expect(await teas.name()).toBe('black');
  await save({ [TEAS]: cached('') });
  await renameQuietly('white');
  expect(await teas.name()).toBe('white');
});

test('a write that commits after a reload still empties the cache', async () => {
  const properties = { 'spring.datasource.url': `sqlite:${project({})}/shop.db`, 'spring.sql.init.mode': 'always' };
  const { context, teas, save } = await startShop({ [TEAS]: teasXml(NAME, `<cache/>${rename(true)}`) }, properties);
  const template = context.getBean(SqlSessionTemplate);
  const outside = new TransactionTemplate(context.getBean(DataSourceTransactionManager), {
    propagation: 'NOT_SUPPORTED',
  });
  await context.getBean(TransactionTemplate).execute(async () => {
    await template.update('shop.Teas.rename', 'black');
    await save({ [TEAS]: teasXml(NAME, `\n<cache/>${rename(true)}`) });
    expect(await outside.execute(() => teas.name())).toBe('green');
  });
  expect(await teas.name()).toBe('black');
});

test("plugins see the new statements, and XML replaces a table mapper's statement until it is deleted", async () => {
  const ROWS = 'resources/mapper/Rows.xml';
  const { context, load, save } = await startShop({
    ...withMapper(`import { BaseMapper, Table } from 'beanbatis';
      @Table('tea') export abstract class Rows extends BaseMapper<{ id: number; name: string }> {}`),
    'src/spy.ts': `import { Component, Interceptor, Intercepts } from 'beanbatis';
      export const seen = [];
      @Component() @Intercepts('Executor.query')
      export class Spy extends Interceptor {
        intercept(invocation) { seen.push(invocation.boundSql.sql); return invocation.proceed(); }
      }`,
  });
  const rows = context.getBean(load('src/mappers/all.ts').Rows);
  await save({ [ROWS]: xml('shop.Rows', select('selectById', "select 1 id, 'own' name")) });
  expect(await rows.selectById(1)).toEqual({ id: 1, name: 'own' });
  await save({ [ROWS]: undefined });
  expect(await rows.selectById(1)).toEqual({ id: 1, name: 'green' });
  expect(load('src/spy.ts').seen).toEqual(["select 1 id, 'own' name", expect.stringContaining('from "tea"')]);
});

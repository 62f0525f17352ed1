// A query builder starts when it is awaited, after the function that returned it has ended.
import {
  createDataSource,
  DataSourceTransactionManager,
  MybatisConfiguration,
  PageRequest,
  paginate,
  SqlSessionFactory,
  SqlSessionTemplate,
  Transactional,
  UseDataSource,
  useDataSource,
  withTransactions,
} from 'beanbatis';
import { eq, inArray } from 'drizzle-orm';
import { sqliteTable, text } from 'drizzle-orm/sqlite-core';
import { drizzle } from 'drizzle-orm/sqlite-proxy';
import { loggedBy } from '../engine/support';

const memory = { url: 'sqlite::memory:' };
const dataSource = createDataSource({ dynamic: { primary: 'a', datasource: { a: memory, b: memory } } });
const db = drizzle((sql, values) => dataSource.query(sql, values, { arrays: true }));
const place = sqliteTable('place', { name: text() });
const all = () => db.select().from(place);
const [A, B] = [[{ name: 'a' }], [{ name: 'b' }]];

beforeAll(async () => {
  for (const name of ['a', 'b']) {
    await useDataSource(name, () => dataSource.sql`create table place as select ${name} as name`);
  }
});
afterAll(() => dataSource.close());

test('under useDataSource, it goes to that data source, however it is started', async () => {
  expect(await useDataSource('b', all)).toEqual(B);
  expect(await useDataSource('b', all).limit(1).all()).toEqual(B);
  expect(await useDataSource('b', all).catch(() => [])).toEqual(B);
  expect(await useDataSource('a', () => useDataSource('b', all))).toEqual(B);
  const madeBefore = dataSource.sql`select name from place`;
  expect(await useDataSource('b', () => madeBefore)).toEqual(B);
});

test('what follows it does not', async () => {
  expect(await useDataSource('b', all).then(all)).toEqual(A);
});

test('a method under @UseDataSource can give one that is still to be completed', async () => {
  @UseDataSource('b')
  class Places {
    removal() {
      return db.delete(place);
    }
    all() {
      return all();
    }
    condition() {
      return dataSource.sql`name = ${'b'}`;
    }
  }
  const places = withTransactions(new Places(), new DataSourceTransactionManager(dataSource));
  await places.removal().where(eq(place.name, 'none'));
  expect(await places.all().where(inArray(place.name, places.all()))).toEqual(B);
  expect(await useDataSource('b', () => dataSource.sql`select * from place where ${places.condition()}`)).toEqual(B);
});

test('from a @Transactional method that nothing has advised, it is warned of', async () => {
  class Places {
    @Transactional()
    all() {
      return all();
    }
  }
  const records = await loggedBy(async () => expect(await new Places().all()).toEqual(A));
  expect(records.map(({ message }) => message)).toEqual([expect.stringContaining('nothing has advised')]);
});

test('paginate pages it', async () => {
  const configuration = new MybatisConfiguration();
  const xml = '<mapper namespace="m"><select id="all" resultType="map">select name from place</select></mapper>';
  configuration.addMapperXml(xml, 'm.xml');
  const template = new SqlSessionTemplate(new SqlSessionFactory(configuration, dataSource));
  const lazy = { then: (...callbacks) => template.selectList('m.all').then(...callbacks) };
  expect((await paginate(PageRequest.of(0, 5), () => lazy)).content).toEqual(A);
});

import { createDataSource, type DataSource, SqlSessionFactory } from 'beanbatis';
import { describeOn, describeOnEachDatabase, type ScratchDatabase } from '../support/databases';
import { configure, select } from './render';

function idsWhere(database: ScratchDatabase) {
  let dataSource: DataSource;
  beforeAll(async () => {
    await database.query(
      "create table wine (id int, name varchar(9)); insert into wine values (1, 'a'), (2, 'b'), (3, null)",
    );
    dataSource = createDataSource({ url: database.url });
  });
  afterAll(() => dataSource.close());

  return async (condition: string, parameter: unknown) => {
    const configuration = configure(select(`select id from wine <where>${condition}</where> order by id`));
    const session = new SqlSessionFactory(configuration, dataSource).openSession({ autoCommit: true });
    const rows = await session.selectList<{ id: number }>('shop.find', parameter).finally(() => session.close());
    return rows.map(({ id }) => id);
  };
}

describeOnEachDatabase('dynamic SQL', (database) => {
  const find = idsWhere(database);

  test.each([
    ['id in (#{all})', [1, 3], [1, 3]],
    ['name not in (#{all})', ['a'], [2]],
    ['id in (#{all})', [], []],
    ['name in (#{all}) or id = 2', [], [2]],
    ['name not in (#{all})', [], [1, 2, 3]],
    ['id > 1 and id + 1 NOT\nIN (#{all}) and id != 3', [], [2]],
    ['not (name in (#{all}))', [], [1, 2, 3]],
    ['not id in (#{all})', [], [1, 2, 3]],
    ['id <if test="true">not</if> in (#{all})', [], [1, 2, 3]],
  ])('%j with %j finds %j', async (condition, all, ids) => {
    expect(await find(condition, { all })).toEqual(ids);
  });

  test('comments neither bind values nor hide conditions', async () => {
    const condition = `id > #{low} -- isn't #{x}?\n<if test="true">and 1 = 1 -- always</if> and id != #{high}`;
    expect(await find(condition, { low: 1, high: 3 })).toEqual([2]);
  });
});

describeOn(['postgresql'], "PostgreSQL's own syntax", (database) => {
  const find = idsWhere(database);

  test('any() takes the array whole, and ? stays an operator', async () => {
    const condition = `id = any(#{ids}) and '{"a":1,"c":2}'::jsonb ? name and '{"a":1}'::jsonb ?| array[#{key}]`;
    expect(await find(condition, { ids: [1, 2], key: 'a' })).toEqual([1]);
  });
});

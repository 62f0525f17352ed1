import { useClients } from '../support/client';
import { describeOn } from '../support/databases';

describeOn(['sqlite'], 'a Date', (database) => {
  const open = useClients({ url: database.url });
  const day = new Date('2030-01-02T00:00:00Z');
  beforeAll(() =>
    database.query(`create table event (id integer primary key, day date);
      insert into event values (1, '2030-01-01'), (2, '2030-01-02'), (3, '2030-01-02 00:00:00'), (4, '2030-01-03');
      create table plan (id integer primary key, "Day" date, at datetime, ratio real)`),
  );
  beforeEach(() => database.query('delete from plan'));

  test.each([
    ['day = #{day}', [2, 3]],
    ['e.day==#{day}', [2, 3]],
    ['#{day} = e.day', [2, 3]],
    ['day != #{day}', [1, 4]],
    ['day &lt;> #{day} and id > 1', [4]],
    ['#{day} &lt;> day', [1, 4]],
    ['day >= #{day}', [2, 3, 4]],
    ['day > #{day}', [4]],
    ['day &lt; #{day}', [1]],
    ['day &lt;= #{day}', [1, 2, 3]],
    ['#{day} &lt;= day', [2, 3, 4]],
    ['#{day} > day', [1]],
    ['#{day} >= day', [1, 2, 3]],
    ['day between #{day} and #{day}', [2, 3]],
    ['#{day} between date(day) and datetime(day)', [2, 3]],
    ['day in (#{days})', [2, 3]],
    ['day not in (#{days})', [1, 4]],
    ['date(day) = #{day}', [2, 3]],
    ['day = date(#{day})', [2]],
    ["day = #{day} || ''", [3]],
    ['id in (select id from event where day = #{day}) and id = #{id}', [3]],
  ])('meets a day however it is stored, in %s', async (condition, ids) => {
    const rows = await open().select(`select id from event e where ${condition}`, { day, days: [day, day], id: 3 });
    expect(rows.map(({ id }) => id)).toEqual(ids);
  });

  test('finds its rows through a cursor, and among more Dates than can be spelled out', async () => {
    const days = Array.from({ length: 4000 }, (_, index) => new Date(day.getTime() + index));
    const ids = [];
    for await (const { id } of open().cursor('select id from event where day in (#{days})', { days })) ids.push(id);
    expect(ids).toEqual([2, 3]);
  });

  test.each([
    'insert into plan (at, day) values (#{day}, #{day})',
    'insert or replace into main.plan values (1, null, null, null), (1, #{day}, #{day}, null)',
    'insert into plan (id) values (1); update plan set at = #{day}, "DAY" = #{day} where id = 1',
    'insert into plan (id) values (1), (1) on conflict do update set day = #{day}, at = #{day}',
    'insert into plan (at, day) select #{day}, #{day}',
    'insert into plan (id) values (1); update plan set (at, day) = (#{day}, #{day})',
  ])('at midnight is a day in a DATE column only, after %s', async (sql) => {
    await open({ url: `${database.url}?allowMultiQueries=true` }).update(sql, { day });
    expect(await database.query('select day, at from plan')).toEqual([
      { Day: '2030-01-02', at: '2030-01-02 00:00:00' },
    ]);
  });

  test('keeps any other time in a DATE column', async () => {
    await open().insert('insert into plan (day) values (#{day})', { day: new Date('2030-01-02T03:04:05Z') });
    expect(await database.query('select day from plan')).toEqual([{ Day: '2030-01-02 03:04:05' }]);
  });
});

import { execFileSync } from 'node:child_process';
import { InvalidDataAccessApiUsageError } from 'beanbatis';
import fc from 'fast-check';
import { useClients } from '../support/client';
import { describeOnEachDatabase } from '../support/databases';

describeOnEachDatabase('values', (database) => {
  const open = useClients({ url: database.url });
  const types = {
    mysql: { moment: 'datetime(3)', bytes: 'longblob', story: 'longtext' },
    postgresql: { moment: 'timestamp(3)', bytes: 'bytea', story: 'text' },
    sqlite: { moment: 'datetime', bytes: 'blob', story: 'text' },
  }[database.name];
  beforeAll(() =>
    database.query(`create table sample (big bigint, price decimal(12, 2), ratio double precision, story ${types.story},
      moment ${types.moment}, day date, clock time, doc json, bytes ${types.bytes})`),
  );
  beforeEach(() => database.query('delete from sample'));

  async function roundTrip(client: ReturnType<typeof open>, column: string, value: unknown, options = '') {
    await client.update('delete from sample');
    await client.insert(`insert into sample (${column}) values (#{value${options}})`, { value });
    return client.value(`select ${column} from sample`);
  }

  test('each kind of column gives the same JavaScript type', async () => {
    await database.query(`insert into sample (big, price, ratio, story, moment, day, clock, doc)
      values (7, 12.5, 0.1, 'ä😀', '2024-02-29 23:59:58.123', '2024-02-29', '08:30:00', '{"a": [1, null]}')`);
    expect(await open().select('select * from sample')).toEqual([
      {
        big: 7,
        price: '12.50',
        ratio: 0.1,
        story: 'ä😀',
        moment: new Date('2024-02-29T23:59:58.123Z'),
        day: '2024-02-29',
        clock: '08:30:00',
        doc: { a: [1, null] },
      },
    ]);
  });

  test('an id above 2^53 is not rounded, when it is written, read or searched for', async () => {
    const client = open();
    const id = 2n ** 53n + 1n;
    expect(await roundTrip(client, 'big', id)).toBe(id);
    expect(await client.value('select count(*) from sample where big = #{id}', { id })).toBe(1);
    expect(await client.value('select count(*) from sample where big = #{id}', { id: id - 1n })).toBe(0);
    expect(await client.value('select big + #{one} from sample', { one: 1 })).toBe(id + 1n);
  });

  test.each([
    ['big', fc.maxSafeInteger()],
    ['ratio', fc.double({ noNaN: true, noDefaultInfinity: true }).filter((value) => !Object.is(value, -0))],
    ['story', fc.string({ unit: 'grapheme', maxLength: 300 })],
    ['moment', fc.date({ min: new Date('1000-01-01Z'), max: new Date('9999-12-31Z'), noInvalidDate: true })],
    ['bytes', fc.uint8Array({ maxLength: 300, size: 'max' }).map((bytes) => Buffer.from(bytes))],
  ])('any value survives the column %s', async (column, values: fc.Arbitrary<unknown>) => {
    const client = open();
    const survives = async (value: unknown) => expect(await roundTrip(client, column, value)).toEqual(value);
    await client.transaction(() => fc.assert(fc.asyncProperty(values, survives), { seed: 4, numRuns: 60 }));
  });

  test.each([250, 251, 65_535, 65_536])('text of %i bytes survives', async (length) => {
    expect(await roundTrip(open(), 'story', 'x'.repeat(length))).toHaveLength(length);
  });

  test('nulls among many values stay in their places', async () => {
    const values = Array.from({ length: 20 }, (_, index) => (index % 3 === 1 ? null : `v${index}`));
    const sql = `select ${values.map((_, index) => `coalesce(#{values[${index}]}, '-') as c${index}`).join()}`;
    const [row] = await open().select(sql, { values });
    expect(Object.values(row)).toEqual(values.map((value) => value ?? '-'));
  });

  test('a JSON value is stored as JSON, an empty list too', async () => {
    for (const value of [[], { a: ['b'] }]) {
      expect(await roundTrip(open(), 'doc', value, ', typeHandler=JsonTypeHandler')).toEqual(value);
    }
  });

  test('a value never becomes SQL', async () => {
    const story = String.raw`'); drop table sample; -- \' ? $1`;
    expect(await roundTrip(open(), 'story', story)).toBe(story);
  });

  test('a question mark in the SQL is not a placeholder', async () => {
    expect(await open().select("select '?' as a, #{b} as b", { b: 'b' })).toEqual([{ a: '?', b: 'b' }]);
  });

  test('a number can be a LIMIT, and a list fills an IN', async () => {
    await database.query('insert into sample (big) values (1), (2), (3), (4)');
    const sql = 'select big from sample where big in (#{ids}) order by big limit #{limit} offset #{offset}';
    expect(await open().select(sql, { ids: [2, 3, 4], limit: 1, offset: 1 })).toEqual([{ big: 3 }]);
  });

  test('of two columns with one label, the first wins', async () => {
    expect(await open().select('select 1 as a, 2 as a')).toEqual([{ a: 1 }]);
  });

  test('an update counts the rows that it matched, changed or not', async () => {
    await database.query('insert into sample (big) values (1), (1)');
    expect(await open().update('update sample set big = 1')).toBe(2);
  });

  test.each([
    [NaN, 'parameter 1 is NaN'],
    [Infinity, 'parameter 1 is Infinity'],
    [new Date(NaN), 'parameter 1 is an invalid Date'],
    [new Date(8e15), 'outside the years 1 to 9999'],
  ])('%p is refused, and nothing is written', async (value, message) => {
    const write = open().insert('insert into sample (story) values (#{value})', { value });
    await expect(write).rejects.toThrow(InvalidDataAccessApiUsageError);
    await expect(write).rejects.toThrow(message);
    expect(await database.query('select * from sample')).toEqual([]);
  });

  test('too many placeholders are an error that names the limit', async () => {
    const ids = Array.from({ length: 70_000 }, (_, index) => index);
    const search = open().select('select 1 from sample where big in (#{ids})', { ids });
    await expect(search).rejects.toThrow(/70000 placeholders.* at most (65535|32766)/);
  });

  test('a select sees a column that was added after it first ran', async () => {
    const client = open({ pool: { max: 1 } });
    await database.query('create table growing (a int); insert into growing values (1)');
    const select = () => client.select('select * from growing where a = #{a}', { a: 1 });
    await select();
    await database.query("alter table growing add b varchar(5) default 'new'");
    expect(await select()).toEqual([{ a: 1, b: 'new' }]);
  });

  describe('zones', () => {
    const inZone = (zone: string) => open({ url: `${database.url}?serverTimezone=${zone}` });
    const storedMoment = async () => (await database.query('select cast(moment as char(19)) as m from sample'))[0].m;

    test.each([
      ['UTC', '2024-07-01T12:00:00Z', '2024-07-01 12:00:00'],
      ['GMT%2B8', '2024-07-01T20:00:00Z', '2024-07-02 04:00:00'],
      ['GMT+8', '2024-07-01T20:00:00Z', '2024-07-02 04:00:00'],
      ['-03:30', '2024-07-01T12:00:00Z', '2024-07-01 08:30:00'],
      ['Asia/Shanghai', '2024-07-01T12:00:00Z', '2024-07-01 20:00:00'],
      ['Asia/Kathmandu', '2024-01-01T00:00:00Z', '2024-01-01 05:45:00'],
    ])('in %s, %s is stored as %s', async (zone, instant, wallTime) => {
      expect(await roundTrip(inZone(zone), 'moment', new Date(instant))).toEqual(new Date(instant));
      expect(await storedMoment()).toBe(wallTime);
    });

    test('each date gets the offset of its own season', async () => {
      jest.spyOn(console, 'error').mockImplementationOnce(() => {});
      const client = inZone('America/New_York');
      for (const [instant, wallTime] of [
        ['2024-03-10T06:59:59Z', '2024-03-10 01:59:59'],
        ['2024-03-10T07:00:00Z', '2024-03-10 03:00:00'],
        ['2024-11-03T07:00:00Z', '2024-11-03 02:00:00'],
      ]) {
        expect(await roundTrip(client, 'moment', new Date(instant))).toEqual(new Date(instant));
        expect(await storedMoment()).toBe(wallTime);
      }
      jest.restoreAllMocks();
    });

    // SQLite's own clock knows only UTC.
    test.each(database.name === 'sqlite' ? ['UTC'] : ['UTC', 'GMT%2B8', 'Asia/Shanghai'])(
      "in %s, the server's clock agrees with ours",
      async (zone) => {
        const client = inZone(zone);
        await client.insert('insert into sample (moment) values (current_timestamp)');
        const now = (await client.value('select moment from sample')) as Date;
        expect(Math.abs(now.getTime() - Date.now())).toBeLessThan(10 * 60_000);
      },
    );

    test.each(['Pacific/Kiritimati', 'Pacific/Pago_Pago'])('a DATE does not shift in a process in %s', (TZ) => {
      const program = `
        const api = require('beanbatis');
        const configuration = new api.MybatisConfiguration();
        configuration.addMapperXml(\`<mapper namespace="m">
          <insert id="add">insert into sample (day, moment) values (#{day, jdbcType=DATE}, #{day})</insert>
          <select id="get" resultType="map">select day, moment from sample</select></mapper>\`, 'm.xml');
        const dataSource = api.createDataSource({ url: process.argv[1] });
        const sql = new api.SqlSessionTemplate(new api.SqlSessionFactory(configuration, dataSource));
        sql.insert('m.add', { day: new Date('2024-03-01T00:00:00Z') })
          .then(() => sql.selectOne('m.get'))
          .then((row) => console.log(JSON.stringify(row)))
          .finally(() => dataSource.close());`;
      const options = { cwd: __dirname, env: { ...process.env, TZ }, encoding: 'utf8' } as const;
      const output = execFileSync(process.execPath, ['-e', program, database.url], options);
      expect(JSON.parse(output)).toEqual({ day: '2024-03-01', moment: '2024-03-01T00:00:00.000Z' });
    });
  });
});

import { BadSqlGrammarError } from 'beanbatis';
import { useClients, useMarks } from '../support/client';
import { describeOn } from '../support/databases';
import { useFaultyNetwork } from '../support/faulty-network';

const KEY = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11';
const each = (body: string, separator = ',') =>
  `<foreach collection="list" item="x" index="i" separator="${separator}">${body}</foreach>`;

describeOn(['postgresql'], "PostgreSQL's parameters", (database) => {
  const open = useClients({ url: database.url, pool: { max: 1 } });
  const marks = useMarks(database);
  const network = useFaultyNetwork(database.url);

  beforeAll(() =>
    database.query(`create table part (code varchar(9), flag smallint, day text, key uuid);
      insert into part values ('7', 1, '2030-01-02', '${KEY}'), ('8', 0, '2030-01-09', '${KEY}');
      create table wide (a smallint, b int, c smallint, d text);
      create function both_small(a smallint, n anyelement, b smallint) returns text
        language sql as 'select pg_typeof(n)::text';
      create function kind(int) returns text return 'int';
      create function kind(date) returns text return 'date'`),
  );

  /** Runs the select on a fresh data source by itself, and on another in a transaction that must survive. */
  async function expectRows(sql: string, parameter: unknown, rows: unknown[][]) {
    expect((await open().select(sql, parameter)).map(Object.values)).toEqual(rows);
    const client = open();
    await client.transaction(async () => {
      await client.mark('before');
      expect((await client.select(sql, parameter)).map(Object.values)).toEqual(rows);
    });
    expect(await marks()).toEqual(['before']);
  }

  test.each([
    ['select #{have} >= #{need} from part where code = #{code}', false],
    ["select count(*) from part where '𝒳𝒳𝒳𝒳𝒳𝒳𝒳𝒳𝒳𝒳𝒳𝒳𝒳𝒳𝒳𝒳' > '' and #{code} = code and #{need} > #{have}", 1],
    ['select #{have} + #{need} from part where code = #{code} and flag = #{yes}', 19],
    ['select #{yes} from part where flag = #{yes}', true],
    ['select greatest(#{have}, #{need}) from part where code in (#{code}, #{have}, #{need})', 10],
    ['select count(*) from part where code between #{code} and #{have} and #{have} between #{code} and #{need}', 2],
    ['select case when #{have} >= #{need} then #{have} else code end from part where flag = 1', '7'],
    ['select both_small(#{have}, #{code}, #{need})', 'integer'],
    ["select #{day} - interval '1 day' from part where code = #{code}", new Date('2024-01-01Z')],
    ['select v.n from (values (#{code}, #{need})) v (c, n) join part on code = v.c', 10],
    ['select #{code} from part where code = #{code} and concat(#{text}) = #{text}', 7],
  ])('an awkward parameter leaves the types of the others alone: %s', (sql, expected) => {
    const parameter = { code: 7, have: 9, need: 10, yes: true, text: 'a', day: new Date('2024-01-02Z') };
    return expectRows(sql, parameter, [[expected]]);
  });

  test('the error of a statement is its real fault, and not an awkward parameter before it', async () => {
    const sql = 'select 1 from part where code = #{code} and missing = 1';
    await expect(open().select(sql, { code: 7 })).rejects.toThrow(/"missing" does not exist/);
  });

  test.each([
    [`select count(*) from (values ${each("(concat('a', #{x.text}))")}) given`, 3000],
    [`select count(*) from part where ${each("code like concat('${i}', #{x.text}) or #{x.text} is null", ' or ')}`, 0],
    [`select count(*) from part where code in (${each('#{x.n}')})`, 2],
    [`select count(*) from part where ${each('(code = #{x.n} and #{x.n} >= #{ten})', ' or ')}`, 0],
    [`select sum(case code ${each('when #{x.n} then #{x.n}', ' ')} end) from part`, 15],
    [
      `with w as (insert into wide values ${each('(#{yes}, #{x.n}, #{yes}, #{x.text})')} returning 1) select count(*) from w`,
      3000,
    ],
  ])('a long list takes few round trips: %s', async (sql, count) => {
    const client = open({ url: network.url });
    const list = Array.from({ length: 3000 }, (_, n) => ({ n, text: `v${n}` }));
    await client.dataSource.checkConnection();
    const before = network.roundTrips;
    expect(await client.transaction(() => client.value(sql, { list, ten: 10, yes: true }))).toBe(count);
    expect(network.roundTrips - before).toBeLessThan(20);
  });

  test.each([
    ['select left(day, #{n}), count(*) from part group by left(day, #{n})', [['2030-01', 2]]],
    ['select left(p.day, #{n}) from part p where code = #{n} group by LEFT("day", #{n})', [['2030-01']]],
    ['select distinct left(day, #{n}) from part order by left(day, #{n}) desc', [['2030-01']]],
    ['select distinct on (flag * #{n}) flag from part order by flag * #{n}', [[0], [1]]],
    ['select 1 from part group by left(day, #{n}) having left(day, #{n}) > #{key}', []],
    ['select #{key} || code from part where key = #{key} and flag = 1 group by #{key} || code', [[`${KEY}7`]]],
    ['select code = #{key} from part where key = #{key} group by code = #{key}', [[false]]],
    ['select concat(flag > 5, #{key}) from part group by concat(flag > 5, #{key})', [[`f${KEY}`]]],
    [
      'select code = #{n}, count(*) from part group by code = #{n} order by 1',
      [
        [false, 1],
        [true, 1],
      ],
    ],
    ["select string_agg(distinct left(day, #{n}), ',' order by left(day, #{n})) from part", [['2030-01']]],
    [
      'select coalesce(#{none}, day) from part where coalesce(#{none}, flag) = 1 group by coalesce(#{none}, day)',
      [['2030-01-02']],
    ],
    [`select ${each('left(day, #{x}) as c${i}')} from part group by ${each('left(day, #{x})')}`, [['2030', '2030-01']]],
  ])('a parameter that stands twice is one where that is needed: %s', (sql, rows) =>
    expectRows(sql, { n: 7, key: KEY, none: null, list: [4, 7] }, rows),
  );

  test('an expression that is included twice is the same expression', async () => {
    const { configuration, template } = open();
    const xml = `<mapper namespace="m">
      <sql id="period">left(day, #{n})</sql>
      <select id="all" resultType="string">select <include refid="period"/> from part group by <include refid="period"/></select>
    </mapper>`;
    configuration.addMapperXml(xml, 'm.xml');
    expect(await template.selectList('m.all', { n: 7 })).toEqual(['2030-01']);
    expect(await template.selectList('m.all', { n: 4 })).toEqual(['2030']);
  });

  test('parameters that were equal in one call stay apart in the next', async () => {
    const client = open();
    const sql = `select left(day, #{a}) as a, left(day, #{b}) as b from part group by left(day, #{a}), left(day, #{b})`;
    expect(await client.select(sql, { a: 4, b: 4 })).toEqual([{ a: '2030', b: '2030' }]);
    expect(await client.select(sql, { a: 4, b: 7 })).toEqual([{ a: '2030', b: '2030-01' }]);
    const different = client.select('select left(day, #{a}) from part group by left(day, #{b})', { a: 4, b: 7 });
    await expect(different).rejects.toThrow(BadSqlGrammarError);
  });

  test.each([
    ['select pg_typeof(#{v, jdbcType=BIGINT})::text', 'bigint'],
    ['select pg_typeof(#{v, jdbcType=VARCHAR})::text', 'character varying'],
    ['select kind(#{v, jdbcType=INTEGER}) || kind(#{v, jdbcType=DATE})', 'intdate'],
    ['select pg_typeof(#{v, jdbcType=INTEGER} + #{v, jdbcType=DECIMAL})::text', 'numeric'],
    ['select extract(year from #{v, jdbcType=TIMESTAMP}) is null', true],
    ['select (coalesce(#{v, jdbcType=INTEGER}, #{v, jdbcType=INTEGER}) = 1) is null', true],
    ['select count(*) from part where key = #{v, jdbcType=VARCHAR} or flag = #{v, jdbcType=BOOLEAN}', 0],
    ['select count(*) from part where flag = any(#{v, jdbcType=INTEGER}) or key = #{v, jdbcType=OTHER}', 0],
  ])('a null takes its jdbcType, where that fits: %s', (sql, expected) => expectRows(sql, { v: null }, [[expected]]));
});

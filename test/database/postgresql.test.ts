import { BadSqlGrammarError, DataAccessError, DuplicateKeyError, UnexpectedRollbackError } from 'beanbatis';
import { useClients, useMarks } from '../support/client';
import { describeOn } from '../support/databases';
import { selectTwoSets } from '../support/server-sql';

describeOn(['postgresql'], 'PostgreSQL', (database) => {
  const open = useClients({ url: database.url, pool: { max: 1 } });
  const marks = useMarks(database);

  test('a caught error does not let the transaction report success', async () => {
    const client = open();
    const work = client.transaction(async () => {
      await client.mark('a');
      await client.mark('a').catch(() => {});
    });
    await expect(work).rejects.toThrow(UnexpectedRollbackError);
    await expect(work).rejects.toHaveProperty('cause', expect.any(DuplicateKeyError));
    expect(await marks()).toEqual([]);
  });

  test('an error that a NESTED scope catches undoes that scope alone', async () => {
    const client = open();
    await client.transaction(async () => {
      await client.mark('a');
      const nested = client.transaction(() => client.mark('a').catch(() => {}), { propagation: 'NESTED' });
      await expect(nested).rejects.toThrow(UnexpectedRollbackError);
      await client.mark('b');
    });
    expect(await marks()).toEqual(['a', 'b']);
  });

  test("JDBC's ?? is the operator ?, except in quotes", async () => {
    const sql = `select '{"a": 1}'::jsonb ?? 'a' as has, '{"a": 1}'::jsonb ??| array['b'] as some, '??' as text`;
    const rows = [{ has: true, some: false, text: '??' }];
    expect(await open().select(sql)).toEqual(rows);
    expect(await open().select(sql.replace("?? 'a'", '??#{key}'), { key: 'a' })).toEqual(rows);
  });

  test('a fraction stays one beside a number that stands for text', async () => {
    expect(await open().value("select 3 * #{rate} where '12'::text = #{code}", { rate: 0.5, code: 12 })).toBe('1.5');
  });

  test('the JSON operators ? and ?| are left alone', async () => {
    const sql = `select '{"a": 1}'::jsonb ? #{key} as one, '{"a": 1}'::jsonb ?| #{keys} as many`;
    expect(await open().select(sql, { key: 'a', keys: ['x', 'y'] })).toEqual([{ one: true, many: false }]);
  });

  test.each([
    ["select 'abc' like concat('%', #{v}, '%')", 'b', true],
    ['select #{v} is null', null, true],
    ['select #{v} is null or 1 = #{v}', 1, true],
    ['select #{v} is not null and #{v} = concat(#{v})', 'a', true],
    ["select #{v} - interval '1 day'", new Date('2024-01-02Z'), new Date('2024-01-01Z')],
    ["select substring('abcdef', #{v})", 5, 'ef'],
    ["select 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'::uuid = #{v}", 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11', true],
    ["select '7'::varchar = #{v}", 7, true],
    ['select 1::smallint = #{v}', true, true],
    ['select 12345678901234567890.12 + #{v}', 0.01, '12345678901234567890.13'],
    ['select 2 = any(#{v})', [1, 2], true],
  ])('%s works, and does not abort the transaction', async (sql, v, expected) => {
    expect(await open().value(sql, { v })).toEqual(expected);
    const client = open();
    await client.transaction(async () => {
      await client.mark('a');
      expect(await client.value(sql, { v })).toEqual(expected);
    });
    expect(await marks()).toEqual(['a']);
  });

  test('bad SQL with parameters aborts a transaction as any error does', async () => {
    const client = open();
    const work = client.transaction(async () => {
      await expect(client.select('select nothing_here + #{a}', { a: 1 })).rejects.toThrow(BadSqlGrammarError);
    });
    await expect(work).rejects.toThrow(UnexpectedRollbackError);
  });

  test.each([
    ['numeric[]', ['12345678901234567890.123456789', null]],
    ['bigint[]', [1, 2n ** 60n + 1n]],
    ['text[]', ['a,b', '"{\\}"', 'NULL', '', null]],
    [
      'int[]',
      [
        [1, 2],
        [3, 4],
      ],
    ],
    ['boolean[]', []],
    ['timestamptz[]', [new Date('2024-02-29T12:00:00.5Z')]],
    ['bytea[]', [Buffer.from([0, 92, 255])]],
  ])('an array of type %s survives', async (type, value) => {
    expect(await open().value(`select #{value}::${type}`, { value })).toEqual(value);
  });

  test('enums and their arrays are strings', async () => {
    await database.query("create type mood as enum ('good', 'bad')");
    const sql = "select 'good'::mood = #{one} as same, #{all}::mood[] as moods";
    expect(await open().select(sql, { one: 'good', all: ['bad'] })).toEqual([{ same: true, moods: ['bad'] }]);
  });

  test("pg's process-wide parsers are neither used nor changed", async () => {
    const { types } = require('pg');
    const original = types.getTypeParser(23);
    types.setTypeParser(23, () => 'changed');
    expect(
      await open()
        .select('select 1 as a, 2::bigint as b')
        .finally(() => types.setTypeParser(23, original)),
    ).toEqual([{ a: 1, b: 2 }]);
    expect(await database.query('select 2::bigint as b')).toEqual([{ b: '2' }]);
  });

  test('keys may be uuids, several columns, or what the statement itself returns', async () => {
    await database.query(`create schema shop;
      create table shop."Order" (total int, "createdBy" text default 'me', id uuid primary key default gen_random_uuid())`);
    const client = open();
    const insert = async (suffix: string, keys: string) => {
      const order = {};
      await client.insert(
        `insert into shop."Order" (total) values (1) ${suffix}`,
        order,
        `useGeneratedKeys="true" ${keys}`,
      );
      return order;
    };
    const id = expect.stringMatching(/^[\da-f-]{36}$/);
    expect(await insert('', 'keyProperty="id"')).toEqual({ id });
    expect(await insert('', 'keyProperty="id,by" keyColumn="id,createdBy"')).toEqual({ id, by: 'me' });
    expect(await insert('returning total + 1', 'keyProperty="next"')).toEqual({ next: 2 });
  });

  test.each(['procedure', 'function'])('a %s gives its OUT parameters', async (kind) => {
    await database.query(`create ${kind} split_${kind} (out half int, whole int, inout note text) language plpgsql
      as $$ begin half := whole / 2; note := note || '!'; end $$`);
    const call = `{call split_${kind}(#{half, mode=OUT, jdbcType=INTEGER}, #{whole}, #{note, mode=INOUT, jdbcType=VARCHAR})}`;
    const parameter = { whole: 9, note: 'hi' };
    await open().update(call, parameter, 'statementType="CALLABLE"');
    expect(parameter).toEqual({ whole: 9, half: 4, note: 'hi!' });
  });

  test("a routine's refcursors are its result sets", async () => {
    await database.query(`create function two_sets() returns setof refcursor language plpgsql as $$
      declare a refcursor; b refcursor;
      begin open a for select 1 as n; return next a; open b for select 2 as n; return next b; end $$`);
    const client = open();
    expect(await client.transaction(() => selectTwoSets(client))).toEqual([[{ n: 1 }], [{ n: 2 }]]);
  });

  test('COPY FROM STDIN fails, and does not hang', async () => {
    const client = open();
    await expect(client.update('copy mark from stdin')).rejects.toThrow(DataAccessError);
    expect(await client.value('select 1')).toBe(1);
  });

  test('currentSchema and ApplicationName apply to every connection', async () => {
    const client = open({ url: `${database.url}?currentSchema=pg_catalog&ApplicationName=shop` });
    const sql = "select current_schema() as schema, current_setting('application_name') as name";
    expect(await client.select(sql)).toEqual([{ schema: 'pg_catalog', name: 'shop' }]);
  });
});

import { BaseMapper, BindingError, Insert, Options, ResultMapError, Select, Table } from 'beanbatis';
import { describeOnEachDatabase } from '../support/databases';
import { useEngine } from './support';

const BIG = 2n ** 53n + 1n;

type Json = string | number | boolean | Json[] | { [key: string]: Json };

interface Filter {
  at?: string | Date;
  some?: string | string[];
  size?: 'any' | number;
  loose?: string | { text: string };
}

abstract class Tokens {
  @Select('select id from token where text = #{text}') abstract find: (text: string | number) => Promise<number[]>;
  @Select('select id from token where text = #{other}') abstract renamed: (text: string | number) => Promise<number[]>;
  @Select('select id from token where text = #{at}') abstract at: (filter: Filter) => Promise<number[]>;
  @Select('select id from token where text in (#{some})') abstract among: (filter: Filter) => Promise<number[]>;
  @Select('select id from token where text = #{loose}') abstract loose: (filter: Filter) => Promise<number[]>;
  @Select(`<script>select id from token <if test="size != 'any'">where id = #{size}</if> order by id</script>`)
  abstract sized: (filter: Filter) => Promise<number[]>;

  @Select(`select ${BIG} as big, 7 as small, 1 as flag, 5 as many, 'n/a' as word, '12' as digits`)
  abstract row: () => Promise<{
    big: string | number;
    small: string | number;
    flag: boolean | string;
    many: boolean | string;
    word: 'n/a' | number;
    digits: 'n/a' | number;
  }>;
  @Select(`select ${BIG}`) abstract lone: () => Promise<number | bigint>;
  @Select("select 'many' as count") abstract unfit: () => Promise<{ count: number | boolean }>;
  @Select(`select '[${BIG}, 1, 1, {"on": 0}]' as tuple, '[${BIG}, 2, "x"]' as list`)
  abstract inside: () => Promise<{ tuple: [bigint, boolean, string, { on: boolean }]; list: (string | number)[] }>;

  @Insert('insert into setting (body) values (null)')
  @Options({ useGeneratedKeys: true, keyProperty: 'arg0.id' })
  abstract addFirst: (first: { id?: string }, second: { id?: string }) => Promise<void>;
}

@Table('setting')
abstract class Settings extends BaseMapper<{ id: number; body: Json }> {}

@Table('setting')
abstract class Pairs extends BaseMapper<{ id: number; body: { pair?: [number, string]; key?: string | number } }> {}

@Table('token')
abstract class TokenTable extends BaseMapper<{ id: number; text: string | number }> {}

describeOnEachDatabase('mixed unions', (database) => {
  const engine = useEngine(database);
  const tokens = () => engine().template.getMapper(Tokens);
  const key = { mysql: 'int auto_increment', postgresql: 'serial', sqlite: 'integer' }[database.name];
  beforeAll(() =>
    database.query(`create table token (id int, text varchar(20));
      insert into token values (1, 'secret'), (2, '0');
      create table setting (id ${key} primary key, body json)`),
  );

  test.each([
    ['find', false],
    ['find', { text: 0 }],
    ['find', [0]],
    ['find', new Date(0)],
    ['renamed', { other: 0 }],
    ['at', { at: false }],
    ['among', { some: [false] }],
    ['among', { some: [['x']] }],
    ['loose', { loose: false }],
    ['sized', { size: 'large' }],
  ])('%s refuses %j', async (method, argument) => {
    await expect(tokens()[method](argument)).rejects.toThrow(BindingError);
  });

  test('the refusal names the members', async () => {
    await expect(tokens().sized({ size: true as never })).rejects.toThrow('declared as "any" or a number');
  });

  test.each([
    ['find', 'secret', [1]],
    ['at', { at: 0 }, [2]],
    ['among', { some: 0 }, [2]],
    ['among', { some: [0, 'x'] }, [2]],
    ['among', { some: ['secret'] }, [1]],
    ['loose', { loose: 0 }, [2]],
    ['sized', { size: 'any' }, [1, 2]],
    ['sized', { size: '2' }, [2]],
  ])('%s binds %j as a member', async (method, argument, ids) => {
    expect(await tokens()[method](argument)).toEqual(ids);
  });

  test('a column becomes a member, or is an error', async () => {
    expect(await tokens().row()).toEqual({ big: `${BIG}`, small: 7, flag: true, many: '5', word: 'n/a', digits: 12 });
    expect(await tokens().lone()).toBe(BIG);
    await expect(tokens().unfit()).rejects.toThrow(ResultMapError);
  });

  test('so does a value in JSON, where each place of a tuple has its own type', async () => {
    expect(await tokens().inside()).toEqual({ tuple: [BIG, true, '1', { on: false }], list: [`${BIG}`, 2, 'x'] });
  });

  test('keyProperty may name a parameter by its position', async () => {
    const [first, second] = [{}, {}];
    await tokens().addFirst(first, second);
    expect([first, second]).toEqual([{ id: '1' }, {}]);
  });

  test('a table mapper refuses what is no member', async () => {
    const table = engine().template.getMapper(TokenTable);
    await expect(table.selectList((q) => q.eq('text', false as never))).rejects.toThrow('a number or a string');
    const pairs = engine().template.getMapper(Pairs);
    for (const body of [{ pair: ['x', 1] }, { key: true }]) {
      await expect(pairs.insert({ id: 8, body } as never)).rejects.toThrow(BindingError);
    }
    expect(await pairs.insert({ id: 8, body: { pair: [1, 'x'], key: 2 } })).toBe(1);
  });

  test("a table mapper writes a boolean beside objects as JSON's", async () => {
    const settings = engine().template.getMapper(Settings);
    await settings.insert({ id: 9, body: true });
    expect(await settings.selectById(9)).toEqual({ id: 9, body: true });
  });
});

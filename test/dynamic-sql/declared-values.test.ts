import { BindingError, Interceptor, Intercepts, Mapper, type Page, PageRequest, rawSql, type RawSql } from 'beanbatis';
import { sentBy, useEngine } from '../engine/support';
import { describeOn } from '../support/databases';

enum Level {
  Low = 1,
  High = 2,
}
type Sort = 'id' | 'length(token) desc';

interface Values {
  text?: string;
  count?: number;
  big?: bigint;
  flag?: boolean;
  at?: Date;
  bytes?: Buffer;
  level?: Level;
  state?: 'open' | 'paid';
  either?: string | number;
  texts?: string[];
}

@Mapper('m')
abstract class Accounts {
  abstract find(token: string): Promise<number[]>;
  abstract search(filter: { token?: string; id?: number }): Promise<number[]>;
  abstract among(tokens: Set<string>): Promise<number[]>;
  abstract inGroups(groups: { tokens: string[] }[]): Promise<number[]>;
  abstract byColumn(row: Record<string, string>, column: 'token'): Promise<number[]>;
  abstract scoped(token: string, scope: RawSql): Promise<number[]>;
  abstract either(id: number, token: string, byId: boolean): Promise<number[]>;
  abstract page(token: string, request: PageRequest): Promise<Page<number>>;
  abstract echo(values: Values, name: string): Promise<number[]>;
  abstract owners(): Promise<{ id: number; accounts: number[] }[]>;
  abstract add(token: string): Promise<void>;
  abstract sorted(sort: Sort): Promise<number[]>;
  abstract sortedBy(options: { sort?: Sort; more: Sort[] }): Promise<number[]>;
  abstract aliased(sort: Sort, direction: 'asc' | 'desc'): Promise<number[]>;
  abstract optional(id?: number): Promise<number[]>;
}

const select = (id, rest) => `<select id="${id}">select id from account ${rest}</select>`;
const XML = [
  select('find', 'where token = #{token}'),
  select('search', `<where><if test="token != null and token != ''">token = #{token}</if></where>`),
  select('among', 'where token in (#{tokens})'),
  select(
    'inGroups',
    `where <foreach collection="groups" item="g" separator="or">
      <foreach collection="g.tokens" item="t" separator="or">token = #{t}</foreach></foreach>`,
  ),
  select('byColumn', 'where ${column} = #{row[${column}]}'),
  select('scoped', 'where ${scope}'),
  select(
    'either',
    `<choose><when test="byId"><bind name="v" value="id"/></when><otherwise><bind name="v" value="token"/></otherwise></choose>
    where \${byId ? 'id' : 'token'} = #{v}`,
  ),
  select('page', 'where token = #{token} or id = 1'),
  '<select id="page_COUNT">select count(*) from account where token = #{token} or id = 1</select>',
  select('echo', 'where #{values.${name}} is null'),
  '<resultMap id="owner"><id property="id" column="id"/><collection property="accounts" column="id" select="find"/></resultMap>',
  '<select id="owners" resultMap="owner">select 0 as id</select>',
  `<insert id="add"><selectKey keyProperty="id" order="BEFORE" resultType="int">select 9</selectKey>
    insert into account select #{id}, #{token} where false</insert>`,
  select('sorted', 'order by ${sort}'),
  select('sortedBy', `order by \${sort or 'id'}<foreach collection="more" item="each">, \${each}</foreach>`),
  select('aliased', `<bind name="order" value="sort + ' ' + direction"/> order by \${order}`),
  select('optional', '<where><if test="id != undefined">id = #{id}</if></where> order by id'),
].join('\n');

function plugin(point, intercept) {
  @Intercepts(point)
  class Plugin extends Interceptor {
    intercept = intercept;
  }
  return new Plugin();
}

describeOn(['mysql'], 'parameters of declared types', (database) => {
  const engine = useEngine(database);
  beforeAll(() =>
    database.query(`create table account (id int primary key, token varchar(20));
      insert into account values (1, 'k3y'), (2, 'other'), (3, '7')`),
  );
  const mapper = (options = {}, ...plugins) => {
    const { configuration, template } = engine(XML, options);
    for (const each of plugins) configuration.addInterceptor(each);
    return template.getMapper(Accounts);
  };
  const boundBy = async (work) => {
    let bound;
    const spy = plugin('ParameterHandler.setParameters', async (invocation) => (bound = await invocation.proceed()));
    await work(mapper({}, spy));
    return bound;
  };

  test.each([
    ['alone', (accounts, token) => accounts.find(token)],
    ['in a field that a test guards', (accounts, token) => accounts.search({ token })],
    ['in a set', (accounts, token) => accounts.among(new Set([token]))],
    ['in nested loops', (accounts, token) => accounts.inGroups([{ tokens: ['none', token] }])],
    ['under a computed key', (accounts, token) => accounts.byColumn({ token }, 'token')],
    ['in raw SQL', (accounts, token) => accounts.scoped(token, rawSql('token = #{token}'))],
    ['behind a <bind> in a branch', (accounts, token) => accounts.either(1, token, false)],
  ])('a string %s is compared as text, or refused', async (_, call) => {
    const accounts = mapper();
    expect(await call(accounts, 0)).toEqual([]);
    expect(await call(accounts, 7)).toEqual([3]);
    for (const value of [false, true, { token: 'k3y' }, ['k3y'], []]) {
      await expect(call(accounts, value)).rejects.toThrow(BindingError);
    }
  });

  test('a name that two branches bind has the type of the one that ran', async () => {
    expect(await boundBy((accounts) => accounts.either('1', 'x', 'true'))).toEqual([1]);
  });

  test('the count of a page gets the same values', async () => {
    expect((await mapper().page(0, PageRequest.of(0, 1))).totalElements).toBe(1);
  });

  test.each([
    ['text', 12.5, '12.5'],
    ['text', 9007199254740993n, '9007199254740993'],
    ['text', null, null],
    ['count', '42', 42],
    ['count', '-1.50', -1.5],
    ['count', '9007199254740993', 9007199254740993n],
    ['count', true, 1],
    ['big', '9007199254740993', 9007199254740993n],
    ['big', 5, 5n],
    ['flag', 'false', false],
    ['flag', 1, true],
    ['at', '2030-01-02T03:04:05.678+02:00', new Date('2030-01-02T01:04:05.678Z')],
    ['at', '2030-01-02T03:04', '2030-01-02 03:04:00'],
    ['at', '2030-01-02', '2030-01-02'],
    ['level', '2', 2],
    ['level', 3, 3],
    ['either', 0, 0],
  ])('the field %s takes %p as %p', async (name, given, bound) => {
    expect(await boundBy((accounts) => accounts.echo({ [name]: given }, name))).toEqual([bound]);
  });

  test.each([
    ['text', 2 ** 53],
    ['text', NaN],
    ['text', new Date(0)],
    ['count', ''],
    ['count', '1 hunter2'],
    ['count', '0x10'],
    ['count', '0.12345678901234567890'],
    ['big', 1.5],
    ['flag', 'hunter2'],
    ['flag', 2],
    ['at', 0],
    ['at', '2030-02-30T00:00:00Z'],
    ['at', '2030-01-02T03:04:05.678901Z'],
    ['bytes', 'hunter2'],
    ['level', 'hunter2'],
    ['state', 0],
    ['texts', ['a', { hunter2: 1 }]],
  ])('the field %s refuses %p, and the message shows no value', async (name, given) => {
    const call = mapper().echo({ [name]: given }, name);
    await expect(call).rejects.toThrow(new RegExp(`^m.xml:\\d+  m.echo, #\\{values.${name}\\}: (?!.*hunter2)`));
  });

  test('a value that the handler of an enum refuses is not shown either', async () => {
    const call = mapper({ defaultEnumTypeHandler: 'EnumOrdinalTypeHandler' }).echo({ state: 'hunter2' }, 'state');
    await expect(call).rejects.toThrow('#{values.state}: the value is none of open, paid.');
  });

  test('a key that becomes an argument does not take the type of the lone one', async () => {
    expect(await boundBy((accounts) => accounts.add(5))).toEqual([9, '5']);
  });

  test('a session and a nested select may pass any type, but a 0 is text for a string there too', async () => {
    const { configuration, template } = engine(XML);
    configuration.addMapper(Accounts);
    expect(await template.selectList('m.find', false)).toEqual([]);
    expect(await template.selectList('m.find', { token: Buffer.from('k3y') })).toEqual([1]);
    expect(await mapper().owners()).toEqual([{ id: 0, accounts: [] }]);
  });

  test("a plugin's values may be of any type, and the caller's are still checked", async () => {
    const encode = plugin('Executor.query', (invocation) => {
      const { token } = invocation.parameter;
      return invocation.proceed({ parameter: { token: typeof token === 'string' ? Buffer.from(token) : token } });
    });
    const accounts = mapper({}, encode);
    expect(await accounts.search({ token: 'k3y' })).toEqual([1]);
    expect(await accounts.search({ token: 0 })).toEqual([]);
    await expect(accounts.search({ token: false })).rejects.toThrow(BindingError);
  });

  test.each(['safe', 'raw'])('a ${} of literals takes its members and nothing else (%s)', async (textSubstitution) => {
    const accounts = mapper({ textSubstitution });
    const member = 'length(token) desc';
    expect(await accounts.sorted(member)).toEqual([2, 1, 3]);
    expect(await sentBy(() => accounts.sortedBy({ sort: member, more: ['id', member] }))).toEqual([
      `select id from account order by ${member}, id, ${member}`,
    ]);
    expect(await accounts.sortedBy({ more: [] })).toEqual([1, 2, 3]);
    expect(await accounts.aliased('id', 'desc')).toEqual([3, 2, 1]);
    for (const call of [
      () => accounts.sorted('token'),
      () => accounts.sorted(''),
      () => accounts.sorted(2),
      () => accounts.sorted(['id']),
      () => accounts.sorted({ sort: 'token' }),
      () => accounts.sortedBy({ sort: 'token', more: [] }),
      () => accounts.sortedBy({ more: ['id', 'token'] }),
      () => accounts.aliased('token', 'asc'),
      () => accounts.aliased('id', ', token'),
    ]) {
      await expect(call()).rejects.toThrow(/none of those that are declared: "(id|asc)"/);
    }
  });

  test('undefined in a test is null, not the lone argument', async () => {
    expect(await mapper().optional(2)).toEqual([2]);
    expect(await mapper().optional()).toEqual([1, 2, 3]);
  });
});

import { createDataSource, Mapper, MybatisConfiguration, Select, SqlSessionFactory } from 'beanbatis';
import { configure, select } from './render';

@Mapper({
  namespace: 'shop',
  methods: { one: { params: ['wine'], returns: 'one' }, two: { params: ['status', 'ids'], returns: 'one' } },
})
class EchoMapper {
  declare one: (wine: unknown) => Promise<unknown>;
  declare two: (status: unknown, ids: unknown) => Promise<unknown>;
}

const dataSource = createDataSource({ url: 'sqlite::memory:' });
afterAll(() => dataSource.close());

function echo(columns: string): EchoMapper {
  const configuration = configure(select(`select ${columns}`, 'one') + select(`select ${columns}`, 'two'));
  configuration.addMapper(EchoMapper);
  return new SqlSessionFactory(configuration, dataSource).openSession({ autoCommit: true }).getMapper(EchoMapper);
}

test('several arguments go by name and by position', async () => {
  const mapper = echo(`#{status} a, #{param2[0]} b, #{arg0} c <if test="_parameter.containsKey('ids')">, 1 d</if>`);
  expect(await mapper.two('new', [5])).toEqual({ a: 'new', b: 5, c: 'new', d: 1 });
});

test('among several arguments, an unknown name is an error', async () => {
  await expect(echo('#{stauts}').two('new', [])).rejects.toThrow('there are status, ids. Did you mean status?');
  await expect(echo('<if test="param3 != null">1</if>').two('new', [])).rejects.toThrow('There is no parameter param3');
});

test('a lone object goes by its properties and by its name', async () => {
  const mapper = echo('#{year} a, #{wine.year} b, #{param1.year} c, #{other} d');
  expect(await mapper.one({ year: 1 })).toEqual({ a: 1, b: 1, c: 1 });
  expect(await mapper.one(new Map([['year', 1]]))).toEqual({ a: 1, b: 1, c: 1 });
});

test('its properties win over its name, even when they are undefined', async () => {
  expect(await echo('#{wine} a').one({ wine: 'red' })).toEqual({ a: 'red' });
  expect(await echo('#{wine} is null a').one({ wine: undefined })).toEqual({ a: 1 });
});

test('a lone array goes by its name too', async () => {
  expect(await echo('#{wine[0]} a, #{list[1]} b').one([1, 2])).toEqual({ a: 1, b: 2 });
});

test("a decorator's SQL is XML only inside <script>, and variables reach both forms", () => {
  @Mapper({ namespace: 'notes', methods: { plain: { params: ['n'] }, script: { params: ['n'] } } })
  abstract class NoteMapper {
    @Select('select 1 from ${table} where a < #{n}')
    abstract plain: (n: number) => Promise<unknown[]>;

    @Select(' <script>select 1 from ${table} <if test="n > 0">where a &lt; #{n}</if></script>')
    abstract script: (n: number) => Promise<unknown[]>;
  }
  const configuration = new MybatisConfiguration({ variables: { table: 'note' } });
  configuration.addMapper(NoteMapper);
  for (const id of ['notes.plain', 'notes.script']) {
    expect(configuration.getMappedStatement(id).getBoundSql(1).sql).toBe('select 1 from note where a < ?');
  }
});

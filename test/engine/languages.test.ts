import { BindingError, InsertProvider, Interceptor, Intercepts, Options, Select, SelectProvider } from 'beanbatis';
import { describeOn } from '../support/databases';
import { useEngine } from './support';

class OutOfInk extends Error {}

abstract class Pens {
  @SelectProvider(() => 'select colour from pen where id in (#{list[0]}, #{ids[1]}) order by id')
  abstract pair: (ids: number[]) => Promise<string[]>;
  @SelectProvider(() => 'select colour from pen where id > #{param1} order by ${sort} desc')
  abstract after: (id: number, sort: 'id' | 'colour') => Promise<string[]>;
  @SelectProvider(
    (by: Map<string, unknown>) => `select id from pen where ${[...by.keys()].map((key) => `${key} = #{${key}}`)}`,
  )
  abstract by: (by: Map<string, unknown>) => Promise<number>;
  @SelectProvider(() => '<script>select count(*) from pen <if test="id != null">where id &lt; #{id}</if></script>')
  abstract count: (id?: number) => Promise<number>;
  @SelectProvider(() => {
    throw new OutOfInk();
  })
  abstract failing: () => Promise<number>;
  @InsertProvider(() => 'insert into spare (colour) values (#{colour})')
  @Options({ useGeneratedKeys: true, keyProperty: 'id' })
  abstract add: (pen: { id?: number; colour: string }) => Promise<void>;
  @Select('select count(*) from pen where id < #{id} and 1 <> 2') abstract below: (id: number) => Promise<number>;
}

describeOn(['sqlite'], 'SQL that is not plain mapper XML', (database) => {
  const engine = useEngine(database);
  const pens = () => engine().template.getMapper(Pens);
  beforeAll(() =>
    database.query(`create table pen (id int, colour text); insert into pen values (1, 'red'), (2, 'blue');
      create table spare (id integer primary key, colour text)`),
  );

  test("a provider's text has all that a statement has", async () => {
    expect(await pens().pair([2, 1])).toEqual(['red', 'blue']);
    expect(await pens().after(0, 'id')).toEqual(['blue', 'red']);
    await expect(pens().after(0, 'rowid' as never)).rejects.toThrow(BindingError);
    expect(await pens().by(new Map([['colour', 'blue']]))).toBe(2);
    expect([await pens().count(), await pens().count(2)]).toEqual([2, 1]);
    const pen = { colour: 'green' };
    await pens().add(pen);
    expect(pen).toEqual({ id: 1, colour: 'green' });
  });

  test("a provider's error reaches the caller as it is", async () => {
    await expect(pens().failing()).rejects.toThrow(OutOfInk);
  });

  test('a decorator without <script> is no XML', async () => {
    expect(await pens().below(2)).toBe(1);
  });

  test('RAW takes includes, CDATA and dynamic SQL, and another language is refused', async () => {
    const { template } = engine(`<sql id="from"><![CDATA[from pen where id < #{id}]]></sql>
      <select id="raw" lang="raw" resultType="string">select colour <include refid="from"/> <if test="id > 1">limit 1</if></select>`);
    expect(await template.selectList('m.raw', { id: 3 })).toEqual(['red']);
    expect(() => engine('<select id="v" lang="velocity">select 1</select>').configuration.validate()).toThrow(
      /XML language/,
    );
  });

  test('a plugin chooses the schema through the parameter', async () => {
    @Intercepts('Executor.query')
    class Schema extends Interceptor {
      intercept(invocation) {
        return invocation.proceed({ parameter: { ...invocation.parameter, schema: 'main' } });
      }
    }
    const { configuration, template } = engine(
      '<select id="one" resultType="string">select colour from ${schema}.pen where id = #{id}</select>',
    );
    configuration.addInterceptor(new Schema());
    expect(await template.selectOne('m.one', { id: 2 })).toBe('blue');
  });
});

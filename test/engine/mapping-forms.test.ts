import { Mapper } from 'beanbatis';
import { describeOn } from '../support/databases';
import { useEngine } from './support';

export enum Tide {
  Low = 'L',
  High = 'H',
}
enum Wind {
  Calm = 10,
  Gale = 20,
}
export interface Reading {
  tide: Tide;
}
const STANDING_CREW = ['master'];
export class Ship {
  id!: number;
  crew: string[] = STANDING_CREW;
  flags: Set<string> = new Set(['home']);
}

describeOn(['sqlite'], 'forms of mapper XML', (database) => {
  const engine = useEngine(database);
  const mapped = (map: string, sql: string) =>
    engine(`${map}<select id="s" resultMap="r">${sql}</select>`).template.selectList('m.s');

  test.each(['id', 'result'])('an <%s> with no property tells rows apart, and fills nothing', async (element) => {
    const map = `<resultMap id="r" type="map" autoMapping="true"><${element} column="k"/>
      <collection property="legs"><${element} column="n"/><result property="to" column="port"/></collection></resultMap>`;
    const sql = "select 1 k, 1 n, 'Oban' port union all select 1, 2, 'Oban' union all select 2, 1, 'Oban'";
    const results = await mapped(map, sql);
    expect(results.map(({ legs }) => legs)).toEqual([[{ to: 'Oban' }, { to: 'Oban' }], [{ to: 'Oban' }]]);
    expect(results[0]).not.toHaveProperty('k');
  });

  test('a lone <id> is the key of an object, and the column of a single value', async () => {
    const map = (type) => `<resultMap id="r" type="${type}"><id column="k"/></resultMap>`;
    expect(await mapped(map('map'), 'select 5 n, 1 k')).toEqual([{ n: 5 }]);
    expect(await mapped(map('int'), 'select 5 n, 1 k')).toEqual([1]);
  });

  test.each(['a,b', ' a , b ', '{a, b}', '{ a,b }', 'A B', '{b}', 'b,', 'the b'])(
    'notNullColumn="%s"',
    async (columns) => {
      const map = `<resultMap id="r" type="map"><id property="k" column="k"/>
      <collection property="legs" columnPrefix="l_" notNullColumn="${columns}"><id property="n" column="n"/></collection></resultMap>`;
      const sql = 'select 1 k, 1 l_n, null l_a, null l_b, null "l_the b" union all select 1, 2, null, 0, 0';
      expect(await mapped(map, sql)).toEqual([{ k: 1, legs: [{ n: 2 }] }]);
    },
  );

  test('a join adds to what a class has put in its list, and leaves the initial value itself alone', async () => {
    @Mapper('m')
    abstract class Ships {
      abstract all(): Promise<Ship[]>;
    }
    const { template } = engine(`<resultMap id="r" type="Ship"><id property="id" column="id"/>
        <collection property="crew" column="hand"/><collection property="flags" column="flag"/></resultMap>
      <select id="all" resultMap="r">select 1 id, 'cook' hand, 'red' flag union all select 2, null, null</select>`);
    expect(await template.getMapper(Ships).all()).toEqual([
      { id: 1, crew: ['master', 'cook'], flags: new Set(['home', 'red']) },
      { id: 2, crew: ['master'], flags: new Set(['home']) },
    ]);
  });

  test('an empty <property> says nothing, and a value with no name is refused', async () => {
    const xml = (property) => `<cache>${property}</cache><sql id="one">1</sql>
      <select id="s" resultType="int">select <include refid="one">${property}${property}</include></select>`;
    expect(await engine(xml('<property name="" value=""/>')).template.selectOne('m.s')).toBe(1);
    expect(() => engine(xml('<property name="" value="x"/>')).configuration.validate()).toThrow('needs a name');
  });

  test('a map with a resultSet also serves a statement that lacks that set, but some statement must name it', () => {
    const xml = (sets) => `<resultMap id="r" type="map"><id property="k" column="k"/>
        <collection property="legs" resultSet="legs" column="k" foreignColumn="k"/></resultMap>
      <select id="bare" resultMap="r">select 1 k</select>
      <select id="full" resultMap="r" resultSets="${sets}">{call trips()}</select>`;
    expect(() => engine(xml('trips,legs')).configuration.validate()).not.toThrow();
    expect(() => engine(xml('trips,lges')).configuration.validate()).toThrow('do not name legs');
  });

  test('the comma of a generic type does not part two result types', async () => {
    const { template } = engine('<select id="s" resultType="Pair&lt;A, B>">select 1 a</select>');
    expect(await template.selectList('m.s')).toEqual([{ a: 1 }]);
  });

  describe('an enum as a type alias', () => {
    const ordinal = { typeAliases: { Tide, Wind }, defaultEnumTypeHandler: 'EnumOrdinalTypeHandler' };

    test('reads names and values, and refuses what is no member', async () => {
      const { configuration, template } = engine('<select id="s" resultType="com.acme.Wind">select #{v}</select>');
      configuration.addTypeAlias('Wind', Wind);
      expect([await template.selectOne('m.s', 'Gale'), await template.selectOne('m.s', 10)]).toEqual([20, 10]);
      await expect(template.selectOne('m.s', 15)).rejects.toThrow('is none of 10, 20.');
      expect(() => configuration.addTypeAlias('Bad', { a: {} })).toThrow('must be a class or an enum');
    });

    test('gets the default enum handler in a statement with no method', async () => {
      abstract class Readings {
        abstract last(): Promise<Reading>;
      }
      const m = `<select id="read" resultType="Wind">select 1</select>
        <select id="named" resultType="int">select #{v, javaType=Tide}</select>
        <select id="whole" parameterType="Tide" resultType="int">select #{v}</select>
        <select id="field" parameterType="com.acme.Reading" resultType="int">select #{tide}</select>`;
      const { configuration, template } = engine({ m, Readings: '<select id="last">select 1</select>' }, ordinal);
      configuration.addMapper(Readings);
      expect(await template.selectOne('m.read')).toBe(Wind.Gale);
      expect(await template.selectOne('m.named', Tide.High)).toBe(1);
      expect(await template.selectOne('m.whole', Tide.High)).toBe(1);
      expect(await template.selectOne('m.field', { tide: Tide.High })).toBe(1);
    });
  });
});

describeOn(['mysql'], 'several result types', (database) => {
  const engine = useEngine(database);

  test('each is for one result set', async () => {
    await database.query("create procedure two_sets() begin select 1 as n; select 'H' as tide; end");
    @Mapper('m')
    abstract class Sets {
      abstract declared(): Promise<unknown[][]>;
    }
    const call = (id) =>
      `<select id="${id}" resultType="map, Tide" statementType="CALLABLE">{call two_sets()}</select>`;
    const { template } = engine(call('bare') + call('declared'), { typeAliases: { Tide } });
    expect(await template.selectList('m.bare')).toEqual([[{ n: 1 }], [Tide.High]]);
    expect(await template.getMapper(Sets).declared()).toEqual([[{ n: 1 }], [Tide.High]]);
  });
});

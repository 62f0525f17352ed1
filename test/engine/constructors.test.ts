import fc from 'fast-check';
import { ConstructorArgs, Mapper, ResultMap, Results, Select, TypeDiscriminator } from 'beanbatis';
import { describeOn } from '../support/databases';
import { collect, useEngine } from './support';

export class Berth {
  constructor(
    readonly id: number | null,
    readonly depth: number | null,
  ) {}
}
export class Buoy {
  constructor(
    readonly id: number,
    readonly colour?: string,
    readonly height = 2,
  ) {}
}
export class Boat {
  id!: number;
  name!: string;
  quay?: Quay;
}
export class Ferry extends Boat {
  seats!: number;
}
export class Pier {
  boats: Boat[] = [];
  berth: Berth | null = null;
  constructor(
    readonly id: number,
    readonly title: string,
  ) {}
}
export class Quay {
  readonly boats: readonly Boat[];
  constructor(
    readonly id: number,
    boats: Boat[],
  ) {
    this.boats = Object.freeze([...boats]);
  }
}
export class Port {
  readonly quays: Quay[];
  readonly size: number;
  constructor(
    readonly id: number,
    quays: Quay[],
  ) {
    this.quays = [...quays];
    this.size = quays.flatMap(({ boats }) => boats).length;
  }
}
export class Mooring {
  constructor(
    readonly boat: Boat,
    readonly berths: Berth[],
  ) {}
}
export class Pairing {
  constructor(public boat?: Boat) {}
}

abstract class Known {
  abstract types(): Promise<{ a: Berth; b: Buoy; c: Ferry; d: Pier; e: Port; f: Mooring; g: Pairing }>;
}

describeOn(['sqlite'], 'constructors', (database) => {
  const engine = useEngine(database);
  function open(xml: string, options = {}) {
    const { configuration, template } = engine({ m: xml, Known: '<select id="types">select 1</select>' }, options);
    configuration.addMapper(Known);
    configuration.validate();
    return template;
  }
  const rows = (type: string, sql: string) =>
    open(`<select id="s" resultType="${type}">${sql}</select>`).selectList('m.s');
  const mapped = (maps: string, sql: string, options = {}) =>
    open(`${maps}<select id="s" resultMap="r">${sql}</select>`, options).selectList('m.s');

  test('a parameter that allows null needs a column, and one that can be left out does not', async () => {
    expect(await rows('Berth', 'select 1 as a, null as b')).toStrictEqual([new Berth(1, null)]);
    await expect(rows('Berth', 'select 1 as id')).rejects.toThrow('parameters depth of new Berth()');
    expect(await rows('Buoy', 'select 1 as id')).toStrictEqual([new Buoy(1)]);
  });

  test('a required parameter is no less missing for being mapped, or for a <constructor> that omits it', async () => {
    const byResult = '<resultMap id="r" type="Berth"><result property="depth" column="fathoms"/></resultMap>';
    await expect(mapped(byResult, 'select 1 as id, 2 as other')).rejects.toThrow('parameters depth');
    const short = (type) => `<resultMap id="r" type="${type}"><constructor><arg column="k"/></constructor></resultMap>`;
    await expect(mapped(short('Berth'), 'select 1 as k')).rejects.toThrow(/parameters depth .* Add an <arg>/);
    expect(await mapped(short('Buoy'), 'select 1 as k')).toStrictEqual([new Buoy(1)]);
  });

  describe('beside a join', () => {
    const PIER = `<resultMap id="r" type="Pier">
      <id property="id" column="id"/>
      <association property="berth" columnPrefix="w_"/>
      <collection property="boats" columnPrefix="b_"><id property="id" column="id"/></collection>
    </resultMap>`;

    test.each([
      ['name', "select 7 b_id, 'north' title, 1 id, 9 w_depth, 3 w_id"],
      ['position', "select 1 id, 'north' caption, 7 b_id, 3 w_number, 9 w_fathoms"],
    ])('a constructor is filled by %s', async (_, sql) => {
      expect(await mapped(PIER, sql)).toEqual([{ id: 1, title: 'north', boats: [{ id: 7 }], berth: new Berth(3, 9) }]);
    });

    test("it never takes a nested object's column, nor any where auto-mapping is off", async () => {
      await expect(mapped(PIER, 'select 1 id, 7 b_id')).rejects.toThrow('parameters title');
      const off = { autoMappingBehavior: 'NONE' };
      await expect(mapped(PIER, "select 1 id, 'north' title", off)).rejects.toThrow('parameters title');
    });

    test('a nested object none of whose columns is selected is null', async () => {
      const maps = `<resultMap id="r" type="Pier"><association property="berth">
        <id property="id" column="w_id"/><result property="depth" column="w_depth"/></association></resultMap>`;
      expect(await mapped(maps, "select 1 id, 'north' title")).toEqual([new Pier(1, 'north')]);
    });

    test('an owner none of whose mapped columns is selected is filled by name, or is an error', async () => {
      const maps = PIER.replace('<id property="id" column="id"/>', '<result property="berth.depth" column="depth"/>');
      expect(await mapped(maps, "select 1 id, 'north' title, 7 b_id")).toMatchObject([{ id: 1, title: 'north' }]);
      await expect(mapped(PIER, 'select 7 b_id')).rejects.toThrow('parameters id, title');
    });

    test('a class whose constructor needs nothing is made for its nested objects alone', async () => {
      const maps = `<resultMap id="r" type="Pairing">
        <association property="boat"><id property="id" column="id"/></association></resultMap>`;
      expect(await mapped(maps, 'select 4 id')).toEqual([{ boat: { id: 4 } }]);
    });
  });

  test('the map of an <arg> is auto-mapped, and an <idArg> that is an object tells rows apart', async () => {
    const maps = `<resultMap id="boat" type="Boat"><id property="id" column="id"/></resultMap>
      <resultMap id="berth" type="Berth"/>
      <resultMap id="r" type="Mooring"><constructor>
        <idArg resultMap="boat"/><arg resultMap="berth" columnPrefix="w_"/>
      </constructor></resultMap>`;
    const sql = `select 1 id, 'Tern' name, 5 w_id, 6 w_depth union all select 2, 'Skua', null, null
      union all select 1, 'Tern', 7, 8`;
    expect(await mapped(maps, sql)).toEqual([
      { boat: { id: 1, name: 'Tern' }, berths: [new Berth(5, 6), new Berth(7, 8)] },
      { boat: { id: 2, name: 'Skua' }, berths: [] },
    ]);
  });

  test('an argument of an unknown type that has neither name nor column of its own is called by its place', async () => {
    const maps = `<resultMap id="part" type="com.acme.Part"><id property="id" column="p"/></resultMap>
      <select id="twice" resultType="int">select #{k} * 2</select>
      <resultMap id="r" type="com.acme.Whole"><constructor>
        <idArg column="k"/><arg resultMap="part" javaType="list"/><arg column="k" select="twice"/>
      </constructor></resultMap>`;
    expect(await mapped(maps, 'select 4 k, 1 p')).toEqual([{ k: 4, arg1: [{ id: 1 }], arg2: 8 }]);
  });

  test('an argument of an unknown type is auto-mapped from its prefix, without the columns that it nests', async () => {
    const maps = `<resultMap id="part" type="com.acme.Part">
        <association property="maker" columnPrefix="m_"><id property="id" column="id"/></association></resultMap>
      <resultMap id="r" type="com.acme.Whole">
        <constructor><arg name="part" resultMap="part" columnPrefix="p_"/></constructor></resultMap>`;
    expect(await mapped(maps, 'select 1 k, 2 p_size, 3 p_m_id')).toEqual([{ part: { size: 2, maker: { id: 3 } } }]);
  });

  describe('lists from joined rows', () => {
    const PORTS = `<resultMap id="boat" type="Boat"><id property="id" column="id"/></resultMap>
      <resultMap id="quay" type="Quay">
        <constructor><idArg column="id"/><arg resultMap="boat" columnPrefix="b_"/></constructor></resultMap>
      <resultMap id="port" type="Port">
        <constructor><idArg column="id"/><arg resultMap="quay" columnPrefix="q_"/></constructor></resultMap>
      <sql id="rows"><foreach collection="list" item="r" separator="union all">
        select #{r.p} as id, #{r.q} as q_id, #{r.b} as q_b_id</foreach></sql>
      <select id="all" resultMap="port"><include refid="rows"/></select>
      <select id="sorted" resultMap="port" resultOrdered="true" fetchSize="2"><include refid="rows"/></select>`;
    const distinct = (list, key) => [...new Set(list.map((row) => row[key]))].filter((id) => id !== null);
    const boatsOf = (list) => distinct(list, 'b').map((id) => ({ id }));
    const quaysOf = (list) => distinct(list, 'q').map((id) => new Quay(id, boatsOf(list.filter(({ q }) => q === id))));
    const portsOf = (list) => distinct(list, 'p').map((id) => new Port(id, quaysOf(list.filter(({ p }) => p === id))));

    test('are whole when the constructor gets them, in any order of rows and across the chunks of a cursor', async () => {
      const template = open(PORTS);
      const id = fc.integer({ min: 0, max: 2 });
      const row = fc
        .record({ p: id, q: fc.option(id), b: fc.option(id) })
        .map((each) => (each.q === null ? { ...each, b: null } : each));
      const property = fc.asyncProperty(fc.array(row, { minLength: 1, maxLength: 12 }), async (list) => {
        expect(await template.selectList('m.all', list)).toEqual(portsOf(list));
        const sorted = list.toSorted((a, b) => a.p - b.p);
        expect(await collect(template.selectCursor('m.sorted', sorted))).toEqual(portsOf(sorted));
      });
      await fc.assert(property, { seed: 5, numRuns: 40 });
    });

    test('may point back at the object that they are given to', async () => {
      const maps = `<resultMap id="boat" type="Boat">
          <id property="id" column="b"/><association property="quay" resultMap="r"/></resultMap>
        <resultMap id="r" type="Quay"><constructor><idArg column="q"/><arg resultMap="boat"/></constructor></resultMap>`;
      const [quay] = await mapped(maps, 'select 1 q, 5 b union all select 1, 6');
      expect(quay.boats.map((boat) => boat.quay === quay)).toEqual([true, true]);
    });
  });

  test('@ConstructorArgs passes columns and nested maps, in order or by name, beside @Results', async () => {
    @Mapper('m')
    abstract class Piers {
      @Select("select 'north' a, '1' b, 7 b_id")
      @ConstructorArgs([
        { name: 'title', column: 'a' },
        { name: 'id', column: 'b', id: true },
      ])
      @Results([{ property: 'boats', many: { resultMap: 'boat', columnPrefix: 'b_' } }], { id: 'pier' })
      abstract pier: () => Promise<Pier>;

      @Select("select 'south' a, 2 b") @ResultMap('pier') abstract again: () => Promise<Pier>;

      @Select('select 1 k, 7 b_id union all select 1, 8')
      @ConstructorArgs([
        { column: 'k', id: true },
        { resultMap: 'boat', columnPrefix: 'b_' },
      ])
      abstract quay: () => Promise<Quay>;
    }
    const piers = open('<resultMap id="boat"><id property="id" column="id"/></resultMap>').getMapper(Piers);
    expect(await piers.pier()).toEqual({ id: 1, title: 'north', berth: null, boats: [{ id: 7 }] });
    expect(await piers.again()).toStrictEqual(new Pier(2, 'south'));
    expect((await piers.quay()).boats).toEqual([{ id: 7 }, { id: 8 }]);
  });

  test("@TypeDiscriminator chooses a class, with the method's mappings and those of the case", async () => {
    @Mapper('m')
    abstract class Harbour {
      @Select("select 1 id, 'Tern' n, 2 kind, '40' s union all select 2, 'Skua', 0, null")
      @Results([{ property: 'name', column: 'n' }])
      @TypeDiscriminator({
        column: 'kind',
        cases: [{ value: 2, type: 'Ferry', results: [{ property: 'seats', column: 's' }] }],
      })
      abstract boats: () => Promise<Boat[]>;

      @Select("select 'buoy' kind, 3 k")
      @TypeDiscriminator({ column: 'kind', cases: [{ value: 'buoy', type: 'Buoy', constructArgs: [{ column: 'k' }] }] })
      abstract mark: () => Promise<Berth | Buoy>;
    }
    const harbour = open('').getMapper(Harbour);
    const [ferry, boat] = await harbour.boats();
    expect([ferry.constructor, boat.constructor]).toEqual([Ferry, Boat]);
    expect([ferry, boat]).toMatchObject([{ id: 1, name: 'Tern', seats: 40 }, { name: 'Skua' }]);
    expect(await harbour.mark()).toBeInstanceOf(Buoy);
  });

  test('either decorator is refused without a statement, and a case whose type is no name', () => {
    @Mapper('m')
    abstract class Faulty {
      @ConstructorArgs([{ column: 'id' }]) abstract bare: () => Promise<Buoy>;
      @Select('select 1')
      @TypeDiscriminator({ column: 'kind', cases: [{ value: 1, type: Ferry }] })
      abstract boat: () => Promise<Boat>;
    }
    const { configuration } = engine();
    configuration.addMapper(Faulty);
    expect(() => configuration.validate()).toThrow(/apply only beside @Select[^]*case 1 must be a name/);
  });
});

import fc from 'fast-check';
import { Insert, Mapper, MappedTypes, ResultMapError, Select, TypeHandler } from 'beanbatis';
import { describeOnEachDatabase } from '../support/databases';
import { useEngine } from './support';

enum Size {
  Small = 's',
  Large = 'l',
}

interface Settings {
  theme: string;
  since: Date;
  quota: bigint;
}

export class Money {
  constructor(readonly cents: number) {}
}

@MappedTypes(Money)
class MoneyHandler extends TypeHandler<Money> {
  toDatabase(money: Money) {
    return money.cents;
  }
  fromDatabase(cents: unknown) {
    return new Money(Number(cents));
  }
}

describeOnEachDatabase('declared types', (database) => {
  const engine = useEngine(database);
  const types = {
    mysql: { stamp: 'datetime(3)', bytes: 'blob', json: 'json' },
    postgresql: { stamp: 'timestamp(3)', bytes: 'bytea', json: 'jsonb' },
    sqlite: { stamp: 'datetime', bytes: 'blob', json: 'text' },
  }[database.name];

  beforeAll(() =>
    database.query(`create table sample (id int primary key, whole bigint, price decimal(10,2), label text,
      seen ${types.stamp}, born date, data ${types.bytes}, doc ${types.json})`),
  );
  beforeEach(async () => {
    await database.query('delete from sample');
    await database.query(`insert into sample (id, whole, price, label, seen, born) values
      (1, 1, 12.25, '42', '2024-02-29 23:30:00.125', '1990-05-17'),
      (2, 9007199254740993, null, 'Large', null, null)`);
  });

  test('each field holds the type that it is declared as, whatever the column is', async () => {
    @Mapper()
    abstract class Samples {
      @Select('select id, whole, whole as big, price, label, seen, born from sample where id = 1')
      abstract first: () => Promise<{
        id: string;
        whole: boolean;
        big: bigint;
        price: number;
        label: number;
        seen: Date;
        born: Date;
      }>;
    }
    expect(await engine().template.getMapper(Samples).first()).toEqual({
      id: '1',
      whole: true,
      big: 1n,
      price: 12.25,
      label: 42,
      seen: new Date('2024-02-29T23:30:00.125Z'),
      born: new Date('1990-05-17T00:00:00Z'),
    });
  });

  test('a declared type wins over the type that the XML names', async () => {
    @Mapper('m')
    abstract class Samples {
      abstract ids(): Promise<string[]>;
      abstract rows(): Promise<{ id: bigint; price: number | null }[]>;
    }
    const samples = engine(`
      <select id="ids" resultType="long">select id from sample order by id</select>
      <select id="rows" resultType="map">select id, price from sample order by id</select>`).template.getMapper(
      Samples,
    );
    expect(await samples.ids()).toEqual(['1', '2']);
    expect(await samples.rows()).toEqual([
      { id: 1n, price: 12.25 },
      { id: 2n, price: null },
    ]);
  });

  test('a value that does not fit its field is an error that names the statement, the field and the column', async () => {
    interface Reading {
      amount: number;
    }
    @Mapper()
    abstract class Samples {
      @Select('select whole as amount from sample where id = 2') abstract tooLarge: () => Promise<Reading>;
      @Select('select label as amount from sample where id = 2') abstract notANumber: () => Promise<Reading>;
      @Select('select label from sample where id = 2') abstract notADate: () => Promise<Date>;
      @Select('select price from sample where id = 1') abstract notWhole: () => Promise<bigint>;
      @Select('select label from sample where id = 1') abstract notAMember: () => Promise<'new' | 'paid'>;
    }
    const samples = engine().template.getMapper(Samples);
    await expect(samples.tooLarge()).rejects.toThrow(
      /Samples.tooLarge cannot fill Reading.amount from the column amount.*too large/,
    );
    await expect(samples.notANumber()).rejects.toThrow("'Large' is not a number");
    await expect(samples.notADate()).rejects.toThrow(ResultMapError);
    await expect(samples.notWhole()).rejects.toThrow('not an exact whole number');
    await expect(samples.notAMember()).rejects.toThrow('is none of new, paid');
  });

  test('rows can be declared as a Record or a Map', async () => {
    @Mapper()
    abstract class Samples {
      @Select('select id as row_id, price from sample where id = 2') abstract record: () => Promise<
        Record<string, string>
      >;
      @Select('select id, label from sample where id = 1') abstract map: () => Promise<Map<string, unknown>[]>;
    }
    const samples = engine().template.getMapper(Samples);
    expect(await samples.record()).toStrictEqual({ row_id: '2' });
    expect((await samples.map()).map((row) => [...row])).toEqual([
      [
        ['id', 1],
        ['label', '42'],
      ],
    ]);
  });

  test('JSON is written with JsonTypeHandler, and read back true to its declared type', async () => {
    @Mapper()
    abstract class Samples {
      @Insert('insert into sample (id, doc) values (3, #{settings,typeHandler=JsonTypeHandler})')
      abstract save: (settings: Settings) => Promise<void>;
      @Insert('insert into sample (id, doc) values (4, #{settings})')
      abstract saveBare: (settings: Settings) => Promise<void>;
      @Select('select doc from sample where id = 3') abstract load: () => Promise<{ doc: Settings }>;
    }
    const samples = engine().template.getMapper(Samples);
    const settings = { theme: 'dark', since: new Date('2020-01-02T03:04:05Z'), quota: 2n ** 60n };
    await samples.save(settings);
    expect(await samples.load()).toEqual({ doc: settings });
    await expect(samples.saveBare(settings)).rejects.toThrow(/cannot bind #\{settings\}.*JsonTypeHandler/);
  });

  test('an enum is stored by value, by name or by position', async () => {
    @Mapper('m')
    abstract class Samples {
      abstract save(rows: { id: number; size: Size }[]): Promise<void>;
      abstract load(): Promise<{ byName: Size; byPosition: Size }>;
      @Select("select 's' union all select 'Large'") abstract plain: () => Promise<Size[]>;
    }
    const samples = engine(`
      <insert id="save">insert into sample (id, label, whole) values
        <foreach collection="rows" item="row" separator=",">(#{row.id},
          #{row.size,typeHandler=org.apache.ibatis.type.EnumTypeHandler}, #{row.size,typeHandler=EnumOrdinalTypeHandler})</foreach>
      </insert>
      <resultMap id="sizes" type="Sizes">
        <result property="byName" column="label" typeHandler="EnumTypeHandler"/>
        <result property="byPosition" column="whole" typeHandler="EnumOrdinalTypeHandler"/>
      </resultMap>
      <select id="load" resultMap="sizes">select label, whole from sample where id = 3</select>`).template.getMapper(
      Samples,
    );
    await samples.save([{ id: 3, size: Size.Large }]);
    const [stored] = await database.query('select label, whole from sample where id = 3');
    expect([stored.label, Number(stored.whole)]).toEqual(['Large', 1]);
    expect(await samples.load()).toEqual({ byName: Size.Large, byPosition: Size.Large });
    expect(await samples.plain()).toEqual([Size.Small, Size.Large]);
  });

  test('defaultEnumTypeHandler applies to every declared enum', async () => {
    @Mapper()
    abstract class Samples {
      @Select('select whole from sample where whole = #{size}') abstract find: (size: Size) => Promise<Size>;
    }
    const samples = engine({}, { defaultEnumTypeHandler: 'EnumOrdinalTypeHandler' }).template.getMapper(Samples);
    expect(await samples.find(Size.Large)).toBe(Size.Large);
  });

  test('a type handler for a class serves parameters, fields and lone results without being named', async () => {
    @Mapper()
    abstract class Samples {
      @Insert('insert into sample (id, whole) values (3, #{anyName})') abstract save: (price: Money) => Promise<void>;
      @Select('select whole as price from sample where id = 3') abstract row: () => Promise<{ price: Money }>;
      @Select('select whole from sample where id = 3') abstract lone: () => Promise<Money>;
    }
    const { configuration, template } = engine();
    configuration.addTypeHandler(new MoneyHandler());
    const samples = template.getMapper(Samples);
    await samples.save(new Money(250));
    expect(await samples.row()).toStrictEqual({ price: new Money(250) });
    expect(await samples.lone()).toStrictEqual(new Money(250));
  });

  test('a type handler is found by its Java name, and its failure keeps its cause', async () => {
    const failure = new Error('no commas here');
    const { configuration, template } = engine(`
      <resultMap id="tags" type="Tagged"><result property="tags" column="label" typeHandler="com.acme.CsvHandler"/></resultMap>
      <select id="tags" resultMap="tags">select label from sample where id = #{id}</select>`);
    const fromDatabase = (text) => {
      if (text === 'Large') throw failure;
      return [text];
    };
    configuration.addTypeHandler({ toDatabase: (tags) => tags.join(), fromDatabase }, { name: 'CsvHandler' });
    expect(await template.selectOne('m.tags', 1)).toEqual({ tags: ['42'] });
    await expect(template.selectOne('m.tags', 2)).rejects.toMatchObject({ name: 'ResultMapError', cause: failure });
  });

  test('any string, integer, date or buffer survives a round trip', async () => {
    interface Values {
      label: string;
      whole: bigint;
      seen: Date;
      data: Buffer;
    }
    @Mapper()
    abstract class Samples {
      @Insert('update sample set label = #{label}, whole = #{whole}, seen = #{seen}, data = #{data} where id = 1')
      abstract save: (values: Values) => Promise<void>;
      @Select('select label, whole, seen, data from sample where id = 1') abstract load: () => Promise<Values>;
    }
    const samples = engine().template.getMapper(Samples);
    const values = fc.record({
      // PostgreSQL's text cannot hold U+0000.
      label: fc.string({ unit: 'binary' }).filter((text) => database.name !== 'postgresql' || !text.includes('\0')),
      whole: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
      seen: fc.date({ min: new Date('1000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true }),
      data: fc.uint8Array().map((bytes) => Buffer.from(bytes)),
    });
    await fc.assert(
      fc.asyncProperty(values, async (written) => {
        await samples.save(written);
        expect(await samples.load()).toEqual({ ...written });
      }),
      { seed: 20, numRuns: 60 },
    );
  });
});

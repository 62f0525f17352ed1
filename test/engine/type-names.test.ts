import { Mapper, MappedTypes, type Page, PageRequest, TypeHandler } from 'beanbatis';
import { describeOnEachDatabase } from '../support/databases';
import { createLibrary, useEngine } from './support';

enum Kind {
  print,
  audio,
}

interface Printed {
  id: number;
  pages: number;
}

interface Spoken {
  id: string;
  title: string;
}

interface Collection {
  title: string;
}

export class Entity {
  id = 0;
}

export class View {
  id = 0;
}

export class Entry {
  constructor(
    readonly title: string,
    readonly genre: string,
  ) {}
}

describeOnEachDatabase('what XML names and TypeScript declares', (database) => {
  const engine = useEngine(database);
  beforeAll(() => createLibrary(database));

  test('a case is one member of a declared union, and may be chosen by the name of an enum member', async () => {
    @Mapper('m')
    abstract class Books {
      abstract all(unused?: Kind): Promise<(Printed | Spoken)[]>;
    }
    const { template } = engine(`
      <resultMap id="book"><discriminator column="kind" javaType="com.acme.Kind">
        <case value="print" resultType="com.acme.Printed"/><case value="audio" resultType="com.acme.Spoken"/>
      </discriminator></resultMap>
      <select id="all" resultMap="book">select * from book where author_id = 1 order by id</select>`);
    expect(await template.getMapper(Books).all()).toEqual([
      { id: 10, pages: 320 },
      { id: '11', title: 'Reefs' },
    ]);
  });

  test('the declared type wins over an unrelated class, and over a built-in alias of its own name', async () => {
    @Mapper('m')
    abstract class Books {
      abstract view(): Promise<View>;
      abstract collection(): Promise<Collection>;
    }
    const books = engine(
      `<select id="view" resultType="Entity">select 1 as id</select>
       <select id="collection" resultType="Collection">select 'x' as title</select>`,
      { typeAliases: { Entity } },
    ).template.getMapper(Books);
    expect(await books.view()).toBeInstanceOf(View);
    expect(await books.collection()).toEqual({ title: 'x' });
  });

  test('a name that two types have is no problem in a base map or a nested select', () => {
    const other = () => {
      interface Printed {
        sheets: number;
      }
      @Mapper('n')
      abstract class Posters {
        abstract one(): Promise<Printed>;
      }
      return Posters;
    };
    @Mapper('m')
    abstract class Books {
      abstract one(): Promise<Printed>;
      abstract shelf(): Promise<{ books: Printed[] }>;
    }
    const { configuration } = engine({
      m: `<resultMap id="base" type="a.Printed"/><resultMap id="full" type="a.Printed" extends="base"/>
        <resultMap id="shelf"><collection property="books" column="id" select="books"/></resultMap>
        <select id="books" resultType="a.Printed">select 1</select>
        <select id="one" resultMap="full">select 1</select><select id="shelf" resultMap="shelf">select 1</select>`,
      n: '<select id="one" resultType="b.Printed">select 1</select>',
    });
    configuration.addMapper(Books);
    configuration.addMapper(other());
    expect(() => configuration.validate()).not.toThrow();
  });

  test('a mapping to a property with only a getter stops validation', () => {
    class Label {
      get text() {
        return '';
      }
    }
    const { configuration } = engine(
      '<resultMap id="l" type="Label"><result property="text" column="t"/></resultMap>',
      {
        typeAliases: { Label },
      },
    );
    expect(() => configuration.validate()).toThrow('Label.text has only a getter');
  });

  test('a collection of values reads the column that it names', async () => {
    const { template } = engine(`
      <resultMap id="a"><id property="id" column="author_id"/><collection property="titles" column="title" ofType="string"/></resultMap>
      <select id="one" resultMap="a">select author_id, title from book where author_id = 1 order by id</select>`);
    expect(await template.selectOne('m.one')).toEqual({ id: 1, titles: ['Tides', 'Reefs'] });
  });

  test('a column is not passed by position to another parameter than its namesake', async () => {
    @Mapper('m')
    abstract class Books {
      abstract all(): Promise<Entry[]>;
    }
    const books = engine('<select id="all">select kind, title from book</select>').template.getMapper(Books);
    await expect(books.all()).rejects.toThrow('no column for the parameters genre');
  });

  test('a Map by a key that no row has is an error', async () => {
    @Mapper('m')
    abstract class Books {
      abstract all(): Promise<Map<string, unknown>>;
    }
    const { template } = engine('<select id="all" resultType="map">select title from book</select>');
    await expect(template.getMapper(Books).all()).rejects.toThrow('returns a Map by id, which no row has');
  });

  test('the items of a loop have the type handler of their own list', async () => {
    @Mapper('m')
    abstract class Books {
      abstract find(filter: { kinds: Kind[] }, ids: number[]): Promise<number[]>;
    }
    const { template } = engine(
      `<sql id="kinds"><foreach collection="filter.kinds" item="item" separator=",">#{item}</foreach></sql>
      <select id="find">select id from book where kind in (<include refid="kinds"/>)
        and id in (<foreach collection="ids" item="item" separator=",">#{item}</foreach>)</select>`,
      { defaultEnumTypeHandler: 'EnumTypeHandler' },
    );
    expect(await template.getMapper(Books).find({ kinds: [Kind.audio] }, [10, 11])).toEqual([11]);
  });

  test('a union of numbers holds the number of its column, whatever handles enums', async () => {
    @Mapper('m')
    abstract class Flags {
      abstract one(): Promise<{ level: 1 | 2; done: 0 | 1 }>;
    }
    const { template } = engine('<select id="one">select 1 as level, 1 = 1 as done</select>', {
      defaultEnumTypeHandler: 'EnumOrdinalTypeHandler',
    });
    expect(await template.getMapper(Flags).one()).toEqual({ level: 1, done: 1 });
  });

  test('a handler for Boolean or Date works in both directions', async () => {
    @MappedTypes(Boolean)
    class Switch extends TypeHandler<boolean> {
      toDatabase = (on: boolean) => (on ? 'on' : 'off');
      fromDatabase = (text: unknown) => text === 'on';
    }
    @MappedTypes(Date)
    class Seconds extends TypeHandler<Date> {
      toDatabase = (date: Date) => date.getTime() / 1000;
      fromDatabase = (seconds: unknown) => new Date(Number(seconds) * 1000);
    }
    @Mapper('m')
    abstract class Lamps {
      abstract page(request: PageRequest): Promise<Page<{ lit: boolean; since: Date }>>;
    }
    await database.query('create table lamp (lit varchar(3), since int)');
    const { configuration, template } = engine(`<select id="page">select * from lamp</select>
      <insert id="add">insert into lamp values (#{lit}, #{since})</insert>`);
    configuration.addTypeHandler(new Switch());
    configuration.addTypeHandler(new Seconds());
    const lamp = { lit: true, since: new Date(5000) };
    await template.insert('m.add', lamp);
    expect(await database.query('select lit from lamp')).toEqual([{ lit: 'on' }]);
    expect((await template.getMapper(Lamps).page(PageRequest.of(0, 1))).content).toEqual([lamp]);
  });
});

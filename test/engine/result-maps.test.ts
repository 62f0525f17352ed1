import fc from 'fast-check';
import { BuilderError, Mapper, ResultMapError, RowBounds, Select, TooManyResultsError } from 'beanbatis';
import { describeOn, describeOnEachDatabase } from '../support/databases';
import { collect, createLibrary, loggedBy, sentBy, useEngine } from './support';

export class Book {
  id!: number;
  title!: string;
  pages = 1;
}

export class AudioBook extends Book {
  kind!: string;
}

export class Author {
  id!: number;
  fullName!: string;
  books: Book[] = [];

  get initial() {
    return this.fullName[0];
  }
}

export class Credit {
  readonly #label: string;

  constructor(
    readonly id: string,
    fullName: string,
  ) {
    this.#label = `by ${fullName}`;
  }

  get label() {
    return this.#label;
  }
}

export class Shelf {
  readonly count: number;

  constructor(
    readonly owner: Credit,
    books: Book[],
  ) {
    this.count = books.length;
  }
}

const JOIN = `select a.id, a.full_name, b.id as b_id, b.title as b_title, b.pages as b_pages, b.kind as b_kind
  from author a left join book b on b.author_id = a.id order by a.id, b.id`;

describeOn(['sqlite'], 'result maps', (database) => {
  const engine = useEngine(database);
  beforeAll(() => createLibrary(database));

  test('rows become instances of the declared classes, and NULL leaves an initial value alone', async () => {
    @Mapper('m')
    abstract class Authors {
      abstract all(): Promise<Author[]>;
    }
    const [imre, , pia] = await engine(
      `<resultMap id="author" type="com.acme.Author" autoMapping="true">
        <id property="id" column="id"/>
        <collection property="books" columnPrefix="b_" autoMapping="true">
          <id property="id" column="id"/>
          <discriminator column="kind" javaType="string"><case value="audio" resultType="com.acme.AudioBook"/></discriminator>
        </collection>
      </resultMap>
      <select id="all" resultMap="author">${JOIN}</select>`,
      { typeAliases: { AudioBook }, autoMappingBehavior: 'FULL' },
    )
      .template.getMapper(Authors)
      .all();
    expect(imre).toBeInstanceOf(Author);
    expect(imre.initial).toBe('I');
    expect(imre.books).toStrictEqual([
      Object.assign(new Book(), { id: 10, title: 'Tides', pages: 320 }),
      Object.assign(new AudioBook(), { id: 11, title: 'Reefs', pages: 1, kind: 'audio' }),
    ]);
    expect(pia.books).toEqual([]);
  });

  test('a class that is not exported gives plain objects and a warning, until it is given as an alias', async () => {
    class Hidden {
      constructor(readonly id: bigint) {}
    }
    abstract class HiddenRows {
      @Select('select 1 as id') abstract one: () => Promise<Hidden>;
    }
    const plain = engine().template.getMapper(HiddenRows);
    const records = await loggedBy(async () => expect(await plain.one()).toStrictEqual({ id: 1n }));
    expect(records).toMatchObject([
      { level: 'warn', message: expect.stringContaining('The class Hidden cannot be loaded') },
    ]);
    expect(await engine({}, { typeAliases: { Hidden } }).template.getMapper(HiddenRows).one()).toStrictEqual(
      new Hidden(1n),
    );
  });

  test('a constructor gets columns by name, else by position, converted to its parameter types', async () => {
    @Mapper()
    abstract class Credits {
      @Select('select full_name, id from author where id = 1') abstract byName: () => Promise<Credit>;
      @Select('select id, full_name as who from author where id = 2') abstract byPosition: () => Promise<Credit>;
      @Select('select id from author where id = 2') abstract short: () => Promise<Credit>;
    }
    const credits = engine().template.getMapper(Credits);
    expect(await credits.byName()).toMatchObject({ id: '1', label: 'by Imre' });
    expect(await credits.byPosition()).toMatchObject({ id: '2', label: 'by Noor' });
    await expect(credits.short()).rejects.toThrow('no column for the parameters fullName of new Credit()');
    const strict = engine({}, { argNameBasedConstructorAutoMapping: true }).template.getMapper(Credits);
    await expect(strict.byPosition()).rejects.toThrow(ResultMapError);
  });

  test('<constructor> passes columns, nested maps and nested selects, by name or in order', async () => {
    @Mapper('m')
    abstract class Shelves {
      abstract all(): Promise<Shelf[]>;
    }
    const shelves = await engine(`
      <resultMap id="credit" type="Credit">
        <constructor><arg name="fullName" column="full_name"/><idArg name="id" column="id"/></constructor>
      </resultMap>
      <resultMap id="shelf" type="Shelf">
        <constructor><arg resultMap="credit"/><arg column="id" select="books" javaType="list"/></constructor>
      </resultMap>
      <select id="books" resultType="Book">select * from book where author_id = #{id}</select>
      <select id="all" resultMap="shelf">select * from author order by id</select>`)
      .template.getMapper(Shelves)
      .all();
    expect(shelves.map(({ owner, count }) => `${count} ${owner.label}`)).toEqual([
      '2 by Imre',
      '1 by Noor',
      '0 by Pia',
    ]);
  });

  test('<constructor> on a type that is no class sets properties', async () => {
    const { template } = engine(`
      <resultMap id="record" type="com.acme.AuthorRecord" autoMapping="false">
        <constructor><idArg column="id" javaType="string"/><arg name="name" column="full_name"/></constructor>
      </resultMap>
      <select id="one" resultMap="record">select * from author where id = 1</select>`);
    expect(await template.selectOne('m.one')).toEqual({ id: '1', name: 'Imre' });
  });

  test('a constructor argument that the class lacks stops validation', () => {
    @Mapper('m')
    abstract class Credits {
      abstract one(): Promise<Credit>;
    }
    const { configuration } = engine(`
      <resultMap id="credit" type="Credit"><constructor><arg name="fulName" column="full_name"/></constructor></resultMap>
      <select id="one" resultMap="credit">select 1</select>`);
    configuration.addMapper(Credits);
    expect(() => configuration.validate()).toThrow(/m.xml:2 .* has no parameter fulName. Did you mean fullName\?/);
  });

  test('the declared type of a property decides between a list, a Set and one object', async () => {
    @Mapper('m')
    abstract class Authors {
      abstract all(): Promise<{ id: number; titles: Set<string>; ids: string[]; last: { title: string } | null }[]>;
    }
    const [imre, , pia] = await engine(`
      <resultMap id="author" type="Author">
        <id property="id" column="id"/>
        <association property="ids"><result column="b_id"/></association>
        <collection property="titles" ofType="string"><result column="b_title"/></collection>
        <collection property="last"><result property="title" column="b_title"/></collection>
      </resultMap>
      <select id="all" resultMap="author">${JOIN}</select>`)
      .template.getMapper(Authors)
      .all();
    expect(imre).toEqual({ id: 1, ids: ['10', '11'], titles: new Set(['Tides', 'Reefs']), last: { title: 'Reefs' } });
    expect(pia).toEqual({ id: 3, ids: [], titles: new Set(), last: null });
  });

  test('RowBounds on a join count whole objects', async () => {
    const { template } = engine(`
      <resultMap id="author" type="map">
        <id property="id" column="id"/>
        <collection property="books" ofType="int"><id column="b_id"/></collection>
      </resultMap>
      <select id="all" resultMap="author">${JOIN}</select>`);
    expect(await template.selectList('m.all', null, new RowBounds(0, 1))).toEqual([{ id: 1, books: [10, 11] }]);
    expect(await template.selectList('m.all', null, new RowBounds(1, 1))).toEqual([{ id: 2, books: [20] }]);
    expect(() => new RowBounds(-1, 2)).toThrow('offset of RowBounds');
  });

  test('a nested select that finds several rows for one object fails', async () => {
    const { template } = engine(`
      <resultMap id="author" type="Writer"><association property="book" column="id" select="books"/></resultMap>
      <select id="books" resultType="map">select id from book where author_id = #{id}</select>
      <select id="all" resultMap="author">select id from author</select>`);
    await expect(template.selectList('m.all')).rejects.toThrow(TooManyResultsError);
  });

  test('a return type that cannot be what the statement gives stops validation', () => {
    @Mapper('m')
    abstract class Authors {
      abstract one(): Promise<number>;
      abstract names(): Promise<Author[]>;
    }
    const { configuration } = engine(`
      <resultMap id="author" type="Author"><id property="id" column="id"/></resultMap>
      <select id="one" resultMap="author">select 1</select>
      <select id="names" resultType="string">select 1</select>`);
    configuration.addMapper(Authors);
    expect(() => configuration.validate()).toThrow(/declared as number[^]*declared as an object/);
  });

  test('unknown columns can be a warning that suggests the field', async () => {
    @Mapper()
    abstract class Books {
      @Select('select id, title as titel from book') abstract all: () => Promise<Book[]>;
    }
    const books = engine({}, { autoMappingUnknownColumnBehavior: 'WARNING' }).template.getMapper(Books);
    const records = await loggedBy(() => books.all());
    expect(records).toMatchObject([{ level: 'warn', message: expect.stringContaining('Did you mean title?') }]);
  });

  describe('names from columns and XML', () => {
    const select = (label, type = 'map') =>
      engine(`<select id="one" resultType="${type}">select 1 as \${label}</select>`, {
        textSubstitution: 'raw',
      }).template.selectOne('m.one', { label: `"${label.replaceAll('"', '""')}"` });

    test.each(['"]=0;throw(1)//', '`${process.exit()}`', 'a\\', 'a\u2028b', 'toString', 'row'])(
      '%j is only a key',
      async (label) => {
        expect(Object.entries(await select(label))).toEqual([[label, 1]]);
        expect(Object.values(await select(label, 'Bean'))).toEqual([1]);
      },
    );

    test('cannot reach a prototype', async () => {
      await expect(select('__proto__')).rejects.toThrow(ResultMapError);
      await expect(select('__proto__.polluted', 'Bean')).rejects.toThrow(ResultMapError);
      expect(JSON.stringify(await select('constructor.prototype.polluted'))).toBe(
        '{"constructor":{"prototype":{"polluted":1}}}',
      );
      expect({}).not.toHaveProperty('polluted');
      const { configuration } = engine(
        '<resultMap id="r" type="map"><result property="__proto__.x" column="x"/></resultMap>',
      );
      expect(() => configuration.validate()).toThrow(BuilderError);
    });
  });

  test('nested mapping equals a naive grouping, whatever the order of the rows', async () => {
    const { template } = engine(`
      <resultMap id="tree" type="Trunk">
        <id property="id" column="a"/>
        <collection property="boughs" ofType="Bough">
          <id property="id" column="b"/>
          <collection property="twigs" ofType="Twig" notNullColumn="c"><id property="id" column="c"/><id property="side" column="d"/></collection>
        </collection>
      </resultMap>
      <select id="trees" resultMap="tree">
        <foreach collection="list" item="r" separator="union all">select #{r.a} as a, #{r.b} as b, #{r.c} as c, #{r.d} as d</foreach>
      </select>`);
    const id = fc.integer({ min: 0, max: 3 });
    const row = fc
      .record({ a: id, b: fc.option(id), c: fc.option(id), d: fc.constantFrom('', '1', '1:1') })
      .map((each) => (each.b === null ? { ...each, c: null } : each));
    const distinct = (rows, key) => [...new Map(rows.map((each) => [key(each), each])).values()];
    const group = (rows) =>
      distinct(rows, ({ a }) => a).map(({ a }) => ({
        id: a,
        boughs: distinct(
          rows.filter((each) => each.a === a && each.b !== null),
          ({ b }) => b,
        ).map(({ b }) => ({
          id: b,
          twigs: distinct(
            rows.filter((each) => each.a === a && each.b === b && each.c !== null),
            ({ c, d }) => `${c}/${d}`,
          ).map(({ c, d }) => ({ id: c, side: d })),
        })),
      }));
    await fc.assert(
      fc.asyncProperty(fc.array(row, { minLength: 1, maxLength: 40, size: 'max' }), async (rows) => {
        expect(await template.selectList('m.trees', rows)).toEqual(group(rows));
      }),
      { seed: 3, numRuns: 100 },
    );
  });
});

interface LazyAuthor {
  id: number;
  books: Promise<{ id: string }[]>;
  mentor: Promise<LazyAuthor | null>;
}

describeOnEachDatabase('lazy properties', (database) => {
  const engine = useEngine(database);
  beforeAll(() => createLibrary(database));

  @Mapper('m')
  abstract class Authors {
    abstract find(id: number): Promise<LazyAuthor>;
    abstract all(): AsyncIterable<LazyAuthor>;
    abstract addBook(id: number): Promise<void>;
  }
  const xml = (fetchType = '') => `
    <resultMap id="author" type="LazyAuthor">
      <id property="id" column="id"/>
      <association property="mentor" column="mentor_id" select="find"/>
      <collection property="books" column="id" select="books" ${fetchType}/>
    </resultMap>
    <select id="books" resultType="Book">select id from book where author_id = #{id} order by id</select>
    <select id="find" resultMap="author">select id, mentor_id from author where id = #{id}</select>
    <select id="all" resultMap="author">select id, mentor_id from author order by id</select>
    <insert id="addBook">insert into book (id, author_id) values (#{id}, 3)</insert>`;

  test('a property declared as a Promise is selected once, when it is first read', async () => {
    const authors = engine(xml()).template.getMapper(Authors);
    let noor;
    expect(await sentBy(async () => JSON.stringify((noor = await authors.find(2))))).toHaveLength(1);
    expect(await sentBy(() => Promise.all([noor.books, noor.books]))).toHaveLength(1);
    expect(await noor.books).toEqual([{ id: '20' }]);
    expect(await (await noor.mentor).mentor).toBeNull();
  });

  test('fetchType="eager" loads it at once, still as a Promise', async () => {
    const imre = await engine(xml('fetchType="eager"')).template.getMapper(Authors).find(1);
    expect(imre.books).toBeInstanceOf(Promise);
    expect(await sentBy(() => imre.books)).toEqual([]);
    expect(await imre.books).toEqual([{ id: '10' }, { id: '11' }]);
  });

  test('inside its transaction it sees that transaction, also from a NESTED scope; afterwards it runs detached', async () => {
    const { template, transaction } = engine(xml());
    const authors = template.getMapper(Authors);
    const late = await transaction(async (status) => {
      const [first, second, third] = [await authors.find(3), await authors.find(3), await authors.find(3)];
      await authors.addBook(30);
      expect(await first.books).toEqual([{ id: '30' }]);
      expect(await transaction(() => second.books, { propagation: 'NESTED' })).toEqual([{ id: '30' }]);
      status.setRollbackOnly();
      return third;
    });
    expect(await late.books).toEqual([]);
  });

  test('it can be read after its session is closed, and on the results of a cursor', async () => {
    const session = engine(xml()).factory.openSession();
    const authors = await collect(session.getMapper(Authors).all());
    await session.close();
    expect(await authors[1].books).toEqual([{ id: '20' }]);
  });
});

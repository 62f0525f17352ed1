import {
  BindingError,
  BuilderError,
  Delete,
  EmptyResultError,
  Insert,
  InsertProvider,
  MapKey,
  Mapper,
  MybatisConfiguration,
  Options,
  type ResultHandler,
  ResultMap,
  Results,
  RowBounds,
  Select,
  SelectKey,
  SelectProvider,
  TooManyResultsError,
  Update,
} from 'beanbatis';
import { describeOn } from '../support/databases';
import { collect, createLibrary, useEngine } from './support';

interface Book {
  id: number;
  title: string;
}

describeOn(['sqlite'], 'mappers', (database) => {
  const engine = useEngine(database);
  beforeEach(async () => {
    await database.query('drop table if exists author; drop table if exists book');
    await createLibrary(database);
  });

  const BY_AUTHOR = 'select id, title from book where author_id = #{author} order by id';

  test('the return type decides between a list, a row, no row and an error', async () => {
    abstract class Books {
      @Select(BY_AUTHOR) abstract many: (author: number) => Promise<Book[]>;
      @Select(BY_AUTHOR) abstract orNull: (author: number) => Promise<Book | null>;
      @Select(BY_AUTHOR) abstract orUndefined: (author: number) => Promise<Book | undefined>;
      @Select(BY_AUTHOR) abstract one: (author: number) => Promise<Book>;
    }
    const books = engine().template.getMapper(Books);
    expect([await books.many(3), await books.orNull(3), await books.orUndefined(3)]).toStrictEqual([
      [],
      null,
      undefined,
    ]);
    expect(await books.one(2)).toEqual({ id: 20, title: 'Dunes' });
    await expect(books.one(3)).rejects.toThrow(EmptyResultError);
    await expect(books.one(1)).rejects.toThrow(TooManyResultsError);
    await expect(books.orNull(1)).rejects.toThrow(TooManyResultsError);
  });

  test('a Map is keyed by id or by @MapKey, in its declared key type', async () => {
    abstract class Books {
      @Select(BY_AUTHOR) abstract byId: (author: number) => Promise<Map<string, Book>>;
      @MapKey('title') @Select(BY_AUTHOR) abstract byTitle: (author: number) => Promise<Map<string, Book>>;
      @MapKey('titel') @Select(BY_AUTHOR) abstract misspelt: (author: number) => Promise<Map<string, Book>>;
    }
    const books = engine().template.getMapper(Books);
    expect([...(await books.byId(1)).keys()]).toEqual(['10', '11']);
    expect((await books.byTitle(1)).get('Reefs')).toEqual({ id: 11, title: 'Reefs' });
    await expect(books.misspelt(1)).rejects.toThrow('Did you mean title?');
  });

  test('RowBounds and ResultHandler arguments steer the call and stay out of the SQL', async () => {
    abstract class Books {
      @Select(BY_AUTHOR) abstract bounded: (bounds: RowBounds, id: number) => Promise<Book[]>;
      @Select('select id from book order by id') abstract each: (handler: ResultHandler<string>) => Promise<void>;
    }
    const books = engine().template.getMapper(Books);
    expect(await books.bounded(new RowBounds(1, 5), 1)).toEqual([{ id: 11, title: 'Reefs' }]);
    const seen = [];
    await books.each(async (id, { count, stop }) => {
      seen.push(await Promise.resolve(id));
      if (count === 2) stop();
    });
    expect(seen).toEqual(['10', '11']);
  });

  test('a write gives a count, a boolean or nothing', async () => {
    abstract class Books {
      @Update('update book set pages = 1 where author_id = #{id}') abstract count: (id: number) => Promise<number>;
      @Update('update book set pages = 1 where author_id = #{id}') abstract any: (id: number) => Promise<boolean>;
      @Delete('delete from book') abstract nothing: () => Promise<void>;
      @Delete('delete from book') abstract rows: () => Promise<Book[]>;
    }
    const books = engine().template.getMapper(Books);
    await expect(books.rows()).rejects.toThrow('must return Promise<number>, Promise<boolean> or Promise<void>');
    expect([await books.count(1), await books.any(1), await books.any(3), await books.nothing()]).toEqual([
      2,
      true,
      false,
      undefined,
    ]);
  });

  test('a mapper is an instance of its class, keeps its own methods, and its methods can be passed around', async () => {
    abstract class Books {
      readonly #prefix = 'the';
      @Select('select title from book where id = #{id}') abstract title: (id: number) => Promise<string>;
      async label(id: number) {
        return `${this.#prefix} ${await this.title(id)}`;
      }
    }
    const books = engine().template.getMapper(Books);
    expect(books).toBeInstanceOf(Books);
    expect(await books.label(10)).toBe('the Tides');
    expect(await Promise.all([10, 20].map(books.title))).toEqual(['Tides', 'Dunes']);
  });

  test('a generic base mapper gives each subclass its own types, from XML of the base or of the subclass', async () => {
    abstract class Base<T> {
      abstract first(): Promise<T>;
      abstract last(): Promise<T>;
      @Select('select 7 as id') abstract seventh: () => Promise<T>;
    }
    abstract class Texts extends Base<{ id: string }> {}
    abstract class Numbers extends Base<{ id: bigint }> {}
    const { configuration, template } = engine({
      'com.acme.Base': '<select id="first" resultType="Row">select min(id) as id from book</select>',
      'com.acme.Texts': '<select id="last" resultType="Row">select max(id) as id from book</select>',
      'com.acme.Numbers': '<select id="last">select 0 as id</select><select id="seventh">select 77 as id</select>',
    });
    const [texts, numbers] = [template.getMapper(Texts), template.getMapper(Numbers)];
    configuration.validate();
    expect([await texts.first(), await texts.last(), await texts.seventh()]).toEqual([
      { id: '10' },
      { id: '20' },
      { id: '7' },
    ]);
    expect([await numbers.first(), await numbers.last(), await numbers.seventh()]).toEqual([
      { id: 10n },
      { id: 0n },
      { id: 77n },
    ]);
  });

  test('decorators take <script>, lines, and one text for each database', async () => {
    abstract class Books {
      @Select([
        '<script>select id from book',
        '<where><if test="kind != null">kind = #{kind}</if></where>',
        'order by id</script>',
      ])
      abstract ids: (kind?: string) => Promise<number[]>;
      @Select("select 'any'")
      @Select("select 'lite'", { databaseId: 'sqlite' })
      abstract which: () => Promise<string>;
    }
    const books = engine().template.getMapper(Books);
    expect([await books.ids(), await books.ids('audio'), await books.which()]).toEqual([[10, 11, 20], [11], 'any']);
    expect(await engine({}, { databaseId: 'sqlite' }).template.getMapper(Books).which()).toBe('lite');
  });

  test('a provider writes the SQL from the arguments, and #{} in it is bound', async () => {
    abstract class Books {
      @SelectProvider(
        (title: string, newest: boolean) =>
          `select id from book where title <> #{title} order by id ${newest ? 'desc' : ''}`,
      )
      abstract others: (title: string, newest: boolean) => Promise<number[]>;
      @InsertProvider(() => undefined) abstract broken: () => Promise<void>;
    }
    const books = engine().template.getMapper(Books);
    expect([await books.others('Reefs', true), await books.others("' or ''='", false)]).toEqual([
      [20, 10],
      [10, 11, 20],
    ]);
    await expect(books.broken()).rejects.toThrow(BindingError);
  });

  test('@Results, @ResultMap, @Options and @SelectKey do what their XML does', async () => {
    interface Writer {
      key: number;
      books: Book[];
    }
    abstract class Writers {
      @Select(BY_AUTHOR) abstract books: (author: number) => Promise<Book[]>;
      @Results(
        [
          { property: 'key', column: 'id', id: true },
          { property: 'books', column: 'id', many: { select: 'books' } },
        ],
        { id: 'writer' },
      )
      @Select('select id from author where id = 2')
      abstract second: () => Promise<Writer>;
      @ResultMap('writer') @Select('select id from author where id = 3') abstract third: () => Promise<Writer>;
      @SelectKey({ statement: 'select max(id) + 1 from author', keyProperty: 'id', before: true })
      @Insert('insert into author (id) values (#{id})')
      abstract add: (author: { id?: string }) => Promise<void>;
      @Options({ useGeneratedKeys: true, keyProperty: 'key', keyColumn: 'id' })
      @Insert('insert into author (id) values (9)')
      abstract addNinth: (author: { key?: number }) => Promise<void>;
    }
    const writers = engine().template.getMapper(Writers);
    expect([await writers.second(), await writers.third()]).toEqual([
      { key: 2, books: [{ id: 20, title: 'Dunes' }] },
      { key: 3, books: [] },
    ]);
    const author = {};
    await writers.add(author);
    await writers.addNinth(author);
    expect(author).toEqual({ id: '4', key: 9 });
  });

  test('plain JavaScript declares its methods, and decorates them by calls', async () => {
    class Books {}
    Mapper({ namespace: 'm', methods: { titles: { params: ['author'] }, each: { returns: 'cursor' } } })(Books);
    Select('select count(*) as n from book where id > #{low}')(Books.prototype, 'above');
    const books = engine(`
      <select id="titles" resultType="string">select title from book where author_id = #{author} order by id</select>
      <select id="each" resultType="int">select id from book order by id</select>`).template.getMapper(Books);
    expect(await books.titles(1, new RowBounds(1))).toEqual(['Reefs']);
    expect(await collect(books.each())).toEqual([10, 11, 20]);
    expect(await books.above(10)).toEqual([{ n: 2 }]);
  });

  test('a broken statement spoils only itself, and rejects rather than throws', async () => {
    @Mapper('m')
    abstract class Books {
      abstract good(): Promise<number>;
      abstract bad(): Promise<Book[]>;
      abstract missing(): AsyncIterable<Book>;
    }
    const books = engine(
      '<select id="good">select 1</select><select id="bad" resultMap="none">select 1</select>',
    ).template.getMapper(Books);
    await expect(books.bad()).rejects.toThrow(BuilderError);
    await expect(collect(books.missing())).rejects.toThrow('Books.missing has no statement');
    expect(await books.good()).toBe(1);
  });
});

describe('validation', () => {
  const problemsOf = (files: Record<string, string>, ...mappers) => {
    const configuration = new MybatisConfiguration();
    for (const [file, xml] of Object.entries(files)) configuration.addMapperXml(xml, file);
    for (const mapper of mappers) configuration.addMapper(mapper);
    try {
      configuration.validate();
      return [];
    } catch (error) {
      return error.problems.map(
        ({ file, line, message }) => `${file.replace(/.*\//, '')}:${file.endsWith('.ts') ? '' : line} ${message}`,
      );
    }
  };

  test('reports every problem at once, each with its place', () => {
    abstract class Books {
      abstract findAll(): Promise<Book[]>;
    }
    const xml = `<mapper namespace="com.acme.Books">
      <select id="findAl" resultMap="bok">select 1</select>
      <resultMap id="book" type="Book"><association property="a" column="a" select="nowhere"/></resultMap>
      <select id="nested" resultMap="book">select 1</select>
      <insert id="add">insert into t values (#{a,typeHandler=JsnTypeHandler})</insert>
      <select id="plain" statementType="STATEMENT">select #{a}</select>
    </mapper>`;
    expect(problemsOf({ 'a.xml': xml, 'b.xml': '<mapper namespace="b"><select></mapper>' }, Books)).toEqual([
      expect.stringMatching(/^mappers.test.ts: Books.findAll has no statement.*Did you mean findAl\?/),
      expect.stringMatching(/^a.xml:2 There is no result map com.acme.Books.bok. Did you mean book\?/),
      expect.stringMatching(/^a.xml:3 There is no statement com.acme.Books.nowhere/),
      expect.stringMatching(/^a.xml:5 The type handler JsnTypeHandler is unknown.*Did you mean JsonTypeHandler\?/),
      expect.stringMatching(/^a.xml:6 .*STATEMENT/),
      expect.stringMatching(/^b.xml:1 /),
    ]);
  });

  test('a class that fits two namespaces must name one', () => {
    abstract class Users {
      abstract all(): Promise<number[]>;
    }
    const xml = (namespace) => `<mapper namespace="${namespace}"><select id="all">select 1</select></mapper>`;
    expect(problemsOf({ 'a.xml': xml('a.Users'), 'b.xml': xml('b.Users') }, Users)).toEqual([
      expect.stringContaining('fits the namespaces a.Users and b.Users'),
    ]);
  });

  test('a statement in both XML and a decorator, a decorated body and a stray option are errors', () => {
    abstract class Twice {
      @Select('select 1') abstract one: () => Promise<number>;
    }
    abstract class Bodied {
      @Select('select 1') one() {}
    }
    abstract class Stray {
      @Options({ timout: 1 }) @Select('select 1') abstract one: () => Promise<number>;
    }
    const xml = '<mapper namespace="Twice"><select id="one">select 2</select></mapper>';
    expect(problemsOf({ 'a.xml': xml }, Twice)).toEqual([expect.stringContaining('already defined in a.xml:1')]);
    expect(problemsOf({}, Bodied)).toEqual([expect.stringContaining('is not abstract')]);
    expect(problemsOf({}, Stray)).toEqual([expect.stringContaining('Did you mean timeout?')]);
  });

  test('an unknown setting or value is refused, and a setting that only Java needs is accepted', () => {
    expect(() => new MybatisConfiguration({ mapUnderscoreToCamelcase: true })).toThrow(
      'Did you mean mapUnderscoreToCamelCase?',
    );
    expect(() => new MybatisConfiguration({ localCacheScope: 'FOREVER' })).toThrow('one of STATEMENT, SESSION');
    expect(new MybatisConfiguration({ logImpl: 'SLF4J', cacheEnabled: 'false' }).settings.cacheEnabled).toBe(false);
  });

  test('a suggestion is made for swapped letters, and not for another short word', () => {
    const messageFor = (wanted, known) =>
      problemsOf({
        'a.xml': `<mapper namespace="a"><resultMap id="${known}" type="map"/><select id="s" resultMap="${wanted}">1</select></mapper>`,
      })[0];
    expect(messageFor('rwo', 'row')).toContain('Did you mean row?');
    expect(messageFor('kind', 'id')).not.toContain('Did you mean');
  });

  test('a statement is found by its short id while that is unique', () => {
    const configuration = new MybatisConfiguration();
    configuration.addMapperXml(
      '<mapper namespace="a"><delete id="x">x</delete><delete id="y">y</delete></mapper>',
      'a.xml',
    );
    configuration.addMapperXml('<mapper namespace="b"><delete id="y">y</delete></mapper>', 'b.xml');
    expect(configuration.getMappedStatement('x').id).toBe('a.x');
    expect(() => configuration.getMappedStatement('y')).toThrow('could be a.y or b.y');
    configuration.addMapperXml('<mapper namespace="c">', 'c.xml');
    expect(() => configuration.getMappedStatement('c.z')).toThrow(/could not be read:\nc.xml:1/);
  });
});

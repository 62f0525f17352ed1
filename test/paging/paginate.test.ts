import {
  BaseMapper,
  BindingError,
  Interceptor,
  Intercepts,
  Mapper,
  type Page,
  PageRequest,
  paginate,
  RowBounds,
  Table,
  TooManyResultsError,
} from 'beanbatis';
import { setImmediate as tick } from 'node:timers/promises';
import { collect, createLibrary, sentBy, useEngine } from '../engine/support';
import { describeOnEachDatabase } from '../support/databases';

interface Book {
  id: number;
  authorId: number;
  title: string;
}

interface Author {
  id: number;
  name: string;
  books: Book[];
  later: Promise<Book[]>;
}

@Mapper('m')
abstract class Library {
  abstract books(): Promise<Book[]>;
  abstract some(request?: PageRequest): Promise<Book[]>;
  abstract stream(request: PageRequest): AsyncIterable<Book>;
  abstract page(request: PageRequest): Promise<Page<Book>>;
  abstract first(): Promise<Book>;
  abstract total(): Promise<number>;
  abstract nested(): Promise<Author[]>;
  abstract joined(): Promise<Author[]>;
}

@Table('book')
abstract class BookTable extends BaseMapper<Book> {}

const XML = `
  ${['books', 'some', 'stream', 'page'].map((id) => `<select id="${id}">select * from book order by id</select>`).join('')}
  <select id="first">select * from book where id = 10</select>
  <select id="total">select count(*) from book</select>
  <select id="of">select * from book where author_id = #{id} order by id</select>
  <resultMap id="nested"><id property="id" column="id"/>
    <collection property="books" column="id" select="of"/><collection property="later" column="id" select="of"/></resultMap>
  <select id="nested" resultMap="nested">select id from author order by id</select>
  <resultMap id="joined"><id property="id" column="id"/><result property="name" column="full_name"/>
    <collection property="books" columnPrefix="b_"><id property="id" column="id"/></collection></resultMap>
  <select id="joined" resultMap="joined">
    select a.id, full_name, b.id as b_id from author a left join book b on b.author_id = a.id order by a.id, b.id</select>`;

const ids = (rows) => rows.map(({ id }) => id);
const FIRST_TWO = PageRequest.of(0, 2);

function plugin(point, intercept) {
  @Intercepts(point)
  class Plugin extends Interceptor {
    intercept = intercept;
  }
  return new Plugin();
}

describeOnEachDatabase('paginate', (database) => {
  const engine = useEngine(database);
  beforeAll(() => createLibrary(database));
  function open(more = '', options = {}) {
    const parts = engine(XML + more, options);
    return { ...parts, library: parts.template.getMapper(Library) };
  }

  test('pages the select through awaits and a transaction, and gives what the work made of it', async () => {
    const { library, transaction } = open();
    const titles = async () => {
      await tick();
      return (await transaction(() => library.books())).map(({ title }) => title);
    };
    const content = ['Tides', 'Reefs'];
    expect(await paginate(FIRST_TWO, titles)).toEqual({ content, number: 0, size: 2, totalElements: 3, totalPages: 2 });
    const sent = await sentBy(async () => {
      expect(await paginate(FIRST_TWO, titles, { count: false })).toEqual({
        content,
        number: 0,
        size: 2,
        hasNext: true,
      });
    });
    expect(sent).toHaveLength(1);
  });

  test('single rows, counts, pages, maps, nested selects and lazy properties are not that select', async () => {
    const { library, template } = open();
    const page = await paginate(PageRequest.of(0, 1), async () => {
      expect([(await library.first()).id, await library.total(), await template.selectOne('m.total')]).toEqual([
        10, 3, 3,
      ]);
      expect((await template.selectMap('m.books', null, 'id')).size).toBe(3);
      expect((await library.page(FIRST_TWO)).content).toHaveLength(2);
      const [author] = await library.nested();
      return [[ids(author.books), ids(await author.later)].join(' ')];
    });
    expect(page).toMatchObject({ content: ['10,11 10,11'], totalElements: 3 });
  });

  test('none or several is an error, even if the work catches it', async () => {
    const { library, template } = open();
    const failure = (work) =>
      paginate(FIRST_TWO, work).catch((error) => error instanceof BindingError && error.message);
    expect(await failure(async () => [await library.first()])).toContain('no list select');
    expect(await failure(() => library.books().then(() => library.some().catch(() => [])))).toContain(
      'm.books and then m.some',
    );
    expect(await failure(() => Promise.all([library.books(), library.books()]))).toContain('one list select');
    expect(await failure(() => library.some(FIRST_TWO))).toContain('its own PageRequest');
    expect(await failure(() => template.selectList('m.books', null, new RowBounds(1)))).toContain('or RowBounds');
    expect(await failure(async () => void (await library.books()))).toContain('as an array');
    expect(await failure(Promise.resolve([]))).toContain('needs a function');
  });

  test('a transaction that is tried again may make the select again', async () => {
    const { library, transaction } = open();
    const failing = () => library.books().then(() => Promise.reject(new Error('again')));
    const page = await paginate(FIRST_TWO, () => transaction(failing).catch(() => transaction(() => library.books())));
    expect(ids(page.content)).toEqual([10, 11]);
  });

  test('nothing leaks to calls beside it, inside another, or left running', async () => {
    const { library } = open();
    let release, late;
    const released = new Promise((resolve) => (release = resolve));
    const holding = paginate(PageRequest.of(2, 1), () => released.then(() => library.books()));
    const outer = paginate(PageRequest.of(1, 1), async () => {
      late = released.then(() => library.books());
      const inner = await paginate(FIRST_TWO, () => library.books());
      return [...inner.content, ...(await library.books())];
    });
    expect(await library.books()).toHaveLength(3);
    expect(ids((await outer).content)).toEqual([10, 11, 11]);
    release();
    expect([ids(await late), ids((await holding).content)]).toEqual([[10, 11, 20], [20]]);
  });

  test('a PageRequest cuts a list or a cursor in the database, with no count', async () => {
    const { library } = open();
    const sent = await sentBy(async () => expect(ids(await library.some(PageRequest.of(1, 2)))).toEqual([20]));
    expect(sent).toEqual([expect.stringMatching(/limit \? offset \?$/)]);
    expect(await library.some()).toHaveLength(3);
    expect(ids(await collect(library.stream(PageRequest.of(0, 2, { id: 'desc' }))))).toEqual([20, 11]);
  });

  test('a table mapper is sorted by its fields, and then by its key', async () => {
    const books = open().template.getMapper(BookTable);
    const request = PageRequest.of(0, 2, { authorId: 'desc' });
    const sent = await sentBy(async () => {
      expect(ids((await paginate(request, () => books.selectList())).content)).toEqual([20, 10]);
    });
    expect(sent).toContainEqual(expect.stringContaining('order by 2 desc, 1 asc limit'));
    expect(ids((await books.selectPage(request, (q) => q.orderByDesc('id'))).content)).toEqual([20, 11]);
    const limited = await paginate(request, () => books.selectList((q) => q.orderByAsc('id').limit(2)));
    expect([ids(limited.content), limited.totalElements]).toEqual([[10, 11], 2]);
  });

  test('a sort names properties, whatever their columns are called', async () => {
    const { library, template } = open(`
      <resultMap id="sold"><id property="id" column="id"/>
        <association property="author" columnPrefix="a_"><result property="name" column="name"/></association></resultMap>
      <select id="sold" resultMap="sold">
        select b.id, a.full_name as a_name from book b join author a on a.id = b.author_id order by b.id desc</select>`);
    const sorted = async (sort, work) => ids((await paginate(PageRequest.of(0, 9, sort), work)).content);
    expect(await sorted({ authorId: 'desc', title: 'asc' }, library.books)).toEqual([20, 11, 10]);
    expect(await sorted({ name: 'desc' }, library.joined)).toEqual([3, 2, 1]);
    expect(await sorted({ 'author.name': 'asc' }, () => template.selectList('m.sold'))).toEqual([11, 10, 20]);
  });

  test.each(['full_name', 'books', 'books.id', 'NAME', '1', 'id; drop table book', '(select 1)', '__proto__'])(
    'a sort by %s is refused, and never sent',
    async (name) => {
      const { library } = open();
      const sent = await sentBy(async () => {
        const paging = paginate(PageRequest.of(0, 2, { [name]: 'asc' }), library.joined);
        await expect(paging).rejects.toThrow(BindingError);
        await expect(paging).rejects.toThrow('Its columns fill id, name.');
      });
      expect(sent.filter((sql) => !sql.endsWith('limit 0'))).toEqual([]);
    },
  );

  test('the columns are asked for inside the transaction, and again where they depend on the schema', async () => {
    const { template, transaction } = open(`
      <update id="ab">create temporary table scratch (a int, b int)</update>
      <update id="ba">create temporary table scratch (b int, a int)</update>
      <update id="fill">insert into scratch (a, b) values (1, 2), (2, 1)</update>
      <update id="drop">drop ${database.name === 'mysql' ? 'temporary' : ''} table scratch</update>
      <select id="scratch" resultType="map">select * from scratch</select>`);
    const last = () => paginate(PageRequest.of(0, 1, { b: 'desc' }), () => template.selectList('m.scratch'));
    await transaction(async () => {
      for (const create of ['ab', 'ba']) {
        await template.update(create);
        await template.update('fill');
        expect((await last()).content).toEqual([{ a: 1, b: 2 }]);
        await template.update('drop');
      }
    });
  });

  test('a collection with no columns in the select leaves the page to a plain limit', async () => {
    const { template } = open(`
      <resultMap id="plain"><id property="id" column="id"/><collection property="books"><id property="id" column="book_id"/></collection></resultMap>
      <select id="plain" resultMap="plain">select id from author order by id</select>`);
    const sent = await sentBy(async () => {
      const page = await paginate(FIRST_TWO, () => template.selectList('m.plain'));
      expect(page).toMatchObject({ content: [1, 2].map((id) => ({ id, books: [] })), totalElements: 3 });
    });
    expect(sent).toContain('select id from author order by id limit ? offset ?');
  });

  test('so does one beside an association, where no parent repeats', async () => {
    const { template } = open(`
      <resultMap id="plain"><id property="id" column="id"/>
        <association property="mentor"><id property="id" column="mentor_id"/></association>
        <collection property="books"><id property="id" column="book_id"/></collection></resultMap>
      <select id="plain" resultMap="plain">select id, mentor_id from author order by id</select>`);
    const sent = await sentBy(() => paginate(FIRST_TWO, () => template.selectList('m.plain')));
    expect(sent).toContain('select id, mentor_id from author order by id limit ? offset ?');
  });

  test('a sort that is an instance of a class is refused as one', () => {
    expect(() => PageRequest.of(0, 2, new URLSearchParams('id=desc'))).toThrow('not an instance of a class');
  });

  test('a _COUNT serves a list method, and must give one row', async () => {
    const { library } = open(`<select id="books_COUNT">select 40</select>
      <select id="page_COUNT">select count(*) from book group by author_id</select>`);
    expect((await paginate(FIRST_TWO, library.books)).totalElements).toBe(40);
    await expect(library.page(FIRST_TWO)).rejects.toThrow(TooManyResultsError);
    await expect(library.page(FIRST_TWO)).rejects.toThrow('m.page_COUNT must give one row');
  });

  test('a write is refused before it is sent', async () => {
    const { template } = open(
      '<select id="purge" affectData="true" resultType="int">delete from book returning id</select>',
    );
    await expect(paginate(FIRST_TWO, () => template.selectList('m.purge'))).rejects.toThrow('or a write');
  });

  test('a cache keeps each page apart, and the whole list too', async () => {
    const { library, transaction } = open('<cache readOnly="true"/>', { localCacheScope: 'SESSION' });
    const read = async () => [
      await paginate(FIRST_TWO, library.joined),
      await paginate(FIRST_TWO, library.joined, { count: false }),
      await paginate(PageRequest.of(0, 2, { id: 'desc' }), library.books),
      { content: await library.joined() },
    ];
    const pages = await read();
    expect(pages.map(({ content }) => ids(content).join())).toEqual(['1,2', '1,2', '20,11', '1,2,3']);
    expect(await sentBy(async () => expect(await read()).toEqual(pages))).toEqual([]);
    expect(await transaction(() => read().then(read))).toEqual(pages);
  });

  test('plugins narrow a page of parents and its total, and may select lists of their own', async () => {
    const { library, configuration } = open();
    const narrow = plugin('StatementHandler.prepare', async (call) => {
      const sql = await call.proceed();
      if (call.statement.id !== 'm.joined') return sql;
      return sql.wrap('select * from (', ') t where id < ? order by id, b_id', [(await library.books()).length]);
    });
    configuration.addInterceptor(narrow);
    expect(await paginate(PageRequest.of(0, 1, { name: 'desc' }), library.joined)).toMatchObject({
      content: [{ id: 2, books: [{ id: 20 }] }],
      totalElements: 2,
    });
  });

  test('a plugin that drops results does not hide the next page', async () => {
    const { library, configuration } = open();
    configuration.addInterceptor(
      plugin('ResultSetHandler.handleResultSets', async (call) => (await call.proceed()).filter(({ id }) => id !== 10)),
    );
    const slices = await Promise.all(
      [0, 1].map((n) => paginate(PageRequest.of(n, 2), library.books, { count: false })),
    );
    expect(slices).toMatchObject([
      { content: [{ id: 11 }], hasNext: true },
      { content: [{ id: 20 }], hasNext: false },
    ]);
  });

  test('values of every type come through a page of parents as they are', async () => {
    const [columns, values] = {
      mysql: [
        "i bit(1), j enum('x'), k datetime(6), l blob, m float, n bigint unsigned, o year, p time",
        "1, 'x', '2020-01-02 03:04:05.123456', 'ab', 1.1, 18446744073709551615, 2020, '01:02:03'",
      ],
      postgresql: ['i int[], j jsonb, k timestamptz, l bytea', "'{1}', '[1]', '2020-01-02 03:04:05.123456Z', 'ab'"],
      sqlite: ['k datetime, l blob', "'2020-01-02 03:04:05', x'00ff'"],
    }[database.name];
    await database.query(`create table odd (id int, b boolean, c date, d decimal(6, 2), e json, f text, ${columns});
      insert into odd values (1, true, '2020-01-02', 1.50, '{"a": 1}', 'text', ${values})`);
    const keys = ['b', 'c', 'd', 'e', 'f', 'k', 'l'].map((column) => `<id column="${column}"/>`).join('');
    const { template } = open(`
      <resultMap id="odd" type="map" autoMapping="true">${keys}
        <collection property="ids" ofType="int"><id column="id"/></collection></resultMap>
      <resultMap id="plain" type="map" autoMapping="true"><id property="id" column="id"/>
        <collection property="ids" ofType="int"><id column="id"/></collection></resultMap>
      <select id="odd" resultMap="odd">select * from odd order by id</select>
      <select id="plain" resultMap="plain">select odd.*, id + 1, 'a ?' as "b""?" from odd order by id</select>`);
    for (const list of [() => template.selectList('m.odd'), () => template.selectList('m.plain')]) {
      expect(await paginate(PageRequest.of(0, 1), list)).toMatchObject({ totalElements: 1 });
      expect((await paginate(FIRST_TWO, list)).content).toEqual(await list());
    }
  });
});

describe('a PageRequest', () => {
  test.each([
    [['0', '20'], 'The page of a PageRequest must be a whole number, 0 or more, but is the string "0". Convert it'],
    [[0, '20'], 'The size of a PageRequest must be a whole number, 1 or more, but is the string "20"'],
    [[0n, 20], 'of type bigint'],
    [[0, 20, { id: 'asc; drop table book' }], "must be 'asc' or 'desc'"],
    [[0, 20, { id: ['asc'] }], "must be 'asc' or 'desc'"],
    [[0, 20, { id: undefined }], "must be 'asc' or 'desc'"],
    [[0, 20, 'id desc'], 'must be an object'],
    [[0, 20, ['asc']], 'must be an object'],
    [[0, 20, new Map([['id', 'asc']])], 'must be an object'],
  ])('of %p says what is wrong', (args, message) => {
    expect(() => PageRequest.of(...args)).toThrow(BindingError);
    expect(() => PageRequest.of(...args)).toThrow(message);
  });

  test('that is a plain object is checked all the same', async () => {
    const request = { page: 0, size: 1, sort: { id: 'desc, 1' } };
    await expect(paginate(request, async () => [])).rejects.toThrow("must be 'asc' or 'desc'");
  });
});

import { Mapper, type Page, PageRequest, RowBounds } from 'beanbatis';
import { describeOnEachDatabase } from '../support/databases';
import { collect, createLibrary, sentBy, useEngine } from './support';

const AUTHOR = `
  <resultMap id="author" type="Author">
    <id property="id" column="id"/>
    <collection property="books" ofType="int"><id column="book_id"/></collection>
  </resultMap>`;
const JOIN = 'select a.id, b.id as book_id from author a left join book b on b.author_id = a.id order by a.id, b.id';

describeOnEachDatabase('pages and cursors', (database) => {
  const engine = useEngine(database);
  beforeAll(() => createLibrary(database));

  @Mapper('m')
  abstract class Books {
    abstract page(low: number, request: PageRequest): Promise<Page<string>>;
  }
  const PAGE = '<select id="page">select title from book where id >= #{low} order by id; </select>';

  test('a page and its total are both cut in the database', async () => {
    const books = engine(PAGE).template.getMapper(Books);
    const sent = await sentBy(async () => {
      expect(await books.page(0, PageRequest.of(0, 2))).toEqual({
        content: ['Tides', 'Reefs'],
        number: 0,
        size: 2,
        totalElements: 3,
        totalPages: 2,
      });
    });
    expect(sent).toEqual([expect.stringMatching(/limit \? offset \?$/), expect.stringMatching(/^select count/)]);
    expect(await books.page(0, PageRequest.of(5, 2))).toMatchObject({ content: [], totalElements: 3 });
    expect(await books.page(99, PageRequest.of(0, 2))).toMatchObject({ content: [], totalElements: 0, totalPages: 0 });
  });

  test('the last page needs no count, and a _COUNT statement replaces the generated one', async () => {
    const books = engine(
      `${PAGE}<select id="page_COUNT" resultType="long">select 40 + #{low}</select>`,
    ).template.getMapper(Books);
    expect(
      await sentBy(async () => expect((await books.page(0, PageRequest.of(1, 2))).totalElements).toBe(3)),
    ).toHaveLength(1);
    expect((await books.page(2, PageRequest.of(0, 2))).totalElements).toBe(42);
  });

  test('a bad request is refused, also as a plain object', async () => {
    const books = engine(PAGE).template.getMapper(Books);
    expect(() => PageRequest.of(0, 0)).toThrow('size of a PageRequest');
    await expect(books.page(0, { page: '1; drop', size: 2 })).rejects.toThrow('page of a PageRequest');
    await expect(books.page(0, undefined)).rejects.toThrow('needs a PageRequest');
  });

  test('a cursor over an unsorted join stops validation', () => {
    @Mapper('m')
    abstract class Authors {
      abstract stream(): AsyncIterable<{ id: number; books: number[] }>;
    }
    const { configuration } = engine(`${AUTHOR}<select id="stream" resultMap="author">${JOIN}</select>`);
    configuration.addMapper(Authors);
    expect(() => configuration.validate()).toThrow(/resultOrdered="true"/);
  });

  test.each([1, 2, 100])(
    'a cursor over a sorted join yields whole objects, reading %d rows at a time',
    async (fetchSize) => {
      const { template } = engine(
        `${AUTHOR}<select id="all" resultMap="author" resultOrdered="true" fetchSize="${fetchSize}">${JOIN}</select>`,
      );
      const all = [
        { id: 1, books: [10, 11] },
        { id: 2, books: [20] },
        { id: 3, books: [] },
      ];
      expect(await collect(template.selectCursor('m.all'))).toEqual(all);
      expect(await collect(template.selectCursor('m.all', null, new RowBounds(1, 1)))).toEqual([all[1]]);
    },
  );

  test('without safeResultHandlerEnabled, an unsorted join is read whole and then handed out', async () => {
    const { template } = engine(`${AUTHOR}<select id="all" resultMap="author">${JOIN}</select>`, {
      safeResultHandlerEnabled: false,
    });
    const seen = [];
    await template.select('m.all', null, (author) => seen.push(author.books.length));
    expect(seen).toEqual([2, 1, 0]);
  });

  test('a cursor runs nested selects, inside a transaction and outside', async () => {
    const { template, transaction } = engine(`
      <resultMap id="author" type="Author"><collection property="titles" column="id" select="titles"/></resultMap>
      <select id="titles" resultType="string">select title from book where author_id = #{id} order by id</select>
      <select id="all" resultMap="author" fetchSize="1">select id from author order by id</select>`);
    const expected = [{ titles: ['Tides', 'Reefs'] }, { titles: ['Dunes'] }, { titles: [] }];
    expect(await collect(template.selectCursor('m.all'))).toEqual(expected);
    expect(await transaction(() => collect(template.selectCursor('m.all')))).toEqual(expected);
  });
});

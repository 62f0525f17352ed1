import { BindingError, Mapper, type ResultHandler } from 'beanbatis';
import { describeOn } from '../support/databases';
import { createLibrary, useEngine } from './support';

interface Book {
  id: bigint;
  title: string;
}
interface Author {
  id: number;
  books: Book[];
}
interface Shelves {
  authorId: number;
  total?: number;
  books?: Book[] | null;
  titles?: Set<string>;
  authors?: Author[];
}

@Mapper('m')
abstract class Library {
  abstract shelves(shelves: Shelves): Promise<void>;
  abstract authors(shelves: Shelves): Promise<void>;
  abstract authorsBySelect(note: string, shelves: Shelves): Promise<void>;
  abstract refill(shelves: Shelves): Promise<void>;
  abstract handle(shelves: Shelves, handler: ResultHandler<Book>): Promise<void>;
}

const out = (property: string, rest = '') => `#{${property}, mode=OUT, jdbcType=CURSOR${rest}}`;
const call = (id: string, text: string) => `<select id="${id}" statementType="CALLABLE">{${text}}</select>`;
const XML = `
  <resultMap id="book"><id property="id" column="id"/><result property="title" column="title"/></resultMap>
  <resultMap id="joined"><id property="id" column="author_id"/><collection property="books" resultMap="book"/></resultMap>
  <resultMap id="selected"><id property="id" column="author_id"/><collection property="books" column="author_id" select="booksOf"/></resultMap>
  <select id="booksOf" resultMap="book">select * from book where author_id = #{id} order by id</select>
  ${call('shelves', `call shelves(#{authorId}, ${out('books', ', resultMap=book')}, #{total, mode=OUT, jdbcType=INTEGER}, ${out('titles')})`)}
  ${call('authors', '#{authors, mode=OUT, jdbcType=OTHER, javaType=java.sql.ResultSet, resultMap=joined} = call books_of(#{authorId})')}
  ${call('authorsBySelect', `${out('shelves.authors', ', resultMap=selected')} = call books_of(#{shelves.authorId})`)}
  ${call('refill', 'call refill(#{books, mode=INOUT, jdbcType=CURSOR, resultMap=book})')}
  ${call('handle', `call open_books(#{authorId}, ${out('books', ', resultMap=book')})`)}`;

const IMRE = [
  { id: 10n, title: 'Tides' },
  { id: 11n, title: 'Reefs' },
];

describeOn(['postgresql'], 'OUT cursors', (database) => {
  const engine = useEngine(database);
  beforeAll(async () => {
    await createLibrary(database);
    await database.query(`
      create function open_books(who int, out books refcursor) language plpgsql as $$ begin
        if who > 0 then open books for select * from book where author_id = who order by id; end if; end $$;
      create function books_of(who int) returns refcursor language sql as $$ select open_books(who) $$;
      create procedure refill(inout books refcursor) language plpgsql as $$ begin books := books_of(1); end $$;
      create procedure shelves(who int, out books refcursor, out total int, out titles refcursor) language plpgsql as $$
        begin books := books_of(who); total := 3; open titles for select title from book; end $$`);
  });

  describe.each(['outside a transaction', 'in a transaction', 'in a session with autoCommit'])('%s', (where) => {
    async function run(work: (library: Library) => Promise<unknown>) {
      const { template, transaction, factory } = engine(XML);
      if (where === 'outside a transaction') return work(template.getMapper(Library));
      if (where === 'in a transaction') return transaction(() => work(template.getMapper(Library)));
      const session = factory.openSession({ autoCommit: true });
      await work(session.getMapper(Library)).finally(() => session.close());
    }

    test.each([
      [1, IMRE],
      [3, []],
      [0, null],
    ])('a procedure fills each of its cursors in the declared type, for author %s', async (authorId, books) => {
      const shelves = { authorId };
      await run((library) => library.shelves(shelves));
      expect(shelves).toEqual({ authorId, books, total: 3, titles: new Set(['Tides', 'Reefs', 'Dunes']) });
    });

    test.each([
      [1, [{ id: 1, books: IMRE }]],
      [0, null],
    ])("a function's cursor takes a nested result map, for author %s", async (authorId, authors) => {
      const shelves = { authorId };
      await run((library) => library.authors(shelves));
      expect(shelves).toEqual({ authorId, authors });
    });

    test('nested selects run', async () => {
      const shelves: Shelves = { authorId: 2 };
      await run((library) => library.authorsBySelect('', shelves));
      expect(shelves.authors).toEqual([{ id: 2, books: [{ id: 20n, title: 'Dunes' }] }]);
    });

    test('an INOUT cursor can be filled twice', async () => {
      const shelves: Shelves = { authorId: 1 };
      await run((library) => library.refill(shelves).then(() => library.refill(shelves)));
      expect(shelves.books).toEqual(IMRE);
    });

    test('a result handler is given the rows', async () => {
      const books = [];
      await run((library) => library.handle({ authorId: 1 }, (book) => void books.push(book)));
      expect(books).toEqual(IMRE);
    });
  });

  test('with no declared type and no result map, the rows are plain objects', async () => {
    const ask = {};
    await engine(call('plain', `${out('rows')} = call books_of(2)`)).template.update('m.plain', ask);
    expect(ask).toMatchObject({ rows: [{ id: 20, title: 'Dunes' }] });
  });

  test('a value that is no cursor is an error', async () => {
    const { template } = engine(call('wrong', `${out('rows')} = call upper('a')`));
    await expect(template.update('m.wrong', {})).rejects.toThrow('expects a cursor for rows');
  });

  test('an unknown result map, or a property that holds no list, stops start-up', () => {
    const { configuration } = engine(
      XML.replace('resultMap=joined', 'resultMap=joint').replace(out('titles'), out('authorId')),
    );
    configuration.addMapper(Library);
    expect(() => configuration.validate()).toThrow(/joint/);
    expect(() => configuration.validate()).toThrow('Declare it as an array or a Set');
  });
});

describeOn(['mysql', 'sqlite'], 'an OUT cursor', (database) => {
  const engine = useEngine(database);

  test('is refused before the call', async () => {
    const calling = engine(XML).template.getMapper(Library).shelves({ authorId: 1 });
    await expect(calling).rejects.toThrow(BindingError);
    await expect(calling).rejects.toThrow('only PostgreSQL has');
  });
});

import { Interceptor, Intercepts, Mapper, type Page, PageRequest } from 'beanbatis';
import { describeOn, describeOnEachDatabase } from '../support/databases';
import { collect, createLibrary, loggedBy, sentBy, useEngine } from './support';

@Mapper('m')
abstract class Titles {
  abstract page(request: PageRequest): Promise<Page<string>>;
}

describeOnEachDatabase('pages of any select', (database) => {
  const engine = useEngine(database);
  beforeAll(() => createLibrary(database));

  test.each([
    ['select title from book order by id desc limit 2', 'Reefs', 2],
    ['select title from book order by id limit 5 offset 1 -- the rest', 'Dunes', 2],
    ['select title from book union all select full_name from author order by 1', 'Imre', 6],
    ['with b as (select * from book order by id limit 2) select title from b order by id', 'Reefs', 2],
    ["select title from book where title != 'for update limit 1' order by id", 'Reefs', 3],
  ])('%s', async (sql, second, totalElements) => {
    const titles = engine(`<select id="page">${sql}</select>`).template.getMapper(Titles);
    expect(await titles.page(PageRequest.of(1, 1))).toMatchObject({ content: [second], totalElements });
  });

  test('a plugin that drops results does not change the total', async () => {
    @Intercepts('ResultSetHandler.handleResultSets')
    class Censor extends Interceptor {
      async intercept(invocation) {
        return (await invocation.proceed()).filter((title) => !title.startsWith('T'));
      }
    }
    const { configuration, template } = engine('<select id="page">select title from book order by id</select>');
    configuration.addInterceptor(new Censor());
    const page = await template.getMapper(Titles).page(PageRequest.of(0, 2));
    expect(page).toMatchObject({ content: ['Reefs'], totalElements: 3 });
  });

  test('rows that a join merges do not make a page the last', async () => {
    @Mapper('m')
    abstract class Writers {
      abstract page(request: PageRequest): Promise<Page<{ id: number; book: { title: string } }>>;
    }
    const { template } = engine(`
      <resultMap id="w"><id property="id" column="author_id"/>
        <association property="book"><result property="title" column="title"/></association></resultMap>
      <select id="page" resultMap="w">select author_id, title from book order by id</select>`);
    expect((await template.getMapper(Writers).page(PageRequest.of(0, 2))).totalPages).toBe(2);
  });

  test('a page of a write stops validation', () => {
    const { configuration } = engine('<select id="page" affectData="true">delete from book returning title</select>');
    configuration.addMapper(Titles);
    expect(() => configuration.validate()).toThrow('cannot be cut from a procedure call or a write');
  });
});

describeOn(['mysql', 'postgresql'], 'selects that lock', (database) => {
  const engine = useEngine(database);
  beforeAll(() => createLibrary(database));

  test('a page locks its own rows, and its count none', async () => {
    const { template } = engine('<select id="page">select title from book order by id for update nowait;</select>');
    const sent = await sentBy(async () => {
      const page = await template.getMapper(Titles).page(PageRequest.of(0, 2));
      expect(page).toMatchObject({ content: ['Tides', 'Reefs'], totalElements: 3 });
    });
    expect(sent.map((sql) => sql.includes('for update'))).toEqual([true, false]);
  });

  test('they are never answered from a cache', async () => {
    const { template, transaction } = engine(
      '<cache/><select id="lock" resultType="int">select pages from book where id = 10 for update</select>',
    );
    expect(await transaction(() => template.selectOne('m.lock'))).toBe(320);
    await database.query('update book set pages = 1 where id = 10');
    expect(await transaction(() => template.selectOne('m.lock'))).toBe(1);
  });
});

describeOn(['postgresql', 'sqlite'], 'keys among several columns', (database) => {
  const engine = useEngine(database);
  beforeAll(() =>
    database.query('create table seat (hall int default 7, seat_no int default 3, x int, primary key (hall, seat_no))'),
  );
  beforeEach(() => database.query('delete from seat'));

  async function inserted(attributes: string, tail = '') {
    const seat = {};
    const sql = `insert into seat (x) values (1) ${tail}`;
    await engine(`<insert id="add" useGeneratedKeys="true" ${attributes}>${sql}</insert>`).template.insert(
      'm.add',
      seat,
    );
    return seat;
  }

  test.each([
    ['keyProperty="seatNo"', '', { seatNo: 3 }],
    ['keyProperty="seatNo,hall"', '', { seatNo: 3, hall: 7 }],
    ['keyProperty="id" keyColumn="seat_no"', '', { id: 3 }],
    ['keyProperty="id" keyColumn="seat_no"', 'returning *', { id: 3 }],
  ])('%s %s takes its own column', async (attributes, tail, expected) => {
    expect(await inserted(attributes, tail)).toEqual(expected);
  });

  test('a frozen object is refused before the write that a selectKey follows', async () => {
    const { template } = engine(`<insert id="add">insert into seat (x) values (1)
      <selectKey keyProperty="id" order="AFTER" resultType="int">select 1</selectKey></insert>`);
    const sent = await sentBy(() => expect(template.insert('m.add', Object.freeze({}))).rejects.toThrow('is frozen'));
    expect(sent).toEqual([]);
  });

  test('a key that could be any of them is left unset, with a warning', async () => {
    const logged = await loggedBy(async () => expect(await inserted('keyProperty="id"')).toEqual({}));
    expect(logged[0].message).toContain('keyColumn');
  });

  test('a write stands when its cursor is left early', async () => {
    const { template } = engine(`<select id="add" affectData="true" fetchSize="1" resultType="int">
      insert into seat (seat_no) values (1), (2), (3) returning seat_no</select>`);
    for await (const first of template.selectCursor('m.add')) if (first === 1) break;
    expect(await database.query('select * from seat')).toHaveLength(3);
  });
});

describeOnEachDatabase('overlapping calls on one session', (database) => {
  const engine = useEngine(database);
  const XML = `<insert id="add">insert into note values (#{id})</insert>
    <select id="ids" resultType="int">select id from note order by id</select>`;
  beforeAll(() => database.query('create table note (id int primary key)'));
  beforeEach(() => database.query('delete from note'));

  test('a commit fails with the commit that had taken its writes', async () => {
    const session = engine(XML).factory.openSession({ executorType: 'BATCH' });
    const save = () => session.insert('m.add', 1).then(() => session.commit());
    const outcomes = await Promise.allSettled([save(), save()]);
    expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'rejected']);
    await save();
    await session.close();
    expect(await database.query('select id from note')).toHaveLength(1);
  });

  test('what is called after a commit waits for it', async () => {
    const session = engine(XML).factory.openSession({ executorType: 'BATCH' });
    await session.insert('m.add', 1);
    const [, ids, streamed] = await Promise.all([
      session.commit(),
      session.selectList('m.ids'),
      collect(session.selectCursor('m.ids')),
    ]);
    expect([ids, streamed]).toEqual([[1], [1]]);
    await session.insert('m.add', 2);
    void session.commit();
    await session.close();
    expect(await database.query('select id from note')).toHaveLength(2);
  });
});

describeOnEachDatabase('a cache hit', (database) => {
  const engine = useEngine(database);
  const odd = {
    mysql: ["set sql_mode = ''; create table odd (a datetime, b bit(1), c bit(8))", "'0000-00-00', 1, 65"],
    postgresql: ['create table odd (a timestamptz, b timestamp, c bit(8))', "'0044-03-15 BC', 'infinity', B'01000001'"],
    sqlite: ['create table odd (a datetime, b datetime, c boolean)', "'soon', 1700000000000, 1"],
  }[database.name];

  test('gives what the database gave, also for odd values', async () => {
    @Mapper('m')
    abstract class Odd {
      abstract plain(): Promise<Record<string, unknown>>;
      abstract text(): Promise<{ a: string; b: string; c: string }>;
      abstract bytes(): Promise<{ b: Buffer }>;
    }
    await database.query(`${odd[0]}; insert into odd values (${odd[1]})`);
    const ids = ['plain', 'text', ...(database.name === 'mysql' ? ['bytes'] : [])];
    const selects = ids.map((id) => `<select id="${id}">select * from odd</select>`);
    const mapper = engine(`<cache/>${selects.join('')}`).template.getMapper(Odd);
    const fresh = engine(selects.join('')).template.getMapper(Odd);
    for (const id of ids) {
      const expected = await fresh[id]();
      expect([await mapper[id](), await mapper[id]()]).toEqual([expected, expected]);
    }
  });
});

import { createProject } from '../boot/project';
import { beanbatis } from '../manifest/command';
import { describeOn, describeOnEachDatabase } from '../support/databases';
import { checkCompileAndRun, generate, xml } from './project';

const criteria = (owner: string) => `<where>
  <foreach collection="${owner}oredCriteria" item="group" separator="or"><if test="group.valid">
    <trim prefix="(" prefixOverrides="and" suffix=")"><foreach collection="group.criteria" item="c"><choose>
      <when test="c.noValue">and \${c.condition}</when>
      <when test="c.singleValue">and \${c.condition} #{c.value}</when>
      <when test="c.betweenValue">and \${c.condition} #{c.value} and #{c.secondValue}</when>
      <when test="c.listValue">and \${c.condition} <foreach collection="c.value" item="v" open="(" close=")" separator=",">#{v}</foreach></when>
    </choose></foreach></trim>
  </if></foreach>
</where>`;

const BOOKS = xml(
  'com.library.BookMapper',
  `<resultMap id="BaseResultMap" type="com.library.Book">
    <id column="id" jdbcType="INTEGER" property="id"/>
    <result column="title" jdbcType="VARCHAR" property="title"/>
    <result column="order" jdbcType="INTEGER" property="order"/>
  </resultMap>
  <select id="selectByExample" parameterType="com.library.BookExample" resultMap="BaseResultMap">
    select <if test="distinct">distinct</if> id, title, \`order\` from books
    <if test="_parameter != null">${criteria('')}</if>
    <if test="orderByClause != null">order by \${orderByClause}</if>
    <if test="limit != null">limit #{limit}</if>
  </select>
  <update id="updateByExampleSelective" parameterType="map">
    update books <set><if test="row.title != null">title = #{row.title},</if></set>
    <if test="example != null">${criteria('example.')}</if>
  </update>`,
);

/** Has the names and the shapes that are hardest to write as TypeScript. */
const ODDITIES = xml(
  'com.archive.BookMapper',
  `<resultMap id="item" type="com.archive.Record">
    <constructor><idArg column="id" javaType="int"/></constructor>
    <association property="book" column="id" select="first-book"/>
    <collection property="parts" resultMap="item" columnPrefix="part_"/>
    <discriminator column="kind" javaType="int">
      <case value="1" resultType="com.archive.Disc"><result property="title" column="title"/></case>
    </discriminator>
  </resultMap>
  <select id="records" resultMap="item">select id, id kind, title, 9 part_id, 0 part_kind from books where id &lt; #{in} order by id</select>
  <select id="first-book" resultType="com.archive.Book">select title from books where id = #{id}</select>
  <select id="delete" resultType="map">select title from books order by id limit 1</select>
  <select id="then" resultType="object">select 1</select>
  <select id="anything" resultType="object">select max(id) from books</select>`,
);

describeOn(['sqlite'], 'the output of generate', (database) => {
  test('compiles, passes check and boots, with Example classes that work as in Java', async () => {
    await database.query(`create table books (id integer primary key, title text, "order" int);
      insert into books values (1, 'Emma', 3), (2, 'Dune', null), (3, 'Ulysses', 1), (4, 'Beloved', 2)`);
    const { folder, stdout } = generate({ 'mapper/Books.xml': BOOKS, 'mapper/archive/Books.xml': ODDITIES });
    expect(stdout).toMatch(/Left without a method.*\n.*BookMapper.then\n/);
    const imports = `import { ArchiveBookMapper } from './mappers/archive-book-mapper';
      import { LibraryBookMapper } from './mappers/library-book-mapper';
      import { BookExample } from './mappers/model/book-example';`;
    const body = `const [books, archive] = [context.getBean(LibraryBookMapper), context.getBean(ArchiveBookMapper)];
      const example = new BookExample();
      example.createCriteria().andIdIn([1, 3, 4]).andOrderBetween(2, 3).andTitleNotLike('B%');
      example.or().andOrderIsNull();
      example.setOrderByClause('title desc');
      example.limit = 5;
      // @ts-expect-error: an id is a number
      new BookExample().createCriteria().andIdEqualTo('1');
      return [
        (await books.selectByExample(example)).map((book) => book.title),
        await books.updateByExampleSelective({ title: 'Gone' }, example),
        (await books.selectByExample(null)).length,
        await archive.records({ in: 3 }),
        await archive.delete(),
        await archive.anything(),
      ];`;
    const part = { id: 9, book: null, parts: [] };
    expect(checkCompileAndRun(folder, database.url, imports, body)).toMatchObject([
      ['Emma', 'Dune'],
      2,
      4,
      [
        { id: 1, title: 'Gone', book: { title: 'Gone' }, parts: [part] },
        { id: 2, book: { title: 'Gone' }, parts: [part] },
      ],
      { title: 'Gone' },
      4,
    ]);
  });
});

describeOnEachDatabase('generate with a database', (database) => {
  const quoted = (name: string) => (database.name === 'mysql' ? `\`${name}\`` : `"${name}"`);
  const dateTime = database.name === 'mysql' ? 'datetime' : 'timestamp';

  beforeAll(() =>
    database.query(`
      create table customers (
        id ${database.serial}, email varchar(40) not null unique, ${quoted('order')} int, ${quoted('Pet Name')} varchar(9),
        active boolean not null default true, credit decimal(8, 2), joined_at ${dateTime}, tags json,
        doubled int generated always as (${quoted('order')} * 2) stored);
      create table customer_tags (customer_id int not null, tag varchar(9) not null, primary key (customer_id, tag));
      create table tickets (id ${database.serial}, state int default 7);
      create view emails as select email from customers`),
  );

  test('types, nullability and unique keys come from the real columns', () => {
    const statements = `<select id="byEmail" resultType="Customer">select * from customers where email = #{value}</select>
      <select id="tagged" resultType="Tagged">select c.id, t.tag from customers c left join customer_tags t on t.customer_id = c.id</select>
      <update id="grant">update customers set credit = #{amount} where active = #{flag}</update>
      <select id="broken" resultType="int">select nothing_here from customers</select>`;
    const { code, stdout } = generate(
      { 'mapper/C.xml': xml('C', statements) },
      '--database',
      database.url,
      '--camel-case',
    );
    expect(code).toContain('abstract byEmail(email: string): Promise<Customer | null>;');
    expect(code).toContain('abstract grant(amount: string | null, flag: boolean): Promise<number>;');
    expect(code).toContain('  id: number;\n  email: string;\n  order: number | null;\n');
    expect(code).toContain(
      '  active: boolean;\n  credit: string | null;\n  joinedAt: Date | null;\n  tags: unknown;\n',
    );
    expect(code).toContain('export interface Tagged {\n  id: number;\n  tag: string | null;\n}');
    expect(stdout).toMatch(/Refused by the database.*\n.*C.broken: .*nothing_here/);
  });

  test('--tables writes CRUD that compiles, passes check and works', () => {
    const args = [
      '--tables',
      'customers,customer_tags,tickets,emails',
      '--database',
      database.url,
      '--xml-out',
      'mapper',
    ];
    const { folder } = generate({}, ...args);
    const names = { Customer: 'customer', CustomerTag: 'customer-tag', Ticket: 'ticket', Email: 'email' };
    const imports = Object.entries(names).map(
      ([type, file]) => `import { ${type}Mapper } from './mappers/${file}-mapper';`,
    );
    const body = `const [customers, tags] = [context.getBean(CustomerMapper), context.getBean(CustomerTagMapper)];
      const draft: Parameters<CustomerMapper['insert']>[0] = { email: 'a@b.c', order: 2, petName: 'Rex', tags: ['x'], joinedAt: new Date(0) };
      await customers.insert(draft);
      const found = (await customers.findById(draft.id!))!;
      await customers.update({ ...found, active: false, credit: '1.50' });
      await tags.insert({ customerId: 1, tag: 'new' });
      await context.getBean(TicketMapper).insert({});
      // @ts-expect-error: the email has no default
      void (() => customers.insert({}));
      return [found.active, await customers.findAll(), await tags.deleteById(1, 'new'), await tags.count(),
        await context.getBean(TicketMapper).findAll(), await context.getBean(EmailMapper).findAll()];`;
    const stored = { email: 'a@b.c', order: 2, petName: 'Rex', tags: ['x'], joinedAt: '1970-01-01T00:00:00.000Z' };
    expect(checkCompileAndRun(folder, database.url, imports.join('\n'), body)).toEqual([
      true,
      [{ ...stored, id: 1, active: false, credit: '1.50', doubled: 4 }],
      1,
      0,
      [{ id: 1, state: 7 }],
      [{ email: 'a@b.c' }],
    ]);
  });

  test('an unknown table gets a suggestion', () => {
    const { status, stderr } = beanbatis(
      createProject({}),
      'generate',
      '--tables',
      'custmers',
      '--out',
      'x',
      '--database',
      database.url,
    );
    expect(stderr).toBe('error The database has no table custmers. Did you mean customers?\n');
    expect(status).toBe(1);
  });
});

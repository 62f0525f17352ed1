import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createProject } from '../boot/project';
import { beanbatis } from '../manifest/command';
import { describeOn } from '../support/databases';
import { LOOSE, SHOP } from './java-sources';
import { checkCompileAndRun, generate, xml } from './project';

describeOn(['sqlite'], 'generate in a Maven module', (database) => {
  const files = new Map<string, string>();
  const read = (name: string) => files.get(join(`${name}.ts`))!;
  let report: string;
  // A project lasts for one test, so what was written is kept.
  beforeAll(() => {
    const folder = createProject(SHOP);
    const { stdout, stderr } = beanbatis(folder, 'generate', 'shop/src/main/resources', '--out', 'out');
    expect(stderr).toBe('');
    report = stdout;
    for (const name of readdirSync(join(folder, 'out'), { recursive: true, encoding: 'utf8' })) {
      if (name.endsWith('.ts')) files.set(name, readFileSync(join(folder, 'out', name), 'utf8'));
    }
  });

  test.each([
    '/** The one in that state. */\n  abstract find(after: number, state: OrderStatus | null): Promise<Order | null>;',
    "@MapKey('id')\n  abstract byId: () => Promise<Map<number, Order>>;",
    'page(page: PageRequest, sort: string | RawSql | null): Promise<Page<Order>>;',
    'stream(bounds?: RowBounds): AsyncIterable<Order>;',
    'each(handler: ResultHandler<Order>): Promise<void>;',
    'states(): Promise<Set<string>>;',
    'remove(ids: number[]): Promise<boolean>;',
    'lookUp(id: number | null): Promise<Order | null>;',
  ])('the interface gives %s', (signature) => {
    expect(read('order-dao')).toContain(signature);
  });

  test('a class gives its fields, of which those that every select fills are required', () => {
    expect(read('model/order').split('\n\n')[1]).toBe(`/** What was bought. */
export interface Order extends Entity<number> {
  status: OrderStatus | null;
  total: string | null;
  lineCount?: number;
  tries?: number[] | null;
  paidAt?: Date | null;
  due?: string | null;
  scan?: Buffer | null;
  lines?: Record<string, Line[]> | null;
  fee?: unknown;
}
`);
    expect(read('model/entity')).toBe('export interface Entity<K> {\n  /** The key. */\n  id: K;\n}\n');
    expect(read('model/line')).toContain('sku?: string | null;\n  weight?: number;');
    expect(read('model/order-status')).toContain("/** Not paid. */\n  OPEN = 'OPEN',");
    expect(read('model/reports-size')).toContain('SMALL = 1,');
    expect(read('model/reports-row')).toContain("extends Omit<ReportsBase, 'id'>");
    expect(read('model/level')).toContain('LOW = -1,\n  HIGH = 2,');
  });

  test('a @Flush method gives our BatchResult', () => {
    expect(read('reports')).toContain('abstract flush: () => Promise<BatchResult[]>;');
  });

  test("MyBatis-Plus's BaseMapper becomes ours", () => {
    expect(read('customer-dao')).toContain(
      "@Table('customers', { id: 'number', version: 'version', softDelete: 'deleted', exclude: ['label', 'cached', 'shout'], columns: { number: 'no', name: 'full_name' } })",
    );
    expect(read('customer-dao')).toContain('@Select(`select no, full_name\n  from customers where level = #{level}`)');
  });

  test.each([
    /BaseMapperX.java:4 {2}BaseMapperX.first\n/,
    /OrderDao.java:12 {2}OrderDao.stream: an overload/,
    /OrderDao.java:16 {2}OrderDao.wrapped: it takes a Wrapper/,
    /OrderDao.java:17 {2}OrderDao.provided: .*@SelectProvider/,
    /OrderDao.java:18 {2}OrderDao.unknown: The value of Elsewhere.TABLE/,
    /OrderDao.java:19 {2}OrderDao.missing: no XML/,
    /Order.java:14 {2}com.other.Money/,
    /CustomerDao.java:16 {2}@DS/,
    /Customer.java:11 {2}Customer.tagIds \(fill = INSERT\)/,
    /Customer.java:11 {2}Customer.tagIds .* CsvHandler/,
    /Customer.java:12 {2}Customer.getShout\(\): a getter/,
    /CustomerDao.java:18 {2}CustomerDao.selectCount: it takes the place/,
    /: 3 mappers with 14 methods/,
  ])('the report has %s', (line) => {
    expect(report).toMatch(line);
  });

  test('the output compiles, passes check, and runs under strict', async () => {
    await database.query(`create table orders (id integer primary key, status text, total text);
      insert into orders values (1, 'OPEN', '1.50'), (2, 'PAID', '2.00');
      create table customers (no integer primary key, full_name text, level int, version int not null default 0, deleted boolean, tag_ids text)`);
    const written = [...files].map(([name, text]) => [join('src/mappers', name), text]);
    const folder = createProject({ ...SHOP, ...Object.fromEntries(written) });
    const imports = `import { PageRequest } from 'beanbatis';
      import { CustomerDao } from './mappers/customer-dao';
      import { Level } from './mappers/model/level';
      import { OrderStatus } from './mappers/model/order-status';
      import { OrderDao } from './mappers/order-dao';
      import { Reports } from './mappers/reports';`;
    const body = `const orders = context.getBean(OrderDao);
      const customers = context.getBean(CustomerDao);
      const added = [{ name: 'Ann' }, {}];
      await customers.add(added[0]);
      await customers.addKeyed(added[1]);
      await customers.insert({ name: 'Bo', level: Level.HIGH });
      const page = await orders.page(PageRequest.of(1, 1), 'id desc');
      return [added, await customers.at(Level.HIGH), await orders.find(1, OrderStatus.PAID), page.content[0].id, await orders.remove([1]), await customers.selectCount({ shout: 'Bo' }), (await orders.lookUp(2))?.id, await context.getBean(Reports).row(2)];`;
    expect(checkCompileAndRun(folder, database.url, imports, body)).toEqual([
      [{ name: 'Ann', number: 1 }, { number: 42 }],
      [{ number: 43, name: 'Bo' }],
      { id: 2, status: 'PAID', total: '2.00' },
      1,
      true,
      1,
      2,
      { size: 2, states: ['PAID'] },
    ]);
  }, 120_000);
});

test('--java takes several folders, with bases that have XML, namesakes and faults among them', () => {
  const { read, stdout } = generate(LOOSE, '--java', 'one', '--java', 'two');
  expect(read('pets.ts')).toContain(`export abstract class Pets extends Base {
  abstract bad(id: number | null): Promise<number>;
  abstract one(): Promise<APet | null>;`);
  expect(read('lost.ts')).toContain('all(): Promise<APet[]>;');
  expect(read('model/a-pet.ts')).toContain('ownerId?: number | null;');
  expect(read('pet-mapper.ts')).toContain("@Table('pet', { columns: { userURL: 'user_u_r_l' } })");
  expect(stdout).toMatch(/id-type {2}is not set/);
  expect(read('more-pets.ts')).toContain('class MorePets extends PetMapper {\n  abstract clear(): Promise<number>;');
  expect(read('note-mapper.ts')).not.toContain('BaseMapper');
  expect(stdout).toMatch(/NoteMapper is no BaseMapper: Note.flag marks rows with 0 and 2/);
  expect(stdout).toMatch(/NoteMapper.java:2 {2}This is not understood as Java/);
  expect(stdout).toMatch(/no such interface \(1\):\n.*a\.Lost\n/);
  expect(stdout).toMatch(/Pets.xml:2 {2}There is no result map a.Pets.nope/);
});

test("--java needs no XML, and heeds MyBatis-Plus's global settings and --long", () => {
  const settings = 'mybatis-plus.global-config.db-config: { table-prefix: t_, idType: assign_id, column-format: x }';
  const folder = createProject({ ...LOOSE, 'application.yml': settings });
  const { status, stdout, stderr } = beanbatis(folder, 'generate', '--java', 'two', '--out', 'plain');
  expect(status).toBe(0);
  expect((stdout + stderr).match(/.*has no effect/g)).toEqual([expect.stringContaining('column-format')]);
  expect(readFileSync(join(folder, 'plain/pet-mapper.ts'), 'utf8')).toContain("@Table('t_pet'");
  expect(readFileSync(join(folder, 'plain/model/pet.ts'), 'utf8')).toContain('id: bigint;');
  expect(beanbatis(folder, 'generate', '--java', 'two', '--long', 'string', '--out', 'out').status).toBe(0);
  expect(readFileSync(join(folder, 'out/model/pet.ts'), 'utf8')).toContain('id: string;');
  expect(beanbatis(folder, 'generate', '--java', 'mapper', '--out', 'out').stderr).toContain('has no Java files');
});

test("MyBatis's RedisCache becomes the cache in Redis, and a namesake is listed", () => {
  const mapper = (name: string, from: string) => ({
    [`java/a/${name}.java`]: `package a; import org.apache.ibatis.annotations.*; import ${from};
      @Mapper @CacheNamespace(implementation = RedisCache.class) public interface ${name} { @Select("select 1") int one(); }`,
  });
  const folder = createProject({
    ...mapper('Named', 'org.mybatis.caches.redis.RedisCache'),
    ...mapper('Starred', 'org.mybatis.caches.redis.*'),
    ...mapper('Own', 'com.shop.RedisCache'),
  });
  const { stdout } = beanbatis(folder, 'generate', '--java', 'java', '--out', 'out');
  const caches = ['named', 'starred', 'own'].map(
    (name) => /@CacheNamespace.*/.exec(readFileSync(join(folder, `out/${name}.ts`), 'utf8'))![0],
  );
  const inRedis = "@CacheNamespace({ implementation: 'redis' })";
  expect(caches).toEqual([inRedis, inRedis, '@CacheNamespace()']);
  expect(stdout.match(/.*the implementation of.*/g)).toEqual([expect.stringContaining('Own.java')]);
});

test('without Java, a guessed order is marked, and a bad statement spoils only itself', () => {
  const statements = `<update id="move">update pet set owner = #{owner} where id = #{id}</update>
    <update id="placed">update pet set owner = #{param2} where id = #{param1}</update>
    <select id="quoted" resultType="int">select 1 from pet <if test="x != null">where name = '#{x}'</if></select>`;
  const files = { ...LOOSE, 'pom.xml': '<project/>', 'mapper/Pets.xml': xml('a.Pets', statements) };
  const { read, stdout } = generate(files, '--no-java');
  expect(read('pets.ts')).toMatch(/is a guess.*\n {2}abstract move\(owner.*\n {2}abstract placed\(.*\n\}/);
  expect(stdout).toMatch(/is a guess.* \(1\):\n.*Pets.xml:2 {2}Pets.move\(owner, id\)\n/);
  expect(stdout).toMatch(/Faults in the XML.*\n.*Pets.xml:4 /);
});

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createProject } from '../boot/project';
import { beanbatis } from '../manifest/command';
import { describeOn, describeOnEachDatabase } from '../support/databases';
import { application, check, finding } from './project';

const TYPES = `export interface Filter { id?: number; status?: string; kind?: number; ids?: number[]; sort: 'id' | 'status' }
  export interface Line { id: number; sku: string }
  export interface Order { id: number; status: string; placedAt: Date | null; lines: Line[] }`;

describeOnEachDatabase('check --database', (database) => {
  beforeAll(() =>
    database.query(`create table orders (id ${database.serial}, status varchar(10) not null, placed_at timestamp null);
      create table order_lines (id ${database.serial}, order_id int, sku varchar(10) not null);
      insert into orders (status) values ('open')`),
  );

  /** Each statement stands on a line of its own, and takes a Filter. */
  function checkStatements(element: string, texts: string[]) {
    const statements = texts.map((sql, index) => `<${element} id="s${index}">${sql}</${element}>`);
    const members = texts.map((_, index) => `abstract s${index}(filter: Filter): Promise<number>;`);
    return check(application(statements.join('\n'), members.join('\n'), TYPES), '--database', database.url);
  }

  test('sound dynamic SQL passes with every choice of branches', () => {
    const found = checkStatements('select', [
      'select id from orders <where><if test="id != null">id = #{id}</if><if test="status != null">and status = #{status}</if></where>',
      'select id from <if test="kind == 1">orders</if><if test="kind == 2">order_lines</if>',
      'select id from orders <if test="id == null">order by id</if><if test="id != null">order by status</if>',
      'select id from orders where id in <foreach collection="ids" item="id" open="(" close=")" separator=",">#{id}</foreach>',
      'select id from orders where id in (<foreach collection="ids" item="id" index="i"><if test="i > 0">,</if>#{id}</foreach>)',
      'select id from orders order by <choose><when test="id != null">id</when><when test="status != null">status</when></choose>',
      'select #{id} + #{kind} from orders where id in (#{ids}) and (#{status} is null or status = #{status}) order by ${sort} limit #{id}',
    ]);
    expect(found).toEqual([]);
  });

  test('selective writes pass, and nothing is executed', async () => {
    const found = checkStatements('update', [
      'update orders <set><if test="status != null">status = #{status},</if></set> where id = #{id}',
      `insert into orders (<if test="id != null and id != 0">id,</if> status) values (<if test="id != null and id > 0 or id lt 0">#{id},</if> 'new')`,
      'insert into orders <trim prefix="(" suffix=")"><if test="id != null">id</if></trim><trim prefix="values (" suffix=")"><if test="id != null">#{id}</if></trim>',
      'delete from orders',
      'drop table order_lines',
    ]);
    expect(found).toEqual([]);
    expect(await database.query('select status from orders')).toEqual([{ status: 'open' }]);
    expect(await database.query('select * from order_lines')).toEqual([]);
  });

  test('a mistake in any one branch is found', () => {
    const found = checkStatements('select', [
      'select id from orders where <if test="id != null">id = #{id}</if>',
      'select id from orders <where><if test="id != null">id = #{id}</if> <if test="status != null">status = #{status}</if></where>',
      'select id from orders o <choose><when test="id != null"/><when test="kind == 2 and status == \'x\'">\nwhere o.stauts = 1</when></choose>',
      'select id\nfrom ordrs',
      'select id from orders where id in <foreach collection="ids" item="id" open="(" close=")">#{id}</foreach>',
      'select id from order_lines order by ${sort}',
    ]);
    expect(found).toEqual([
      finding('bad-sql', '"s0"', 'with some of its branches'),
      finding('bad-sql', '"s1"', 'SQL: select id from orders WHERE id = ? status = ?'),
      finding('bad-sql', 'where o.stauts', 'Did you mean status?'),
      finding('bad-sql', 'from ordrs', 'Did you mean orders?'),
      finding('bad-sql', '"s4"', 'in ( ? ? )'),
      finding('bad-sql', '"s5"', 'status'),
    ]);
  });

  test('a ${} of unknown text gives a note, never an error of its own', () => {
    const found = checkStatements('select', ['select id from ${status}', 'select idd from orders order by ${status}']);
    expect(found.filter(({ rule }) => rule !== 'text-substitution')).toEqual([
      finding('unchecked', '"s0"', 'only a caller knows the text of ${status}'),
      finding('bad-sql', '"s1"', 'Did you mean id?'),
    ]);
  });

  test('a required field that no column fills is an error, and a near miss of an optional one a warning', () => {
    const statements = `<resultMap id="row" type="Order">
        <id property="id" column="id"/><result property="status" column="status"/>
        <collection property="lines" columnPrefix="line_"><id property="id" column="id"/><result property="sku" column="sku"/></collection>
      </resultMap>
      <select id="full" resultMap="row">select o.id, status, l.id line_id, sku line_sku from orders o, order_lines l</select>
      <select id="bare" resultMap="row">select id, status from orders</select>
      <select id="half" resultMap="row">select o.id, status, l.id line_id, sku line_skew from orders o, order_lines l</select>
      <select id="flat">select id, placed_at from orders</select>`;
    const members = ['full', 'bare', 'half'].map((name) => `abstract ${name}(): Promise<Order[]>;`).join('');
    const files = application(statements, `${members} abstract flat(): Promise<Omit<Order, 'lines'>[]>;`, TYPES);
    expect(check(files, `--database=${database.url}`)).toEqual([
      finding('unfilled-field', '"half"', 'Line.sku, which is required. Did you mean line_skew?'),
      finding('unfilled-field', '"flat"', 'status, which is required'),
      finding('unused-column', '"flat"', 'set map-underscore-to-camel-case'),
    ]);
  });

  test('a mapper that switches to another data source is not blamed for its tables', () => {
    const before = "import { UseDataSource } from 'beanbatis';\n@UseDataSource('reports')";
    const files = application(
      '<select id="count">select count(*) from revenue</select>',
      'abstract count(): Promise<number>;',
      before,
    );
    expect(check(files, '--database', database.url)).toEqual([finding('unchecked', 'revenue', 'for another database')]);
  });

  test('with no URL, it takes the configured database and runs no script on it', async () => {
    const files = {
      ...application('<select id="count">select count(*) from orders</select>', 'abstract count(): Promise<number>;'),
      'resources/application-dev.yml': `spring: { datasource.url: "${database.url}", sql.init.mode: always }`,
      'resources/data.sql': 'delete from orders',
    };
    expect(check(files, '--database', '--profiles', 'dev')).toEqual([]);
    expect(await database.query('select status from orders')).toHaveLength(1);
  });
});

describeOn(['mysql'], 'check --database', (database) => {
  test('a refused login is an error that does not show the password', () => {
    const url = Object.assign(new URL(database.url), { username: 'nobody_here', password: 'hunter2' }).href;
    const { status, stderr } = beanbatis(createProject(application('', '')), 'check', '--database', url);
    expect(stderr).toMatch(/^error .*\n$/);
    expect(stderr).not.toContain('hunter2');
    expect(status).toBe(1);
  });
});

test('an SQLite file that is missing is not created', () => {
  const folder = createProject(application('', ''));
  expect(beanbatis(folder, 'check', '--database', 'sqlite:typo.db').status).toBe(1);
  expect(existsSync(join(folder, 'typo.db'))).toBe(false);
});

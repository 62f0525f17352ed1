import { generate, xml } from './project';

const ROW = `<resultMap id="row" type="com.shop.Order">
  <id property="id" column="id" jdbcType="BIGINT"/>
  <result property="status" column="status" jdbcType="VARCHAR"/>
  <result property="total" column="total" jdbcType="DECIMAL"/>
  <result property="paid" column="paid" jdbcType="BIT"/>
  <result property="placedAt" column="placed_at" jdbcType="TIMESTAMP"/>
</resultMap>`;

const fromOrders = (body: string, ...args: string[]) =>
  generate({ 'mapper/Orders.xml': xml('com.shop.OrderMapper', `${ROW}\n${body}`) }, ...args);

/** The signature of each method, on one line. */
const methodsIn = (code: string) =>
  [...code.matchAll(/abstract (?!class)([^;]+);/g)].map(([, text]) =>
    text.replace(/\(\n\s*|,\n\s*\)|\n\s*/g, (gap) => gap.replace(/[,\s]/g, '') || ' '),
  );

test('a namespace becomes a mapper, and a result map an interface', () => {
  const { read } = fromOrders('<select id="findById" resultMap="row">select * from orders where id = #{id}</select>');
  expect(read('order-mapper.ts')).toBe(`import { Mapper } from 'beanbatis';
import type { Order } from './model/order';

@Mapper('com.shop.OrderMapper')
export abstract class OrderMapper {
  abstract findById(id: number): Promise<Order | null>;
}
`);
  expect(read('model/order.ts')).toBe(`export interface Order {
  id: number;
  status: string | null;
  total: string | null;
  paid: boolean | null;
  placedAt: Date | null;
}
`);
});

test('one row is told from many by the SQL, and a list that is only assumed is reported', () => {
  const { code, stdout } = fromOrders(`
    <resultMap id="deep" type="com.shop.Order" extends="row"><collection property="lines" ofType="Line"><id property="id" column="line_id"/></collection></resultMap>
    <select id="latest" resultMap="row">select * from orders order by id desc limit 1</select>
    <select id="count" resultType="int">select count(*) from orders where status = #{status}</select>
    <select id="sum" resultType="decimal">select sum(total) from orders</select>
    <select id="counts" resultType="int">select count(*) from orders group by status</select>
    <select id="folded" resultMap="deep">select o.*, l.id line_id from orders o join lines l on l.order_id = o.id where o.id = #{id}</select>
    <select id="toOne" resultType="string">select c.name from orders o left join customers c on c.id = o.customer_id where o.id = #{id}</select>
    <select id="toMany" resultType="string">select l.sku from orders o join lines l on l.order_id = o.id where o.id = #{id}</select>
    <select id="either" resultMap="row">select * from orders where id = #{id} or paid</select>
    <select id="maybe" resultMap="row">select * from orders <where><if test="id != null">id = #{id}</if></where></select>
    <select id="byStatus" resultMap="row">select * from orders where status = #{status}</select>`);
  expect(methodsIn(code).map((method) => method.replace(/\(.*\)/, ''))).toEqual([
    'latest: Promise<Order | null>',
    'count: Promise<number>',
    'sum: Promise<string | null>',
    'counts: Promise<number[]>',
    'folded: Promise<Order | null>',
    'toOne: Promise<string | null>',
    'toMany: Promise<string[]>',
    'either: Promise<Order[]>',
    'maybe: Promise<Order[]>',
    'byStatus: Promise<Order[]>',
  ]);
  expect(stdout).toMatch(
    /^Assumed to return a list.*\(2\):\n.*:\d+ {2}OrderMapper.toMany\n.*:\d+ {2}OrderMapper.byStatus\n/,
  );
});

test('parameters get their names and types from how they are used', () => {
  const { code, stdout } = fromOrders(`
    <select id="all" resultMap="row">select * from orders</select>
    <delete id="byValue">delete from orders where placed_at &lt; #{value}</delete>
    <delete id="byPosition">delete from orders where status = #{param2} and paid = #{param1}</delete>
    <delete id="byIds">delete from orders where id in (<foreach collection="list" item="item" separator=",">#{item}</foreach>)</delete>
    <delete id="inList">delete from orders where status in (#{states}) limit #{most}</delete>
    <delete id="search">delete from orders where note like concat(#{text}, '%') <if test="old">and 1</if> \${tail}</delete>
    <delete id="whole">delete from orders <if test="_parameter.paid">where paid</if></delete>
    <delete id="reserved">delete from orders where id = #{default}</delete>
    <update id="setAll">update orders set <foreach collection="changes" index="column" item="value">\${column} = #{value}</foreach></update>
    <update id="close" parameterType="Order">update orders set status = #{status} where id = #{id}</update>
    <update id="patch" parameterType="Order">update orders <set><if test="paid != null">paid = #{paid}</if></set> where id = #{id}</update>
    <insert id="addAll" useGeneratedKeys="true" keyProperty="id">
      insert into orders (status, total) values <foreach collection="list" item="o">(#{o.status}, #{o.total})</foreach>
    </insert>
    <update id="tally" statementType="CALLABLE">{call tally(#{year, jdbcType=INTEGER}, #{sum, mode=OUT, jdbcType=DECIMAL})}</update>`);
  expect(methodsIn(code).map((method) => method.replace(/: Promise.*/, ''))).toEqual([
    'all()',
    'byValue(placedAt: Date)',
    'byPosition(paid: boolean, status: string)',
    'byIds(ids: number[])',
    'inList(states: string[], most: number)',
    'search(text: string, old: boolean | null, tail: string | RawSql)',
    'whole(order: Partial<Order>)',
    'reserved(params: OrderReservedParams)',
    'setAll(changes: Record<string, unknown>)',
    "close(order: Pick<Order, 'status' | 'id'>)",
    "patch(order: Partial<Order> & Pick<Order, 'id'>)",
    'addAll(orders: Partial<Order>[])',
    'tally(params: OrderTallyParams)',
  ]);
  expect(code).toContain('export interface OrderTallyParams {\n  year: number;\n  sum?: string;\n}');
  expect(stdout).toMatch(
    /may need rawSql\(\) \(2\):\n.*\$\{tail\} in OrderMapper.search\n.*\$\{column\} in OrderMapper.setAll\n/,
  );
});

test('a field that some select leaves out is optional, and one that nothing tells of is unknown', () => {
  const { read, stdout } = generate({
    'mapper/Users.xml': xml(
      'Users',
      `<select id="all" resultType="User">select id, FIRSTNAME, score, seen_at, t.name as "team.name" from users, teams t</select>
       <select id="ids" resultType="User">select id from users where id > 0</select>
       <update id="rename">update users set FIRSTNAME = #{firstName}, seen_at = now()</update>
       <select id="logs" resultType="Log">select * from logs</select>`,
    ),
  });
  expect(read('model/user.ts')).toBe(`export interface User {
  id: number;
  firstName?: string | null;
  score?: unknown;
  seen_at?: Date | null;
  team?: UserTeam | null;
}

export interface UserTeam {
  name: string | null;
}
`);
  expect(read('model/log.ts')).toContain('[column: string]: unknown;');
  expect(stdout).toContain('Typed as unknown: 1 value');
});

test('fields follow map-underscore-to-camel-case, and the report says when it must be set', () => {
  const files = { 'mapper/U.xml': xml('U', '<select id="all" resultType="User">select user_name from users</select>') };
  const configured = generate({
    ...files,
    'application.yml': 'mybatis.configuration.map-underscore-to-camel-case: true',
  });
  const asked = generate(files, '--camel-case');
  for (const { code } of [configured, asked]) expect(code).toContain('userName: string | null;');
  expect(configured.stdout).not.toContain('map-underscore-to-camel-case');
  expect(asked.stdout).toContain('map-underscore-to-camel-case: true');
});

test('discriminators that lead back to each other give a union', () => {
  const kind = (id: string, type: string, other: string) =>
    `<resultMap id="${id}" type="${type}"><discriminator column="kind"><case value="1" resultMap="${other}"/></discriminator></resultMap>`;
  const { code } = fromOrders(
    `${kind('a', 'Car', 'b')}${kind('b', 'Van', 'a')}<select id="all" resultMap="a">select kind from t</select>`,
  );
  expect(methodsIn(code)).toEqual(['all(): Promise<(Car | Van)[]>']);
});

test('code that the XML names is listed', () => {
  const { stdout } = fromOrders(`<cache type="com.shop.Redis"/>
    <delete id="d">delete from t <if test="@com.shop.Util@isSet(a)">where a = #{a, typeHandler=com.shop.MoneyHandler}</if></delete>`);
  expect(stdout).toMatch(
    /the cache com.shop.Redis\n.*the static @com.shop.Util@isSet\n.*the type handler com.shop.MoneyHandler\n/,
  );
});

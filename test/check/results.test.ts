import { application, check, finding } from './project';

const TYPES = `export interface Line { id: number; sku: string }
  export interface Customer { email: string }
  export interface Order { id: number; total: string; customer: Customer; lines: Line[] }`;

test('a result property that the declared type lacks is an error, at any depth', () => {
  const statements = `<resultMap id="row" type="com.shop.Order">
      <id property="id" column="id"/>
      <result property="totl" column="total"/>
      <result property="customer.mail" column="email"/>
      <collection property="lines"><id property="id" column="line_id"/>
        <result property="skew" column="sku"/>
      </collection>
    </resultMap>
    <resultMap id="spare" type="Line"><result property="idd" column="id"/></resultMap>
    <select id="find" resultMap="row">select 1</select><select id="findAll" resultMap="row">select 1</select>`;
  const members = 'abstract find(): Promise<Order>; abstract findAll(): Promise<Order[]>;';
  expect(check(application(statements, members, TYPES))).toEqual([
    finding('unknown-property', 'totl', 'Order has no field totl. Did you mean total?'),
    finding('unknown-property', 'customer.mail', 'Customer has no field mail. Did you mean email?'),
    finding('unknown-property', 'skew', 'Line has no field skew'),
    finding('unknown-property', 'idd', 'Did you mean id?'),
  ]);
});

test('a Pick, an open type and the cases of a discriminator may have other properties', () => {
  const statements = `<resultMap id="row" type="Line"><id property="id" column="id"/><result property="sku" column="sku"/></resultMap>
    <resultMap id="kinds" type="Customer">
      <discriminator column="kind"><case value="1" resultType="Company"><result property="vat" column="vat"/></case></discriminator>
    </resultMap>
    <select id="ids" resultMap="row">select 1</select><select id="loose" resultMap="row">select 1</select>
    <select id="customers" resultMap="kinds">select 1</select>`;
  const members = `abstract ids(): Promise<Pick<Line, 'id'>[]>; abstract loose(): Promise<Record<string, unknown>[]>;
    abstract customers(): Promise<Customer[]>;`;
  expect(check(application(statements, members, TYPES))).toEqual([]);
});

test('a method may not return another type than its statement gives', () => {
  const statements =
    '<select id="wrong" resultType="Order">select 1</select><select id="right" resultType="Order">select 1</select>';
  const members = 'abstract wrong(): Promise<Customer[]>;\nabstract right(): Promise<Order[]>;';
  const found = check(application(statements, members, TYPES));
  expect(found).toEqual([finding('return-type', 'abstract wrong', 'is declared to return Customer')]);
});

test('a nested map with no <id> is a warning', () => {
  const statements = `<resultMap id="row" type="Order">
      <association property="customer"><result property="email" column="email"/></association>
      <collection property="lines"><result property="sku" column="sku"/></collection>
    </resultMap>
    <select id="find" resultMap="row">select 1</select>`;
  expect(check(application(statements, 'abstract find(): Promise<Order[]>;', TYPES))).toEqual([
    finding('missing-id', '<resultMap', 'has no <id>'),
    finding('missing-id', '<collection', 'fills the list lines'),
  ]);
});

test('a statement with no method is a warning, unless something else calls it', () => {
  const statements = `<resultMap id="row" type="Order"><collection property="lines" column="id" select="linesOf"/></resultMap>
    <select id="page" resultMap="row">select 1</select>
    <select id="page_COUNT">select 1</select>
    <select id="linesOf">select #{id}</select>
    <select id="byId">select 1</select>
    <select id="forgotten">select 1</select>`;
  const files = {
    ...application(
      statements,
      'abstract page(request: PageRequest): Promise<Page<Order>>;',
      `import { Page, PageRequest } from 'beanbatis';${TYPES}`,
    ),
    'src/report.ts': "export const report = (session) => session.selectOne('com.shop.OrderMapper.byId');",
  };
  expect(check(files)).toEqual([finding('unused-statement', 'forgotten', 'OrderMapper.forgotten has no method')]);
});

test('a type that cannot be followed is a warning where it is written', () => {
  const types = `import { Money, Query } from 'not-installed';
    export interface Order {
      id: number;
      total: Money;
    }`;
  const files = application(
    '<select id="find">select #{any}</select>',
    'abstract find(query: Query): Promise<Partial<Order>[]>;',
    types,
  );
  expect(check(files)).toEqual([
    finding('unresolved-type', 'total: Money', 'Money of Order.total'),
    finding('unresolved-type', 'abstract find', 'Query of query in OrderMapper.find'),
  ]);
});

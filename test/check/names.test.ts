import { application, check, finding } from './project';

const TYPES = `import type { PageRequest, Page, RawSql, RowBounds } from 'beanbatis';
  export interface Line { sku: string; quantity: number }
  export interface Filter { status?: string; paid?: boolean; total?: number; lines: Line[]; extra: Record<string, unknown> }
  export class Period { from = new Date(); get days() { return 1; } isOpen() { return true; } }`;

/** Checks one select for each pair of parameters and SQL. Each stands on a line of its own. */
function checkSelects(cases: [parameters: string, sql: string][]) {
  const statements = cases.map(([, sql], index) => `<select id="s${index}">select 1 ${sql}</select>`);
  const members = cases.map(([parameters], index) => `abstract s${index}(${parameters}): Promise<number[]>;`);
  return check(application(statements.join('\n'), members.join('\n'), TYPES));
}

test('every way in which a call reaches its arguments is accepted', () => {
  const found = checkSelects([
    ['id: number', '#{anything} #{a.b} <if test="_parameter != null and value > 0">1</if>'],
    ['a: number, b: string, bounds: RowBounds', '#{a} #{param2} #{arg0} <if test="b.length() > 0 and b.empty">1</if>'],
    [
      'filter: Filter',
      '#{status} #{filter.status} #{param1.total} #{_parameter.paid} #{extra.what.ever} #{lines[0].sku}',
    ],
    [
      'ids: number[]',
      '<foreach collection="list" item="id">#{id}</foreach> in (#{ids}) <if test="array.length > 0">1</if>',
    ],
    [
      'filter: Filter',
      '<foreach collection="lines" item="line" index="i">#{line.sku} #{i} t${i} #{lines[${i}].sku}</foreach>',
    ],
    [
      'filter: Filter',
      '<bind name="like" value="\'%\' + status"/><bind name="first" value="lines[0]"/>#{like} #{first.sku}',
    ],
    ['period: Period', '#{days} #{open} <if test="_parameter.isOpen() and from.time > 0">1</if>'],
    ['map: Map<string, Line>', '<foreach collection="map" item="line" index="key">#{key} #{line.sku}</foreach>'],
    ['filter: Filter', '<if test="lines.{? quantity > 1}.size() > 0 and _databaseId == null">1</if>'],
    ['...ids: number[]', 'in (#{ids})'],
    ['anything: unknown', '#{a.b.c}'],
  ]);
  expect(found).toEqual([]);
});

test('a name that nothing declares is an error wherever it stands', () => {
  const found = checkSelects([
    ['filter: Filter', '#{stauts}'],
    ['filter: Filter', '<if test="totl > 1">1</if>'],
    ['filter: Filter', '<foreach collection="lnes" item="line">#{line.sku}</foreach>'],
    ['filter: Filter', '<foreach collection="lines" item="line">#{line.qantity}</foreach>'],
    ['filter: Filter, limit: number', '#{status}'],
    ['ids: number[]', '<foreach collection="idz" item="id">#{id}</foreach>'],
    ['filter: Filter', '<foreach collection="lines" item="line">1</foreach> #{line.sku}'],
    ['filter: Filter', '#{status.name}'],
    ['id: number', '<foreach collection="array" item="each">#{each}</foreach>'],
    ['a: number, b: number', '<bind name="sum" value="a + c"/>#{sum}'],
  ]);
  expect(found).toEqual([
    finding('unknown-name', '"s0"', 'Filter has no field stauts. Did you mean status?'),
    finding('unknown-name', '"s1"', 'Did you mean total?'),
    finding('unknown-name', '"s2"', 'Did you mean lines?'),
    finding('unknown-name', '"s3"', 'Line has no field qantity. Did you mean quantity?'),
    finding('unknown-name', '"s4"', 'Did you mean filter.status?'),
    finding('unknown-name', '"s5"', 'Did you mean ids?'),
    finding('unknown-name', '"s6"', 'Filter has no field line.'),
    finding('unknown-name', '"s7"', 'status, a string, has no field name'),
    finding('unknown-name', '"s8"', 'a number, not a list'),
    finding('unknown-name', '"s9"', 'its parameters are a, b'),
  ]);
});

test("a comparison with '' is a warning only where it drops 0 or false", () => {
  const found = checkSelects([
    ['filter: Filter', `<if test="total != null and total != ''">1</if>`],
    ['filter: Filter', `<if test="'' != paid">1</if>`],
    ['filter: Filter', `<if test="status != ''">1</if><if test="total != '' or total == 0">1</if>`],
  ]);
  expect(found).toEqual([
    finding('empty-string-test', '"s0"', '0 counts as empty'),
    finding('empty-string-test', '"s1"', 'false counts'),
  ]);
});

test('a ${} is a warning only where a caller chooses its text', () => {
  const found = checkSelects([
    ['sort: string', 'order by ${sort}'],
    ['sort: string', `<bind name="order" value="sort + ' desc'"/>order by \${order}`],
    ['row: Record<string, number>', '<foreach collection="row" index="column">${column}</foreach>'],
    [
      "sort: 'id' | 'name', limit: number, more: RawSql, way: string",
      "${more} order by ${sort} ${way == 'up' ? 'asc' : 'desc'} limit ${limit}",
    ],
  ]);
  expect(found).toEqual(['"s0"', '"s1"', '"s2"'].map((at) => finding('text-substitution', at, "a caller's text")));
});

test('two names for a lone value are a warning, since a parameter is likely missing', () => {
  expect(checkSelects([['id: number', 'where id = #{id} and name = #{name}']])).toEqual([
    finding('lone-value', '"s0"', '#{name}'),
  ]);
});

test('a key needs an object to go to, though its type need not declare it', () => {
  const statements = `<insert id="add"><selectKey keyProperty="id" order="BEFORE">select #{skew}</selectKey>values (#{id}, #{sku})</insert>
    <insert id="addTo" useGeneratedKeys="true" keyProperty="id">values (#{line.sku})</insert>`;
  const members = 'abstract add(line: Line): Promise<void>; abstract addTo(order: number, line: Line): Promise<void>;';
  expect(check(application(statements, members, TYPES))).toEqual([
    finding('unknown-name', 'selectKey', 'no field skew'),
    finding('unknown-name', 'addTo', 'Did you mean line.id?'),
  ]);
});

test('an update or delete whose WHERE can vanish is a warning', () => {
  const writes = [
    'delete from t <where><if test="status != null">status = #{status}</if></where>',
    'update t set a = 1 where 1 = 1 <if test="status != null">and status = #{status}</if>',
    'delete from t <where><foreach collection="lines" item="l" open="sku in (" close=")" separator=",">#{l.sku}</foreach></where>',
    'delete from t <where>total = #{total} <if test="status != null">and status = #{status}</if></where>',
    'delete from t <where><if test="paid">paid</if><if test="!paid">not paid</if></where>',
    'delete from t <where><choose><when test="paid">paid</when><otherwise>1 = 0</otherwise></choose></where>',
    'update t <set><if test="paid">paid = 1</if></set>',
  ];
  const statements = writes.map((sql, index) => `<update id="w${index}">${sql}</update>`).join('\n');
  const members = writes.map((_, index) => `abstract w${index}(filter: Filter): Promise<void>;`).join('\n');
  expect(check(application(statements, members, TYPES))).toEqual(
    ['"w0"', '"w1"', '"w2"'].map((at) => finding('vanishing-where', at, 'reaches every row')),
  );
});

import { Mapper, MybatisConfiguration } from 'beanbatis';
import { application, check } from './project';

interface Order {
  id?: number;
  status: string;
  total: number;
  lines: { sku: string }[];
  extras: Record<string, string>;
  payment: { card: string } | { iban: string };
}

class Customer {
  name = '';
  get initials() {
    return this.name[0];
  }
  isActive() {
    return true;
  }
}

@Mapper('m')
abstract class OfOrder {
  abstract run(order: Order): Promise<void>;
}
@Mapper('m')
abstract class OfDrafts {
  abstract run(drafts: Omit<Order, 'id'>[]): Promise<void>;
}
@Mapper('m')
abstract class OfTwo {
  abstract run(customer: Customer, open: { known: string; [other: string]: unknown }): Promise<void>;
}
@Mapper('m')
abstract class OfName {
  abstract run(name: string): Promise<void>;
}
@Mapper('m')
abstract class Reader {
  abstract run(): Promise<Order[]>;
}

function warningsOf(type, xml) {
  const configuration = new MybatisConfiguration({ strict: true, variables: { schema: 'shop' } });
  configuration.addMapperXml(`<mapper namespace="m">${xml}</mapper>`, 'm.xml');
  configuration.addMapper(type);
  try {
    configuration.validate();
    return [];
  } catch (error) {
    return error.problems.map(({ message }) => message);
  }
}

const insert = (body, key?) =>
  `<insert id="run" ${key ? `useGeneratedKeys="true" keyProperty="${key}"` : ''}>x ${body}</insert>`;
const selectKey = (key, sql = '1') => `<selectKey keyProperty="${key}" order="BEFORE">select ${sql}</selectKey>`;

test.each([
  [OfOrder, insert('#{stauts}'), 'Order has no field stauts. Did you mean status?'],
  [OfOrder, insert('<if test="stauts != null">#{stauts}</if>'), 'Did you mean status?'],
  [OfOrder, insert('${stauts}'), 'Did you mean status?'],
  [OfOrder, insert('<bind name="s" value="stauts"/> #{s}'), 'Did you mean status?'],
  [OfOrder, insert('<foreach collection="liens" item="l">#{l.sku}</foreach>'), 'Did you mean lines?'],
  [OfOrder, insert('<foreach collection="lines" item="l">#{l.suk}</foreach>'), 'Did you mean sku?'],
  [OfOrder, insert('<foreach collection="status" item="l">#{l}</foreach>'), 'a string, not a list'],
  [OfOrder, insert(selectKey('id', '#{totl}')), 'Did you mean total?'],
  [OfOrder, insert('', 'idd'), 'sets the key idd, but Order has no field idd. Did you mean id?'],
  [OfOrder, insert(selectKey('order.idd')), 'Did you mean id?'],
  [OfDrafts, insert('', 'list.totl'), 'Did you mean total?'],
  [OfTwo, insert('#{name}'), 'Did you mean customer.name?'],
  [OfName, insert('', 'id'), 'has no object to set the key id on'],
  [OfName, insert('#{name}, #{owner}'), '#{owner} gets the same value'],
  [OfOrder, insert(`<if test="total != ''">y</if>`), 'There 0 counts as empty'],
  [
    Reader,
    '<resultMap id="r"><result property="totl" column="t"/></resultMap><select id="run" resultMap="r">x</select>',
    'Order has no field totl. Did you mean total?',
  ],
])('%p with %s has one warning', (type, xml, message) => {
  expect(warningsOf(type, xml)).toEqual([expect.stringContaining(message)]);
});

test.each([
  [OfOrder, insert('${schema} #{order.id} #{param1.id} #{extras.any} #{payment.card} #{payment.iban} #{lines.size}')],
  [OfOrder, insert(`<bind name="s" value="status + '%'"/> #{s} <if test="_databaseId != undefined">y</if>`)],
  [OfOrder, insert('<foreach collection="extras" index="k" item="v">${k} = #{v}</foreach>')],
  [OfOrder, insert('<if test="lines.{? sku != null}.size > 0 and _parameter != null">y</if>')],
  [OfOrder, insert(`${selectKey('next')} #{next}`)],
  [OfDrafts, insert('<foreach collection="list" item="d">#{d.status}</foreach>', 'id')],
  [OfTwo, insert('#{customer.initials} #{customer.active} #{open.other.deep} #{arg1.known}', 'open.id')],
  [OfName, insert(`${selectKey('id')} #{id}, #{name}`)],
])('%p with %s has none', (type, xml) => {
  expect(warningsOf(type, xml)).toEqual([]);
});

test('check reports a warning once, and as an error under strict', () => {
  const files = application(
    '<insert id="add" useGeneratedKeys="true" keyProperty="idd">insert into t values (#{id})</insert>',
    'abstract add(order: { id: number }): Promise<void>;',
  );
  const strict = { 'resources/application.yml': 'mybatis.configuration.strict: true' };
  expect(check(files)).toMatchObject([{ rule: 'unknown-key', severity: 'warning' }]);
  expect(check({ ...files, ...strict })).toMatchObject([{ rule: 'unknown-key', severity: 'error' }]);
});

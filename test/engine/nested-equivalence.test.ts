import { Interceptor, Intercepts, Mapper } from 'beanbatis';
import fc from 'fast-check';
import { describeOnEachDatabase } from '../support/databases';
import { sentBy, useEngine } from './support';

@Intercepts('StatementHandler.prepare')
class PassThrough extends Interceptor {
  intercept(invocation) {
    return invocation.proceed();
  }
}

/** Each relation has a lazy property for either form that it may take. */
interface LazyNode {
  id: number;
  list0: Promise<LazyNode[]>;
  list1: Promise<LazyNode[]>;
  one0: Promise<LazyNode | null>;
  one1: Promise<LazyNode | null>;
}

@Mapper('m')
abstract class LazyNodes {
  abstract all(): Promise<LazyNode[]>;
}

const WORDS = ["'a'", "'A'", "'a '", "'b'", "'B  '", "''", "'é'", "'e'", "'1'", "'01'", 'null'];
const KEYS = {
  num: ['0', '1', '2', '3', '-1', 'null'],
  big: ['1', '2', '9007199254740992', '9007199254740993', '-9007199254740993', 'null'],
  price: ['1', '1.5', '1.50', '2.25', 'null'],
  word: WORDS,
  padded: WORDS,
  born: ["'2024-02-29'", "'2024-03-01'", "'1999-12-31'", 'null'],
  seen: ["'2024-03-01 00:00:00'", "'2024-03-01 00:00:00.001'", "'2024-03-01 00:00:00.001001'", 'null'],
};
const TYPES = {
  mysql: { word: 'varchar(5) collate utf8mb4_general_ci', padded: 'char(5)', seen: 'datetime(6)' },
  postgresql: { word: 'varchar(5)', padded: 'char(5)', seen: 'timestamp(6)' },
  sqlite: { word: 'text collate nocase', padded: 'text collate rtrim', seen: 'datetime' },
};

const SHAPES = [
  (where) => `select * from node where ${where}`,
  (where) => `select * from node where ${where} order by id desc`,
  (where) => `select * from node where ${where} order by num`,
  (where) => `select * from node where ${where} order by word, id limit 2`,
  (where) => `select * from node where ${where} limit 1`,
  (where) => `select * from node where ${where} or id = 3 -- a comment`,
  (where) => `select * from node where id = (select max(id) from node where ${where})`,
  (where) => `select * from node where ${where} union all select * from node where id = 1`,
  (where) => `select n.*, row_number() over (order by id) as place from node n where ${where}`,
  (where) => `select * from node where id in (select min(id) from node where ${where} group by num)`,
  (where) => `with own as (select distinct * from node where ${where}) select * from own order by id`,
  (where) => `select * from node where ${where} <if test="a == 1">and id > 4</if> order by id`,
];

/** The shapes whose order is certain. A write may change the order in which the server finds the rows of any other. */
const ORDERED = SHAPES.flatMap((shape, index) => (/order by (word, )?id[^)]*$/.test(shape('')) ? [index] : []));

const column = fc.constantFrom(...Object.keys(KEYS));
const relation = fc.record({
  columns: fc.uniqueArray(column, { minLength: 1, maxLength: 2 }),
  shape: fc.nat(SHAPES.length - 1),
  target: fc.nat(2),
  form: fc.constantFrom('list', 'list', 'list', 'one', 'argument', 'case', 'joined'),
});
/** Three result maps, whose selects lead to each other. */
const mapsArbitrary = fc.array(fc.array(relation, { minLength: 1, maxLength: 2 }), { minLength: 3, maxLength: 3 });

function selectOf(id, { columns: [a, b], shape }, result) {
  const where = b ? `${a} = #{a} and (${b} = #{b} or ${b} is null)` : `${a} = #{a}`;
  return {
    select: `<select id="${id}" ${result}>${SHAPES[shape](where)}</select>`,
    source: `column="${b ? `{a=${a},b=${b}}` : shape === SHAPES.length - 1 ? `{a=${a}}` : a}" select="${id}"`,
  };
}

function mapperOf(maps) {
  const selects = [];
  const resultMaps = maps.map((relations, level) => {
    const parts = { argument: '', list: '', one: '', joined: '', case: '' };
    relations.forEach((relation, index) => {
      const { target, form } = relation;
      const id = `s${level}${index}`;
      // A circle through a constructor is an error, so most arguments end the chain.
      const result = form === 'argument' && target > 0 ? 'resultType="map"' : `resultMap="r${target}"`;
      const { select, source } = selectOf(id, relation, result);
      selects.push(select);
      const list = `<collection property="${id}" ${source}/>`;
      parts[form] += {
        list,
        one: `<association property="${id}" ${source}/>`,
        argument: `<arg name="${id}" javaType="list" ${source}/>`,
        case: `<case value="${index + 1}" resultType="map">${list}</case>`,
        joined: `<association property="j${id}" javaType="map"><id property="id" column="id"/>${list}</association>`,
      }[form];
    });
    return `<resultMap id="r${level}" type="map" autoMapping="true">
      ${parts.argument && `<constructor>${parts.argument}</constructor>`}
      <id property="id" column="id"/>${parts.one}${parts.joined}${parts.list}
      ${parts.case && `<discriminator column="num" javaType="int">${parts.case}</discriminator>`}
    </resultMap>`;
  });
  return `${resultMaps.join('')}${selects.join('')}<select id="all" resultMap="r0">select * from node</select>`;
}

/** Relations of the forms `list` and `one` are lazy. The others are eager lists, so that the two kinds lead to each other. */
function lazyMapperOf(maps) {
  const selects = [];
  const resultMaps = maps.map((relations, level) => {
    const mappings = relations.map((relation, index) => {
      const { select, source } = selectOf(`s${level}${index}`, relation, `resultMap="r${relation.target}"`);
      selects.push(select);
      if (relation.form === 'one') return `<association property="one${index}" ${source}/>`;
      return `<collection property="list${index}" ${source} fetchType="${relation.form === 'list' ? 'lazy' : 'eager'}"/>`;
    });
    return `<resultMap id="r${level}" type="LazyNode"><id property="id" column="id"/>${mappings.join('')}</resultMap>`;
  });
  return `${resultMaps.join('')}${selects.join('')}<select id="all" resultMap="r0">select * from node</select>
    <update id="shift">update node set num = num + #{by}</update>`;
}

/** Reads the properties of the first objects that it meets, and gives what each held. Objects go by their positions. */
async function explore(roots, atOnce, between) {
  const positions = new Map();
  const refer = (value) => {
    if (Array.isArray(value)) return value.map(refer);
    if (!value) return value;
    if (!positions.has(value)) positions.set(value, positions.size);
    return `#${positions.get(value)} is ${value.id}`;
  };
  const seen = [refer(roots)];
  const read = (node) =>
    Promise.all(['list0', 'list1', 'one0', 'one1'].map((name) => Promise.resolve(node[name]).catch(String)));
  for (let start = 0; start < Math.min(positions.size, 20); start += 5) {
    const nodes = [...positions.keys()].slice(start, start + 5);
    const values = atOnce ? await Promise.all(nodes.map(read)) : [];
    for (const node of atOnce ? [] : nodes) values.push(await read(node));
    seen.push(values.flat().map((value) => (typeof value === 'string' ? value : refer(value))));
    await between(start);
  }
  return seen;
}

/** A list of all objects, in which each refers to others by position. So sharing and circles are compared too. */
function flatten(root) {
  const positions = new Map([[root, 0]]);
  const refer = (value) => {
    if (typeof value !== 'object' || value === null || value instanceof Date) return value;
    if (!positions.has(value)) positions.set(value, positions.size);
    return `#${positions.get(value)}`;
  };
  const objects = [];
  for (const object of positions.keys())
    objects.push(Object.entries(object).map(([key, value]) => [key, refer(value)]));
  return objects;
}

describeOnEachDatabase('nested selects in bulk and one at a time', (database) => {
  const engine = useEngine(database);
  beforeAll(() => {
    const { word, padded, seen } = TYPES[database.name];
    const rows = fc.sample(fc.tuple(...Object.values(KEYS).map((values) => fc.constantFrom(...values))), {
      seed: 13,
      numRuns: 14,
      unbiased: true,
    });
    return database.query(`
      create table node (id int primary key, num int, big bigint, price decimal(5, 2),
        word ${word}, padded ${padded}, born date, seen ${seen});
      create index by_num on node (num, word);
      insert into node values ${rows.map((row, index) => `(${(index * 5) % 14}, ${row})`)}`);
  });

  test('give the same objects, shared in the same way, or the same error', async () => {
    const totals = { results: 0, bulk: 0, single: 0 };
    const outcomeOf = async (mapper, way, inTransaction) => {
      const { template, configuration, transaction } = engine(mapper);
      if (way === 'single') configuration.addInterceptor(new PassThrough());
      configuration.validate();
      const select = () => template.selectList('m.all');
      let outcome;
      const sent = await sentBy(async () => {
        outcome = await (inTransaction ? transaction(select) : select()).then(flatten, String);
      });
      totals[way] += sent.length;
      return outcome;
    };
    await fc.assert(
      fc.asyncProperty(mapsArbitrary, fc.boolean(), async (maps, inTransaction) => {
        const mapper = mapperOf(maps);
        const expected = await outcomeOf(mapper, 'single', inTransaction);
        if (Array.isArray(expected)) totals.results++;
        expect(await outcomeOf(mapper, 'bulk', inTransaction)).toEqual(expected);
      }),
      { seed: 13, numRuns: 50, endOnFailure: true },
    );
    expect(totals.results).toBeGreaterThan(25);
    if (database.name !== 'sqlite') expect(totals.bulk).toBeLessThan(totals.single / 2);
  }, 60_000);

  test('give the same lazy properties, read in turn or at once, and before or after a write', async () => {
    const totals = { bulk: 0, single: 0 };
    const outcomeOf = async (mapper, way, { inTransaction, atOnce, writes }) => {
      const { template, configuration, transaction } = engine(mapper, { bulkNestedSelects: way === 'bulk' });
      configuration.addMapper(LazyNodes);
      configuration.validate();
      let shift = 0;
      const between = async (start) => {
        if (!writes || start !== 5) return;
        shift = 1;
        await template.update('m.shift', { by: 1 });
      };
      const read = async () => explore(await template.getMapper(LazyNodes).all(), atOnce, between);
      let outcome;
      const sent = await sentBy(async () => {
        outcome = await (inTransaction ? transaction(read) : read());
      });
      if (shift) await template.update('m.shift', { by: -shift });
      totals[way] += sent.length;
      return outcome;
    };
    const manner = fc.record({ inTransaction: fc.boolean(), atOnce: fc.boolean(), writes: fc.boolean() });
    await fc.assert(
      fc.asyncProperty(mapsArbitrary, manner, async (maps, manner) => {
        const ordered = (relation) => ({ ...relation, shape: ORDERED[relation.shape % ORDERED.length] });
        const mapper = lazyMapperOf(manner.writes ? maps.map((relations) => relations.map(ordered)) : maps);
        const expected = await outcomeOf(mapper, 'single', manner);
        expect(await outcomeOf(mapper, 'bulk', manner)).toEqual(expected);
      }),
      { seed: 13, numRuns: 12, endOnFailure: true },
    );
    if (database.name !== 'sqlite') expect(totals.bulk).toBeLessThan(totals.single * 0.75);
  }, 60_000);
});

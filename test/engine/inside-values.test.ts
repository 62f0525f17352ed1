import { Mapper, MapKey, ResultMapError } from 'beanbatis';
import fc from 'fast-check';
import { describeOn, describeOnEachDatabase } from '../support/databases';
import { useEngine } from './support';

const BIG = 2n ** 53n + 1n;

interface Tree {
  id: bigint;
  owner?: string;
  weight?: number;
  children?: Tree[];
  byName?: Record<string, bigint>;
  extra?: unknown;
}

export class Line {
  unitPrice = 0;
  constructor(readonly orderId: bigint) {}
}

describeOnEachDatabase('inside JSON', (database) => {
  const engine = useEngine(database);
  const sql = {
    mysql: { json: 'json', stamp: 'datetime(6)', object: 'json_object', list: 'json_arrayagg' },
    postgresql: { json: 'jsonb', stamp: 'timestamp', object: 'json_build_object', list: 'json_agg' },
    sqlite: { json: 'json', stamp: 'datetime', object: 'json_object', list: 'json_group_array' },
  }[database.name];
  beforeAll(() =>
    database.query(`create table doc (body ${sql.json}, story text);
      create table line (order_id bigint, unit_price int, sent_at ${sql.stamp}, due date, paid boolean);
      insert into line values (${BIG}, 5, '2030-01-02 03:04:05.000006', '2030-01-02', true)`),
  );

  @Mapper('m')
  abstract class Documents {
    abstract plain(): Promise<{ body: Tree; story: Tree }>;
    abstract handled(): Promise<{ body: Tree; story: Tree }>;
    abstract save(tree: Tree): Promise<void>;
  }
  const documents = (cache = '') =>
    engine(`${cache}
      <resultMap id="handled" type="Row">
        <result property="body" column="body" typeHandler="JsonTypeHandler"/>
        <result property="story" column="story" typeHandler="JsonTypeHandler"/>
      </resultMap>
      <select id="plain">select * from doc</select>
      <select id="handled" resultMap="handled">select * from doc</select>
      <update id="save">update doc
        set body = #{tree, typeHandler=JsonTypeHandler}, story = #{tree, typeHandler=JsonTypeHandler}</update>`).template.getMapper(
      Documents,
    );
  const store = (text: string) => database.query(`delete from doc; insert into doc values ('${text}', '${text}')`);

  test('numbers keep their digits at any depth, through a handler and a cache too', async () => {
    await store(`{"id": ${BIG}, "owner": 1.50, "extra": [{"n": 1.50}], "other": 2.0, "byName": {"a": -${BIG}0000},
      "children": [{"id": 1e21, "owner": 0.12345678901234567890123, "weight": 0.1000000000000000055}]}`);
    const tree = {
      id: BIG,
      owner: '1.50',
      extra: [{ n: 1.5 }],
      other: 2,
      byName: { a: -BIG * 10_000n },
      children: [{ id: 10n ** 21n, owner: '0.12345678901234567890123', weight: 0.1 }],
    };
    const mapper = documents('<cache/>');
    for (const method of ['plain', 'plain', 'handled', 'handled']) {
      expect(await mapper[method]()).toEqual({ body: tree, story: tree });
    }
  });

  test.each([
    [`{"weight": ${BIG}}`, /'9007199254740993' is too large for a number/],
    ['{"weight": 1e400}', /too large for a number/],
    ['{"id": 1.00000000000000000001}', /not an exact whole number/],
    [`{"children": [${BIG}]}`, /is not an object/],
  ])('%s does not fit its type', async (text, message) => {
    await store(text);
    await expect(documents().plain()).rejects.toThrow(ResultMapError);
    await expect(documents().handled()).rejects.toThrow(message);
  });

  test('a bigint is written as a number, and one that was written as a string is read', async () => {
    await store(`{"id": "${BIG}"}`);
    const mapper = documents();
    await mapper.save((await mapper.plain()).body);
    expect(await database.query('select story from doc')).toEqual([{ story: `{"id":${BIG}}` }]);
  });

  test('what JSON has no form for is refused', async () => {
    for (const extra of [NaN, new Date(NaN)]) {
      await expect(documents().save({ id: 1n, extra })).rejects.toThrow('has no form in JSON');
    }
  });

  test('any bigint, number or text survives', async () => {
    await store('{}');
    const mapper = documents();
    const weight = fc.double({ noNaN: true, noDefaultInfinity: true }).filter((value) => !Object.is(value, -0));
    const owner = fc.oneof(
      fc.string(),
      fc.bigInt().map((id) => `":${id}`),
    );
    const survives = async (tree: Tree) => {
      await mapper.save(tree);
      expect(await mapper.plain()).toEqual({ body: tree, story: tree });
    };
    await fc.assert(fc.asyncProperty(fc.record({ id: fc.bigInt(), weight, owner }), survives), {
      seed: 11,
      numRuns: 40,
    });
  });

  test('a key named __proto__ sets no prototype', async () => {
    await store(`{"id": ${BIG}, "__proto__": {"owner": "x"}, "extra": {"__proto__": {"admin": true}}}`);
    const { story } = await documents().plain();
    expect([story.owner, (story.extra as { admin?: boolean }).admin]).toEqual([undefined, undefined]);
  });

  describe('keys', () => {
    @Mapper('m')
    abstract class Orders {
      abstract plain(): Promise<{
        items: { orderId: string; unitPrice: number; sentAt: Date; due: Date; paid: boolean }[];
      }>;
      abstract instances(): Promise<{ items: Line[] }>;
      abstract inside(): Promise<{ body: { items: { orderId: bigint }[] } }>;
    }
    const object = `${sql.object}('order_id', order_id, 'UNIT_PRICE', unit_price, 'sent_at', sent_at, 'Due', due, 'paid', paid)`;
    const items = `select ${sql.list}(${object}) as items from line`;
    const xml = `<select id="plain">${items}</select><select id="instances">${items}</select>
      <select id="inside">select ${sql.object}('items', concat((${items}), '')) as body</select>`;
    const inShanghai = useEngine({ url: `${database.url}?serverTimezone=GMT%2B8` });

    test('fill fields as columns do, with dates in the zone of the data source', async () => {
      const orders = inShanghai(xml).template.getMapper(Orders);
      const dates = { sentAt: new Date('2030-01-01T19:04:05Z'), due: new Date('2030-01-01T16:00:00Z') };
      expect(await orders.plain()).toEqual({ items: [{ orderId: `${BIG}`, unitPrice: 5, paid: true, ...dates }] });
      expect((await orders.instances()).items).toStrictEqual([Object.assign(new Line(BIG), { unitPrice: 5 })]);
    });

    test('fill them from JSON that stands in other JSON as a string', async () => {
      expect(await engine(xml).template.getMapper(Orders).inside()).toMatchObject({
        body: { items: [{ orderId: BIG }] },
      });
    });

    test('keep their underscores without mapUnderscoreToCamelCase', async () => {
      const { items } = await engine(xml, { mapUnderscoreToCamelCase: false }).template.getMapper(Orders).plain();
      expect(Object.keys(items[0])).toEqual(['order_id', 'UNIT_PRICE', 'sent_at', 'due', 'paid']);
    });

    test('that are spelled like the field come first', async () => {
      await store('{"ID": 1, "id": 2, "Id": 3}');
      expect((await documents().plain()).story).toEqual({ ID: 1, id: 2n, Id: 3 });
    });
  });

  test('dates and bytes are read as any of the databases writes them', async () => {
    @Mapper('m')
    abstract class Odd {
      abstract one(): Promise<{ story: { at: Date[]; data: Buffer[] } }>;
    }
    const at = ['2030-01-02T03:04:05.5+08:00', '0044-03-15T00:00:00 BC', 'infinity', '0000-00-00 00:00:00', 1000];
    const data = ['\\x00ff', 'base64:type252:AP8=', Buffer.of(0, 255)];
    const { template } = engine(`<select id="one">select story from doc</select>
      <update id="set">update doc set story = #{text}</update>`);
    await store('{}');
    await template.update('m.set', JSON.stringify({ at, data }));
    expect((await template.getMapper(Odd).one()).story).toEqual({
      at: [
        new Date('2030-01-01T19:04:05.5Z'),
        new Date('-000043-03-15T00:00Z'),
        new Date(8.64e15),
        null,
        new Date(1000),
      ],
      data: data.map(() => Buffer.of(0, 255)),
    });
  });
});

const MOMENTS = ['2030-01-02 03:04:05.000001', '2030-01-02 03:04:05.000002'];

describeOnEachDatabase('times that differ by a microsecond', (database) => {
  const engine = useEngine({ url: `${database.url}?serverTimezone=GMT%2B8` });
  beforeAll(() =>
    database.query(`create table reading (at ${database.name === 'mysql' ? 'datetime(6)' : 'timestamp'}, n int);
      insert into reading values ('${MOMENTS[0]}', 1), ('${MOMENTS[1]}', 2)`),
  );
  const ALL = 'select at, n from reading order by n';
  const BY_TIME = '<select id="byTime" resultType="int">select n from reading where at = #{at}</select>';

  test.each(['PREPARED', 'STATEMENT'])('keep it as strings (%s)', async (type) => {
    const { template } = engine(`<cache/><select id="all" resultType="string" statementType="${type}">${ALL}</select>`);
    expect([await template.selectList('m.all'), await template.selectList('m.all')]).toEqual([MOMENTS, MOMENTS]);
  });

  test('are two ids', async () => {
    const { template } = engine(`<cache/>
      <resultMap id="r" type="R">
        <id property="at" column="at"/><collection property="all" ofType="int"><result column="n"/></collection>
      </resultMap>
      <select id="all" resultMap="r">${ALL}</select>`);
    for (const rows of [await template.selectList('m.all'), await template.selectList('m.all')]) {
      expect(rows).toMatchObject([{ all: [1] }, { all: [2] }]);
    }
  });

  test('are two keys of a nested select, and of its cache', async () => {
    const { template } = engine(`<cache/>${BY_TIME}
      <resultMap id="r" type="R">
        <association property="one" column="at" select="byTime"/>
        <association property="other" column="{at=at}" select="byTime"/>
      </resultMap>
      <select id="all" resultMap="r">${ALL}</select>`);
    for (const rows of [await template.selectList('m.all'), await template.selectList('m.all')]) {
      expect(rows).toMatchObject([1, 2].map((n) => ({ one: n, other: n })));
    }
  });

  test('are two keys of a Map', async () => {
    @Mapper('m')
    abstract class Readings {
      @MapKey('at') abstract all: () => Promise<Map<string, { at: Date }>>;
    }
    const byTime = await engine(`<select id="all">${ALL}</select>`).template.getMapper(Readings).all();
    expect([...byTime.keys()]).toEqual(MOMENTS);
  });

  test('find their own rows as Dates, in a batch too, until the program changes them', async () => {
    const { template, batch, transaction } = engine(`${BY_TIME}<select id="all" resultType="date">${ALL}</select>
      <update id="negate">update reading set n = 0 - n where at = #{at}</update>`);
    const [first, second] = await template.selectList<Date>('m.all');
    await transaction(() => batch.update('m.negate', second));
    expect(await template.selectList('m.byTime', second)).toEqual([-2]);
    await template.update('m.negate', second);

    await database.query("insert into reading values ('2030-01-02 03:04:06', 3)");
    first.setTime(first.getTime() + 1000);
    expect(await template.selectList('m.byTime', first)).toEqual([3]);
    await database.query('delete from reading where n = 3');
  });

  (database.name === 'mysql' ? test : () => {})('link result sets', async () => {
    await database.query(`create procedure both_sets() begin ${ALL}; ${ALL}; end`);
    const { template } = engine(`
      <resultMap id="r" type="R">
        <collection property="all" resultSet="second" column="at" foreignColumn="at" ofType="N">
          <result property="n" column="n"/>
        </collection>
      </resultMap>
      <select id="all" resultMap="r" resultSets="first,second" statementType="CALLABLE">{call both_sets()}</select>`);
    expect(await template.selectList('m.all')).toMatchObject([{ all: [{ n: 1 }] }, { all: [{ n: 2 }] }]);
  });
});

describeOn(['mysql'], 'a time that the clocks skip', (database) => {
  const engine = useEngine({ url: `${database.url}?serverTimezone=America/New_York` });

  test('is a string as it is stored', async () => {
    const warning = jest.spyOn(console, 'error').mockImplementation(() => {});
    const { template } = engine(`<select id="one" resultType="string">select timestamp '2024-03-10 02:30:00'</select>`);
    expect(await template.selectOne('m.one').finally(() => warning.mockRestore())).toBe('2024-03-10 02:30:00');
  });
});

import { describeOn } from '../support/databases';
import { useEngine } from './support';

const WORDS = ['a', 'A', 'a ', '', 'NULL', '{x,y}', 'say "hi"', 'back\\slash', "it's", 'é', '$1'];
const PARENTS = 60;

describeOn(['postgresql'], 'quick nested selects as one statement', (database) => {
  const engine = useEngine(database);
  const limited = useEngine({ url: `${database.url}?options=-c%20statement_timeout=60000` });
  const compiling = useEngine({ url: `${database.url}?options=-c%20jit=on%20-c%20jit_above_cost=20` });
  let marks = 0;

  beforeAll(() =>
    database.query(`
      create table parent as select i as id, i + 9007199254740992 as big, md5(i::text)::uuid as uid,
        (array[${WORDS.map((word) => `'${word.replaceAll("'", "''")}'`)}])[1 + i % ${WORDS.length}] || repeat(',', i / ${WORDS.length}) as word,
        nullif(i % 3, 0) as part
        from generate_series(1, ${PARENTS}) i;
      create table child as select p.id * 10 + n as id, p.id as parent_id, big, uid, word, n as part
        from parent p, generate_series(1, 3) n where p.id % 7 > 0 order by n desc, p.id;
      create table skewed as select i as id, least(i, 100) as parent_id from generate_series(1, 50000) i;
      create index on skewed (parent_id);
      analyze parent, child, skewed`),
  );

  /** The server is asked with the second call of `all`, so the third is the first that can be joined. */
  function nested(sql: string, { column = 'id', attributes = '', open = engine } = {}) {
    const mark = `/* mark ${++marks} */`;
    const xml = `
      <resultMap id="parent" type="map"><id property="id" column="id"/>
        <collection property="children" column="${column}" select="children"/></resultMap>
      <select id="all" resultMap="parent">select * from parent order by id</select>
      <select id="children" resultType="map" ${attributes}>${mark} ${sql}</select>
      <select id="joined" resultType="int">select count(*) from pg_prepared_statements
        where strpos(statement, #{mark}) > 0 and strpos(statement, 'beanbatis_' || 'keys') > 0</select>`;
    const { template, transaction } = open(xml);
    const all = () => template.selectList('m.all');
    return {
      all,
      transaction,
      alone: () => open(xml, { bulkNestedSelects: false }).template.selectList('m.all'),
      wasJoined: async () => (await template.selectOne<number>('m.joined', mark))! > 0,
    };
  }

  /** A busy machine may make a select seem slow, and then it is judged again ten seconds later. */
  async function untilJoined(select: ReturnType<typeof nested>) {
    while (!(await select.wasJoined())) await select.all();
    return select;
  }

  test.each([
    ['id', 'select * from child where parent_id = #{id}'],
    ['id', 'select * from child where parent_id = #{id} order by part limit 2;'],
    ['id', "select count(*) as n, '$1;' as text from child where parent_id = #{id} -- a comment"],
    ['id', 'select id, row_number() over (order by id desc) as place from child where parent_id = #{id}'],
    ['id', 'with own as (select id from child where parent_id = #{id}) select id from own union all select -#{id}'],
    ['id', 'select r.id, (select s.word from parent s where s.id = #{id}) from child r where r.parent_id = #{id}'],
    ['id', 'select id from child order by id limit #{id}'],
    ['big', 'select id, big from child where big = #{big} order by id'],
    ['uid', 'select id, uid from child where uid = #{uid} order by id'],
    ['word', 'select id, word from child where word = #{word} order by id'],
    ['{a=id,b=word}', 'select id from child where parent_id = #{a} or word = #{b} order by id'],
  ])('by %s, %s gives what it gives alone', async (column, sql) => {
    const { all, alone, transaction } = await untilJoined(nested(sql, { column }));
    const expected = await alone();
    expect(await all()).toEqual(expected);
    expect(await transaction(all)).toEqual(expected);
  });

  test.each([
    ['that the server refuses as a subquery', 'select max(#{id}) as top from child', {}],
    ['whose column would get another name', 'select #{id}', {}],
    ['with a key of another type', 'select #{part} + 0.5 as x', { column: '{id=id,part=part}' }],
  ])('one %s keeps its results and its transaction', async (_, sql, options) => {
    const { all, alone, transaction } = nested(sql, options);
    const expected = await alone();
    await transaction(async () => {
      for (let call = 0; call < 4; call++) expect(await all()).toEqual(expected);
    });
  });

  test.each([
    ['a timeout', 'select id from child where parent_id = #{id}', { attributes: 'timeout="9"' }],
    ['a statement_timeout', 'select id from child where parent_id = #{id}', { open: limited }],
    ['a hash table', 'select distinct word from child where parent_id >= #{id} limit 1', {}],
    ['a plan that would be compiled', 'select id from child where parent_id = #{id}', { open: compiling }],
    ['a plan for each key', 'select id from skewed where parent_id = #{id}', {}],
  ])('one with %s is not joined', async (_, sql, options) => {
    const { all, wasJoined } = nested(sql, options);
    for (let call = 0; call < 4; call++) expect(await all()).toHaveLength(PARENTS);
    expect(await wasJoined()).toBe(false);
  });

  test('a key that begins to fail gives its own error', async () => {
    await database.query('create table divisor as select id, 1 as n from parent; analyze divisor');
    const { all, alone } = await untilJoined(nested('select 6 / n as share from divisor where id = #{id}'));
    await database.query('update divisor set n = 0 where id = 30');
    const error = await all().catch((failure) => failure);
    expect(error.message).toMatch(/m\.children.*division by zero/s);
    await expect(alone()).rejects.toThrow(error.message);
  });

  test.each([false, true])('a changed table shows at once (in a transaction: %s)', async (inTransaction) => {
    const table = `changing_${inTransaction}`;
    await database.query(`create table ${table} as select id from parent; analyze ${table}`);
    const { all, transaction } = await untilJoined(nested(`select * from ${table} where id = #{id}`));
    await database.query(`alter table ${table} add note text default 'new'`);
    const [first] = await (inTransaction ? transaction(all) : all());
    expect(first).toMatchObject({ id: 1, children: [{ id: 1, note: 'new' }] });
  });
});

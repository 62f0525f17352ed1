import { describeOn, describeOnEachDatabase } from '../support/databases';
import { loggedBy, sentBy, useEngine } from './support';

const each = (separator: string, body: string) =>
  `<foreach collection="list" item="it" separator="${separator}">${body}</foreach>`;
const VALUES = `values ${each(',', '(#{it.name})')}`;
const UNION_ALL = each('union all', 'select #{it.name} as name');
const plants = () => ['yew', 'ash', 'oak'].map((name) => ({ name }));

function usePlants(database) {
  const engine = useEngine(database);
  beforeEach(async () => {
    await database.query('drop table if exists plant');
    await database.query(
      `create table plant (id ${database.serial}, name varchar(20) unique, bed_no int default 700, soil varchar(9) default 'loam')`,
    );
  });
  const open = (attributes: string, sql: string) =>
    engine(`<insert id="add" useGeneratedKeys="true" ${attributes}>${sql}</insert>`);
  /** Gives the warnings. */
  async function add(attributes: string, sql: string, parameter: unknown) {
    const records = await loggedBy(() => open(attributes, sql).template.insert('m.add', parameter));
    return records.map(({ message }) => message);
  }
  async function idsByName(table = 'plant', key = 'id') {
    const rows = await database.query(`select ${key} as id, name from ${table}`);
    return plants().map(({ name }) => ({ name, id: Number(rows.find((row) => row.name === name).id) }));
  }
  return { open, add, idsByName };
}

describeOnEachDatabase('generated keys', (database) => {
  const { open, add, idsByName } = usePlants(database);
  const ONE = 'insert into plant (name) values (#{name})';

  test.each([
    ['keyProperty="id,bedNo"', { id: 1, bedNo: 700 }],
    ['keyProperty="soil,id,bedNo"', { id: 1, bedNo: 700, soil: 'loam' }],
    ['keyProperty="soil,plantId"', { plantId: 1, soil: 'loam' }],
    ['keyProperty="bedNo,soil"', { bedNo: 700, soil: 'loam' }],
    ['keyProperty="bed" keyColumn="bed_no"', { bed: 700 }],
  ])('%s gives each property the value of its column', async (attributes, expected) => {
    const plant = { name: 'yew' };
    expect(await add(attributes, ONE, plant)).toEqual([]);
    expect(plant).toEqual({ name: 'yew', ...expected });
  });

  test('a list of key columns is paired with the properties, except on MySQL, which says so', async () => {
    const plant = { name: 'yew' };
    const warnings = await add('keyProperty="bed,key" keyColumn="BED_NO,id"', ONE, plant);
    const onMysql = [{ name: 'yew' }, [expect.stringContaining('Leave keyColumn out')]];
    expect([plant, warnings]).toEqual(database.name === 'mysql' ? onMysql : [{ name: 'yew', key: 1, bed: 700 }, []]);
  });

  test('a generated column is found by its name', async () => {
    const kind = database.name === 'postgresql' ? 'stored' : 'virtual';
    await database.query(`alter table plant add column row_no int generated always as (bed_no + 1) ${kind}`);
    const plant = { name: 'yew' };
    await add('keyProperty="id,rowNo"', ONE, plant);
    expect(plant).toEqual({ name: 'yew', id: 1, rowNo: 701 });
  });

  test('properties that cannot be matched to columns are left unset, with a warning', async () => {
    const plant = { name: 'yew' };
    expect(await add('keyProperty="first,second"', ONE, plant)).toEqual([expect.stringContaining('did not set')]);
    expect(plant).toEqual({ name: 'yew' });
  });

  test('several properties are set on each object of a list', async () => {
    const list = plants();
    await add('keyProperty="id,soil"', `insert into plant (name) ${VALUES}`, list);
    expect(list).toEqual((await idsByName()).map((plant) => ({ ...plant, soil: 'loam' })));
  });

  test('several properties are set on each object of a batch', async () => {
    const list = plants();
    const { batch, transaction } = open('keyProperty="bedNo,id"', ONE);
    const sent = await sentBy(() => transaction(() => Promise.all(list.map((plant) => batch.insert('m.add', plant)))));
    expect(sent).toHaveLength(1);
    expect(list).toEqual((await idsByName()).map((plant) => ({ ...plant, bedNo: 700 })));
  });

  test.each([
    UNION_ALL,
    `select name from (${UNION_ALL}) listed`,
    `with listed as (${UNION_ALL}) select name from listed`,
    `values ${each(',', '((select #{it.name}))')}`,
  ])('rows that keep their order keep their keys: %s', async (rows) => {
    const list = plants();
    expect(await add('keyProperty="id"', `insert into plant (name) ${rows}`, list)).toEqual([]);
    expect(list).toEqual(await idsByName());
  });

  const REARRANGED = [
    each('union', 'select #{it.name}'),
    `${UNION_ALL} order by 1`,
    `${UNION_ALL} except select 'elm'`,
    `select distinct name from (${UNION_ALL}) listed`,
    `select name from (${UNION_ALL}) listed group by name`,
    `select name from (${UNION_ALL} order by 1 limit 9) listed`,
    `select name from (${UNION_ALL}) listed where name not in (select name from plant)`,
    `select a.name from (${UNION_ALL}) a join (${UNION_ALL}) b on a.name = b.name`,
    `select a.name from (${UNION_ALL}) a, (select 1) b`,
    `select min(name) over (partition by name) from (${UNION_ALL}) listed`,
    `with listed as (${UNION_ALL} order by 1) select name from listed`,
  ];
  test.each(REARRANGED)('no key is guessed for %s', async (rows) => {
    const list = plants();
    const warnings = await add('keyProperty="id"', `insert into plant (name) ${rows}`, list);
    expect(warnings).toEqual([expect.stringContaining('could go to the wrong object')]);
    expect(list).toEqual(plants());
  });

  test('nor is one in a batch', async () => {
    const list = plants();
    const { batch, transaction } = open('keyProperty="id"', `insert into plant (name) ${REARRANGED[0]}`);
    expect(await loggedBy(() => transaction(() => batch.insert('m.add', list)))).toHaveLength(1);
    expect(list).toEqual(plants());
  });

  test('a select of one row gives its key, whatever its clauses', async () => {
    const plant = { name: 'yew' };
    await add('keyProperty="id"', 'insert into plant (name) select distinct #{name} order by 1', plant);
    expect(plant).toEqual({ name: 'yew', id: 1 });
  });
});

describeOn(['postgresql', 'sqlite'], 'keys from RETURNING', (database) => {
  const { add, idsByName } = usePlants(database);

  test('an upsert gives the key of each row, old or new', async () => {
    await database.query("insert into plant (name) values ('oak')");
    const list = plants();
    const rows = `select name from (${UNION_ALL}) listed where true`;
    await add('keyProperty="id"', `insert into plant (name) ${rows} on conflict (name) do update set bed_no = 1`, list);
    expect(list).toEqual(await idsByName());
  });

  test.each([
    `insert into plant (name) ${VALUES} on conflict do nothing`,
    `update plant set bed_no = 1 where name in (${each(',', '#{it.name}')}) or name = 'elm'`,
  ])('no key is guessed for %s', async (sql) => {
    await database.query("insert into plant (name) values ('ash'), ('elm'), ('yew')");
    const list = plants();
    expect(await add('keyProperty="id"', sql, list)).toHaveLength(1);
    expect(list).toEqual(plants());
  });
});

describeOn(['mysql'], 'keys on MySQL', (database) => {
  const { add, idsByName } = usePlants(database);

  test('a keyColumn that the table lacks stands for the auto-increment column', async () => {
    const plant = { name: 'yew' };
    await add('keyProperty="id" keyColumn="plant_key"', 'insert into plant (name) values (#{name})', plant);
    expect(plant).toEqual({ name: 'yew', id: 1 });
  });

  test('an upsert gives the column of the row that it changed', async () => {
    await database.query("insert into plant (name, bed_no) values ('ash', 4), ('yew', 5)");
    const plant = { name: 'yew' };
    const sql = 'insert into plant (name) values (#{name}) on duplicate key update id = last_insert_id(id), bed_no = 6';
    await add('keyProperty="bed" keyColumn="bed_no"', sql, plant);
    expect(plant).toEqual({ name: 'yew', bed: 6 });
  });

  test('an update tells no column, and says so', async () => {
    await database.query("insert into plant (name) values ('yew')");
    const plant = {};
    const warnings = await add('keyProperty="bed" keyColumn="bed_no"', 'update plant set bed_no = 1', plant);
    expect([plant, warnings]).toEqual([{}, [expect.stringContaining('<selectKey>')]]);
  });

  test('a column that cannot be read back is warned of, unless the object has its value', async () => {
    await database.query("create table seed (code varchar(9) default 'new', name varchar(9))");
    const attributes = 'keyProperty="code" keyColumn="code"';
    const sql = 'insert into seed (name) values (#{name})';
    expect(await add(attributes, sql, { name: 'yew' })).toEqual([expect.stringContaining('<selectKey>')]);
    expect(await add(attributes, 'insert into seed values (#{code}, #{name})', { name: 'ash', code: 'a' })).toEqual([]);
  });

  test('a view gives the key of its table', async () => {
    await database.query('create view bedded as select bed_no, name, id from plant');
    const list = plants();
    await add('keyProperty="id,bedNo"', `insert into bedded (name) ${VALUES}`, list);
    expect(list).toEqual((await idsByName()).map((plant) => ({ ...plant, bedNo: 700 })));
  });

  test('an invisible column does not count in the position of the key', async () => {
    await database.query(`create table tree (note int invisible, id ${database.serial}, height int, name varchar(9))`);
    const list = plants();
    await add('keyProperty="id"', `insert into tree values ${each(',', '(null, 50, #{it.name})')}`, list);
    expect(list).toEqual(await idsByName('tree'));
  });

  test('an invisible key is generated for every row', async () => {
    await database.query(
      'create table shrub (my_row_id bigint unsigned auto_increment invisible primary key, height int, name varchar(9))',
    );
    const list = plants();
    await add('keyProperty="id"', `insert into shrub values ${each(',', '(50, #{it.name})')}`, list);
    expect(list).toEqual(await idsByName('shrub', 'my_row_id'));
  });
});

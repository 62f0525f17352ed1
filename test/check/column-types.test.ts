import { describeOnEachDatabase } from '../support/databases';
import { application, check } from './project';

const TYPES = `import { BaseMapper, Table } from 'beanbatis';
  export class Tag { constructor(readonly id: number, readonly note: string) {} }
  export interface Line { id: number; sku: string; remark: string }
  export interface Lined { id: number; lines: Line[] }
  export interface Stored { id: number; note: string; total: boolean; placed: Date }
  @Table('orders') export abstract class StoredMapper extends BaseMapper<Stored> {}`;

const MAPS = `<resultMap id="lined" type="Lined"><id property="id" column="id"/>
    <collection property="lines" columnPrefix="l_">
      <id property="id" column="id"/><result property="sku" column="sku"/><result property="remark" column="remark"/>
    </collection></resultMap>
  <resultMap id="guarded" type="Lined"><id property="id" column="id"/>
    <collection property="lines" columnPrefix="l_" notNullColumn="remark" autoMapping="true"><id property="id" column="id"/></collection>
  </resultMap>
  <resultMap id="selected" type="Lined"><id property="id" column="id"/><collection property="lines" column="id" select="linesOf"/></resultMap>
  <select id="linesOf">select id, sku, remark from line where order_id = #{id}</select>
  <resultMap id="tag" type="Tag"><constructor><idArg column="id"/><arg column="note"/></constructor></resultMap>
  <resultMap id="handled"><result property="note" column="note" typeHandler="JsonTypeHandler"/></resultMap>`;

const JOINED = 'select o.id, l.id l_id, sku l_sku, remark l_remark from orders o left join line l on l.order_id = o.id';

/** A return type, the SQL, what is found, and a result map. */
type Case = [returns: string, sql: string, found: string[], map?: string];

describeOnEachDatabase('declared fields against their columns', (database) => {
  const on = (dialects: string, ...found: string[]) =>
    dialects.split(' ').some((name) => database.url.includes(name)) ? found : [];

  beforeAll(async () => {
    await database.query(`create table orders (id ${database.serial}, code varchar(20) not null, note varchar(20),
        total bigint not null, price decimal(8, 2) not null, flag smallint not null, paid boolean not null,
        yn char(1) not null, placed date not null, line_id int);
      create table line (id ${database.serial}, order_id int not null, sku varchar(10) not null, remark varchar(20), note varchar(20));
      create view noted as select id, note from orders where note is not null`);
    const [hasOwnType] = on('postgres', 'yes');
    if (hasOwnType) await database.query("create type mood as enum ('up', 'down')");
    const mood = hasOwnType ? 'mood' : (on('mysql', "enum('up', 'down')")[0] ?? 'text');
    await database.query(`create table moods (mood ${mood} not null, one bit(1) not null)`);
  });

  /** Checks all cases in one run, and gives what was found for the statements that are not among them. */
  function expectFindings(cases: Case[]): string[] {
    const statements = cases.map(
      ([, sql, , map], at) => `<select id="s${at}"${map ? ` resultMap="${map}"` : ''}>${sql}</select>`,
    );
    const members = cases.map(([returns], at) => `abstract s${at}(text?: string): Promise<${returns}>;`);
    const found = check(
      application([MAPS, ...statements].join('\n'), members.join('\n'), TYPES),
      '--database',
      database.url,
    );
    const lines = found.map(({ rule, message }) => ({
      owner: message.split(' ')[0]!,
      text: `${rule} ${/fills (its result|[\w.]+)/.exec(message)?.[1] ?? message}`,
    }));
    const textsOf = (at: number) => lines.filter(({ owner }) => owner === `OrderMapper.s${at}`).map(({ text }) => text);
    expect(cases.map(([returns, sql], at) => [returns, sql, textsOf(at)])).toEqual(
      cases.map((each) => each.slice(0, 3)),
    );
    return lines
      .filter(({ owner }) => !/\.s\d+$/.test(owner))
      .map(({ owner, text }) => `${owner.split('.')[0]} ${text}`);
  }

  test('a type that the run time cannot convert to, or that loses the value, is found', () => {
    const wrong = (field: string) => [`column-type ${field}`];
    const others = expectFindings([
      ['{ total: boolean }', 'select total from orders', wrong('total')],
      ['{ price: boolean }', 'select price from orders', wrong('price')],
      ['{ price: bigint }', 'select price from orders', wrong('price')],
      ['{ code: number }', 'select code from orders', wrong('code')],
      ['{ code: boolean }', 'select code from orders', wrong('code')],
      ['{ placed: number }', 'select placed from orders', wrong('placed')],
      ['{ total: string[] }', 'select total from orders', wrong('total')],
      ["{ flag: 'a' | 'b' }", 'select flag from orders', wrong('flag')],
      ['number[]', 'select code from orders', wrong('its result')],
      ['{ code: Date }', 'select code from orders', on('mysql postgres', ...wrong('code'))],
      ['number | null', 'select max(placed) from orders', on('mysql postgres', ...wrong('its result'))],
      ["{ mood: 'up' }", 'select mood from moods', on('mysql postgres', ...wrong('mood'))],
      ["{ mood: 'up' | 'down' }", 'select mood from moods', []],
      [
        '{ flag: boolean; paid: boolean; yn: boolean; total: number; price: number; placed: Date; code: string[] }',
        'select * from orders',
        [],
      ],
      [
        '{ flag: 2 | 3; paid: 0 | 1; total: string; price: string; placed: string; code: Buffer; yn: unknown }',
        'select * from orders',
        [],
      ],
      ['{ one: Buffer }', 'select one from moods', []],
      ['{ total: Buffer }', 'select ${text} as total from orders', [expect.stringContaining('text-substitution')]],
      ['boolean', 'select count(*) from orders', []],
      ['number', 'select substr(code, 1, 2) from orders', []],
      ['{ note: number }', 'select note from orders', [], 'handled'],
    ]);
    expect(others).toEqual(['StoredMapper nullable-column Stored.note', 'StoredMapper column-type Stored.total']);
  });

  test('a column that can be NULL is found, unless the select may keep NULL out', () => {
    const note = ['nullable-column note'];
    const row = '{ note: string }[]';
    const leftJoin = 'from orders o left join line l on l.id = o.line_id';
    const others = expectFindings([
      [row, 'select note from orders', note],
      [row, 'select * from orders where id = 1 order by note', note],
      [row, 'select note from orders where note is null', note],
      [row, 'select note from orders <if test="text != null">where note = #{text}</if>', note],
      [row, "select o.note from orders o join line l on l.order_id = o.id where l.note = 'x'", note],
      ['{ line_id: number }[]', `select line_id ${leftJoin}`, ['nullable-column line_id']],
      ['string', 'select note from orders', ['nullable-column its result']],
      ['string[]', 'select note from orders', ['nullable-column its result']],
      ['Tag[]', 'select id, note from orders', ['nullable-column Tag.note'], 'tag'],
      ['Lined[]', JOINED, ['nullable-column Line.remark'], 'lined'],
      ['{ sku: string }[]', `select sku ${leftJoin}`, on('mysql', 'nullable-column sku')],
      ['{ sku: string }[]', `select sku ${leftJoin} where l.order_id > 0`, []],
      ['{ line_id: number }[]', `select line_id ${leftJoin} where sku = 'x'`, []],
      ['{ line_id: number }[]', 'select line_id from orders o join line l on l.id = o.line_id', []],
      ['Lined[]', JOINED, [], 'guarded'],
      ['Lined[]', 'select id from orders', [], 'selected'],
      ['{ note: string | null; line_id?: number }[]', 'select * from orders', []],
      ['string | null', 'select note from orders', []],
      ['(string | null)[]', 'select note from orders', []],
      [row, 'select note from orders where note is not null', []],
      [row, 'select note from orders where not (id = 1 or note is null)', []],
      [row, 'select note from orders o where o.note like #{text}', []],
      [row, 'select m as note from (select n m from (select note as n from orders) a where n is not null) b', []],
      [row, 'select note from noted', []],
      [row, "select coalesce(note, '') as note from orders", []],
      ['{ id: number; n: number }[]', 'select o.id, count(*) as n from orders o group by o.id', []],
    ]);
    expect(others).toContain('OrderMapper nullable-column Line.remark');
  });
});

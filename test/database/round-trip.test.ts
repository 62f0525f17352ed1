import { Mapper } from 'beanbatis';
import { useEngine } from '../engine/support';
import { describeOnEachDatabase } from '../support/databases';
import { type ColumnType, ReadOnly, Unwritable } from './column-types/column-type';
import { MYSQL } from './column-types/mysql';
import { POSTGRESQL, POSTGRESQL_TYPES } from './column-types/postgresql';
import { SQLITE } from './column-types/sqlite';

abstract class Trips<T> {
  abstract read(ids: number[]): Promise<{ id: number; v: T }[]>;
  abstract write(rows: { id: number; v: T }[]): Promise<void>;
  abstract find(rows: { id: number; v: T }[]): Promise<number[]>;
}

@Mapper('m')
abstract class Undeclared extends Trips<unknown> {}
@Mapper('m')
abstract class AsNumber extends Trips<number> {}
@Mapper('m')
abstract class AsBigint extends Trips<bigint> {}
@Mapper('m')
abstract class AsString extends Trips<string> {}
@Mapper('m')
abstract class AsBoolean extends Trips<boolean> {}
@Mapper('m')
abstract class AsDate extends Trips<Date> {}
@Mapper('m')
abstract class AsBuffer extends Trips<Buffer> {}
@Mapper('m')
abstract class AsLetter extends Trips<'a' | 'b'> {}
@Mapper('m')
abstract class AsBigints extends Trips<bigint[]> {}
@Mapper('m')
abstract class AsStrings extends Trips<string[]> {}
@Mapper('m')
abstract class AsDates extends Trips<Date[]> {}

const DECLARATIONS = {
  undeclared: Undeclared,
  number: AsNumber,
  bigint: AsBigint,
  string: AsString,
  boolean: AsBoolean,
  date: AsDate,
  buffer: AsBuffer,
  letter: AsLetter,
  bigints: AsBigints,
  strings: AsStrings,
  dates: AsDates,
};

const DATABASES = {
  mysql: { types: MYSQL, setUp: "set sql_mode = '', time_zone = '+00:00'", exactly: 'cast(v as binary)' },
  postgresql: { types: POSTGRESQL, setUp: POSTGRESQL_TYPES, exactly: 'v::text' },
  sqlite: { types: SQLITE, setUp: 'pragma synchronous = off', exactly: 'quote(v)' },
};

/** Copies go to the same table, with negative ids. */
function statements(table: string, { read = 'v', write = '?', where = 'v = ?', options = '' }: ColumnType) {
  const bound = (sql: string) => sql.replace('?', `#{row.v${options}}`);
  return `<cache/>
    <select id="read">select id, ${read} as v from ${table} where id in (#{ids}) order by id</select>
    <insert id="write">insert into ${table} (id, v) values
      <foreach collection="rows" item="row" separator=",">(0 - #{row.id}, ${bound(write)})</foreach></insert>
    <select id="find">select id from ${table} where
      <foreach collection="rows" item="row" separator=" or ">id = #{row.id} and ${bound(where)}</foreach> order by id</select>`;
}

describeOnEachDatabase('a value is read, written back and found', (database) => {
  const engine = useEngine(database);
  const { types, setUp, exactly } = DATABASES[database.name];
  beforeAll(() => database.query(setUp));

  async function travel(table: string, column: ColumnType, declaration: string) {
    const mapper = engine(statements(table, column)).template.getMapper(DECLARATIONS[declaration]) as Trips<unknown>;
    const cases = column.as[declaration].map((v, at) => ({ id: at + 1, v }));
    expect(cases).toHaveLength(column.stored.length);
    for (const { id, v } of cases) if (v instanceof RegExp) await expect(mapper.read([id])).rejects.toThrow(v);

    const readable = cases.filter(({ v }) => !(v instanceof RegExp));
    const expected = readable.map(({ id, v }) => ({ declaration, id, v: v instanceof ReadOnly ? v.value : v }));
    const read = () => mapper.read(readable.map(({ id }) => id));
    const [fresh, cached] = [await read(), await read()];
    for (const rows of [fresh, cached]) expect(rows.map((row) => ({ declaration, ...row }))).toEqual(expected);

    for (const [at, { v }] of readable.entries()) {
      if (v instanceof Unwritable) await expect(mapper.write([fresh[at]])).rejects.toThrow(v.error);
    }
    const travelling = (rows: typeof fresh) => rows.filter((_, at) => !(readable[at].v instanceof ReadOnly));
    const ids = travelling(fresh).map(({ id }) => id);
    if (ids.length === 0) return;
    expect([declaration, await mapper.find(travelling(cached))]).toEqual([declaration, ids]);

    await mapper.write(travelling(fresh));
    const rows = await database.query(`select id, ${column.same ?? exactly} as v from ${table}`);
    const stored = (id: number) => [declaration, rows.find((row) => row.id === id).v];
    expect(ids.map((id) => stored(-id))).toEqual(ids.map(stored));
    await database.query(`delete from ${table} where id < 0`);
  }

  test.each(types.map(([type, column], at) => [type, column.stored[0], column, `t${at}`] as const))(
    'in a column of type %s, such as %s',
    async (type, _, column, table) => {
      const rows = column.stored.map((literal, at) => `(${at + 1}, ${literal})`);
      await database.query(`create table ${table} (id int, v ${type}); insert into ${table} values ${rows}`);
      for (const declaration of Object.keys(column.as)) await travel(table, column, declaration);
    },
  );
});

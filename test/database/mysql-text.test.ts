import { inspect } from 'node:util';
import { BadSqlGrammarError, DataAccessError, DuplicateKeyError } from 'beanbatis';
import fc from 'fast-check';
import { type Client, collect, failureOf, useClients } from '../support/client';
import { describeOn } from '../support/databases';

const PIECES = ["'", '"', '\\', '`', '?', '\0', '\n', '\r', '\x1a', '%', '_', '-- ', '#', '/*', '*/', ';', ' or 1 '];
const BEYOND_ASCII = ['é', '¥', '₩', '縗', '名', '表', '😀', 'ʼ', '\u00a0'];
const texts = fc.string({ unit: fc.constantFrom(...PIECES, ...BEYOND_ASCII, 'a', 'n', '0'), maxLength: 8 });
const hexOf = (text: string) => Buffer.from(text).toString('hex').toUpperCase();

async function statusOf(client: Client, name: string) {
  const [row] = await client.select(`show session status like '${name}'`, {}, 'statementType="STATEMENT"');
  return Number(row.Value);
}

/** The server gets exactly the text, and the parameter after it is still one. */
function expectExactQuoting(client: Client, numRuns: number) {
  const sql = "select hex(convert('(' #{a}#{b}')' using utf8mb4)) as found, #{n} as n";
  const property = fc.asyncProperty(texts, texts, async (a, b) => {
    expect(await client.select(sql, { a, b, n: 7 })).toEqual([{ found: hexOf(`(${a}${b})`), n: 7 }]);
  });
  return fc.assert(property, { seed: 12, numRuns });
}

describeOn(['mysql'], 'statements that the server will not prepare', (database) => {
  const open = useClients({ url: database.url, pool: { max: 1 } });
  beforeAll(() =>
    database.query(`create table city (id int auto_increment primary key, name varchar(20) unique);
      insert into city (name) values ('Oslo'), ('Rome'), ('Zone 51'), ('L''Aquila');
      create table log_7 (n int); insert into log_7 values (3)`),
  );

  test.each([
    ['select name from city where name like "%"#{x}"%"', 'sl', 'Oslo'],
    ["select name from city where name like '%'#{x}'%'", "'", "L'Aquila"],
    ['select name from city where name like "%"#{x}"%" limit 1', 51, 'Zone 51'],
    ['select group_concat(name order by id separator #{x}) from city where id in (1, 2)', "\\'", "Oslo\\'Rome"],
    ['select cast(name as char(#{x})) from city where id = 1', 2, 'Os'],
    ['select date #{x}', '2030-01-02', '2030-01-02'],
    ['select timestamp #{x}', new Date(1_000_007), new Date(1_000_007)],
    ['show tables like #{x}', 'ci%', 'city'],
    ['select n from log_#{x}', 7, 3],
    ['select N#{x}', 'é', 'é'],
    ['select b#{x} + 0', 101, 5],
    ['select hex(x#{x})', '0aff', '0AFF'],
    ['select 5--#{x} from city where 1=#{x}and id = 1', 1, 6],
    ['execute immediate #{x}', "select 'a'", 'a'],
  ])('%s runs', async (sql, x, expected) => {
    expect(await open().value(sql, { x })).toEqual(expected);
  });

  test('an expression with a parameter can be grouped by', async () => {
    const client = open({ url: `${database.url}?sessionVariables=sql_mode=ONLY_FULL_GROUP_BY` });
    const sql = 'select left(name, #{n}) as a, count(*) as b from city where id = 1 group by left(name, #{n})';
    expect(await client.select(sql, { n: 2 })).toEqual([{ a: 'Os', b: 1 }]);
  });

  test("parameters can be a subquery's columns without aliases", async () => {
    const client = open();
    expect(await client.select('select * from (select #{x}, #{y}) t', { x: 'a', y: 'b' })).toEqual([
      { a: 'a', b: 'b' },
    ]);
    const twice = client.select('select * from (select #{x} as a, #{y} as a) t', { x: 1, y: 2 });
    await expect(twice).rejects.toThrow("Duplicate column name 'a'");
  });

  test('a view can be made with a parameter', async () => {
    await open().update('create view named as select #{name} as name', { name: "it's" });
    expect(await database.query('select * from named')).toEqual([{ name: "it's" }]);
  });

  test('the refusal is remembered, and other statements are still prepared', async () => {
    const client = open();
    const before = await statusOf(client, 'Com_stmt_prepare');
    for (const x of ['a', 'b', 'c']) await client.select('select "%"#{x} as a', { x });
    expect(await statusOf(client, 'Com_stmt_prepare')).toBe(before + 1);
    expect(await client.select('select #{x}', { x: 'a' })).toEqual([{ '?': 'a' }]);
  });

  test('a write runs once, and gives its count and its keys', async () => {
    const client = open();
    const cities = [{ name: 'A' }, { name: 'B' }];
    const sql = `insert into city (name) values
      <foreach collection="list" item="it" separator=",">("New "#{it.name})</foreach>`;
    expect(await client.insert(sql, cities, 'useGeneratedKeys="true" keyProperty="id"')).toBe(2);
    expect(await database.query("select id, right(name, 1) as name from city where name like 'New%'")).toEqual(cities);
    await expect(client.insert(sql, cities)).rejects.toThrow(DuplicateKeyError);
    expect(await client.update('delete from city where name like #{x}"%"', { x: 'New' })).toBe(2);
  });

  test('a statement that fails as it runs is not sent again, whatever its error', async () => {
    await database.query(`create table trace (n int) engine = MyISAM;
      create procedure fails (code int) begin
        insert into trace values (code); signal sqlstate 'HY000' set mysql_errno = code;
      end`);
    const codes = [1055, 1064, 1295, 1461, 1615];
    const client = open();
    for (const code of codes) await expect(client.update('call fails(#{code})', code)).rejects.toThrow(DataAccessError);
    expect(await database.query('select n from trace')).toEqual(codes.map((n) => ({ n })));
  });

  test('a cursor streams, and can be left early', async () => {
    const client = open();
    const sql = 'select seq from seq_1_to_3000 where seq like "%"#{x}';
    expect(await collect(client.cursor(sql, '00', 'fetchSize="7"'))).toHaveLength(30);
    for await (const row of client.cursor(sql, '1', 'fetchSize="2"')) {
      expect(row).toEqual({ seq: 1 });
      break;
    }
    expect(await client.value('select 1')).toBe(1);
  });

  test('a procedure gives its rows and its OUT parameters', async () => {
    await database.query(`create procedure greet (in name text, out size int, inout note text)
      begin select name as seen; set size = length(name), note = concat(note, '!'); end`);
    const call =
      '{call greet("Dr "#{name}, #{size, mode=OUT, jdbcType=INTEGER}, #{note, mode=INOUT, jdbcType=VARCHAR})}';
    const parameter = { name: 'No', note: "it's" };
    expect(await open().select(call, parameter, 'statementType="CALLABLE"')).toEqual([{ seen: 'Dr No' }]);
    expect(parameter).toEqual({ name: 'No', size: 5, note: "it's!" });
  });

  test('a real syntax error is shown where it is, and without the values', async () => {
    const client = open();
    const plain = await failureOf(client.select('select id from city were name = #{x}', 'secret'));
    expect(plain).toBeInstanceOf(BadSqlGrammarError);
    expect(plain.message).toContain("near 'name = ?'");
    const later = await failureOf(client.select('select id from city where name like "%"#{x}"%" oder by 1', 'secret'));
    expect(later.message).toContain("near 'oder by 1'");
    expect(inspect([plain, later], { depth: 5 })).not.toContain('secret');
  });

  test('each kind of value gives what it gives when it is bound', async () => {
    const client = open({ url: `${database.url}?serverTimezone=GMT%2B8` });
    const values = fc.oneof(
      texts,
      fc.constantFrom(null, true, false, 2 ** 53 + 2, 0.1, 1e21, -1e-7),
      fc.maxSafeInteger(),
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.bigInt({ min: -(2n ** 66n), max: 2n ** 66n }),
      fc.date({ min: new Date('0001-01-02'), max: new Date('9999-12-30'), noInvalidDate: true }),
      fc.uint8Array().map((bytes) => Buffer.from(bytes)),
    );
    const select = 'select #{x} as same, concat(#{x}) as spelled';
    const property = fc.asyncProperty(values, async (x) => {
      const asText = await client.select(`${select} from dual where 'a'#{a} = 'aa'`, { x, a: 'a' });
      expect(asText).toEqual(await client.select(select, { x }));
    });
    await fc.assert(property, { seed: 12, numRuns: 300 });
  });

  describe('quoting', () => {
    const MODES = [
      '',
      'NO_BACKSLASH_ESCAPES',
      'ANSI_QUOTES',
      'ANSI,NO_BACKSLASH_ESCAPES',
      'ORACLE',
      'MSSQL',
      'EMPTY_STRING_IS_NULL',
    ];

    test.each(MODES)("is exact under sql_mode = '%s'", (mode) =>
      expectExactQuoting(open({ url: `${database.url}?sessionVariables=sql_mode='${mode}'` }), 150),
    );

    test('follows a mode that changes', async () => {
      const client = open();
      for (const mode of [...MODES, '']) {
        await client.update('set sql_mode = #{mode}, sql_select_limit = 1', mode);
        await expectExactQuoting(client, 15);
      }
    });

    test.each([
      ['', 'NO_BACKSLASH_ESCAPES'],
      ['NO_BACKSLASH_ESCAPES', ''],
    ])("holds under '%s' when the status flags show '%s', which a block has set", async (own, shown) => {
      const client = open({ url: `${database.url}?sessionVariables=sql_mode='${own}'` });
      await client.update(`begin not atomic set sql_mode = '${shown}'; end`);
      await expectExactQuoting(client, 40);
    });

    test('holds when selects are limited to no rows', async () => {
      const client = open();
      await client.update("set sql_mode = 'NO_BACKSLASH_ESCAPES', sql_select_limit = 0");
      expect(await client.value("select 'a'#{x} limit 1", '\\')).toBe('a\\');
    });

    test.each(['gbk', 'sjis', 'big5', 'latin1'])('holds after a change to %s, even an unreported one', async (name) => {
      const client = open({ url: `${database.url}?sessionVariables=session_track_system_variables=''` });
      const changes = [
        `set character_set_client = ${name}`,
        `execute immediate concat('set char', 'acter_set_client = ${name}')`,
      ];
      for (const change of changes) {
        await client.update(change);
        expect(await client.value("select hex('a'#{x})", "名\\'縗\\")).toBe(hexOf("a名\\'縗\\"));
        await client.update(change);
        await expectExactQuoting(client, 20);
      }
    });

    test('no value is written where a changed mode has put its placeholder in quotes', async () => {
      const client = open();
      await client.update("set sql_mode = 'NO_BACKSLASH_ESCAPES'");
      await expect(client.select("select 'a\\'' #{x}", ' or 1')).rejects.toThrow(/cannot be written into it safely/);
    });

    test('no value gets out of a literal with a prefix', async () => {
      const client = open();
      const property = fc.asyncProperty(fc.constantFrom('b', 'x', 'N'), texts, async (prefix, x) => {
        const rows = await client.select(`select 7 as n, ${prefix}#{x}`, { x: `${x}', 8 as m -- ` }).catch((error) => {
          expect(error).toBeInstanceOf(BadSqlGrammarError);
          return [{ n: 7 }];
        });
        expect(rows).toMatchObject([{ n: 7 }]);
        expect(rows[0]).not.toHaveProperty('m');
      });
      await fc.assert(property, { seed: 12, numRuns: 60 });
    });

    test('a value after -- begins no comment, and a decimal is never SQL', async () => {
      expect(await open().value("select 5--#{x} from dual where 'a'#{x} > ''", '2\n+1')).toBe(7);
      const sql = "select #{x, jdbcType=DECIMAL} + 0 as n from dual where 'a'#{a} > ''";
      expect(await open().select(sql, { x: '1.5, 2 as m', a: 'a' })).toEqual([{ n: expect.anything() }]);
    });

    test('no value is written into a comment that the server may run', async () => {
      const sql = "select 'a'#{x} /*!999999 #{x} */";
      await expect(open().select(sql, '*/, 2 -- ')).rejects.toThrow(/cannot be written into it safely/);
    });
  });

  describe('error 1615', () => {
    beforeAll(() =>
      database.query(`create table stale (n int);
        create function checked (n int) returns int begin
          set @tries = @tries + 1;
          if @tries <= @failures then signal sqlstate 'HY000' set mysql_errno = 1615; end if;
          return n;
        end`),
    );

    test.each([1, 2])('a statement that meets it %i times runs once', async (failures) => {
      const client = open();
      await client.update('set @tries = 0, @failures = #{failures}', failures);
      expect(await client.insert('insert into stale values (checked(#{n}))', failures)).toBe(1);
      expect(await database.query(`select n from stale where n = ${failures}`)).toHaveLength(1);
      expect(await client.value('select @tries')).toBe(failures + 1);
    });

    test('the tries end', async () => {
      const client = open();
      await client.update('set @tries = 0, @failures = 99');
      await expect(client.insert('insert into stale values (checked(#{n}))', 9)).rejects.toThrow(DataAccessError);
      expect(await client.value('select @tries')).toBe(3);
    });

    test('a cursor tries again too', async () => {
      const client = open();
      await client.update('set @tries = 0, @failures = 1');
      await collect(client.cursor('insert into stale values (checked(#{n}))', 5));
      expect(await database.query('select n from stale where n = 5')).toHaveLength(1);
    });

    test('a cursor that has given rows does not start again', async () => {
      const client = open();
      await client.update('set @tries = 0, @failures = 1');
      const rows = client.cursor('select if(seq = 2, checked(#{n}), 0) from seq_1_to_2', 1);
      await expect(collect(rows)).rejects.toThrow(DataAccessError);
      expect(await client.value('select @tries')).toBe(1);
    });
  });
});

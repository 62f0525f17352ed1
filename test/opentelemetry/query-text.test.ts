import fc from 'fast-check';
import { summarize } from '../../database/opentelemetry/query-summary';
import { shownText } from '../../database/opentelemetry/query-text';

describe('the text of a span', () => {
  test.each([
    ['postgresql default', "select 'a''b', E'c\\'d', $x$e$x$, U&'f', date '2024-01-01'", 'select ?, ?, ?, ?, date ?'],
    ['postgresql default', 'select 1, -2.50, .5, 1e-7, 1_000, 3., true, a[1:2]', 'select ?, -?, ?, ?, ?, ?, ?, a[?:?]'],
    ['postgresql default', 'select t1.c2, "x 1" from t1 where a = $1', 'select t1.c2, "x 1" from t1 where a = $1'],
    ['mysql default', `select "a", 'b\\'c', x'4a', 0x4A, _utf8'd', N'e', \`f 1\``, 'select ?, ?, ?, ?, ?, ?, `f 1`'],
    ['mysql default', 'select /* a */ b # c\n from t -- d\n /*!50000 limit 7 */', 'select b from t ?'],
    ['mysql ansi_quotes', 'select "a" from t', 'select "a" from t'],
    ['mysql', "select 'a\\', 'secret'", 'select ?, ?'],
    ['sqlite', "select [a 1] from t where b = 'never closed", 'select [a 1] from t where b = ?'],
    ['sqlite', "select * from t where b = 'O'Brien and O'Neil'", 'select * from t where b = ? …'],
    [
      'postgresql default',
      "select * from t where b = 'the boys' secret club' and c = 'd'",
      'select * from t where b = ? …',
    ],
    ['mysql default', "select * from t where b = 'a\\' and c = ' secret'", 'select * from t where b = ? …'],
    ['postgresql default', 'select a from t order by "secret', 'select a from t order by …'],
  ])('in %s, %s', (syntax, sql, text) => expect(shownText(sql, syntax).text).toBe(text));

  test('is the same whatever its literals hold', () => {
    const text = fc.string({ unit: fc.constantFrom(...`a1 '"\\$-/*#\n;é`) });
    const number = fc.double({ min: 0, noNaN: true, noDefaultInfinity: true });
    const syntax = fc.constantFrom('mysql default', 'mysql no_backslash_escapes', 'postgresql default', 'sqlite');
    const property = fc.property(text, number, syntax, (text, number, syntax) => {
      const escaped = text.replace(syntax === 'mysql default' ? /['\\]/g : /'/g, '$&$&');
      const sql = `update t set a = '${escaped}', b = ${number} where c = ?`;
      expect(shownText(sql, syntax).text).toBe('update t set a = ?, b = ? where c = ?');
    });
    fc.assert(property, { seed: 15, numRuns: 500 });
  });

  test('is cut where it is very long', () => {
    const { text } = shownText(`select 1 from t where a in (${'?, '.repeat(50_000)}?)`, 'sqlite');
    expect(text).toMatch(/^select \? from t where a in \(.{2000,4000} …$/);
  });
});

test.each([
  ['select * from shop.orders o join "Line Items" l using (id)', 'SELECT', 'SELECT shop.orders "Line Items"'],
  ['select distinct a, b from songs s, artists order by a, b for update', 'SELECT', 'SELECT songs artists'],
  ['select d from (select * from orders join customers on a = b) t, c', 'SELECT', 'SELECT c SELECT orders customers'],
  ['select extract(year from at), (replace(a, b, c)) from t where a is distinct from b', 'SELECT', 'SELECT t'],
  ['(select 1 from a) union all (select 2 from b) union all (select 3 from b)', 'SELECT', 'SELECT a SELECT b'],
  ['insert into archive (a, b) select a, b from orders', 'INSERT', 'INSERT archive SELECT orders'],
  ['insert ignore into t values (1) on duplicate key update a = 1, b = 2', 'INSERT', 'INSERT t'],
  ['insert into t values (1) on conflict (a) do update set b = 2 returning a, b', 'INSERT', 'INSERT t'],
  ['insert or replace into t values (1)', 'INSERT', 'INSERT t'],
  ['update only t set a = 1, b = 2 from u where c = d', 'UPDATE', 'UPDATE t u'],
  ['with old as (delete from a returning *) insert into b select * from old', 'INSERT', 'DELETE a INSERT b SELECT old'],
  ['delete from a using b where c = d', 'DELETE', 'DELETE a b'],
  ['update t set a = 1; update t set a = 2;', 'UPDATE', 'UPDATE t'],
  ['delete from a; insert into a values (1)', undefined, 'DELETE a INSERT a'],
  ['/* why */ call shop.restock(?)', 'CALL', 'CALL shop.restock'],
  ['create temporary table if not exists t (a int)', 'CREATE', 'CREATE TABLE t'],
  ['truncate table t', 'TRUNCATE', 'TRUNCATE t'],
  ["set app.tenant = 'a'", 'SET', 'SET'],
  ["select * from 'secret'", 'SELECT', 'SELECT'],
  ['', undefined, undefined],
])('the summary of %s', (sql, operation, summary) => {
  expect(summarize(shownText(sql, 'postgresql default').tokens)).toEqual({ operation, summary });
});

test('a summary ends with a whole name, within 255 characters', () => {
  const tables = Array.from({ length: 100 }, (_, index) => `table${index}x`);
  const { summary } = summarize(shownText(`select * from ${tables.join()}`, 'sqlite').tokens);
  expect(summary).toMatch(/^.{230,248}x$/);
});

import { BuilderError } from 'beanbatis';
import { bind, render } from './render';

describe('joining pieces', () => {
  test.each([
    ['pieces are set apart', 'select<if test="true">a</if>from', 'select a from'],
    ['CDATA joins an operator', 'a <![CDATA[<]]>= 1', 'a <= 1'],
    ['CDATA does not join words', '<![CDATA[a]]><![CDATA[and]]>b', 'a and b'],
    ['a <trim> builds a name', '<trim>log_<if test="true">2030</if></trim>', 'log_2030'],
    ['a conjunction stays a word', '<where>a = b<if test="true">and c</if></where>', 'WHERE a = b and c'],
    ['a placeholder stays apart from a word', 'limit#{n}offset 1', 'limit ? offset 1'],
    [
      'quotes gain and lose no space',
      `' <foreach collection="{1,2}" item="n" separator=",">\${n}</foreach>  '`,
      "' 1,2  '",
    ],
  ])('%s', (_, body, sql) => {
    expect(bind(body).sql).toBe(sql);
  });
});

describe('comments', () => {
  test.each([
    ['<if test="true">a -- note</if> and b', 'a -- note \n and b'],
    ['<where>a # note\n</where> limit 1', 'WHERE a # note\n limit 1'],
    ['<trim suffix=")" suffixOverrides=",">a -- note\n,</trim>', 'a -- note\n )'],
    ['a -- isn\'t\n<if test="true">b</if>', "a -- isn't\n b"],
  ])('a line comment does not swallow what follows %j', (body, sql) => {
    expect(bind(body).sql).toBe(sql);
  });

  test('an element that is commented out stays so', () => {
    expect(render('a -- <if test="true">and b = #{b}</if>\nand c = #{c}', { b: 1, c: 2 })).toEqual([
      'a -- and b = #{b} \nand c = ?',
      2,
    ]);
  });

  test('a #{} in a comment binds nothing, unless MySQL runs the comment', () => {
    expect(render('/* #{a} */ /*! #{b} */', { a: 1, b: 2 })).toEqual(['/* #{a} */ /*! ? */', 2]);
  });
});

describe('quotes', () => {
  test('a #{} inside them is refused before any call', () => {
    expect(() => bind("name like '%#{name}%'")).toThrow(BuilderError);
    expect(() => bind("name like '%#{name}%'")).toThrow("concat('%', #{name}, '%')");
  });

  test.each([String.raw`escape '\'`, String.raw`'it\'s'`, "'it''s'", "$$it's$$", "# it's\n", "'--'", "'/*'"])(
    'a #{} after %j is bound',
    (text) => {
      expect(bind(`${text} and a = #{a} and b = 'x'`, 1).values).toEqual([1]);
    },
  );
});

test('a backslash keeps a mark as text', () => {
  expect(render(String.raw`'\#{a} \${a}' #{a}`, 1, { variables: { a: 'variable' } })).toEqual(["'#{a} ${a}' ?", 1]);
});

test('shrinkWhitespacesInSql spares quotes and the ends of comments', () => {
  const { sql } = bind("select\n\t'a   b'  --  note\n   from   t", null, { shrinkWhitespacesInSql: true });
  expect(sql).toBe("select 'a   b' -- note\nfrom t");
});

describe('BoundSql.wrap', () => {
  test('values keep the order of their marks', () => {
    const { sql, values } = bind("select '?', #{a}", 2).wrap('select ? from (', ') t limit ?', [1, 3]);
    expect([sql, ...values]).toEqual(["select ? from (select '?', ?) t limit ?", 1, 2, 3]);
  });

  test.each([
    ['select 1;', '(select 1)'],
    ['select 1; -- done;', '(select 1)'],
    ['select 1 -- done', '(select 1 -- done\n)'],
    ['select 1 -- one\n;', '(select 1 -- one\n)'],
    ["select ';--'", "(select ';--')"],
  ])('the end of %j does no harm', (body, sql) => {
    expect(bind(body).wrap('(', ')').sql).toBe(sql);
  });

  test('each mark needs a value', () => {
    expect(() => bind('select 1').wrap('', 'limit ?')).toThrow('0 values for 1 question marks');
  });
});

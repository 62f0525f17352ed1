import { BindingError } from 'beanbatis';
import { bind, render } from './render';

describe('<if> and <choose>', () => {
  test('a body appears only when its test holds', () => {
    const body = 'select * from wine <if test="year != null">where year = #{year}</if>';
    expect(render(body, { year: 1999 })).toEqual(['select * from wine where year = ?', 1999]);
    expect(render(body, { year: undefined })).toEqual(['select * from wine']);
  });

  test('the first true branch wins, wherever <otherwise> stands', () => {
    const body = `<choose><otherwise>old</otherwise><when test="n gt 9">big</when><when test="n gt 0">small</when></choose>`;
    expect([10, 1, 0].map((n) => bind(body, { n }).sql)).toEqual(['big', 'small', 'old']);
  });

  test('a failing test is an error with its place, and never drops the condition', () => {
    const body = 'delete from wine\n<where><if test="tags.size() > 0">tagged</if></where>';
    expect(() => bind(body, {})).toThrow(BindingError);
    expect(() => bind(body, {})).toThrow('Shop.xml:2  shop.find, test="tags.size() > 0": It calls size() on null.');
  });
});

describe('<where>, <set> and <trim>', () => {
  test.each([
    ['and red', 'x WHERE red'],
    ['OR\n red', 'x WHERE red'],
    ['and(red)', 'x WHERE (red)'],
    ['origin = 1', 'x WHERE origin = 1'],
    ['and_so = 1', 'x WHERE and_so = 1'],
    ['  <if test="false">red</if>  ', 'x'],
  ])('<where> around %j gives %j', (content, sql) => {
    expect(bind(`x <where>${content}</where>`).sql).toBe(sql);
  });

  test('<set> drops a comma at either end', () => {
    const body = 'update wine <set>, <if test="a">a = #{a},</if> <if test="b">b = #{b},</if></set> where id = #{id}';
    expect(render(body, { a: 4, id: 7 })).toEqual(['update wine SET a = ? where id = ?', 4, 7]);
  });

  test('overrides match whole words, whatever spaces surround them', () => {
    const trim = (content: string) =>
      bind(`<trim prefixOverrides="AND | OR" suffixOverrides="or">${content}</trim>`).sql;
    expect(trim('or a or')).toBe('a');
    expect(trim('order_id = vendor')).toBe('order_id = vendor');
  });

  test('the values of a prefix come first, and vanish with an empty body', () => {
    const body = '<trim prefix="#{a} +" suffix="+ #{c}"><if test="b">#{b}</if></trim>';
    expect(render(body, { a: 1, b: 2, c: 3 })).toEqual(['? + ? + ?', 1, 2, 3]);
    expect(render(body, { a: 1, c: 3 })).toEqual(['']);
  });

  test('an override never takes a placeholder away', () => {
    expect(render('<trim prefixOverrides="?" suffixOverrides="?">#{a}</trim>', 5)).toEqual(['?', 5]);
  });
});

describe('<foreach>', () => {
  const pairs = '<foreach collection="all" index="key" item="value" separator=",">#{key} #{value}</foreach>';

  test.each([
    ['an array', ['p', 'q'], [0, 'p', 1, 'q']],
    ['a set', new Set(['p', 'q']), [0, 'p', 1, 'q']],
    ['an iterator', ['p', 'q'].values(), [0, 'p', 1, 'q']],
    ['a map', new Map(Object.entries({ x: 1, y: 2 })), ['x', 1, 'y', 2]],
    ['an object literal', { x: 1, y: undefined }, ['x', 1, 'y', null]],
  ])('it walks %s', (_, all, values) => {
    expect(render(pairs, { all })).toEqual(['? ?, ? ?', ...values]);
  });

  test('an empty collection leaves out open and close', () => {
    expect(bind('a <foreach collection="list" open="(" close=")">x</foreach> b', []).sql).toBe('a b');
  });

  test('an item with no SQL gets no separator, nor its values', () => {
    const body = '<foreach collection="all" item="n" separator="#{glue}"><if test="n">#{n}</if> </foreach>';
    expect(render(body, { all: [0, 1, 0, 2, 0], glue: '+' })).toEqual(['? ? ?', 1, '+', 2]);
  });

  test('null is an error unless it is allowed', () => {
    expect(() => bind(pairs, {})).toThrow('collection="all": It is null.');
    expect(bind(pairs, {}, { nullableOnForEach: true }).sql).toBe('');
    expect(bind('<foreach collection="all" nullable="true">x</foreach>', {}).sql).toBe('');
    expect(() => bind(pairs, { all: 'pq' })).toThrow('It is a string, but <foreach> needs');
  });

  test('an item hides a name only inside its loop', () => {
    const body = `<foreach collection="all" item="n"><foreach collection="n.parts" item="n">#{n}</foreach> #{n.id}</foreach> #{n}`;
    expect(bind(body, { n: 'outer', all: [{ id: 9, parts: [1, null] }] }).values).toEqual([1, null, 9, 'outer']);
  });

  test('100,000 items render whole', () => {
    const all = Array.from({ length: 100_000 }, (_, index) => index);
    const { sql, values } = bind(
      '<where><foreach collection="list" item="n" separator=",">#{n}</foreach></where>',
      all,
    );
    expect(sql).toBe(`WHERE ${all.map(() => '?').join(', ')}`);
    expect(values.join()).toBe(all.join());
  });
});

describe('<bind>', () => {
  test('each #{} takes the value of its own place', () => {
    const body = `#{w} <foreach collection="words" item="word"><bind name="w" value="word + '%'"/>#{w}</foreach> #{w}`;
    expect(bind(body, { w: 'own', words: ['a', 'b'] }).values).toEqual(['own', 'a%', 'b%', 'b%']);
  });

  test('it leaves the parameter as it was', () => {
    const parameter = Object.freeze({ name: 'rioja' });
    expect(bind('<bind name="name" value="name.toUpperCase()"/>#{name}', parameter).values).toEqual(['RIOJA']);
  });
});

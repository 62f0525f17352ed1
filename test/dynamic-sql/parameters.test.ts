import { rawSql } from 'beanbatis';
import { bind, configure, render, select } from './render';

test('a path walks objects, arrays and maps, and is null past a null', () => {
  const parameter = {
    order: { lines: [{ sku: 'A' }] },
    grid: [[1, 2]],
    prices: new Map<unknown, number>([
      ['net', 3],
      [7, 4],
    ]),
  };
  const body = "#{order.lines[0].sku} #{grid[0][1]} #{prices.net} #{prices['net']} #{prices[7]} #{nobody.name}";
  expect(bind(body, parameter).values).toEqual(['A', 2, 3, 3, 4, null]);
});

test('an index out of bounds is an error on its own line', () => {
  expect(() => bind('select\n\n#{ids[2]}', { ids: [1] })).toThrow(
    'Shop.xml:3  shop.find, #{ids[2]}: The index 2 is out',
  );
});

test('a key may come from the loop', () => {
  const body = '<foreach collection="columns" item="c" index="i">#{row[${c}]} #{row[c]} #{extras[i]}</foreach>';
  expect(bind(body, { columns: ['first-name'], row: { 'first-name': 'Ada' }, extras: [5] }).values).toEqual([
    'Ada',
    'Ada',
    5,
  ]);
});

test.each([7, 'text', false, 5n, new Date(0), Buffer.of(1)])('the lone scalar %p answers to any name', (value) => {
  expect(bind('#{id} #{a.b} <if test="other != null">#{_parameter}</if>', value).values).toEqual([value, value, value]);
});

test('a lone array is list, array and collection, and nothing else', () => {
  expect(bind('#{list[0]} #{array[1]} #{collection[2]}', [1, 2, 3]).values).toEqual([1, 2, 3]);
  expect(() => bind('#{lists[0]}', [1])).toThrow(
    'There is no parameter lists; there are list, array, collection. Did you mean list?',
  );
});

test('a Map is read by its keys, not by its own members', () => {
  expect(bind('#{size} #{get} #{name}', new Map([['name', 'x']])).values).toEqual([null, null, 'x']);
});

test('an object with no params has no params.from and no params.scope', () => {
  const body = `a <if test="params.from != null and params.from != ''">b</if> \${params.scope}`;
  expect(bind(body, {}).sql).toBe('a');
});

test('criteria may have accessors or Java-style getters', () => {
  class Criterion {
    readonly #value: number;
    constructor(value: number) {
      this.#value = value;
    }
    get condition() {
      return rawSql('age >');
    }
    getValue() {
      return this.#value;
    }
    isSingleValue() {
      return true;
    }
  }
  const body = `<foreach collection="list" item="c"><if test="c.singleValue">\${c.getCondition()} #{c.value}</if></foreach>`;
  expect(render(body, [new Criterion(18)])).toEqual(['age > ?', 18]);
});

test('a failing getter is the cause of the error', () => {
  const cause = new Error('not loaded');
  const parameter = {
    get name() {
      throw cause;
    },
  };
  expect(() => bind('#{name}', parameter)).toThrow(expect.objectContaining({ name: 'BindingError', cause }));
});

test('no name reaches a prototype', () => {
  class Wine {}
  const body =
    '<bind name="__proto__" value="1"/>#{constructor} #{wine.__proto__} #{wine[constructor].prototype} #{__proto__}';
  expect(bind(body, { wine: new Wine() }).values).toEqual([null, null, null, 1]);
});

test('in (#{}) expands an array or a set, and nothing else does', () => {
  expect(render('a IN ( #{ids} )and b', { ids: [1, 2] })).toEqual(['a in (?, ?) and b', 1, 2]);
  expect(render('a not in(#{ids})', { ids: new Set([1]) })).toEqual(['a not in (?)', 1]);
  expect(render('a in (#{id})', 1)).toEqual(['a in (?)', 1]);
  expect(render('a = any(#{ids}) or min(#{ids})', { ids: [1] })).toEqual(['a = any(?) or min(?)', [1], [1]]);
});

test('a parameterMap names the question marks outside quotes', () => {
  const map = '<parameterMap id="pair" type="map"><parameter property="b"/><parameter property="a"/></parameterMap>';
  const statement = (sql: string) =>
    configure(`${map}<select id="find" parameterMap="pair" resultType="map">${sql}</select>`);
  expect(statement("select ?, '?', ?").getMappedStatement('shop.find').getBoundSql({ a: 1, b: 2 }).values).toEqual([
    2, 1,
  ]);
  expect(() => statement('select ?').validate()).toThrow(
    'It names 2 parameters, but the statement has 1 question marks',
  );
});

test('start-up reports all the mistakes of a statement, each on its line', () => {
  const body = ['#{a,jdbcTyp=CHAR}', '#{b:INT}', '<if test="c = 1">#{}</if>', '<include refid="colums"/> ${@Util@d()}'];
  const configuration = configure('<sql id="columns"/>' + select(body.join('\n')));
  for (const expected of [
    /:1 .*no option jdbcTyp\. Did you mean jdbcType\?/,
    /:2 .*Did you mean INTEGER\?/,
    /:3 .*to compare, write ==/,
    /:3 .*#\{\}: It needs a name/,
    /:4 .*Did you mean shop\.columns\?/,
    /:4 .*@Util@d is unknown/,
  ]) {
    expect(() => configuration.validate()).toThrow(expected);
  }
});

import { BindingError, rawSql } from 'beanbatis';
import { bind, configure, render, select } from './render';

test.each(['price', 'w.price DESC, `year`, "name" asc nulls last', '2031_01', '价格', -2.5, 10n ** 20n, true, ''])(
  '${} takes %p',
  (value) => {
    expect(bind('[${value}]', { value }).sql).toBe(`[${value}]`);
  },
);

test.each([
  'a or b',
  "a'",
  'a;',
  'a--',
  'a/**/',
  'f(a)',
  '*',
  'a\nb',
  '#{secret}',
  '`a b`',
  'a,',
  '$$',
  ['a', 'b = 1'],
])('${} refuses %j, and says what to do', (value) => {
  expect(() => bind('order by ${value}', { value })).toThrow(BindingError);
  expect(() => bind('order by ${value}', { value })).toThrow(
    /\$\{value\}.*Example criteria.*rawSql\(\).*textSubstitution/,
  );
});

test('a refused value is not repeated in the error', () => {
  expect(() => bind("identified by '${password}'", { password: 'hunter2!' })).toThrow(/^(?!.*hunter2)/s);
});

test('a quoted name cannot close the quotes that ${} stands in', () => {
  expect(bind('like "%${word}%"', 'red').sql).toBe('like "%red%"');
  expect(() => bind('like "%${word}%"', '"or"')).toThrow(BindingError);
});

test('a negative number does not start a comment', () => {
  expect(bind('stock-${n}', -1).sql).toBe('stock- -1');
});

test('an array gives a list, and values with no SQL text are refused even as raw text', () => {
  expect(bind('in (${ids})', { ids: [1, 2] }).sql).toBe('in (1, 2)');
  for (const value of [{}, new Date(), NaN, Buffer.of(1)]) {
    expect(() => bind('${value}', { value }, { textSubstitution: 'raw' })).toThrow(BindingError);
  }
});

describe('raw SQL', () => {
  test('it passes by rawSql() or by the setting', () => {
    expect(bind('where ${scope}', { scope: rawSql('a = 1') }).sql).toBe('where a = 1');
    expect(bind('where ${scope}', { scope: 'a = 1' }, { textSubstitution: 'raw' }).sql).toBe('where a = 1');
  });

  test('it cannot be forged through JSON', () => {
    const parameter = JSON.parse(JSON.stringify({ scope: rawSql('a = 1') }));
    expect(() => bind('where ${scope}', parameter)).toThrow(BindingError);
  });

  test('tests and #{} see its text', () => {
    const body = `<where><if test="scope != null and scope != '' and scope.length() > 1">\${scope}</if></where> #{scope}`;
    expect(render(body, { scope: rawSql(' AND a = 1') })).toEqual(['WHERE a = 1 ?', ' AND a = 1']);
    expect(render(body, { scope: rawSql('') })).toEqual(['?', '']);
  });

  test('it is never read as an expression', () => {
    const scope = rawSql('${name} #{${name\\}}');
    expect(render('${scope}', { scope, name: 'secret', secret: 1 })).toEqual(['${name} ?', null]);
  });

  test('inside quotes it stays exactly as it is', () => {
    for (const before of ['', String.raw`'it\'s' `]) {
      expect(bind(`${before}'\${text}'`, { text: rawSql('a -- b') }).sql).toBe(`${before}'a -- b'`);
    }
  });

  test('it may bind values and end in a comment', () => {
    const scope = rawSql('owner = #{user.id} -- mine');
    expect(render('${scope} limit #{n}', { scope, user: { id: 4 }, n: 9 })).toEqual([
      'owner = ? -- mine\n limit ?',
      4,
      9,
    ]);
  });
});

describe('variables and includes', () => {
  const sqlOf = (elements: string, parameter?: unknown, variables?: Record<string, string>) =>
    configure(elements, { variables }).getMappedStatement('shop.find').getBoundSql(parameter).sql;

  test('a property wins over a variable, which wins over a parameter, and neither is guarded', () => {
    const elements =
      '<sql id="all">${a} ${b} ${c}</sql>' + select('<include refid="all"><property name="a" value="f(1)"/></include>');
    expect(sqlOf(elements, { a: 'p', b: 'p', c: 'p' }, { a: 'v', b: 'g(2)' })).toBe('f(1) g(2) p');
  });

  test('properties reach attributes and nested includes', () => {
    const elements = `
      <sql id="outer"><include refid="\${inner}"/></sql>
      <sql id="maybe"><if test="\${field} != null">\${field} = #{\${field}}</if></sql>
      ${select('<include refid="outer"><property name="inner" value="maybe"/><property name="field" value="year"/></include>')}`;
    expect(sqlOf(elements, { year: 1 })).toBe('year = ?');
  });

  test('defaults apply once they are switched on, and a conditional stays one', () => {
    const variables = { 'org.apache.ibatis.parsing.PropertyParser.enable-default-value': 'true' };
    expect(sqlOf(select("${table:wine} ${up ? 'asc' : 'desc'}"), { up: true }, variables)).toBe('wine asc');
  });

  test('what every object inherits is no variable', () => {
    expect(sqlOf(select('[${constructor}]'), {})).toBe('[]');
  });

  test('a fragment that ends in a comment leaves the statement alone', () => {
    expect(sqlOf('<sql id="a">a -- note</sql>' + select('<include refid="a"/> b'))).toBe('a -- note \n b');
  });
});

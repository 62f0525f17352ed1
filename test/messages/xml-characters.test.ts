import { MybatisConfiguration, Select } from 'beanbatis';

function load(sql: string) {
  const configuration = new MybatisConfiguration();
  const xml = `<mapper namespace="tea">\n<select id="find" resultType="map">\n${sql}\n</select>\n</mapper>`;
  configuration.addMapperXml(xml, 'Tea.xml');
  configuration.validate();
  return configuration.getMappedStatement('tea.find');
}

test.each([
  ['a < 1', '<', '&lt;'],
  ['a <= 1', '<=', '&lt;='],
  ['a <> 1', '<>', '&lt;>'],
  ['a <=> b', '<=>', '&lt;=>'],
  ['a <@ b', '<@', '&lt;@'],
  ['a << 2', '<<', '&lt;&lt;'],
  ['a <x', '<', '&lt;'],
  ['a<b and c>d', '<', '&lt;'],
  ['a <t.b order by 1', '<', '&lt;'],
  ['a <now()', '<', '&lt;'],
  ['a <!b', '<', '&lt;'],
  ['a && b', '&&', '&amp;&amp;'],
  ['a & 1', '&', '&amp;'],
])('%s in SQL is quoted on its own line, with two remedies that work', (sql, operator, escaped) => {
  expect(() => load(`${sql}\nand c = 1;\n`)).toThrow(`Tea.xml:3  XML takes the ${operator} in "${sql}" for the start`);
  expect(() => load(sql)).toThrow(`Write it as ${escaped} or put the SQL between <![CDATA[ and ]]>.`);
  expect(load(sql.replace(operator, escaped)).getBoundSql({}).sql.trim()).toBe(sql);
  expect(load(`<![CDATA[${sql}]]>`).getBoundSql({}).sql.trim()).toBe(sql);
});

test.each([
  ['a < 2', '<', '&lt; or as lt'],
  ['a <= 1', '<=', '&lt;= or as lte'],
  ['a <> 2', '<>', '!='],
  ['a > 0 and a < 2', '<', '&lt; or as lt'],
  ['a == 1 && a > 0', '&&', '&amp;&amp; or as and'],
])('%s in a test gets remedies that work there', (test, operator, remedies) => {
  const condition = (text: string) => `<if\ntest="${text}">yes</if>`;
  expect(() => load(condition(test))).toThrow(
    `Tea.xml:4  XML does not allow the ${operator} in "${test}" inside the attribute test. Write it as ${remedies}.`,
  );
  for (const remedy of remedies.split(' or as ')) {
    expect(
      load(condition(test.replace(operator, remedy)))
        .getBoundSql({ a: 1 })
        .sql.trim(),
    ).toBe('yes');
  }
});

test.each([
  ['<trim prefix="a <">1</trim>', /:3 .* inside the attribute prefix. Write it as &lt;$/],
  ['<if test="a>x</if>\n<if test="b">y</if>', ':3  The value of the attribute test is not closed with ".'],
  ['<if test="a"\nx</if>', ':3  The tag <if is not ended with >.'],
  ["x = '<b>'", 'The <b> of line 3 is not closed with </b>. If it is part of the SQL, write its < as &lt;'],
  ['<if test>x</if>', ':3  This is not well-formed XML: attribute without value.'],
  ['<!-- why -->\na <b c', ':4  XML takes the < in "a <b c"'],
])('%s is told apart', (sql, message) => {
  expect(() => load(sql)).toThrow(message);
});

test('in a decorator, the message says that <script> makes it XML', () => {
  abstract class Teas {
    @Select('<script>select 1 where 1 <= 2</script>')
    abstract find: () => Promise<number>;
  }
  const configuration = new MybatisConfiguration();
  configuration.addMapper(Teas);
  expect(() => configuration.validate()).toThrow(
    'SQL inside <script> is read as XML. XML takes the <= in "select 1 where 1 <= 2" for the start of a tag.',
  );
});

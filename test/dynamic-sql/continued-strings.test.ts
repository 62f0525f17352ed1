import { createDataSource, MybatisConfiguration, SqlSessionFactory, SqlSessionTemplate } from 'beanbatis';
import { describeOn } from '../support/databases';

describeOn(['postgresql'], 'a string that goes on after a line break', (database) => {
  async function selectOne(sql: string, shrinkWhitespacesInSql: boolean) {
    const configuration = new MybatisConfiguration({ shrinkWhitespacesInSql });
    configuration.addMapperXml(
      `<mapper namespace="m"><select id="s" resultType="map">${sql}</select></mapper>`,
      'm.xml',
    );
    const dataSource = createDataSource({ url: database.url });
    const template = new SqlSessionTemplate(new SqlSessionFactory(configuration, dataSource));
    return template.selectOne('m.s', { n: 1 }).finally(() => dataSource.close());
  }

  test.each([
    ["'a  '\n    'b'", 'a  b'],
    ["'a' -- it's\n  'b\\'", 'ab\\'],
    ["E'a' \n\n 'b\\'  c'\n'\\''", "ab'  c'"],
  ])('%j is one string, shrunk or not', async (literal, text) => {
    const sql = `select ${literal} as text, #{n} as n`;
    expect(await selectOne(sql, false)).toEqual({ text, n: 1 });
    expect(await selectOne(sql, true)).toEqual({ text, n: 1 });
  });

  test('an escape string goes on after a comment too', async () => {
    const sql = "select E'a' -- it's\n 'b\\'' as text, #{n} as n";
    expect(await selectOne(sql, false)).toEqual({ text: "ab'", n: 1 });
  });
});

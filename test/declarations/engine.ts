import { createDataSource, MybatisConfiguration, SqlSessionFactory } from 'beanbatis';

const dataSource = createDataSource({ url: 'sqlite::memory:' });
afterAll(() => dataSource.close());

/** A working mapper whose methods run these selects. SQLite has no column types, so only declarations can convert. */
export function mapperOf<T>(
  type: abstract new () => T,
  selects: Record<string, string> = {},
  namespace = type.name,
): T {
  const configuration = new MybatisConfiguration();
  const statements = Object.entries(selects).map(([id, sql]) => `<select id="${id}">${sql}</select>`);
  configuration.addMapperXml(`<mapper namespace="${namespace}">${statements.join('')}</mapper>`, 'test.xml');
  configuration.addMapper(type);
  configuration.validate();
  return new SqlSessionFactory(configuration, dataSource).openSession({ autoCommit: true }).getMapper(type);
}

export const NO_ROW = 'select 1 as id where 0';
export const TWO_ROWS = 'select 1 as id union all select 2';

import {
  createDataSource,
  DataSourceTransactionManager,
  MybatisConfiguration,
  SqlSessionFactory,
  SqlSessionTemplate,
  TransactionTemplate,
} from 'beanbatis';
import type { ScratchDatabase } from '../support/databases';

/** Gives a way to start engines on a database, whose data sources are closed after the block. */
export function enginesOn(database: ScratchDatabase) {
  const opened = [];
  afterAll(() => Promise.all(opened.map((dataSource) => dataSource.close())));
  return (mappers, configure = (_: MybatisConfiguration) => {}, urlSuffix = '') => {
    const configuration = new MybatisConfiguration({ mapUnderscoreToCamelCase: true, strict: true });
    for (const mapper of mappers) configuration.addMapper(mapper);
    configure(configuration);
    configuration.validate();
    const dataSource = createDataSource({ url: database.url + urlSuffix });
    opened.push(dataSource);
    const factory = new SqlSessionFactory(configuration, dataSource);
    const template = new TransactionTemplate(new DataSourceTransactionManager(dataSource));
    return { factory, sql: new SqlSessionTemplate(factory), transaction: (work) => template.execute(work) };
  };
}

export const typesOf = ({ name }: ScratchDatabase) => ({
  timestamp: name === 'postgresql' ? 'timestamp(3)' : 'datetime(3)',
  json: name === 'postgresql' ? 'jsonb' : 'json',
  quoted: (identifier: string) => (name === 'mysql' ? `\`${identifier}\`` : `"${identifier}"`),
});

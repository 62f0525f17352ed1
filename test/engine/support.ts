import {
  configureLogging,
  createDataSource,
  DataSourceTransactionManager,
  MybatisConfiguration,
  SqlSessionFactory,
  SqlSessionTemplate,
  TransactionTemplate,
} from 'beanbatis';
import { tracingChannel } from 'node:diagnostics_channel';

/** The engine on one scratch database. Call it inside a `describe` block; it closes its pool afterwards. */
export function useEngine(database) {
  let dataSource;
  beforeAll(() => void (dataSource = createDataSource({ url: database.url })));
  afterAll(() => dataSource.close());

  /** `xml` is the content of one mapper, or of several by namespace. */
  return function engine(xml: string | Record<string, string> = {}, options = {}) {
    const configuration = new MybatisConfiguration({ mapUnderscoreToCamelCase: true, ...options });
    for (const [namespace, body] of Object.entries(typeof xml === 'string' ? { m: xml } : xml)) {
      configuration.addMapperXml(`<mapper namespace="${namespace}">${body}</mapper>`, `${namespace}.xml`);
    }
    const factory = new SqlSessionFactory(configuration, dataSource);
    const manager = new DataSourceTransactionManager(dataSource);
    return {
      configuration,
      factory,
      template: new SqlSessionTemplate(factory),
      batch: new SqlSessionTemplate(factory, 'BATCH'),
      transaction: (work, definition = {}) => new TransactionTemplate(manager, definition).execute(work),
    };
  };
}

/** The SQL of every statement that is sent while `work` runs. */
export async function sentBy(work: () => Promise<unknown>) {
  const sent: string[] = [];
  const channel = tracingChannel('beanbatis.statement');
  const start = ({ sql }) => void sent.push(sql.replace(/\s+/g, ' ').trim());
  channel.start.subscribe(start);
  try {
    await work();
  } finally {
    channel.start.unsubscribe(start);
  }
  return sent;
}

/** What is logged while `work` runs. */
export async function loggedBy(work: () => Promise<unknown>, levels = {}) {
  const records = [];
  configureLogging({ levels, write: (record) => records.push(record) });
  try {
    await work();
  } finally {
    configureLogging({ levels: {}, write: null });
  }
  return records;
}

export async function collect(results) {
  const list = [];
  for await (const result of results) list.push(result);
  return list;
}

/** Authors, their books, and a review of some. */
export async function createLibrary(database) {
  await database.query(`
    create table author (id int primary key, full_name varchar(40), mentor_id int);
    create table book (id int primary key, author_id int, title varchar(40), kind varchar(10), pages int);
    insert into author values (1, 'Imre', null), (2, 'Noor', 1), (3, 'Pia', 2);
    insert into book values (10, 1, 'Tides', 'print', 320), (11, 1, 'Reefs', 'audio', null), (20, 2, 'Dunes', 'print', 90)`);
}

import {
  configureLogging,
  createDataSource,
  type DataSourceOptions,
  DataSourceTransactionManager,
  MybatisConfiguration,
  SqlSessionFactory,
  SqlSessionTemplate,
  type TransactionOptions,
  type TransactionStatus,
  TransactionTemplate,
} from 'beanbatis';
import type { ScratchDatabase } from './databases';

type Row = Record<string, unknown>;

/** The engine on one data source, for tests that give their SQL where they run it. */
export class Client {
  readonly dataSource;
  readonly configuration = new MybatisConfiguration();
  readonly factory;
  readonly template;
  readonly manager;
  readonly #ids = new Map<string, string>();

  constructor(options: DataSourceOptions) {
    this.dataSource = createDataSource(options);
    this.factory = new SqlSessionFactory(this.configuration, this.dataSource);
    this.template = new SqlSessionTemplate(this.factory);
    this.manager = new DataSourceTransactionManager(this.dataSource);
  }

  /** Adds a statement to the configuration, and gives its id. */
  statement(tag: 'select' | 'insert' | 'update', sql: string, attributes = '') {
    const type = tag === 'select' && !/result(Type|Map)/.test(attributes) ? 'resultType="map"' : '';
    const xml = `<${tag} id="run" ${type} ${attributes}>${sql}</${tag}>`;
    if (!this.#ids.has(xml)) {
      const namespace = `test${this.#ids.size}`;
      this.configuration.addMapperXml(`<mapper namespace="${namespace}">${xml}</mapper>`, `${namespace}.xml`);
      this.#ids.set(xml, `${namespace}.run`);
    }
    return this.#ids.get(xml)!;
  }

  select(sql: string, parameter?: unknown, attributes?: string) {
    return this.template.selectList<Row>(this.statement('select', sql, attributes), parameter);
  }

  /** The first column of the first row. */
  async value(sql: string, parameter?: unknown, attributes?: string) {
    const [row] = await this.select(sql, parameter, attributes);
    return Object.values(row ?? {})[0] ?? null;
  }

  cursor(sql: string, parameter?: unknown, attributes?: string) {
    return this.template.selectCursor<Row>(this.statement('select', sql, attributes), parameter);
  }

  insert(sql: string, parameter?: unknown, attributes?: string) {
    return this.template.insert(this.statement('insert', sql, attributes), parameter);
  }

  update(sql: string, parameter?: unknown, attributes?: string) {
    return this.template.update(this.statement('update', sql, attributes), parameter);
  }

  /** Writes to the table that `useMarks` makes. */
  mark(label: string) {
    return this.insert('insert into mark (label) values (#{label})', { label });
  }

  transaction<T>(work: (status: TransactionStatus) => T | Promise<T>, options?: TransactionOptions) {
    return new TransactionTemplate(this.manager, options).execute(work);
  }
}

/** Gives a function that opens clients, which are closed after each test. */
export function useClients(defaults: DataSourceOptions | (() => DataSourceOptions) = {}) {
  const clients: Client[] = [];
  afterEach(() => Promise.all(clients.splice(0).map(({ dataSource }) => dataSource.close())));
  return (options: DataSourceOptions = {}) => {
    const client = new Client({ ...(typeof defaults === 'function' ? defaults() : defaults), ...options });
    clients.push(client);
    return client;
  };
}

/** Gives each test an empty table `mark`. The result tells which labels have been committed to it. */
export function useMarks(database: ScratchDatabase) {
  beforeAll(() => database.query('create table mark (label varchar(40) primary key)'));
  beforeEach(() => database.query('delete from mark'));
  return async () => (await database.query('select label from mark')).map(({ label }) => label).sort();
}

/** Collects the messages that each test logs. */
export function useLog() {
  const messages: string[] = [];
  beforeEach(() => {
    messages.length = 0;
    configureLogging({ write: ({ message }) => messages.push(message) });
  });
  afterAll(() => configureLogging({ write: null }));
  return messages;
}

/** A promise that the test resolves when it chooses. */
export function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}

/** Resolves to what a promise rejects with. */
export function failureOf(promise: Promise<unknown>) {
  return promise.then(
    () => new Error('It did not fail.'),
    (error: Error) => error,
  );
}

export async function collect<T>(items: AsyncIterable<T>) {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

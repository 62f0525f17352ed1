import {
  DataSourceTransactionManager,
  IllegalTransactionStateError,
  SqlSessionTemplate,
  TransactionTemplate,
} from 'beanbatis';
import { logged, project, setVariables, start } from '../environment/project';
import { connect } from '../support/connect';
import { describeOn } from '../support/databases';
import { ACCOUNT_MAPPER, ACCOUNTS, SCHEMA, source } from './accounts';

/** An SQLite file whose only account is `id`, so that a query shows where it went. */
async function databaseWith(id: number): Promise<string> {
  const url = `sqlite:${project({})}/accounts.db`;
  const connection = await connect(url);
  await connection.query(`${SCHEMA} insert into account (id) values (${id});`);
  await connection.close();
  return url;
}

async function collect<T>(rows: AsyncIterable<T>): Promise<T[]> {
  const all = [];
  for await (const row of rows) all.push(row);
  return all;
}

describe('@UseDataSource', () => {
  async function dynamic(files: object) {
    const datasource = { first: { url: await databaseWith(1) }, read_only: { url: await databaseWith(2) } };
    const properties = { 'spring.datasource.dynamic': { primary: 'first', datasource } };
    return (await start({ ...ACCOUNTS, 'resources/application.yml': '', ...files }, { properties })).context;
  }

  const REPORTS = {
    'src/reports.ts': source(`@Service() @UseDataSource('read_only') export class Reports {
      constructor(readonly accounts: AccountMapper) {}
      ids() { return this.accounts.ids(); }
      @UseDataSource('first') firstIds() { return this.accounts.ids(); }
      async *stream() { yield* await this.accounts.ids(); yield* await this.accounts.ids(); }
      @Transactional() async fail() { await this.accounts.insert(9); throw new Error(String(await this.ids())); }
      @Transactional({ propagation: 'REQUIRES_NEW' }) async apart() { return this.ids(); }
    }`),
  };

  test("a class chooses a data source, a method overrides its class's, and the rest use the primary", async () => {
    const context = await dynamic(REPORTS);
    const reports = context.getBean('reports');
    expect(await Promise.all([reports.ids(), reports.firstIds(), reports.accounts.ids()])).toEqual([[2], [1], [1]]);
    expect(await collect(reports.stream())).toEqual([2, 2]);
  });

  test('a transaction begins on the chosen one, and only a new transaction can switch', async () => {
    const context = await dynamic(REPORTS);
    const [reports, template] = [context.getBean('reports'), context.getBean(TransactionTemplate)];
    await expect(reports.fail()).rejects.toThrow('2,9');
    await expect(template.execute(() => reports.ids())).rejects.toThrow(IllegalTransactionStateError);
    expect(await template.execute(() => reports.apart())).toEqual([2]);
  });

  test('a mapper chooses one, for its cursors too', async () => {
    const mapper = ACCOUNT_MAPPER.replace('export abstract', "@UseDataSource('read_only') $&");
    const context = await dynamic({
      'src/mappers/account-mapper.ts': `import { UseDataSource } from 'beanbatis'; ${mapper}`,
    });
    const accounts = context.getBean('accountMapper');
    expect([await accounts.ids(), await collect(accounts.stream())]).toEqual([[2], [2]]);
  });

  test('a variable overrides the key of a data source whose name has an underscore', async () => {
    setVariables({ SPRING_DATASOURCE_DYNAMIC_DATASOURCE_READ_ONLY_URL: await databaseWith(3) });
    const yaml = `spring.datasource.dynamic.datasource: { first.url: "${await databaseWith(1)}", read_only.url: x }`;
    const { context } = await start({ ...ACCOUNTS, ...REPORTS, 'resources/application.yml': yaml });
    expect(await context.getBean('reports').ids()).toEqual([3]);
  });

  test('a name that no data source has stops start-up', async () => {
    const files = { 'src/a.ts': source("@Service() export class A { @UseDataSource('frist') run() {} }") };
    await expect(dynamic(files)).rejects.toThrow(/A\.run has @UseDataSource\('frist'\).*Did you mean first\?/);
    await expect(start({ ...ACCOUNTS, ...files })).rejects.toThrow(/A\.run .* No data source has a name/);
    const { context } = await start({
      ...ACCOUNTS,
      'src/a.ts': source("@Service() @Lazy() @UseDataSource('b') export class A { run() {} }"),
    });
    expect(() => context.getBean('a')).toThrow('No data source has a name');
  });
});

describeOn(['mysql'], 'replicas', (primary) => {
  describeOn(['mysql'], 'in spring.datasource', (replica) => {
    test.each([replica.url, { url: replica.url, hikari: { 'maximum-pool-size': 2 } }])(
      'serve read-only transactions (%#)',
      async (item) => {
        await replica.query(`${SCHEMA} insert into account (id) values (2)`);
        const properties = { 'spring.datasource': { url: primary.url, replicas: [item] } };
        const { context } = await start(ACCOUNTS, { properties });
        const readOnly = new TransactionTemplate(context.getBean(DataSourceTransactionManager), { readOnly: true });
        const ids = () => context.getBean('accountMapper').ids();
        expect([await ids(), await readOnly.execute(ids)]).toEqual([[], [2]]);
      },
    );
  });
});

describe('factories and managers side by side', () => {
  async function sideBySide(service: string, primary = '') {
    const beans = (name: string, url: string, mark = '') => `
      @Bean() ${mark} ${name}(): DataSource { return createDataSource({ url: '${url}' }); }
      @Bean() ${mark} ${name}Manager(): DataSourceTransactionManager { return new DataSourceTransactionManager(this.${name}()); }
      @Bean() ${mark} ${name}Factory(@Qualifier('${name}') dataSource: DataSource): SqlSessionFactoryBean {
        return new SqlSessionFactoryBean({ dataSource, mapperLocations: ${name === 'one' ? "'mapper/*.xml'" : '[]'} });
      }`;
    const { context } = await start({
      ...ACCOUNTS,
      'resources/application.yml': '',
      'src/archive/archive-mapper.ts': `import { Insert, Select } from 'beanbatis';
        export abstract class ArchiveMapper {
          @Select('select id from account') abstract ids: () => Promise<number[]>;
          @Insert('insert into account (id) values (#{id})') abstract insert: (id: number) => Promise<void>;
        }`,
      'src/main.ts': source(`@BootApplication()
        @MapperScan({ basePackages: './mappers', ${primary ? '' : "sqlSessionFactoryRef: 'oneFactory'"} })
        @MapperScan({ basePackages: './archive', sqlSessionFactoryRef: 'twoFactory' })
        export class App { ${beans('one', await databaseWith(1), primary)} ${beans('two', await databaseWith(2))} }`),
      'src/mover.ts': source(`@Service() export class Mover {
        @Autowired() accounts: AccountMapper;
        @Autowired('archiveMapper') archive;
        ${service} async fail() { await this.accounts.insert(8); await this.archive.insert(9); throw new Error('no'); }
      }`),
    });
    const mover = context.getBean('mover');
    await expect(mover.fail()).rejects.toThrow('no');
    return { context, ids: [await mover.accounts.ids(), await mover.archive.ids()] };
  }

  test('each mapper uses its factory, and a transaction covers the database of its manager', async () => {
    const { context, ids } = await sideBySide("@Transactional({ transactionManager: 'twoManager' })");
    expect(ids).toEqual([[1, 8], [2]]);
    expect([context.containsBean(SqlSessionTemplate), context.containsBean(TransactionTemplate)]).toEqual([
      false,
      false,
    ]);
  });

  test('what names none gets the @Primary ones', async () => {
    expect((await sideBySide('@Transactional()', '@Primary()')).ids).toEqual([[1], [2, 9]]);
  });

  test('with no @Primary, a transaction must name its manager', async () => {
    await expect(sideBySide('@Transactional()')).rejects.toThrow(/Mover\.fail .* several .*: oneManager, twoManager/);
  });

  test('a scan can name a template', async () => {
    const main = source(`@BootApplication() @MapperScan({ basePackages: './mappers', sqlSessionTemplateRef: 'batch' })
      export class App {
        @Bean() batch(factory: SqlSessionFactory): SqlSessionTemplate { return new SqlSessionTemplate(factory, 'BATCH'); }
      }`);
    const { context } = await start({ ...ACCOUNTS, 'src/main.ts': main });
    const flushed = await context.getBean(TransactionTemplate).execute(async () => {
      await context.getBean('accountMapper').insert(1);
      return context.getBean(SqlSessionTemplate).flushStatements();
    });
    expect(flushed).toHaveLength(1);
  });
});

test('--debug says that nothing is auto-configured for two data sources of which none is @Primary', async () => {
  const bean = (name: string) => `@Bean(DataSource) ${name}() { return createDataSource({ url: 'sqlite::memory:' }); }`;
  const files = { 'src/two.ts': source(`@Configuration() export class Two { ${bean('a')} ${bean('b')} }`) };
  await start(files, { args: ['--debug'] });
  const report = logged.find(({ message }) => message.startsWith('Conditions report'))?.message ?? '';
  const [matched, unmatched] = report.split('Did not match:');
  expect(matched).not.toMatch(/transaction|sqlSession/);
  for (const method of ['transactionManager', 'sqlSessionFactory']) {
    expect(unmatched).toContain(`${method}(): DataSource finds the beans a, b, and not exactly one is @Primary`);
  }
});

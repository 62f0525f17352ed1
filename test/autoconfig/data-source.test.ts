import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { CannotGetConnectionError, DataSource, DataSourceTransactionManager, TransactionTemplate } from 'beanbatis';
import { project, setVariables, start, warnings } from '../environment/project';
import { describeOn } from '../support/databases';
import { ACCOUNTS, SCHEMA, source } from './accounts';

const withYaml = (yaml: string, files = {}) => start({ ...ACCOUNTS, 'resources/application.yml': yaml, ...files });
const MEMORY = "spring.datasource.url: 'sqlite::memory:'\n";

test('an application with no mappers needs no data source', async () => {
  const { context } = await start({});
  expect([context.containsBean(DataSource), context.containsBean(DataSourceTransactionManager)]).toEqual([
    false,
    false,
  ]);
});

test('a bean that asks for a data source is told what to set', async () => {
  const files = { 'src/a.ts': source('@Service() export class A { constructor(readonly source: DataSource) {} }') };
  await expect(start(files)).rejects.toThrow(/Set spring\.datasource\.url/);
});

test("the application's own data source takes the place of the configured one, and is set up", async () => {
  const { context } = await withYaml('spring.datasource: { url: "${NOT_SET}", mine.url: x }', {
    'src/config.ts': source(`@Configuration() export class Config {
      @Bean() mine(): DataSource { return createDataSource({ url: 'sqlite::memory:' }); }
    }`),
  });
  expect([...context.getBeansOfType(DataSource).keys()]).toEqual(['mine']);
  expect(await context.getBean('accountMapper').ids()).toEqual([]);
  expect(warnings()).toEqual([]);
});

test('closing the application closes its data source', async () => {
  const { context } = await withYaml(MEMORY);
  const dataSource = context.getBean(DataSource);
  await context.close();
  await expect(dataSource.checkConnection()).rejects.toThrow(CannotGetConnectionError);
});

describe('keys', () => {
  test.each([
    ['usernme: a', 'spring.datasource.usernme', 'username'],
    ['driverClasName: a', 'spring.datasource.driverClasName', 'driver-class-name'],
    ['pool.mx: 1', 'spring.datasource.pool.mx', 'max'],
    ['hikari.maximum-pool-sise: 1', 'spring.datasource.hikari.maximum-pool-sise', 'maximum-pool-size'],
    ['druid.maxActiv: 1', 'spring.datasource.druid.maxActiv', 'max-active'],
  ])('the misspelt %s warns and suggests the right key', async (line, key, suggestion) => {
    await withYaml(`${MEMORY}spring.datasource.${line}`);
    expect(warnings()).toEqual([
      expect.stringContaining(`yml:2  ${key} is not a known key, and has no effect. Did you mean ${suggestion}?`),
    ]);
  });

  test('a misspelt url warns, even though no data source comes of it', async () => {
    await start({ 'application.yml': 'spring.datasource.urll: x' });
    expect(warnings()).toEqual([expect.stringContaining('Did you mean url?')]);
  });

  test.each(['hikari.catalog: x', 'hikari.auto-commit: false', 'hikari.read-only: true', 'schema: x.sql'])(
    '%s, which would matter in Java, warns that it has no effect',
    async (line) => {
      await withYaml(`${MEMORY}spring.datasource.${line}`);
      expect(warnings()).toEqual([expect.stringContaining(`spring.datasource.${line.split(':')[0]} has no effect`)]);
    },
  );

  test.each([
    ['hikari.maximum-pool-size: many', 'yml:2  spring.datasource.hikari.maximum-pool-size must be a whole number'],
    ['druid.max-wait: soon', 'yml:2  spring.datasource.druid.max-wait must be a number of milliseconds'],
    ['ssl.reject-unauthorised: true', 'yml:2  spring.datasource.ssl.reject-unauthorised is not a TLS option'],
    ['dynamic.datasource.a.username: a', 'yml:2  spring.datasource.dynamic.datasource.a has no url'],
  ])('%s is an error that names the key and the file', async (line, message) => {
    await expect(withYaml(`${MEMORY}spring.datasource.${line}`)).rejects.toThrow(message);
  });

  test('an unset variable in the URL is an error, and an empty default is no data source', async () => {
    await expect(start({ 'application.yml': 'spring.datasource.url: ${NOT_SET}' })).rejects.toThrow('${NOT_SET}');
    const { context } = await start({ 'application.yml': 'spring.datasource.url: ${NOT_SET:}' });
    expect(context.containsBean(DataSource)).toBe(false);
  });

  test('a URL for another database names the file', async () => {
    await expect(withYaml('spring.datasource.url: jdbc:h2:mem:test')).rejects.toThrow(/application\.yml:1 .*h2/);
  });

  test("SPRING_DATASOURCE_URL overrides the URL in a pool's block", async () => {
    const file = join(project({}), 'variable.db');
    setVariables({ SPRING_DATASOURCE_URL: `sqlite:${file}` });
    await start({ 'application.yml': 'spring.datasource.druid.url: jdbc:h2:mem:test' });
    expect(existsSync(file)).toBe(true);
  });
});

describeOn(['mysql', 'postgresql'], "a Spring Boot project's own configuration", (database) => {
  const { hostname, port, pathname, username, password } = new URL(database.url);
  const url = `jdbc:${database.name}://${hostname}:${port}${pathname}`;
  const credentials = `username: ${username}, password: "${decodeURIComponent(password)}"`;
  beforeAll(() => database.query(SCHEMA));

  test.each([
    `{ url: "${url}", ${credentials}, driver-class-name: com.mysql.cj.jdbc.Driver, type: com.zaxxer.hikari.HikariDataSource,
       hikari: { maximum-pool-size: 1, connection-timeout: 750, minimum-idle: 5, idle-timeout: 30000, auto-commit: true,
         pool-name: Pool, connection-test-query: SELECT 1, data-source-properties.cachePrepStmts: true } }`,
    `{ hikari: { jdbcUrl: "${url}", ${credentials}, maximumPoolSize: 1, connectionTimeout: 750 } }`,
    `{ druid: { url: "${url}", ${credentials}, max-active: 1, max-wait: 750, initial-size: 5, filters: stat,
         connection-properties: "druid.stat.mergeSql=true;druid.stat.slowSqlMillis=5000",
         stat-view-servlet: { enabled: true, login-username: druid }, web-stat-filter.exclusions: "*.js" } }`,
    `{ driverClassName: x, druid: { master: { url: "${url}", ${credentials} }, slave: { enabled: false, url: },
         maxActive: 1, maxWait: 750, connectTimeout: 30000, testWhileIdle: true } }`,
    `{ dynamic: { primary: one, strict: false, hikari: { max-pool-size: 1, connection-timeout: 750 },
         datasource.one: { url: "${url}", ${credentials}, driver-class-name: x } } }`,
    `{ url: "${url}", ${credentials}, pool: { max: 1, acquire-timeout-ms: 0.75s } }`,
  ])('boots with no warning, and its pool size and wait hold (%#)', async (block) => {
    const { context } = await withYaml(`
      server: { port: 8080, servlet.context-path: / }
      spring.redis.password: \${NOT_SET}
      spring.datasource: ${block}
      mybatis:
        typeAliasesPackage: com.bank.**.domain
        mapperLocations: classpath*:mapper/**/*Mapper.xml
        configuration.log-impl: org.apache.ibatis.logging.stdout.StdOutImpl`);
    expect(await context.getBean('accountMapper').ids()).toEqual([]);
    expect(warnings()).toEqual([]);

    const inner = new TransactionTemplate(context.getBean(DataSourceTransactionManager), {
      propagation: 'REQUIRES_NEW',
    });
    await expect(context.getBean(TransactionTemplate).execute(() => inner.execute(() => {}))).rejects.toThrow(/750 ms/);
  });

  test("a request for TLS among a pool's driver properties is not ignored", async () => {
    const properties = 'hikari.data-source-properties: { sslmode: verify-full, sslrootcert: /no/such/file.pem }';
    await expect(withYaml(`spring.datasource: { url: "${url}", ${credentials}, ${properties} }`)).rejects.toThrow(
      /file\.pem/,
    );
  });

  test('scripts do not run on a server unless the mode is always', async () => {
    await withYaml(`spring.datasource.url: ${database.url}`, { 'resources/schema.sql': 'drop table account' });
    expect(await database.query('select * from account')).toEqual([]);
  });
});

describe('spring.sql.init', () => {
  const insert = (id: number) => `insert into account (id) values (${id});`;
  async function idsAfter(init: string, files: object) {
    const { context } = await withYaml(`${MEMORY}spring.sql.init: { ${init} }`, files);
    return context.getBean('accountMapper').ids();
  }

  test('schema.sql and data.sql run on the embedded database, before any bean uses it', async () => {
    const { context } = await withYaml(MEMORY, {
      'resources/data.sql': insert(1),
      'src/a.ts': source(`@Service() export class Early {
        constructor(readonly accounts: AccountMapper) {}
        @PostConstruct() async load() { this.ids = await this.accounts.ids(); }
      }`),
    });
    expect(context.getBean('early').ids).toEqual([1]);
  });

  test('they do not run on an SQLite file, or when the mode is never', async () => {
    const files = { 'resources/schema.sql': 'not sql' };
    const { context } = await withYaml(`spring.datasource.url: sqlite:${project({})}/a.db`, files);
    await expect(context.getBean('accountMapper').ids()).rejects.toThrow('no such table');
    await expect(idsAfter('mode: never', files)).rejects.toThrow('no such table');
  });

  test('a platform adds its own scripts', async () => {
    const files = { 'data.sql': insert(1), 'data-lite.sql': insert(2), 'data-other.sql': insert(3) };
    expect(await idsAfter('platform: lite', files)).toEqual([1, 2]);
  });

  test('locations are read in order, and may be globs or optional', async () => {
    const files = { 'db/2.sql': 'update account set id = id * 10', 'db/1.sql': insert(1), 'z.sql': insert(2) };
    expect(await idsAfter('data-locations: [z.sql, "classpath:db/*.sql", optional:no.sql]', files)).toEqual([10, 20]);
    await expect(idsAfter('data-locations: no.sql', {})).rejects.toThrow(
      /data-locations names no\.sql, which matches no/,
    );
  });

  test('a failing statement names its line, unless continue-on-error is set', async () => {
    const files = { 'data.sql': [insert(1), insert(1), insert(2)].join('\n') };
    await expect(idsAfter('', files)).rejects.toThrow('data.sql:2');
    expect(await idsAfter('continue-on-error: true', files)).toEqual([1, 2]);
  });

  test('separator and encoding are honoured', async () => {
    const { context } = await start({
      ...ACCOUNTS,
      'application.yml': 'spring.sql.init: { separator: "@@", encoding: ISO-8859-1 }',
      'resources/schema.sql': SCHEMA.replaceAll(';', '@@'),
      'data.sql': Buffer.from("insert into account values (1, 'é;')@@", 'latin1'),
    });
    expect(await context.getBean('accountMapper').all()).toEqual([{ id: 1, ownerName: 'é;' }]);
  });
});

import { SqlSessionFactory, SqlSessionTemplate, TransactionTemplate } from 'beanbatis';
import { replaceBean, runTestApplication } from 'beanbatis/testing';
import { project, setVariables, start, warnings } from '../environment/project';
import { ACCOUNT_MAPPER, ACCOUNT_XML, ACCOUNTS, MAIN, source } from './accounts';

const MAPPER_FILE = 'src/mappers/account-mapper.ts';
const XML_FILE = 'resources/mapper/AccountMapper.xml';

async function accountsWith(files: object, properties = {}) {
  const { context, load } = await start({ ...ACCOUNTS, ...files }, { properties });
  return { context, load, accounts: context.getBean(load(MAPPER_FILE).AccountMapper) };
}

async function expectToWork(files: object, properties = {}) {
  const { accounts } = await accountsWith(files, properties);
  await accounts.insert(1, 'Ada');
  expect(await accounts.all()).toEqual([{ id: 1, ownerName: 'Ada' }]);
}

const scanning = (...scans: string[]) => ({
  'src/main.ts': source(
    `@BootApplication() ${scans.map((scan) => `@MapperScan(${scan})`).join(' ')} export class App {}`,
  ),
});

const decorated = (decorators: string) => ({
  [MAPPER_FILE]: `import { Mapper, Repository } from 'beanbatis';
    ${ACCOUNT_MAPPER.replace('export abstract', `${decorators} $&`)}`,
});

const selecting = (sql: string) => ({ [XML_FILE]: ACCOUNT_XML.replace('select id from account order by id', sql) });

describe('finding mappers', () => {
  test.each([
    "'./mappers'",
    "'**/*-mapper.ts'",
    "'mappers/account-mapper'",
    'AccountMapper',
    "'./mappers', AccountMapper",
    "{ basePackages: ['./mappers'], lazyInitialization: false }",
    "{ classes: [AccountMapper], sqlSessionFactoryRef: 'sqlSessionFactory' }",
    '',
  ])('@MapperScan(%s) finds the mapper', (scan) => expectToWork(scanning(scan)));

  test('two scans may find the same mapper', () => expectToWork(scanning("'./mappers'", 'AccountMapper')));

  test('without a scan, @Mapper classes are found', () => expectToWork({ ...scanning(), ...decorated('@Mapper()') }));

  test('@Repository on a mapper does no harm', async () => {
    await expectToWork(decorated('@Repository()'));
    await expectToWork({ ...scanning(), ...decorated('@Mapper() @Repository()') });
  });

  test.each([
    ["'./mapers'", /@MapperScan on App names '\.\/mapers', but no module is there/],
    ["{ basePackage: 'x' }", /Did you mean basePackages\?/],
    ["{ basePackages: 'mappers', sqlSessionFactoryRef: 'other' }", /@MapperScan on App needs .* named 'other'/],
    ['undefined', /circular import/],
  ])('@MapperScan(%s) stops start-up', async (scan, message) => {
    await expect(accountsWith(scanning(scan))).rejects.toThrow(message);
  });

  test('mappers with no data source stop start-up, which says what to set', async () => {
    await expect(accountsWith({ 'resources/application.yml': '' })).rejects.toThrow(
      /AccountMapper is a mapper, but there is no data source\. Set spring\.datasource\.url.*sqlite::memory:/,
    );
  });

  test('the mistakes of all scans are told at once, also when mappers are lazy', async () => {
    const files = {
      ...scanning("'./mappers'", "'./more'"),
      'src/mappers/a.ts': 'export abstract class A { abstract first(): Promise<void>; }',
      'src/more/b.ts': 'export abstract class B { abstract second(): Promise<void>; }',
    };
    await expect(accountsWith(files, { 'mybatis.lazy-initialization': true })).rejects.toThrow(
      /(?=.*A\.first)(?=.*B\.second)/s,
    );
  });

  test('XML that no mapper uses is checked too', async () => {
    const broken = '<mapper namespace="a"><select id="b" resultMap="none">select 1</select></mapper>';
    await expect(accountsWith({ ...scanning(), [XML_FILE]: broken })).rejects.toThrow(/AccountMapper\.xml:1 .*none/);
  });

  test('a lazy mapper is made when it is first needed', async () => {
    const spy = source(`@Component() export class Spy {
      names = []; postProcessAfterInitialization(bean, name) { this.names.push(name); } }`);
    const { context } = await start({ ...ACCOUNTS, 'src/spy.ts': spy }, { args: ['--mybatis.lazy-initialization'] });
    expect(context.getBean('spy').names).not.toContain('accountMapper');
    expect(await context.getBean('accountMapper').ids()).toEqual([]);
  });
});

describe('taking the place of a mapper', () => {
  test('a @Primary subclass is injected everywhere, and is itself given the proxy', async () => {
    const { accounts } = await accountsWith({
      'src/cached.ts': source(`@Repository() @Primary() export class Padded extends AccountMapper {
        constructor(readonly proxy: AccountMapper) { super(); }
        async ids() { return [0, ...(await this.proxy.ids())]; }
      }`),
    });
    await accounts.proxy.insert(1);
    expect(await accounts.ids()).toEqual([0, 1]);
  });

  test('a mapper that another extends is still the bean of its own class', async () => {
    const { accounts, context } = await accountsWith({
      'src/mappers/more.ts': `import { Select } from 'beanbatis'; import { AccountMapper } from './account-mapper';
        export abstract class MoreMapper extends AccountMapper { @Select('select 7') abstract seven: () => Promise<number>; }`,
    });
    expect(accounts.seven).toBeUndefined();
    expect([await context.getBean('moreMapper').seven(), await context.getBean('moreMapper').ids()]).toEqual([7, []]);
  });

  test('in a chain of mappers each is the bean of its own class, also for a subclass that wraps one', async () => {
    const { context, load, accounts } = await accountsWith({
      'src/mappers/more.ts': `import { AccountMapper } from './account-mapper';
        export abstract class Second extends AccountMapper {}
        export abstract class Third extends Second {}`,
      'src/user.ts': source(`import { Second, Third } from './mappers/more';
        @Service() export class User { constructor(readonly a: AccountMapper, readonly b: Second, readonly c: Third) {} }`),
    });
    const { a, b, c } = context.getBean(load('src/user.ts').User);
    expect(a).toBe(accounts);
    expect(a).toBe(context.getBean('accountMapper'));
    expect(b).toBe(context.getBean('second'));
    expect(c).toBe(context.getBean('third'));

    const wrapped = await accountsWith({
      'src/mappers/more.ts': `import { AccountMapper } from './account-mapper';
        export abstract class Second extends AccountMapper {}`,
      'src/cached.ts': source(`@Component() @Primary() export class Cached extends AccountMapper {
        constructor(readonly proxy: AccountMapper) { super(); } }`),
    });
    expect(wrapped.accounts.proxy).toBe(wrapped.context.getBean('accountMapper'));
  });

  test('a scanned mapper backs off for a bean of its very class', async () => {
    const { accounts } = await accountsWith({
      [XML_FILE]: undefined,
      'src/config.ts': source('@Configuration() export class C { @Bean(AccountMapper) fake() { return { n: 1 }; } }'),
    });
    expect(accounts).toEqual({ n: 1 });
  });

  test('a test that replaces every mapper needs no data source', async () => {
    const root = project({ 'src/main.ts': MAIN, [MAPPER_FILE]: ACCOUNT_MAPPER });
    const { AccountMapper } = require(`${root}/${MAPPER_FILE}`);
    const replace = [replaceBean(AccountMapper, { ids: async () => [5] })];
    const context = await runTestApplication(require(`${root}/src/main.ts`).App, { replace });
    expect(await context.getBean(AccountMapper).ids()).toEqual([5]);
    await context.close();
  });

  test('a MapperFactoryBean can be defined by hand', () =>
    expectToWork({
      ...scanning(),
      'src/config.ts': source(`@Configuration() export class Config {
        @Bean(MapperFactoryBean) accounts(factory: SqlSessionFactory) { return new MapperFactoryBean(AccountMapper, factory); }
      }`),
    }));
});

describe('mybatis.mapper-locations', () => {
  test.each([
    ['src/sql', 'classpath:sql/*.xml'],
    ['sql/deep', 'classpath*:sql/**/*.xml'],
    ['src/main/resources/sql', 'classpath:/sql/AccountMapper.xml'],
    ['resources/sql', 'classpath*:**/*Mapper.xml, sql/*.xml'],
    ['resources/sql', ['optional:classpath:none/*.xml', 'classpath:{sql,other}/*.xml']],
  ])('XML in %s is found by %s, once', (folder, locations) => {
    const files = { [XML_FILE]: undefined, [`${folder}/AccountMapper.xml`]: ACCOUNT_XML };
    return expectToWork(files, { 'mybatis.mapper-locations': locations });
  });

  test('a file: location may lie anywhere, and come from a variable', () => {
    setVariables({ MYBATIS_MAPPER_LOCATIONS: `file:${project({ 'sql/a.xml': ACCOUNT_XML })}/sql/*.xml` });
    return expectToWork({ [XML_FILE]: undefined });
  });

  test('of two files with one path on the classpath, the nearer wins', async () => {
    const { accounts } = await accountsWith({ 'src/mapper/AccountMapper.xml': selecting('select 4')[XML_FILE] });
    expect(await accounts.ids()).toEqual([4]);
  });
});

describe('the other keys of mybatis', () => {
  test('a misspelt key warns, and a wrong value is an error', async () => {
    await accountsWith({ 'application.yml': 'mybatis:\n  mapper-location: x\n  configuration.cacheEnable: true' });
    expect(warnings()).toEqual([
      expect.stringMatching(/yml:2 {2}mybatis\.mapper-location .* Did you mean mapper-locations\?/),
      expect.stringMatching(/yml:3 {2}mybatis\.configuration\.cacheEnable .* Did you mean cache-enabled\?/),
    ]);
    await expect(accountsWith({ 'application.yml': 'mybatis.configuration.local-cache-scope: all' })).rejects.toThrow(
      'application.yml:1  mybatis.configuration.local-cache-scope must be one of STATEMENT, SESSION',
    );
  });

  test('settings, variables and the database id reach the configuration', async () => {
    setVariables({ MYBATIS_CONFIGURATION_DEFAULT_STATEMENT_TIMEOUT: '30' });
    const { context, accounts } = await accountsWith(selecting('select ${app.luckyNumber}'), {
      'mybatis.configuration': { 'auto-mapping-behavior': 'full', databaseId: 'lite' },
      'mybatis.configuration-properties.app.luckyNumber': 7,
    });
    expect(context.getBean(SqlSessionFactory).configuration).toMatchObject({
      databaseId: 'lite',
      settings: { autoMappingBehavior: 'FULL', defaultStatementTimeout: 30 },
    });
    expect(await accounts.ids()).toEqual([7]);
  });

  test('a variable for XML can come from the environment', async () => {
    setVariables({ MYBATIS_CONFIGURATION_PROPERTIES_LUCKY: '7' });
    const { accounts } = await accountsWith(selecting('select ${lucky}'));
    expect([await accounts.ids(), warnings()]).toEqual([[7], []]);
  });

  test('config-location is applied, under the keys', async () => {
    const files = {
      'resources/application.yml': "spring.datasource.url: 'sqlite::memory:'",
      'resources/mybatis/config.xml': `<configuration>
        <settings><setting name="mapUnderscoreToCamelCase" value="true"/><setting name="logPrefix" value="xml"/></settings>
        <mappers><mapper resource="mapper/AccountMapper.xml"/></mappers>
      </configuration>`,
    };
    const mybatis = { configLocation: 'classpath:mybatis/config.xml', 'configuration.log-prefix': 'key' };
    await expectToWork(files, { mybatis });
    const { context } = await accountsWith(files, { mybatis: { ...mybatis, mapperLocations: 'mapper/*.xml' } });
    expect(context.getBean(SqlSessionFactory).configuration.settings.logPrefix).toBe('key');
    await expect(accountsWith({}, { mybatis })).rejects.toThrow(/config-location names .* matches no file/);
  });

  test.each(['./model', 'com.bank.**.model; org.none'])('type-aliases-package %s supplies types', async (packages) => {
    const model = 'export class Flag { on: boolean = false; }';
    const { context, load } = await accountsWith(
      {
        'src/model/flag.ts': model,
        'src/com/bank/x/model/flag.ts': model,
        'mapper/a.xml': '<mapper namespace="a"><select id="b" resultType="Flag">select 1 as "on"</select></mapper>',
      },
      { 'mybatis.type-aliases-package': packages },
    );
    const { Flag } = load(packages === './model' ? 'src/model/flag.ts' : 'src/com/bank/x/model/flag.ts');
    expect(await context.getBean(SqlSessionTemplate).selectOne('a.b')).toStrictEqual(
      Object.assign(new Flag(), { on: true }),
    );
  });

  test('executor-type BATCH holds writes back until the commit', async () => {
    const { context, accounts } = await accountsWith({}, { 'mybatis.executor-type': 'batch' });
    const steps: string[] = [];
    const work = async () => steps.push(await accounts.insert(1).then(() => accounts.insert(1).then(() => 'queued')));
    await expect(context.getBean(TransactionTemplate).execute(work)).rejects.toThrow(/unique/i);
    expect(steps).toEqual(['queued']);
  });
});

describe('beans that extend the engine', () => {
  const handled = { [XML_FILE]: ACCOUNT_XML.replace('#{ownerName}', '#{ownerName, typeHandler=com.bank.Upper}') };
  const UPPER = '{ toDatabase(value) { return value.toUpperCase(); } fromDatabase(value) { return value; } }';

  test.each([
    [`@Component() export class Upper extends TypeHandler ${UPPER}`, undefined],
    [`@Component() export class Upper ${UPPER}`, undefined],
    [`export class Upper extends TypeHandler ${UPPER}`, './handlers'],
  ])('a type handler registers itself (%#)', async (text, folder) => {
    const files = { ...handled, 'src/handlers/upper.ts': source(text) };
    const { accounts } = await accountsWith(files, { 'mybatis.type-handlers-package': folder });
    await accounts.insert(1, 'Ada');
    expect(await accounts.all()).toEqual([{ id: 1, ownerName: 'ADA' }]);
  });

  test('interceptors register themselves, in their order', async () => {
    const plugin = (id: number, base: string) => `
      @Component() @Order(${id}) @Intercepts('Executor.query') export class Plugin${id} ${base} {
        async intercept(invocation) { return [...(await invocation.proceed()), ${id}]; }
      }`;
    const text = plugin(2, 'extends Interceptor') + plugin(3, '') + plugin(1, 'extends Interceptor') + plugin(0, '');
    const { accounts } = await accountsWith({ 'src/plugins.ts': source(text) });
    expect(await accounts.ids()).toEqual([0, 1, 2, 3]);
  });

  test('a plugin and a type handler that only implement their classes may come from @Bean methods of unknown class', async () => {
    const text = `class Upper implements TypeHandler ${UPPER}
      @Intercepts('Executor.query') class Count implements Interceptor {
        async intercept(invocation) { return [...(await invocation.proceed()), 'seen']; }
      }
      @Configuration() export class Config {
        @Bean() async upper() { return new Upper(); }
        @Bean() count() { return new Count(); }
      }`;
    const { accounts } = await accountsWith({ ...handled, 'src/config.ts': source(text) });
    await accounts.insert(1, 'Ada');
    expect(await accounts.all()).toEqual([{ id: 1, ownerName: 'ADA' }, 'seen']);
  });

  test('a bean that mybatis-config.xml names too is used once, with its dependencies and its properties', async () => {
    const files = {
      ...handled,
      'src/beans.ts': source(`@Component() @Intercepts('Executor.query') export class Mark extends Interceptor {
          constructor(environment: Environment) { super(); this.prefix = environment.getProperty('prefix'); }
          setProperties({ mark }) { this.mark = mark; }
          async intercept(invocation) { return [...(await invocation.proceed()), this.prefix + this.mark]; }
        }
        @Component() export class Upper extends TypeHandler {
          constructor(environment: Environment) { super(); this.prefix = environment.getProperty('prefix'); }
          toDatabase(value) { return this.prefix + value; }
          fromDatabase(value) { return value; }
        }`),
      'resources/config.xml': `<configuration>
        <typeHandlers><typeHandler handler="com.bank.Upper"/></typeHandlers>
        <plugins><plugin interceptor="com.bank.Mark"><property name="mark" value="!"/></plugin></plugins>
      </configuration>`,
    };
    const mybatis = { configLocation: 'config.xml', mapperLocations: 'mapper/*.xml' };
    const { accounts } = await accountsWith(files, { mybatis, prefix: '>' });
    await accounts.insert(1, 'Ada');
    expect(await accounts.all()).toEqual([{ id: 1, ownerName: '>Ada' }, '>!']);
  });

  test('a ConfigurationCustomizer runs before the XML is read', async () => {
    const { accounts } = await accountsWith({
      ...selecting('select ${lucky}'),
      'src/customizer.ts': source(`@Component() export class Lucky extends ConfigurationCustomizer {
        async customize(configuration) { configuration.configure({ variables: { lucky: 7 } }); }
      }`),
    });
    expect(await accounts.ids()).toEqual([7]);
  });

  test.each([
    ['@Bean(SqlSessionFactoryBean)', ''],
    ['@Bean(SqlSessionFactory)', '.getObject()'],
  ])("the application's own factory takes the place of the configured one: %s", (decorator, call) =>
    expectToWork(
      {
        'src/config.ts': source(`@Configuration() export class Config {
          ${decorator} mine(dataSource: DataSource) {
            const configuration = { mapUnderscoreToCamelCase: true };
            return new SqlSessionFactoryBean({ dataSource, mapperLocations: 'classpath:mapper/*.xml', configuration })${call};
          }
        }`),
      },
      { 'mybatis.mapper-locations': 'nowhere.xml' },
    ),
  );
});

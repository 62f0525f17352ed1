import { Test } from '@nestjs/testing';
import { SqlSessionFactoryBuilder, SqlSessionTemplate } from 'beanbatis';
import { BeanbatisModule } from 'beanbatis/nest';
import { buildSync } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { ACCOUNT_XML, ACCOUNTS } from '../autoconfig/accounts';
import { createProject, repository } from '../boot/project';
import { application, check } from '../check/project';
import { sentBy } from '../engine/support';
import { project, start as startApplication, warnings } from '../environment/project';
import { beanbatis, node } from '../manifest/command';
import { describeWithRedis } from '../support/databases';
import { until } from './support';

const CACHED_XML = ACCOUNT_XML.replace('<insert', '<cache type="redis"/><insert');
const ONE_XML =
  '<mapper namespace="m"><cache type="redis"/><select id="one" resultType="int">select 1</select></mapper>';
const files = (keys: string, xml = CACHED_XML) => ({
  ...ACCOUNTS,
  'resources/mapper/AccountMapper.xml': xml,
  'resources/application.properties': keys,
});

describeWithRedis('an application with a cache in Redis', (start) => {
  let redis;
  beforeAll(async () => void (redis = await start('server', ['user shop on >secret ~* +@all'])));
  const isConnected = async () => (await redis.call('client', 'list')).includes('name=till');

  test('connects by spring.data.redis before it has started, and disconnects when it closes', async () => {
    const { context } = await startApplication(
      files(`
        spring.data.redis.host=127.0.0.1
        spring.data.redis.port=${redis.port}
        spring.data.redis.username=shop
        spring.data.redis.password=secret
        spring.data.redis.database=3
        spring.data.redis.timeout=10s
        spring.data.redis.connect-timeout=10s
        spring.data.redis.client-name=till
        spring.data.redis.ssl.enabled=false
        spring.data.redis.lettuce.pool.max-active=8
        spring.data.redis.pasword=typo
        spring.cache.redis.key-prefix=bank:`),
    );
    expect(await redis.call('client', 'list')).toMatch(/name=till .* db=3 .* user=shop/);
    expect(await redis.call('info', 'keyspace')).toContain('db3:keys=1');
    const ids = () => context.getBean(SqlSessionTemplate).selectList('com.bank.AccountMapper.ids');
    expect(await sentBy(() => ids().then(ids))).toHaveLength(1);
    expect(warnings()).toEqual([expect.stringMatching(/redis\.pasword is not a known key.*Did you mean password/)]);
    await context.close();
    await until(async () => !(await isConnected()));
  });

  test('disconnects when its start fails', async () => {
    const keys = `spring.data.redis.url=${redis.url}\nspring.data.redis.client-name=till`;
    const broken = CACHED_XML.replace('resultType="int"', 'resultMap="none"');
    await expect(startApplication(files(keys, broken))).rejects.toThrow('none');
    await until(async () => !(await isConnected()));
  });

  test('can be a Nest module', async () => {
    const root = project({ 'm.xml': ONE_XML });
    const database = BeanbatisModule.forRoot({
      datasource: { url: 'sqlite::memory:' },
      mybatis: { mapperLocations: `file:${join(root, 'm.xml')}` },
      redis: { url: redis.url, clientName: 'till', timeout: 10_000 },
    });
    const module = await Test.createTestingModule({ imports: [database] }).compile();
    const one = () => module.get(SqlSessionTemplate).selectOne('m.one');
    expect([await isConnected(), await sentBy(() => one().then(one))]).toEqual([true, ['select 1']]);
    await module.close();
    await until(async () => !(await isConnected()));
  });

  test('gets its manifest with no Redis, and its bundle uses the cache and exits', async () => {
    const root = createProject({
      ...files(''),
      'src/main.ts': `
        import { BootApplication, MapperScan, runApplication } from 'beanbatis';
        import { manifest } from './beanbatis.manifest';
        import { AccountMapper } from './mappers/account-mapper';
        @BootApplication() @MapperScan('./mappers') class App {}
        runApplication(App, { manifest }).then((context) => context.getBean(AccountMapper).ids().then(() => context.close()));`,
      'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true } }',
    });
    expect(beanbatis(root, 'manifest')).toMatchObject({ status: 0, stderr: '' });
    const external = ['better-sqlite3', 'pg'];
    buildSync({
      absWorkingDir: root,
      entryPoints: ['src/main.ts'],
      outfile: 'app.js',
      bundle: true,
      platform: 'node',
      external,
    });
    const env = { NODE_PATH: join(repository, 'node_modules'), SPRING_DATA_REDIS_URL: redis.url };
    const args = ['--spring.datasource.url=sqlite::memory:', '--spring.cache.redis.key-prefix=bundle:'];
    expect(node(root, ['app.js', ...args], env)).toMatchObject({ status: 0 });
    expect(await redis.call('keys', 'bundle:*:entries')).toHaveLength(1);
  });

  test('can be built from mybatis-config.xml', async () => {
    const root = project({
      'm.xml': ONE_XML,
      'config.xml': `<configuration>
        <environments default="test"><environment id="test">
          <transactionManager type="JDBC"/>
          <dataSource type="POOLED"><property name="url" value="sqlite::memory:"/></dataSource>
        </environment></environments>
        <mappers><mapper resource="m.xml"/></mappers>
      </configuration>`,
    });
    const factory = await new SqlSessionFactoryBuilder().build(join(root, 'config.xml'), { redis: { url: redis.url } });
    const one = () => new SqlSessionTemplate(factory).selectOne('m.one');
    const sent = await sentBy(() => one().then(one));
    await factory.configuration.close();
    await factory.dataSource.close();
    expect(sent).toHaveLength(1);
  });
});

test.each([
  ['spring.data.redis.port=many', /application\.properties:1 +spring\.data\.redis\.port must be a number/],
  ['spring.data.redis.sentinel.nodes=a:1', /spring\.data\.redis cannot be used.*sentinel\.master is missing/],
  ['spring.data.redis.cluster.nodes=a:1,b', /cluster\.nodes must list each node as host:port/],
  ['spring.redis.host=cache', /Move its keys to spring\.data\.redis/],
])('%s stops the start', async (keys, message) => {
  await expect(startApplication(files(keys))).rejects.toThrow(message);
});

test('an application with no such cache may keep anything under spring.data.redis', async () => {
  await startApplication(files('spring.data.redis.port=${UNSET}\nspring.data.redis.own=1', ACCOUNT_XML));
  expect(warnings()).toEqual([]);
});

test('the client is loaded only for such a cache, and named when it is missing', () => {
  const program = `
    const Module = require('node:module');
    const load = Module._load;
    Module._load = (name, ...rest) => load(name === 'ioredis' ? 'ioredis-is-not-installed' : name, ...rest);
    const { MybatisConfiguration } = require(${JSON.stringify(join(__dirname, '../../dist/starter'))});
    for (const type of ['PERPETUAL', 'redis']) {
      const configuration = new MybatisConfiguration({ redis: { port: 1, host: '127.0.0.1' } });
      const xml = '<mapper namespace="m"><cache type="' + type + '"/><delete id="all">delete from t</delete></mapper>';
      configuration.addMapperXml(xml, 'm.xml');
      try { configuration.validate(); console.log('valid'); } catch (error) { console.log(error.message); }
    }`;
  expect(String(execFileSync(process.execPath, ['-e', program]))).toMatch(/^valid\nm\.xml:1 .*npm install ioredis\n$/);
});

test('beanbatis check takes the type, in XML and on a class, with no Redis', () => {
  const statement = '<select id="ids" resultType="int">select id from orders</select>';
  const method = 'abstract ids(): Promise<number[]>;';
  const decorator = "import { CacheNamespace } from 'beanbatis';\n@CacheNamespace({ implementation: 'redis' })";
  expect(check(application(`<cache type="redis"/>${statement}`, method))).toEqual([]);
  expect(check(application(statement, method, decorator))).toEqual([]);
});

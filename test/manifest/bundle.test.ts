import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { createProject, repository } from '../boot/project';
import { beanbatis, node } from './command';

const MANIFEST = 'src/beanbatis.manifest.ts';

const SHOP = {
  'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true, "paths": { "@/*": ["./src/*"] } } }',
  'src/main.ts': `
    import { BootApplication, Import, runApplication } from 'beanbatis';
    import { Persistence } from '../shared/persistence';
    import { manifest } from './beanbatis.manifest';
    @BootApplication() @Import(Persistence) class Shop {}
    runApplication(Shop, { manifest }).then(async (context) => {
      console.log(await context.getBean('orderService').show());
      await context.close();
    });`,
  'shared/persistence.ts': `
    import { Configuration, MapperScan } from 'beanbatis';
    const FOLDER = 'mappers';
    @Configuration() @MapperScan({ basePackages: [\`../src/\${FOLDER}\`] }) export class Persistence {}`,
  'src/model.ts': `
    export class Order {
      id = 0n;
      isPaid = false;
      get label() { return 'order ' + this.id; }
      describe() { return [typeof this.id, this.isPaid].join(); }
    }`,
  'src/mappers/order-mapper.ts': `
    import { MapKey, Select } from 'beanbatis';
    import type { Order } from '@/model';
    export abstract class OrderMapper {
      abstract find(id: number): Promise<Order | null>;
      abstract pay(id: number): Promise<boolean>;
      @MapKey('label') @Select('select id from orders') abstract byLabel: () => Promise<Map<string, Order>>;
      @Select('select count(*) from orders') abstract count: () => Promise<number>;
    }`,
  'src/use-case.ts': `
    import { Service } from 'beanbatis';
    export const UseCase = () => Service();`,
  'src/order-service.ts': `
    import { Autowired, Transactional } from 'beanbatis';
    import { OrderMapper } from './mappers/order-mapper';
    import { UseCase } from './use-case';
    @UseCase() export class OrderService {
      constructor(@Autowired(OrderMapper) private readonly orders: OrderMapper) {}
      @Transactional() async show() {
        await this.orders.pay(1);
        return [(await this.orders.find(1)).describe(), await this.orders.find(2), await this.orders.count(), ...(await this.orders.byLabel()).keys()].join(' ');
      }
    }`,
  'src/never-run.ts': `throw new Error('This file ran.');`,
  'resources/application.yml': `
spring.datasource: { url: "mysql://db/shop", password: hunter2 }
mybatis:
  config-location: classpath:mybatis/config.xml
  configuration-properties: { salt: hunter3, unset: "\${NOT_SET}" }
---
spring.config.activate.on-profile: demo
spring.sql.init.data-locations: classpath:demo/*.sql
mybatis.configuration.map-underscore-to-camel-case: true`,
  'resources/mybatis/config.xml': `<configuration>
    <!-- The old password was hunter4. -->
    <environments default="a"><environment id="a"><transactionManager type="JDBC"/>
      <dataSource type="POOLED"><property name="password" value="hunter5"/></dataSource>
    </environment></environments>
    <mappers><mapper resource="xml/OrderMapper.xml"/></mappers>
  </configuration>`,
  'resources/mybatis/xml/OrderMapper.xml': `<mapper namespace="shop.OrderMapper">
    <select id="find" resultType="Order">select * from orders where id = #{id}</select>
    <update id="pay">update orders set is_paid = 1 where id = #{id}</update>
  </mapper>`,
  'resources/schema.sql': 'create table orders (id integer, is_paid integer);',
  'resources/demo/orders.sql': 'insert into orders values (1, 0);',
};

/** Bundles a project into a folder of its own, deletes the project, and runs the bundle. */
function runBundle(project: string, entry: string, args: string[] = []) {
  const folder = createProject({});
  const options = { bundle: true, minify: true, platform: 'node', external: ['better-sqlite3', 'pg'] } as const;
  buildSync({ ...options, entryPoints: [join(project, entry)], outfile: join(folder, 'app.js') } as never);
  for (const path of [project, join(folder, 'node_modules')]) rmSync(path, { recursive: true });
  const env = { NODE_PATH: join(repository, 'node_modules'), SPRING_DATASOURCE_URL: 'sqlite::memory:' };
  return node(folder, ['app.js', ...args], env);
}

test('a minified bundle runs with nothing beside it, and holds no secret and no path of the build', () => {
  const project = createProject(SHOP);
  expect(beanbatis(project, 'manifest')).toEqual({
    status: 0,
    stdout: `Wrote ${MANIFEST}: 5 modules, 1 mapper, 5 resources.\n`,
    stderr: '',
  });
  const text = readFileSync(join(project, MANIFEST), 'utf8');
  expect(text).not.toContain('hunter');
  expect(text).not.toContain(project);
  expect(runBundle(project, 'src/main.ts', ['--spring.profiles.active=demo'])).toEqual({
    status: 0,
    stderr: expect.not.stringMatching(/WARN|Error/),
    stdout: 'bigint,true  1 order 1\n',
  });
});

test('plain JavaScript gets a manifest in its own kind of module, and its config program is not run', () => {
  const project = createProject({
    'application.js': `throw new Error('This file ran.');`,
    'main.js': `
      const { BootApplication, runApplication } = require('beanbatis');
      const { manifest } = require('./beanbatis.manifest.js');
      class App {}
      BootApplication()(App);
      runApplication(App, { manifest }).then(async (context) => console.log(await context.getBean('sums').add(1, 2)));`,
    'sums.js': `
      const { Mapper } = require('beanbatis');
      class Sums {}
      Mapper({ methods: { add: { params: ['a', 'b'], returns: 'one' } } })(Sums);
      module.exports = { Sums };`,
    'mapper/Sums.xml':
      '<mapper namespace="Sums"><select id="add" resultType="int">select #{a} + #{b}</select></mapper>',
  });
  expect(beanbatis(project, 'manifest')).toMatchObject({
    status: 0,
    stderr: 'warning application.js is a program, so the files that it names are not embedded.\n',
  });
  expect(runBundle(project, 'main.js')).toMatchObject({ status: 0, stdout: '3\n' });
});

test('no config program is run, however it is named', () => {
  const program = `throw new Error('This file ran.');`;
  const project = createProject({
    ...SHOP,
    'package.json': '{ "beanbatis": { "$import": "./.config/config.js" } }',
    '.config/config.js': program,
    'resources/application-eu.yml': 'spring.config.import: secrets.cjs',
    'resources/secrets.cjs': program,
  });
  const { status, stderr } = beanbatis(project, 'manifest');
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^warning resources.secrets\.cjs is a program[^\n]*\n$/)]);
  expect(JSON.stringify(beanbatis(project, 'check', '--profiles', 'eu'))).not.toContain('This file ran');
});

test('a scanned folder with no mapper is only a warning, in a bundle too', () => {
  const project = createProject({
    ...SHOP,
    'shared/persistence.ts': SHOP['shared/persistence.ts'].replace('`]', "`, '../src/later']"),
    'src/later/notes.ts': 'export const none = 0;',
  });
  beanbatis(project, 'manifest');
  expect(runBundle(project, 'src/main.ts', ['--spring.profiles.active=demo'])).toMatchObject({ status: 0 });
});

test('--check tells a missing or outdated manifest from a current one, and writes nothing', () => {
  const project = createProject(SHOP);
  expect(beanbatis(project, 'manifest', '--check')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is missing'),
  });
  expect(existsSync(join(project, MANIFEST))).toBe(false);
  beanbatis(project, 'manifest');
  expect(beanbatis(join(project, 'src/mappers'), 'manifest', '--check').status).toBe(0);
  writeFileSync(join(project, 'resources/schema.sql'), 'create table orders (id integer);');
  expect(beanbatis(project, 'manifest', '--check')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is out of date'),
  });
});

test('of several applications, --app picks one', () => {
  const admin = `import * as bb from 'beanbatis'; @bb.BootApplication() class Admin {}`;
  const project = createProject({ ...SHOP, 'admin/main.ts': admin });
  expect(beanbatis(project, 'manifest').stderr).toMatch(
    /2 applications.*--app\.\n {2}admin\/main\.ts:1 {2}Admin\n {2}src/,
  );
  expect(beanbatis(project, 'manifest', '--app', 'admin/main.ts').stdout).toContain(
    'Wrote admin/beanbatis.manifest.ts',
  );
});

const withService = (code: string) => ({ 'src/extra.ts': `import * as bb from 'beanbatis';\n${code}` });

test.each([
  ['no application', { 'src/main.ts': '' }, 'is marked @BootApplication()'],
  ['a file that is not a manifest', { [MANIFEST]: 'export const mine = 1;' }, `${MANIFEST} is not a manifest`],
  [
    'a file that does not parse',
    { 'src/model.ts': 'export class Order {\n  id: ;' },
    'src/model.ts:2  This file cannot be parsed',
  ],
  [
    'a mapper that is not exported',
    withService('@bb.Mapper() abstract class Hidden {}'),
    'src/extra.ts:2  Hidden is a mapper, but is not exported',
  ],
  [
    'a scan that is not constant',
    withService('@bb.Configuration() @bb.MapperScan(process.env.FOLDER) export class More {}'),
    'src/extra.ts:2  MapperScan is given process.env.FOLDER',
  ],
  [
    'a method that a bundle would run without its transaction',
    withService(
      '@bb.Service() @bb.Transactional() export class Pay { run(): Promise<void> { return Promise.resolve(); } }',
    ),
    'src/extra.ts:2  Pay.run is not async',
  ],
  [
    'a location that matches nothing',
    { 'resources/application-eu.yml': 'mybatis.mapper-locations: eu/*.xml' },
    'names eu/*.xml, which matches no file',
  ],
  [
    'a secret in config XML',
    {
      'resources/mybatis/config.xml':
        '<configuration><properties><property name="apiToken" value="hunter6"/></properties></configuration>',
    },
    'config.xml:1  The property apiToken looks like a secret',
  ],
])('%s is refused with a message and no stack', (_, files, message) => {
  const { status, stderr } = beanbatis(createProject({ ...SHOP, ...files }), 'manifest');
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/\n\s+at |hunter/);
  expect(status).toBe(1);
});

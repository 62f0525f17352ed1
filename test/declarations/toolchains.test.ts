import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';
import { createProject, outputOf, startNode } from '../boot/project';

const SOURCES = {
  'model/order.ts': `
    export enum State { New = 'new', Paid = 'paid' }
    export class Order {
      paid = false;
      state = State.New;
      id!: bigint;
    }`,
  'mappers/base.ts': `export abstract class Base<T> { abstract find(id: number): Promise<T | null>; }`,
  'mappers/orders.ts': `
    import type { Order } from '@/model/order.js';
    import type { Flag } from 'shared-types';
    import { Base } from './base.js';
    export default abstract class Orders extends Base<Order> { abstract flag(): Promise<Flag>; }`,
  'mappers/index.ts': `
    import Orders from './orders.js';
    export const mappers: any[] = [Orders];`,
  'main.ts': `
    import { createDataSource, MybatisConfiguration, SqlSessionFactory } from 'beanbatis';
    import { mappers } from './mappers/index.js';
    import { Order } from './model/order.js';
    async function main() {
      abstract class Local { abstract all(): Promise<Pick<Order, 'paid'>[]>; }
      const configuration = new MybatisConfiguration(process.argv[2] === 'alias' ? { typeAliases: { Order } } : {});
      configuration.addMapperXml(\`<mapper namespace="Orders">
        <select id="find" resultType="Order">select #{id} id, 1 paid, 'Paid' state</select>
        <select id="flag">select 1 as yes</select></mapper>\`, 'a.xml');
      configuration.addMapperXml('<mapper namespace="Local"><select id="all">select 0 paid</select></mapper>', 'b.xml');
      configuration.addMapper(mappers[0]);
      configuration.addMapper(Local);
      const factory = new SqlSessionFactory(configuration, createDataSource({ url: 'sqlite::memory:' }));
      const session = factory.openSession({ autoCommit: true });
      const orders: any = session.getMapper(mappers[0]);
      const order = await orders.find(7);
      console.log(order instanceof Order, order.id, order.paid, order.state, await orders.flag(), await session.getMapper(Local).all());
    }
    main();`,
};

const EXPECTED = ['true 7n true paid { yes: true } [ { paid: false } ]'];

function createApp(type: 'commonjs' | 'module', declaration = true): string {
  const compilerOptions = {
    rootDir: 'src',
    outDir: 'dist',
    module: 'node20',
    target: 'es2022',
    declaration,
    paths: { '@/*': ['./src/*'] },
  };
  return createProject({
    'package.json': JSON.stringify({ name: 'app', type }),
    'tsconfig.json': JSON.stringify({ compilerOptions: { ...compilerOptions, noCheck: true, lib: ['es5'] } }),
    'node_modules/shared-types/package.json': '{ "exports": { ".": { "types": "./types/main.d.ts" } } }',
    'node_modules/shared-types/types/main.d.ts': 'export interface Flag { yes: boolean }',
    ...Object.fromEntries(Object.entries(SOURCES).map(([name, text]) => [`src/${name}`, text])),
  });
}

function compile(folder: string): string {
  const { config } = ts.readConfigFile(join(folder, 'tsconfig.json'), ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, folder);
  ts.createProgram(fileNames, options).emit();
  return join(folder, 'dist/main.js');
}

const tsx = (folder: string) => ['--import', pathToFileURL(require.resolve('tsx')).href, join(folder, 'src/main.ts')];

test.each(['commonjs', 'module'] as const)('undecorated mappers are read after tsc, as %s', async (type) => {
  const folder = createApp(type);
  const main = compile(folder);
  // What was compiled is what runs, whatever has become of its source.
  writeFileSync(join(folder, 'src/model/order.ts'), 'export class Order { paid = "changed" }');
  expect(await outputOf([main])).toEqual(EXPECTED);
});

test('compiled without declarations, an exported mapper is refused with the remedies', async () => {
  const { code, stderr } = await startNode([compile(createApp('commonjs', false))]).exit;
  expect(stderr).toMatch(/orders\.js {2}The declaration of the mapper Orders cannot be found.*"declaration": true/);
  expect(code).toBe(1);
});

test('undecorated mappers are read under tsx, as commonjs', async () => {
  expect(await outputOf(tsx(createApp('commonjs')))).toEqual(EXPECTED);
});

test('under tsx, as module, addMapper cannot wait for a result class: it says so, and an alias supplies it', async () => {
  const command = tsx(createApp('module'));
  expect((await startNode(command).exit).stderr).toMatch(
    /order\.ts:3 {2}The class Order cannot be loaded.*typeAliases/,
  );
  const { stdout, stderr } = await startNode([...command, 'alias']).exit;
  expect([stdout.trimEnd(), stderr]).toEqual([EXPECTED[0], '']);
});

test('a scan under tsx loads mappers and their result classes, and runs no other file', async () => {
  const folder = createProject({
    'package.json': '{ "name": "app", "type": "module" }',
    'src/main.ts': `
      import { BootApplication, MapperScan, runApplication } from 'beanbatis';
      import { Order } from './order.js';
      class App {}
      BootApplication({ scan: [] })(App);
      MapperScan('./mappers')(App);
      const context = await runApplication(App, { properties: { 'spring.datasource.url': 'sqlite::memory:' } });
      console.log((await context.getBean<any>('orders').find()) instanceof Order, context.containsBean('base'));
      await context.close();`,
    'src/order.ts': 'export class Order { id = 0 }',
    'src/mappers/base.ts': SOURCES['mappers/base.ts'],
    'src/mappers/index.ts': `export * from './orders.js'; console.log('the index ran');`,
    'src/mappers/other.ts': `class Mapper {} export const other = new Mapper(); console.log('another file ran');`,
    'src/mappers/orders.ts': `
      import type { Order } from '../order.js';
      import { Base } from './base.js';
      export abstract class Orders extends Base<Order> {}`,
    'mapper/Orders.xml': '<mapper namespace="Orders"><select id="find">select 1 as id</select></mapper>',
  });
  expect(await outputOf(tsx(folder))).toEqual(['true false']);
});

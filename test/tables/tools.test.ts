import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { createProject } from '../boot/project';
import { check, finding, MAIN } from '../check/project';
import { checkCompileAndRun, generate } from '../generate/project';
import { beanbatis, node } from '../manifest/command';
import { describeOn, describeOnEachDatabase } from '../support/databases';

describeOnEachDatabase('check --database on table mappers', (database) => {
  test('names a missing column and a missing table, once each', async () => {
    await database.query(`create table pet (id ${database.serial}, nick_name varchar(9))`);
    const mappers = `import { BaseMapper, Table } from 'beanbatis';
      @Table('pet') export abstract class Sound extends BaseMapper<{ id: number; nickName: string | null }> {}
      @Table('pet') export abstract class Misspelt extends BaseMapper<{ id: number; nikName: string | null }> {}
      @Table('pets') export abstract class Homeless extends BaseMapper<{ id: number }> {}`;
    const files = {
      'src/main.ts': MAIN,
      'src/mappers/pets.ts': mappers,
      'application.yml': 'mybatis.configuration.map-underscore-to-camel-case: true',
    };
    expect(check(files, '--database', database.url)).toEqual([
      finding('bad-sql', 'Misspelt', 'Did you mean nick_name?'),
      finding('bad-sql', 'Homeless', 'Did you mean pet?'),
    ]);
  });
});

describeOn(['sqlite'], 'generate --tables --base-mapper', (database) => {
  test('writes mappers that compile and run, and XML only for what has no key', async () => {
    await database.query(`create table order_items (id integer primary key, unit_price int not null, "Odd Name" text);
      create table seats (hall text, seat_no int, primary key (hall, seat_no));
      create table countries (code text primary key);
      create table log (line text)`);
    const args = ['--tables', 'order_items,seats,countries,log', '--base-mapper', '--database', database.url];
    const settings =
      'mybatis: { mapper-locations: "classpath:src/mappers/*.xml", configuration.map-underscore-to-camel-case: true }';
    const { folder, stdout, read } = generate({ 'application.yml': settings }, ...args);
    expect(stdout).toMatch(/needs a primary key \(1\):\n.*LogMapper\.xml {2}log/);
    expect(existsSync(join(folder, 'src/mappers/SeatMapper.xml'))).toBe(false);
    expect(read('order-item-mapper.ts')).toContain("@Table('order_items', { columns: { oddName: 'Odd Name' } })");

    const imports = ['OrderItem order-item', 'Seat seat', 'Country country']
      .map((pair) => pair.split(' '))
      .map(([name, file]) => `import { ${name}Mapper } from './mappers/${file}-mapper';`);
    const body = `const [items, seats] = [context.getBean(OrderItemMapper), context.getBean(SeatMapper)];
      await items.insert({ unitPrice: 5, oddName: 'odd' });
      await seats.insert({ hall: 'a', seatNo: 2 });
      return [await items.selectById(1), await seats.selectById({ hall: 'a', seatNo: 2 }), await context.getBean(CountryMapper).selectById('no')];`;
    expect(checkCompileAndRun(folder, database.url, imports.join('\n'), body)).toEqual([
      { id: 1, unitPrice: 5, oddName: 'odd' },
      { hall: 'a', seatNo: 2 },
      null,
    ]);
  });
});

test("a minified bundle has its table mappers, beside a BaseMapper of the application's own", () => {
  const folder = createProject({
    'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true } }',
    'schema.sql': 'create table pet (id integer primary key, tame int)',
    'src/base.ts': `import { Select } from 'beanbatis';
      export abstract class BaseMapper<T> { @Select('select id from pet') abstract selectList: () => Promise<T[]>; }`,
    'src/mappers/own.ts': `import { BaseMapper } from '../base';
      export abstract class Own extends BaseMapper<{ id: string }> {}`,
    'src/mappers/pets.ts': `import { BaseMapper as Base, Table } from 'beanbatis';
      export class Pet { id = 0; tame = false; describe() { return this.id + ' ' + this.tame; } }
      @Table('pet') export abstract class Pets extends Base<Pet> {}`,
    'src/main.ts': `import { BootApplication, MapperScan, runApplication } from 'beanbatis';
      import { manifest } from './beanbatis.manifest';
      import { Own } from './mappers/own';
      import { Pets } from './mappers/pets';
      @BootApplication() @MapperScan('./mappers') class App {}
      runApplication(App, { manifest }).then(async (context) => {
        const [pets, own] = [context.getBean(Pets), context.getBean(Own)];
        await pets.insert({ tame: true });
        console.log((await pets.selectById(1)).describe(), JSON.stringify(await own.selectList()), 'insert' in own);
        await context.close();
      });`,
  });
  expect(beanbatis(folder, 'manifest').status).toBe(0);
  expect(readFileSync(join(folder, 'src/beanbatis.manifest.ts'), 'utf8')).toContain('format: 2');
  const entryPoints = [join(folder, 'src/main.ts')];
  const { outputFiles } = buildSync({
    entryPoints,
    bundle: true,
    minify: true,
    platform: 'node',
    packages: 'external',
    write: false,
  });
  writeFileSync(join(folder, 'app.js'), outputFiles[0].text);
  const env = { SPRING_DATASOURCE_URL: 'sqlite::memory:', LOGGING_LEVEL_ROOT: 'warn' };
  expect(node(folder, ['app.js'], env)).toEqual({ status: 0, stdout: '1 true [{"id":"1"}] false\n', stderr: '' });
});

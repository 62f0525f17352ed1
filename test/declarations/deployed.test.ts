// Compiled applications, as a server has them: the cache of the checker's answers, and what it cannot know.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createProject, repository, startNode } from '../boot/project';

jest.setTimeout(120_000);

const MAIN = `
  const { configureLogging, createDataSource, MybatisConfiguration, SqlSessionFactory } = require('beanbatis');
  const { Rows } = require('./rows');
  const warnings = [];
  configureLogging({ write: ({ level, message }) => level === 'warn' && warnings.push(message) });
  const configuration = new MybatisConfiguration({ strict: process.argv[2] === 'strict' });
  configuration.addMapperXml('<mapper namespace="Rows"><select id="all">select 1 as yes, 2 as other</select></mapper>', 'a.xml');
  configuration.addMapper(Rows);
  configuration.validate();
  const session = new SqlSessionFactory(configuration, createDataSource({ url: 'sqlite::memory:' })).openSession({ autoCommit: true });
  const compiler = Object.keys(require.cache).some((file) => file.endsWith('typescript.js'));
  session.getMapper(Rows).all().then(([row]) => console.log(JSON.stringify({ row, compiler, warnings })));`;

const deploy = (declarations: string, files: Record<string, string> = {}) =>
  createProject({
    'dist/main.js': MAIN,
    'dist/rows.js': 'exports.Rows = class Rows {};',
    'dist/rows.d.ts': `${declarations}\nexport declare abstract class Rows { abstract all(): Promise<Row[]>; }`,
    ...files,
  });

async function start(project: string, ...args: string[]) {
  const { code, stdout, stderr } = await startNode([join(project, 'dist/main.js'), ...args]).exit;
  if (code !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

const FLAGS = 'type Flags<T> = { [K in keyof T]: boolean };';
const asked = (row: object) => ({ row, compiler: true, warnings: [] });

test('plain types do not load the compiler', async () => {
  const project = deploy("type Row = Partial<Omit<{ yes: boolean; other: string }, 'other'>>;");
  expect(await start(project)).toEqual({ row: { yes: true }, compiler: false, warnings: [] });
});

test('a second start does not load it, until a source of the answer changes or the cache is damaged', async () => {
  const project = deploy(`${FLAGS} type Row = Flags<Keys>;`, { 'dist/globals.d.ts': 'interface Keys { yes: 1 }' });
  const cache = join(project, 'node_modules/.cache/beanbatis');
  for (const { row } of await Promise.all([start(project), start(project)])) expect(row).toEqual({ yes: true });
  expect(await start(project)).toEqual({ row: { yes: true }, compiler: false, warnings: [] });

  const [name, ...others] = readdirSync(cache);
  expect(others).toEqual([]);
  writeFileSync(join(cache, name), readFileSync(join(cache, name), 'utf8').replace('"boolean"', '"string"'));
  expect(await start(project)).toEqual(asked({ yes: true }));

  writeFileSync(join(project, 'dist/globals.d.ts'), 'interface Keys { other: 1 }');
  expect(await start(project)).toEqual(asked({ other: true }));
});

test('the copy of the compiler has its licence and notices beside it', () => {
  const read = (name: string) => readFileSync(join(repository, 'dist/compiler', name), 'utf8');
  expect(read('LICENSE.txt')).toContain('Apache License');
  expect(read('ThirdPartyNoticeText.txt')).toMatch(/third.party/i);
});

test('a type that only type-aliases-package finds gets its warning, if XML names it', async () => {
  const project = createProject({
    'dist/main.js': `
      const { configureLogging, SqlSessionFactoryBuilder } = require('beanbatis');
      const warnings = [];
      configureLogging({ write: ({ level, message }) => level === 'warn' && warnings.push(message) });
      new SqlSessionFactoryBuilder().build(__dirname + '/config.xml').then(() => console.log(JSON.stringify(warnings)));`,
    'dist/config.xml': `<configuration>
      <typeAliases><package name="model"/></typeAliases>
      <environments default="e"><environment id="e"><transactionManager type="JDBC"/>
        <dataSource type="POOLED"><property name="url" value="sqlite::memory:"/></dataSource>
      </environment></environments>
      <mappers><mapper resource="m.xml"/></mappers>
    </configuration>`,
    'dist/m.xml': `<mapper namespace="m">
      <select id="part" resultType="com.acme.Part">select 1</select>
      <select id="whole" resultType="Whole">select 1</select>
    </mapper>`,
    'dist/model/types.js': '',
    'dist/model/types.d.ts': `import type { Price, Shape, Spare } from 'absent';
      export interface Part { price: Price }
      export type Whole = Shape<'x'>;
      export interface Unused { spare: Spare }`,
  });
  expect(await start(project)).toEqual([
    expect.stringMatching(/types\.d\.ts:2 .*Price of Part\.price .*'absent' cannot be found/),
    expect.stringMatching(/types\.d\.ts:3 .*Shape .*'absent' cannot be found/),
  ]);
});

test('a cache that cannot be written costs only time', async () => {
  const project = deploy(`${FLAGS} type Row = Flags<{ yes: 1 }>;`, { 'node_modules/.cache': 'in the way' });
  expect(await start(project)).toEqual(asked({ yes: true }));
});

test('an import that is not found is a warning, or an error under strict, until it is there', async () => {
  const project = deploy(`import type { Base } from '@model/base'; ${FLAGS}
    interface Row extends Base, Flags<{ yes: 1 }> {}`);
  const warning = /rows\.d\.ts:2 .*Base .*'@model\/base' cannot be found.*deploy tsconfig\.json/;
  expect(await start(project)).toMatchObject({
    row: { yes: true, other: 2 },
    warnings: [expect.stringMatching(warning)],
  });
  await expect(start(project, 'strict')).rejects.toThrow(warning);

  const base = join(project, 'node_modules/@model/base');
  mkdirSync(base, { recursive: true });
  writeFileSync(join(base, 'index.d.ts'), 'export interface Base { other: string }');
  expect(await start(project, 'strict')).toEqual(asked({ yes: true, other: '2' }));

  rmSync(base, { recursive: true });
  writeFileSync(join(project, 'dist/base.d.ts'), 'export interface Base { other: boolean }');
  writeFileSync(join(project, 'tsconfig.json'), '{ "compilerOptions": { "paths": { "@model/*": ["./dist/*"] } } }');
  expect(await start(project, 'strict')).toEqual(asked({ yes: true, other: true }));
});

test('a private field, whose type a .d.ts leaves out, is a warning; a private method is none', async () => {
  const project = deploy("import type { Row } from './row';", {
    'dist/row.js': 'exports.Row = class Row { helper() {} };',
    'dist/row.d.ts': 'export declare class Row {\n  private yes;\n  private helper;\n}',
  });
  expect(await start(project)).toMatchObject({
    compiler: false,
    warnings: [expect.stringMatching(/row\.d\.ts:2 +Row\.yes is private.*Make it protected/)],
  });
});

import { join } from 'node:path';
import { createProject, outputOf } from '../boot/project';

/** Like Oxc, it leaves nothing of an abstract property. test/toolchains runs the real one. */
const COMPILER = String.raw`
  const { transformSync } = require(${JSON.stringify(require.resolve('esbuild'))});
  require.extensions['.ts'] = (module, file) => {
    const source = require('node:fs').readFileSync(file, 'utf8').replace(/^ *@.* abstract \w+:.*/gm, '');
    module._compile(transformSync(source, { loader: 'ts', format: 'cjs' }).code, file);
  };`;

function run(members: string): Promise<string[]> {
  const project = createProject({
    'base.ts': `
      import { Select } from 'beanbatis';
      export abstract class Base {
        @Select('select 1') abstract one: () => Promise<number>;
      }`,
    'words.ts': `
      import { ConstructorArgs, MapKey, Select as Query, SelectProvider, TypeDiscriminator, UseDataSource } from 'beanbatis';
      import { Base } from './base';
      const TEXT = "select 'a' as word";
      export abstract class Words extends Base {
        ${members}
      }`,
    'main.js': `${COMPILER}
      const { createDataSource, MybatisConfiguration, SqlSessionFactory } = require('beanbatis');
      const { Words } = require('./words');
      async function main() {
        const configuration = new MybatisConfiguration();
        configuration.addMapper(Words);
        configuration.validate();
        const factory = new SqlSessionFactory(configuration, createDataSource({ url: 'sqlite::memory:' }));
        const words = factory.openSession({ autoCommit: true }).getMapper(Words);
        console.log(await words.one(), await words.all());
      }
      main().catch((error) => console.log(error.message));`,
  });
  return outputOf([join(project, 'main.js')]);
}

const ALL = 'abstract all: () => Promise<Map<string, { word: string }>>;';

test('statement decorators that the compiler dropped are read from the source, in base classes too', async () => {
  expect(await run(`@Query(TEXT) @MapKey('word') ${ALL}`)).toEqual(["1 Map(1) { 'a' => { word: 'a' } }"]);
});

test('so are @ConstructorArgs and @TypeDiscriminator', async () => {
  const args = "@ConstructorArgs([{ name: 'first', column: 'word' }])";
  const cases = "[{ value: 'a', results: [{ property: 'again', column: 'word' }] }]";
  const member = 'abstract all: () => Promise<{ first: string; again?: string }>;';
  expect(await run(`@Query(TEXT) ${args} @TypeDiscriminator({ column: 'word', cases: ${cases} }) ${member}`)).toEqual([
    "1 { first: 'a', again: 'a' }",
  ]);
});

test.each([
  ['an argument that is not constant', '@SelectProvider(() => TEXT)'],
  ['a decorator of the container', "@UseDataSource('archive')"],
  ["a decorator of the user's own", '@Audited() @Query(TEXT)'],
])('with %s among them, the mapper is refused with the remedy', async (_, decorators) => {
  expect(await run(`${decorators} ${ALL}`)).toEqual([
    expect.stringMatching(/words\.ts:6 {2}The compiler has dropped the decorators of .* Words\.all\..*unplugin-swc/),
  ]);
});

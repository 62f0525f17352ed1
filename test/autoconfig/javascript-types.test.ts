import { join } from 'node:path';
import { createProject, outputOf } from '../boot/project';

function run(model: Record<string, string>): Promise<string[]> {
  const project = createProject({
    ...model,
    'mapper/a.xml': `<mapper namespace="a">
      <select id="flag" resultType="com.bank.Flag">select 1 as "on"</select>
      <select id="note" resultType="Note">select 'hello' as text</select>
    </mapper>`,
    'application.yml': `{ spring.datasource.url: 'sqlite::memory:', mybatis.type-aliases-package: ./model }`,
    'main.mjs': `
      import { BootApplication, runApplication, SqlSessionTemplate } from 'beanbatis';
      class App {}
      BootApplication()(App);
      try {
        const context = await runApplication(App);
        for (const id of ['a.flag', 'a.note']) console.log(await context.getBean(SqlSessionTemplate).selectOne(id));
        await context.close();
      } catch (error) {
        console.log(error.message);
      }`,
  });
  return outputOf([join(project, 'main.mjs')]);
}

const MODEL = {
  'model/flag.mjs': 'export class Flag { on = false; }',
  'model/index.mjs': `export * from './flag.mjs';`,
  'model/note.cjs': 'module.exports = class Note {};',
};

test('type-aliases-package supplies the classes of plain JavaScript', async () => {
  expect(await run(MODEL)).toEqual(['Flag { on: true }', "Note { text: 'hello' }"]);
});

test('two such classes with one name stop start-up', async () => {
  expect(await run({ ...MODEL, 'model/other.mjs': 'export class Flag {}' })).toEqual([
    expect.stringMatching(/two classes named Flag, in .*\.mjs and .*other\.mjs/),
  ]);
});

// A data source that a test puts in the place of the application's.
import { createDataSource, DataSource } from 'beanbatis';
import { replaceBean, runTestApplication } from 'beanbatis/testing';
import { project } from '../environment/project';

function startWith(source: DataSource) {
  const root = project({
    'application.yml': 'spring.flyway.enabled: true',
    'resources/db/migration/V1.sql': "create table log (n text); insert into log values ('migrated')",
    'src/reader.ts': `import { Component, DataSource } from 'beanbatis';
      @Component() export class Reader {
        constructor(readonly source: DataSource) {}
        async afterPropertiesSet() { this.seen = (await this.source.query('select n from log', [])).rows; }
      }`,
  });
  return runTestApplication(require(`${root}/src/main.ts`).App, { replace: [replaceBean(DataSource, source)] });
}

test('it is migrated before any bean has it', async () => {
  await using source = createDataSource({ url: 'sqlite::memory:' });
  await using context = await startWith(source);
  expect(context.getBean('reader')).toMatchObject({ seen: [{ n: 'migrated' }] });
});

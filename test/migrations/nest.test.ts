import { Injectable } from '@nestjs/common';
import { createDataSource, DataSource } from 'beanbatis';
import { BeanbatisModule } from 'beanbatis/nest';
import { project, warnings } from '../environment/project';
import { compile } from '../nest/application';

@Injectable()
class Early {
  found: unknown;

  constructor(readonly source: DataSource) {}

  async onModuleInit() {
    this.found = await this.source.sql`select name from pet`;
  }
}

function options(text: string) {
  const folder = project({ 'sqlite/V1__pets.sql': text });
  const flyway = { enabled: true, locations: [`file:${folder}/{vendor}`], placeholders: { petName: 'Rex' } };
  return { datasource: { url: 'sqlite::memory:' }, flyway };
}

const PETS = "create table pet as select '${petName}' as name";

test.each([
  ['forRoot', () => BeanbatisModule.forRoot(options(PETS))],
  ['forRootAsync', () => BeanbatisModule.forRootAsync({ useFactory: async () => options(PETS) })],
])('the flyway option of %s migrates before any provider uses the database', async (_, database) => {
  const module = await (await compile({ imports: [database()], providers: [Early] })).init();
  expect(module.get(Early).found).toEqual([{ name: 'Rex' }]);
  expect(warnings()).toEqual([]);
});

test('a DataSource that a test overrides is migrated in place of the configured database', async () => {
  const { flyway } = options(PETS);
  const properties = { 'spring.flyway.url': `sqlite:${project({})}/no/such/folder.db` };
  const own = createDataSource({ url: 'sqlite::memory:' });
  const imports = [BeanbatisModule.forRoot({ flyway, properties })];
  await compile({ imports }, (builder) => builder.overrideProvider(DataSource).useValue(own));
  expect(await own.sql`select name from pet`).toEqual([{ name: 'Rex' }]);
  await own.close();
});

test('a migration that fails keeps a Nest application from starting', async () => {
  const imports = [BeanbatisModule.forRoot(options('select 1;\nnonsense'))];
  await expect(compile({ imports })).rejects.toThrow(/V1__pets.sql:2 failed/);
});

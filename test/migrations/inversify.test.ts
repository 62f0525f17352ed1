// A data source that an inversify module binds.
import { failureOf, start } from '../environment/project';

const V1 = { 'resources/db/migration/V1.sql': 'create table log (n text)' };
const DATA = { 'resources/data.sql': "insert into log values ('script')" };
const ENABLED = { 'application.yml': 'spring.flyway.enabled: true' };
const CONSTANT = 'bind(DataSource).toConstantValue(open());';

/** The bean `seen` has what a binding, which gets the data source from inversify itself, finds in the table. */
const binding = (bindings: string) => ({
  'src/legacy.ts': `import { Configuration, createDataSource, DataSource, Import } from 'beanbatis';
    import { ContainerModule } from ${JSON.stringify(require.resolve('inversify'))};
    const open = () => createDataSource({ url: 'sqlite::memory:' });
    const read = async (source) => (await source.query('select n from log', [])).rows;
    const bound = new ContainerModule(({ bind }) => { ${bindings} bind('seen').toResolvedValue(read, [DataSource]); });
    @Configuration() @Import(bound) export class Legacy {}`,
});

test.each([
  ['a constant', CONSTANT],
  ['an async value', 'bind(DataSource).toDynamicValue(async () => open()).inSingletonScope();'],
])('%s is migrated, and then gets the scripts', async (_, bindings) => {
  const { context } = await start({ ...V1, ...DATA, ...ENABLED, ...binding(bindings) });
  expect(await context.getBeanAsync('seen')).toEqual([{ n: 'script' }]);
});

test('it gets the scripts that spring.sql.init asks for without migrations too', async () => {
  const files = {
    'application.yml': 'spring.sql.init.mode: always',
    'resources/schema.sql': 'create table log (n text)',
  };
  const { context } = await start({ ...files, ...DATA, ...binding(CONSTANT) });
  expect(await context.getBeanAsync('seen')).toEqual([{ n: 'script' }]);
});

test('two of them stop start-up', async () => {
  const error = await failureOf(start({ ...V1, ...ENABLED, ...binding(CONSTANT + CONSTANT) }));
  expect(error.message).toContain('cannot choose among the data sources');
});

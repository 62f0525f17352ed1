// The keys of spring.flyway, the names of files, and the place of migrations in start-up.
import { join } from 'node:path';
import { DataSource, MigrationError } from 'beanbatis';
import { failureOf, project, setVariables, start, warnings } from '../environment/project';
import { connect } from '../support/connect';
import { describeOn } from '../support/databases';
import { column, historyOf, migrate, refusal } from './support';

const MEMORY = { url: 'sqlite::memory:' };
const V1 = { 'resources/db/migration/V1.sql': 'create table log (n text)' };
const ENABLED = 'spring.datasource.url: "sqlite::memory:"\nspring.flyway.enabled: true\n';

async function select(files: object, sql = 'select n from log') {
  const { context } = await start({ 'application.yml': ENABLED, ...files });
  return (await context.getBean(DataSource).query(sql, [])).rows.map((row) => Object.values(row as object)[0]);
}

async function tablesIn(url: string) {
  const connection = await connect(url);
  return column(connection, "select name from sqlite_master where type = 'table' order by 1").finally(connection.close);
}

describe('start-up', () => {
  test('leaves a folder of migrations alone until they are enabled, and says so if other keys are set', async () => {
    const tables = (yaml: string) =>
      select(
        { ...V1, 'application.yml': `spring.datasource.url: "sqlite::memory:"\n${yaml}` },
        'select name from sqlite_master',
      );
    expect([await tables(''), await tables('spring.flyway: { enabled: false, table: t }')]).toEqual([[], []]);
    expect(warnings()).toEqual([]);
    expect(await tables('spring.flyway.table: t')).toEqual([]);
    expect(warnings()).toEqual([expect.stringMatching(/application.yml:2 .*enabled is not set/)]);
  });

  test('migrates, then runs data.sql, and only then lets a bean at the database', async () => {
    const early = `import { Autowired, Component, DataSource, PostConstruct } from 'beanbatis';
      @Component() export class Early {
        @Autowired(DataSource) source;
        @PostConstruct() async write() { await this.source.sql\`insert into log values ('bean')\`; }
      }`;
    const files = { ...V1, 'resources/data.sql': "insert into log values ('script')", 'src/early.ts': early };
    expect(await select(files)).toEqual(['script', 'bean']);
  });

  test.each([
    ['declared after it', '@Bean({ type: DataSource }) @Primary() main() { return open(); }'],
    ['lazy', '@Bean({ type: DataSource }) @Primary() @Lazy() main() { return open(); }'],
  ])('lets no bean at a second data source first, where the primary one is %s', async (_, main) => {
    const url = `sqlite:${project({})}/shop.db`;
    const source = `import { Autowired, Bean, Configuration, createDataSource, DataSource, Lazy, Primary } from 'beanbatis';
      const open = () => createDataSource({ url: '${url}' });
      @Configuration() export class Sources {
        @Bean({ type: DataSource }) reports() { return open(); }
        @Bean({ type: Array }) async seen(@Autowired('reports') reports) { return (await reports.query('select n from log', [])).rows; }
        ${main}
      }`;
    const { context } = await start({
      ...V1,
      'application.yml': 'spring.flyway.enabled: true',
      'src/sources.ts': source,
    });
    expect(context.getBean('seen')).toEqual([]);
  });

  test.each([
    ['is lazy', '@Bean({ type: DataSource }) @Lazy() main() { return open(); }'],
    [
      'is made from another',
      `@Bean({ type: DataSource }) inner() { return open(); }
       @Bean({ type: DataSource }) @Primary() main(@Autowired('inner') inner) { return inner; }`,
    ],
  ])('migrates a data source that %s', async (_, beans) => {
    const url = `sqlite:${project({})}/shop.db`;
    const source = `import { Autowired, Bean, Configuration, createDataSource, DataSource, Lazy, Primary } from 'beanbatis';
      const open = () => createDataSource({ url: '${url}' });
      @Configuration() export class Sources { ${beans} }`;
    await start({ ...V1, 'application.yml': 'spring.flyway.enabled: true', 'src/sources.ts': source });
    expect(await tablesIn(url)).toContain('log');
  });

  test('migrates the primary one of named data sources, or the database of spring.flyway.url', async () => {
    const [a, b, c] = ['a', 'b', 'c'].map((name) => `sqlite:${join(project({}), name)}.db`);
    const datasource = { dynamic: { primary: 'b', datasource: { a: { url: a }, b: { url: b } } } };
    await start(V1, { properties: { spring: { datasource, flyway: { enabled: true } } } });
    await start(V1, { properties: { spring: { datasource, flyway: { enabled: true, url: c, table: 'past' } } } });
    expect([await tablesIn(a), await tablesIn(b), await tablesIn(c)]).toEqual([
      [],
      ['flyway_schema_history', 'log'],
      ['log', 'past'],
    ]);
  });

  test('leaves the database of the application alone where spring.flyway.url names one in memory', async () => {
    const url = `sqlite:${project({})}/shop.db`;
    await migrate({ url }, { 'V1.sql': 'create table log (n text)' }, MEMORY);
    expect(await tablesIn(url)).toEqual([]);
    expect(warnings()).toEqual([expect.stringMatching(/in memory.*spring.flyway.url/)]);
  });

  test('takes two URLs in memory for one database, and a journal in memory for none', async () => {
    const withUrl = (url: string) => ({ ...V1, 'application.yml': `${ENABLED}spring.flyway.url: "${url}"` });
    expect(await select(withUrl('jdbc:sqlite::memory:'))).toEqual([]);
    const url = `sqlite:${project({})}/shop.db`;
    expect(await select(withUrl(`${url}?journal_mode=memory`), 'select name from sqlite_master')).toEqual([]);
    expect(await tablesIn(url)).toContain('log');
    expect(warnings()).toEqual([]);
  });

  test('stops where there is no data source, or no primary one, unless the migrations have a URL', async () => {
    const yaml = { ...V1, 'application.yml': 'spring.flyway.enabled: true' };
    expect((await failureOf(start(yaml))).message).toContain('no data source to migrate');
    const two = `import { Bean, Configuration, createDataSource, DataSource } from 'beanbatis';
      @Configuration() export class Two {
        @Bean({ type: DataSource }) a() { return createDataSource({ url: 'sqlite::memory:' }); }
        @Bean({ type: DataSource }) b() { return createDataSource({ url: 'sqlite::memory:' }); }
      }`;
    expect((await failureOf(start({ ...yaml, 'src/two.ts': two }))).message).toContain('Mark one @Primary');
    const url = `sqlite:${project({})}/shop.db`;
    await start({ ...yaml, 'src/two.ts': two }, { properties: { 'spring.flyway.url': url } });
    expect(await tablesIn(url)).toContain('log');
  });

  test('fails with an error that has a code, and the refusal of the database as its cause', async () => {
    const error = await failureOf(migrate(MEMORY, { 'V1.sql': 'nonsense' }));
    expect(error).toBeInstanceOf(MigrationError);
    expect(error).toMatchObject({
      name: 'MigrationError',
      code: 'MIGRATION',
      cause: { code: 'BAD_SQL_GRAMMAR' },
    });
  });
});

describe('files', () => {
  test('that are misnamed are warned of, or refused under validate-migration-naming', async () => {
    const misnamed = [
      'V2_one.sql',
      'v3__small.sql',
      'R1__numbered.sql',
      'V4__saved.sql.txt',
      'V1.a__letter.sql',
      'afterMigrate.sql',
    ];
    const files = Object.fromEntries([...misnamed, 'README.md', 'U1__undo.sql'].map((name) => [name, 'nonsense']));
    await migrate(MEMORY, files);
    expect(warnings().map((warning) => /([^/]+) {2}This file is not run/.exec(warning)?.[1])).toEqual(misnamed.sort());
    expect(await refusal(MEMORY, files, { validateMigrationNaming: true })).toContain('6 problems');
  });

  test('that share a version or a description are refused', async () => {
    const files = { 'V1__a.sql': '', 'old/V01.0__b.sql': '', 'R__x_y.sql': '', 'R__x y.sql': '' };
    const message = await refusal(MEMORY, files);
    expect(message).toMatch(/V01.0__b.sql .*same version as .*V1__a.sql/);
    expect(message).toContain('same description');
  });

  test('may be on the file system, behind a wildcard, and named in another way', async () => {
    const folder = project({ 'sql/one/m1-a.ddl': 'select 1', 'sql/two/m2-b.ddl': 'select 2' });
    const flyway = {
      locations: `filesystem:${folder}/sql/*`,
      sqlMigrationPrefix: 'm',
      sqlMigrationSeparator: '-',
      sqlMigrationSuffixes: '.ddl',
    };
    const yaml = `${ENABLED}---\nspring.flyway: ${JSON.stringify(flyway)}`;
    expect(await select({ 'application.yml': yaml }, 'select script from flyway_schema_history')).toEqual([
      'one/m1-a.ddl',
      'two/m2-b.ddl',
    ]);
  });

  test('that are not found are warned of, or refused under fail-on-missing-locations', async () => {
    await migrate(MEMORY, {}, { locations: 'db/{vendor},optional:db/more' });
    expect(warnings()).toEqual([expect.stringContaining('names db/sqlite, which holds no file')]);
    expect(await refusal(MEMORY, {}, { failOnMissingLocations: true })).toContain('holds no file');
  });

  test('with a .conf file that cannot be heeded are not run', async () => {
    const message = await refusal(MEMORY, {
      'V1.sql': '',
      'V1.sql.conf': 'shouldExecute=false\nexecuteInTransaction=maybe',
    });
    expect(message).toMatch(/conf:1 {2}shouldExecute is not supported.*\n.*conf:2 .*true or false/);
  });
});

describe('placeholders', () => {
  test('come from files and variables, and their values are taken as they are', async () => {
    setVariables({ SPRING_FLYWAY_PLACEHOLDERS_APP_USER: 'ann' });
    const files = {
      ...V1,
      'resources/db/migration/V2.sql': "insert into log values ('${app_user}'), ('${a.b}'), ('${flyway:table}')",
      'resources/db/migration/V3.sql': "insert into log values ('${kept}')",
      'resources/db/migration/V3.sql.conf': 'placeholderReplacement=false',
      'application.yml': `${ENABLED}spring.flyway.placeholders.a.b: $&`,
    };
    expect(await select(files)).toEqual(['ann', '$&', 'flyway_schema_history', '${kept}']);
  });

  test('whose values have several lines leave the lines of messages those of the file', async () => {
    const placeholders = { columns: 'a int,\nb int,\nc int', wrong: 'select 1;\nnonsense' };
    const table = 'create table t (${columns});\n';
    expect(await refusal(MEMORY, { 'V1.sql': `${table}\nnonsense` }, { placeholders })).toContain('V1.sql:3 failed');
    expect(await refusal(MEMORY, { 'V1.sql': table + '${wrong}' }, { placeholders })).toContain('V1.sql:2 failed');
    expect(await refusal(MEMORY, { 'V1.sql': `${table}vacuum` }, { placeholders, mixed: false })).toContain(
      'V1.sql:2 ',
    );
  });

  test('that have no value stop start-up with their line', async () => {
    const files = { 'V1.sql': "select 1;\nselect '${ownr}', '[[x]]'" };
    expect(await refusal(MEMORY, files, { placeholders: { owner: 'a' } })).toMatch(
      /V1.sql:2 {2}\$\{ownr} has no value.*Did you mean owner/,
    );
    expect(await refusal(MEMORY, files, { placeholderPrefix: '[[', placeholderSuffix: ']]' })).toContain(
      '[[x]] has no value',
    );
    await migrate(MEMORY, files, { placeholderReplacement: false });
  });
});

test('a key that is not supported is never passed over in silence', async () => {
  await migrate(MEMORY, { 'V1.sql': '' }, { cleanDisabled: true, outOfOder: true, group: false });
  expect(warnings()).toEqual([
    expect.stringContaining('Did you mean out-of-order?'),
    expect.stringContaining('clean-disabled has no effect'),
  ]);
  expect(await refusal(MEMORY, {}, { skipExecutingMigrations: true })).toContain('is not supported');
  expect(await refusal(MEMORY, {}, { baselineVersion: 'one' })).toContain('must be a version');
});

describeOn(['postgresql'], 'spring.flyway.user', (database) => {
  test('is who migrates, after init-sqls', async () => {
    const user = `${new URL(database.url).pathname.slice(1)}_owner`;
    await database.query(`create role ${user} login password 'secret'; grant all on schema public to ${user}`);
    try {
      const text = "create table who as select current_user || ' ' || current_setting('my.note') as name";
      await migrate(database, { 'V1.sql': text }, { user, password: 'secret', initSqls: "set my.note = 'a, b'" });
      expect(await column(database, 'select name from who')).toEqual([`${user} a, b`]);
      expect(await column(database, 'select installed_by from flyway_schema_history')).toEqual([user]);
      expect(await historyOf(database)).toEqual(['1:SQL']);
    } finally {
      await database.query(`drop owned by ${user}; drop role ${user}`);
    }
  });
});

import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { createProject, repository } from '../boot/project';
import { application, findingsIn } from '../check/project';
import { beanbatis, node } from '../manifest/command';
import { describeOn, describeOnEachDatabase } from '../support/databases';
import { column, deploy, historyOf, migrate, record, refusal, startEmpty, tablesOf } from './support';

jest.setTimeout(120_000);

const V1 = { 'V1__log.sql': 'create table log (n int)' };
const said = (code: number, pattern: RegExp) => ({
  code,
  [code ? 'stderr' : 'stdout']: expect.stringMatching(pattern),
});

describeOnEachDatabase('beanbatis migrate', (database) => {
  startEmpty(database);

  test('applies what info and validate show as pending, whether or not start-up does', async () => {
    const { command } = deploy(database, { ...V1, 'R__one.sql': 'insert into log values (1)' }, { enabled: false });
    expect(await command('validate')).toMatchObject(said(1, /V1__log.sql .*pending/));
    expect(await tablesOf(database)).toEqual([]);
    expect(await command()).toMatchObject({
      ...said(0, /Applied 2 migrations. The schema is at version 1.\n$/),
      stderr: '',
    });
    const applied = { state: 'applied', installedOn: expect.stringMatching(/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/) };
    expect(JSON.parse((await command('info', '--json')).stdout)).toEqual({
      version: '1',
      migrations: [
        { version: '1', description: 'log', file: 'resources/db/migration/V1__log.sql', ...applied },
        { version: null, description: 'one', file: 'resources/db/migration/R__one.sql', ...applied },
      ],
    });
  });

  test("repair forgets a failure, and accepts edits and deletions, but leaves Java's migrations alone", async () => {
    await migrate(database, { ...V1, 'V2.sql': '' });
    await record(database, 3, '3', 'JDBC');
    const conf = { 'V4.sql.conf': 'executeInTransaction=false' };
    await refusal(database, { ...V1, 'V2.sql': '', 'V4.sql': 'nonsense', ...conf });

    const files = { 'V1__renamed.sql': 'edited', 'V4.sql': 'insert into log values (4)', ...conf };
    expect(await deploy(database, files).command('repair')).toMatchObject(
      said(0, /V4.sql .*\n.*V1__renamed.*\nV2.sql .*\nRepaired/),
    );
    await migrate(database, files);
    expect(await historyOf(database)).toEqual(['1:SQL', '2:SQL', '3:JDBC', '2:DELETE', '4:SQL']);
    expect(await column(database, 'select n from log')).toEqual([4]);
  });

  test('baseline starts a history', async () => {
    await database.query('create table log (n int)');
    const files = { ...V1, 'V2.sql': 'insert into log values (2)' };
    const { command } = deploy({ url: 'sqlite::memory:' }, files);
    expect(await command('baseline', '--database', database.url)).toMatchObject(said(0, /now starts at version 1/));
    await migrate(database, files);
    expect(await historyOf(database)).toEqual(['1:BASELINE', '2:SQL']);
  });
});

// Each command is a process, so what owes nothing to the kind of database is tried on one.
describeOn(['sqlite'], 'beanbatis migrate', (database) => {
  startEmpty(database);

  test('repair changes nothing when it finds no files', async () => {
    await refusal(database, { ...V1, 'V2.sql': 'nonsense', 'V2.sql.conf': 'executeInTransaction=false' });
    expect(await deploy(database, {}).command('repair')).toMatchObject(said(1, /No migration was found/));
    expect(await historyOf(database)).toEqual(['1:SQL', '2:SQL failed']);
  });

  test('baseline can be repeated, but not with another version', async () => {
    await database.query('create table log (n int)');
    await migrate(database, V1, { baselineOnMigrate: true });
    expect(await deploy(database, V1).command('baseline')).toMatchObject(said(0, /already/));
    const other = deploy(database, V1, { baselineVersion: 2 });
    expect(await other.command('baseline')).toMatchObject(said(1, /holds the baseline 1/));
    expect(await historyOf(database)).toEqual(['1:BASELINE']);
  });

  test('a killed migration that Flyway has then run from the start stops start-up until it is repaired', async () => {
    await migrate(database, V1);
    await record(database, -1, '1', 'SQL');
    await database.query('update flyway_schema_history set success = false where installed_rank = -1');
    const twice = /V1__log.sql .*interrupted.*may have run twice.*repair/;
    expect(await refusal(database, V1)).toMatch(twice);
    expect(await refusal(database, V1, { validateOnMigrate: false })).toMatch(twice);
    expect(await deploy(database, V1).command('repair')).toMatchObject({ code: 0 });
    await migrate(database, V1);
    expect(await historyOf(database)).toEqual(['1:SQL']);
  });
});

test('a wrong action is a mistake of the command line, and a config program is not passed over', () => {
  const project = createProject({ 'application.js': '', 'application.yml': 'spring.datasource.url: sqlite:a.db' });
  expect(beanbatis(project, 'migrate', 'repare')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Did you mean repair?'),
  });
  expect(beanbatis(project, 'migrate')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('application.js is a program'),
  });
});

test('check --database and generate see the schema of the migrations, and touch no real database', () => {
  const statements = '<select id="a">select n from log</select>\n<select id="b">select gone from log</select>';
  const project = createProject({
    ...application(statements, 'abstract a(): Promise<number | null>; abstract b(): Promise<number | null>;'),
    'resources/application.yml':
      'spring: { datasource.url: "sqlite::memory:", flyway: { enabled: true, url: "sqlite:real.db" } }',
    'resources/db/migration/V1.sql': 'create table log (id integer primary key, n int, gone int)',
    'resources/db/migration/V2.sql': 'alter table log drop column gone',
  });
  expect(findingsIn(project, '--database').filter(({ severity }) => severity === 'error')).toEqual([
    expect.objectContaining({ message: expect.stringContaining('no such column: gone') }),
  ]);
  expect(beanbatis(project, 'generate', '--tables', 'log', '--base-mapper', '--out', 'made')).toMatchObject({
    status: 0,
  });
  const files = readdirSync(join(project, 'made'), { recursive: true, encoding: 'utf8' });
  const generated = files
    .filter((name) => name.endsWith('.ts'))
    .map((name) => readFileSync(join(project, 'made', name)));
  expect(generated.join()).toContain('n: number | null');
  expect(generated.join()).not.toContain('gone');
  beanbatis(project, 'check', '--database', 'sqlite:real.db?journal_mode=memory');
  expect(() => readFileSync(join(project, 'real.db'))).toThrow('ENOENT');
});

test('a bundle carries its migrations, with the same checksums, and none of their secrets', async () => {
  const project = createProject({
    'main.js': `
      const { BootApplication, runApplication } = require('beanbatis');
      class App {}
      BootApplication()(App);
      runApplication(App, { manifest: require('./beanbatis.manifest.js').manifest }).then((context) => context.close());`,
    'application.yml':
      'spring.flyway: { enabled: true, table: past, locations: "db/{vendor}", placeholders.word: hunter2 }',
    'db/sqlite/V1.sql': '\uFEFFcreate table log (n text);\r\nselect 1;\r\n',
    'db/sqlite/more/V2.sql': "insert into log values ('${text}')",
    'db/sqlite/more/V2.sql.conf': 'placeholderReplacement=false',
  });
  expect(beanbatis(project, 'manifest')).toMatchObject({ status: 0, stderr: '' });
  expect(readFileSync(join(project, 'beanbatis.manifest.js'), 'utf8')).not.toContain('hunter');
  const folder = createProject({});
  const options = { bundle: true, minify: true, platform: 'node', external: ['better-sqlite3', 'pg'] };
  buildSync({ ...options, entryPoints: [join(project, 'main.js')], outfile: join(folder, 'app.js') } as never);
  rmSync(join(folder, 'node_modules'), { recursive: true });
  const url = `sqlite:${folder}/shop.db`;
  const env = { NODE_PATH: join(repository, 'node_modules'), SPRING_DATASOURCE_URL: url };
  expect(node(folder, ['app.js'], env)).toMatchObject({ status: 0, stderr: expect.stringContaining('at version 2') });
  expect(beanbatis(project, 'migrate', 'validate', '--database', url)).toMatchObject({ status: 0, stderr: '' });
});

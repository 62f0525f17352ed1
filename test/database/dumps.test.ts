import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { failureOf, project, run, start, warnings } from '../environment/project';
import { beanbatis } from '../manifest/command';
import { describeOn, type ScratchDatabase } from '../support/databases';

const EVERY_BYTE = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)).toString('hex');

const CONTENT = {
  postgresql: [
    'create table empty (n int)',
    'create table no_columns (); insert into no_columns default values',
    String.raw`create table "odd; name" (id serial primary key, note text default E'a\r\nb\rc', data bytea, tags text[])`,
    String.raw`insert into "odd; name" (note, data, tags) values
      (E'tab\t line\n return\r back\\ '' ; -- /* $$', '\x${EVERY_BYTE}', '{"a,b",NULL}'),
      ('\.', '', '{}'), (E'\n\\.\n', null, null), ('\N', null, null), ('', null, null), ('à 商店 😀', null, null)`,
    `create table long as select n, repeat('é', 2000) as filler from generate_series(1, 40) n`,
    "create sequence ticket start 7; select nextval('ticket')",
    `create function shout() returns trigger language plpgsql as $$ begin\r\n new.note := new.note || ';\r';\n return new; end $$`,
    'create trigger loud before insert on "odd; name" for each row execute function shout()',
    'create function span(begin int) returns int language sql begin atomic select case when true then 1 end; end',
    'create rule twice as on update to empty do also (insert into empty values (1); insert into empty values (2))',
    String.raw`comment on table empty is E'one;\n\\connect other\nCOPY x FROM stdin;'`,
    String.raw`select lo_from_bytea(70001, '\x00ff')`,
  ],
  mysql: [
    'create table `empty` (n int)',
    'create table `odd; à` (id int auto_increment primary key, note text, data blob, bits bit(8), place point)',
    String.raw`insert into ${'`odd; à`'} (note, data, bits, place) values
      ('nul\0 line\n return\r\n back\\ '' " ; -- /* */ # \Z', x'${EVERY_BYTE}', 255, point(1.5, -2)),
      ('à 商店 😀 ?', x'e05cf027c3', 39, null), ('\nDELIMITER $$\n', '', 92, null)`,
    "create trigger loud before insert on `odd; à` for each row begin\r\n /* ; */ set new.note = concat(new.note, ';\ré'); -- it's\n end",
    'create view notes as select note from `odd; à`',
    'create function twice(n int) returns int deterministic begin declare m int; set m = n * 2; return m; end',
    "set names latin1; create trigger legacy before insert on `empty` for each row set @city = 'Malmö'; set names utf8mb4",
    "set sql_mode = 'NO_BACKSLASH_ESCAPES'; create trigger plain before update on `empty` for each row set @path = 'C:\\'; set sql_mode = default",
  ],
};

const isInstalled = (tool: string) => spawnSync(tool, ['--version']).status === 0;
const TOOLS = { postgresql: ['pg_dump'].find(isInstalled), mysql: ['mariadb-dump', 'mysqldump'].find(isInstalled) };

function dump({ name, url }: ScratchDatabase, ...options: string[]) {
  const { hostname, port, username, password, pathname } = new URL(url);
  const login = [
    `--host=${hostname}`,
    `--port=${port || 3306}`,
    `--user=${username}`,
    `--password=${decodeURIComponent(password)}`,
  ];
  const target = name === 'mysql' ? ['--protocol=tcp', ...login, pathname.slice(1)] : [url];
  return execFileSync(TOOLS[name as keyof typeof TOOLS]!, [...options, ...target], { stdio: 'pipe' });
}

/** Without the two things that differ each time. */
const comparable = (bytes: Buffer) => bytes.toString('latin1').replace(/^(\\(un)?restrict|-- Dump completed) .*/gm, '');

const settings = (url: string, init = {}) => ({
  spring: { datasource: { url }, sql: { init: { mode: 'always', ...init } } },
});

const load = ({ url }: ScratchDatabase, script: string | Buffer, init = {}) =>
  start({ 'schema.sql': script }, { properties: settings(url, init) });

describeOn(['mysql', 'postgresql'], 'a dump', (database) => {
  const name = database.name as keyof typeof TOOLS;
  const withTool = TOOLS[name] ? test : test.skip;
  const CLEAR = {
    postgresql: 'drop schema public cascade; create schema public; select lo_unlink(oid) from pg_largeobject_metadata',
    mysql: 'drop view notes; drop table `empty`, `odd; à`',
  };
  let original: Buffer;

  beforeAll(async () => {
    if (name === 'postgresql') await database.query(CLEAR.postgresql);
    for (const sql of CONTENT[name]) await database.query(sql);
    if (TOOLS[name]) original = dump(database);
  });

  async function expectRestored(restore: () => Promise<unknown>) {
    await database.query(CLEAR[name]);
    await restore();
    expect(comparable(dump(database))).toBe(comparable(original));
  }

  withTool('restores the database that it was made of (needs the dump tool)', async () => {
    await expectRestored(() => load(database, original));
  });

  withTool.each(
    name === 'mysql' ? ['--routines', '--hex-blob', '--skip-extended-insert'] : ['--inserts', '--encoding=GB18030'],
  )('does so with %s', async (option) => {
    const script = dump(database, option);
    if (option === '--routines') await database.query('drop function twice');
    await expectRestored(() => load(database, script));
    expect(comparable(dump(database, option))).toBe(comparable(script));
  });

  withTool('does so from a manifest', async () => {
    const root = project({ 'schema.sql': original });
    expect(beanbatis(root, 'manifest')).toMatchObject({ status: 0 });
    rmSync(join(root, 'schema.sql'));
    const { manifest } = require(join(root, 'src/beanbatis.manifest.ts'));
    const { App } = require(join(root, 'src/main.ts'));
    await expectRestored(() => run(App, { manifest, properties: settings(database.url) }));
  });
});

describeOn(['postgresql'], "psql's part of a script", (database) => {
  beforeAll(() => database.query('create table pet (id int, name text)'));
  beforeEach(() => database.query('delete from pet'));
  const names = async () => (await database.query('select name from pet order by id')).map(({ name }) => name);

  test.each([
    ['Windows line ends', Buffer.from('COPY pet FROM stdin;\r\n1\tMalmö\r\n\\.\r\n')],
    ['CSV, and no last line end', Buffer.from('copy pet from STDIN (format csv); -- rows\n1,"Malmö"\n\\.')],
    ['LATIN1', Buffer.from("SET client_encoding = 'LATIN1';\nCOPY pet FROM stdin;\n1\tMalmö\n\\.\n", 'latin1')],
  ])('COPY takes %s', async (_, script) => {
    await load(database, script);
    expect(await names()).toEqual(['Malmö']);
  });

  test.each([
    ['select 1;\n\\connect other\nselect 2;', /schema.sql:2 {2}\\connect is a command of psql.*--create/],
    ['COPY pet FROM stdin;\n\\.\n\n\\i more.sql', /schema.sql:4 {2}\\i is a command of psql/],
    ["select '\\'\nas n \\gset\nselect 2;", /schema.sql:2 {2}\\gset is a command of psql/],
    ['select 1;\nCOPY pet FROM stdin;\n1\tRex\n', /schema.sql:2 .*cut short/],
    ['COPY pet FROM stdin; select 1;\n1\tRex\n\\.', /schema.sql:1 .*next line/],
    ['\nCOPY pet FROM stdin;\n1\tRex\nx\tTom\n\\.', /schema.sql:2 failed: invalid input syntax/],
  ])('%j is refused', async (script, message) => {
    expect((await failureOf(load(database, script))).message).toMatch(message);
    expect(await names()).toEqual([]);
  });

  test('the rows of a COPY that fails are never run as SQL', async () => {
    const script =
      "COPY nowhere FROM stdin;\ninsert into pet values (1, 'row');\n\\.\ninsert into pet values (2, 'next');";
    await load(database, script, { 'continue-on-error': true });
    expect(warnings()).toEqual([expect.stringContaining('schema.sql:1 failed')]);
    expect(await names()).toEqual(['next']);
  });
});

describeOn(['mysql'], 'a script that is not UTF-8', (database) => {
  test('is refused unless it is a dump, or its encoding is named', async () => {
    const script = Buffer.from("create table city (name text);\ninsert into city values ('Malmö')", 'latin1');
    expect((await failureOf(load(database, script))).message).toMatch(/schema.sql:2 .*not valid UTF-8/);
    await load(database, script, { encoding: 'ISO-8859-1' });
    expect(await database.query('select name from city')).toEqual([{ name: 'Malmö' }]);
  });
});

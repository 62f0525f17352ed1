// What a migration may hold, and what it leaves when it fails.
import { DataSource } from 'beanbatis';
import { start, warnings } from '../environment/project';
import { describeOn } from '../support/databases';
import { column, historyOf, migrate, refusal, startEmpty, tablesOf } from './support';

const V1 = { 'V1.sql': 'create table log (n int);' };

describeOn(['postgresql', 'sqlite'], 'a migration in a transaction', (database) => {
  startEmpty(database);

  test.each([
    ['plain', '-- two\ncreate table half (n int);\ninsert into nowhere values (1);'],
    [
      'in its own BEGIN and COMMIT',
      'begin transaction;\ncreate table half (n int);\ninsert into nowhere values (1);\ncommit;',
    ],
  ])('leaves nothing when it fails, %s', async (_, text) => {
    expect(await refusal(database, { ...V1, 'V2.sql': text })).toMatch(/V2.sql:3 failed.*nowhere.*rolled back/s);
    expect(await tablesOf(database)).toEqual(['flyway_schema_history', 'log']);
    await migrate(database, { ...V1, 'V2.sql': text.replace('nowhere', 'half') });
    expect(await historyOf(database)).toEqual(['1:SQL', '2:SQL']);
    expect(await column(database, 'select n from half')).toEqual([1]);
    expect(warnings()).toEqual([]);
  });

  test('leaves nothing when its commit fails', async () => {
    const text = `create table a (id int primary key, up int references a deferrable initially deferred);
      insert into a values (1, 2);`;
    expect(await refusal(database, { 'V1.sql': text })).toMatch(/V1.sql .*foreign key.*rolled back/is);
    expect(await tablesOf(database)).toEqual(['flyway_schema_history']);
  });

  test('one that commits halfway is recorded as failed, or refused under mixed: false', async () => {
    const files = { ...V1, 'V2.sql': 'insert into log values (1);\ncommit;\nnonsense;' };
    expect(await refusal(database, files, { mixed: false })).toMatch(/V2.sql:2 .*executeInTransaction=false/);
    expect(await historyOf(database)).toEqual([]);
    const committing = { ...V1, 'V2.sql': `begin; ${files['V2.sql']}` };
    expect(await refusal(database, committing)).toMatch(/V2.sql:3 failed.*recorded as failed/s);
    expect(warnings()).toEqual([expect.stringMatching(/V2.sql:2 .*half applied/)]);
    expect(await historyOf(database)).toEqual(['1:SQL', '2:SQL failed']);
    expect(await refusal(database, V1, { validateOnMigrate: false })).toMatch(/V2.sql .*failed.*migrate repair/);
  });
});

describeOn(['sqlite'], 'a migration', (database) => {
  startEmpty(database);
  const FAMILY = `create table parent (id int primary key);
    create table child (id int references parent on delete cascade);
    create trigger twin after insert on parent begin insert into child values (new.id); select 1; end;
    insert into parent values (1);`;
  const REBUILD = `PRAGMA foreign_keys=OFF; BEGIN;
    create table fresh (id int primary key, name text);
    insert into fresh select id, '' from parent;
    drop table parent;
    alter table fresh rename to parent;
    COMMIT; PRAGMA foreign_keys=ON;`;

  test('can turn foreign keys off to rebuild a table, and is still all or nothing', async () => {
    await refusal(database, { 'V1.sql': FAMILY, 'V2.sql': REBUILD.replace('rename', 'nonsense') });
    expect(await tablesOf(database)).toEqual(['child', 'flyway_schema_history', 'parent']);
    await migrate(database, { 'V1.sql': FAMILY, 'V2.sql': REBUILD, 'V3.sql': 'vacuum' });
    expect(await column(database, 'select id from child')).toEqual([1]);
    expect(warnings()).toEqual([]);
  });

  test('that leaves foreign keys off does not leave them off for the application, in memory either', async () => {
    const files = { 'resources/db/migration/V1.sql': `pragma foreign_keys = off; ${FAMILY}` };
    const properties = { 'spring.datasource.url': 'sqlite::memory:', 'spring.flyway.enabled': true };
    const { context } = await start(files, { properties });
    await expect(context.getBean(DataSource).sql`insert into child values (9)`).rejects.toThrow(/FOREIGN KEY/);
  });
});

describeOn(['postgresql'], 'a migration', (database) => {
  startEmpty(database);

  test('may hold dollar quotes, COPY and concurrent indexes', async () => {
    await migrate(database, {
      ...V1,
      'V2.sql': `create function twice() returns trigger language plpgsql as $body$ begin new.n := new.n * 2; return new; end $body$;
        create trigger twice before insert on log for each row execute function twice();\ncopy log from stdin;\n1\n2\n\\.\n`,
      'V3.sql': 'set lock_timeout = 5000; create index concurrently one on log (n);\nreindex index concurrently one;',
    });
    expect(await column(database, 'select n from log')).toEqual([2, 4]);
    expect(await historyOf(database)).toEqual(['1:SQL', '2:SQL', '3:SQL']);
    expect(warnings()).toEqual([]);
  });

  test('whose concurrent index fails is recorded as failed', async () => {
    const files = { 'V1.sql': 'create table log as select 1 as n from generate_series(1, 2)' };
    const message = await refusal(database, { ...files, 'V2.sql': '\ncreate unique index concurrently on log (n)' });
    expect(message).toMatch(/V2.sql:2 failed.*recorded as failed/s);
    expect(await historyOf(database)).toEqual(['1:SQL', '2:SQL failed']);
  });

  test('that the server refuses in a transaction runs with a .conf file', async () => {
    const files = { ...V1, 'V2.sql': 'do $$ begin insert into log values (1); commit; end $$' };
    expect(await refusal(database, files)).toMatch(/executeInTransaction=false in .*V2.sql.conf/);
    await migrate(database, { ...files, 'V2.sql.conf': 'executeInTransaction=false\r\n' });
    expect(await column(database, 'select n from log')).toEqual([1]);
  });

  test('keeps its search path and its role to itself', async () => {
    const leaves = "select set_config('search_path', '', false); set role pg_monitor;";
    await migrate(database, { 'V1.sql': leaves, 'V2.sql': `${leaves} discard all;`, 'V3.sql': V1['V1.sql'] });
    expect(await historyOf(database)).toEqual(['1:SQL', '2:SQL', '3:SQL']);
    expect(await tablesOf(database)).toContain('log');
  });

  test('runs in the first of schemas, which are created', async () => {
    const text =
      "create table place as select '${flyway:defaultSchema} ${flyway:filename}' as name; create table b.t ()";
    await migrate(database, { 'V1.sql': text }, { schemas: 'Shop,b' });
    expect(await column(database, 'select name from "Shop".place')).toEqual(['Shop V1.sql']);
    expect(await historyOf(database, '"Shop".flyway_schema_history')).toEqual([
      '<< Flyway Schema Creation >>:SCHEMA',
      '1:SQL',
    ]);
    await migrate({ url: `${database.url}?currentSchema=other` }, V1);
    expect(await historyOf(database, 'other.flyway_schema_history')).toHaveLength(2);
    expect(await tablesOf(database)).toEqual([]);
  });
});

describeOn(['postgresql', 'mysql'], 'create-schemas: false', (database) => {
  test('stops start-up only if the missing schema is that of the history', async () => {
    const absent = `${new URL(database.url).pathname.slice(1)}_absent`;
    const flyway = { schemas: absent, createSchemas: false };
    expect(await refusal(database, V1, flyway)).toMatch(/_absent does not exist.*create-schemas/);
    const defaultSchema = database.name === 'mysql' ? new URL(database.url).pathname.slice(1) : 'public';
    await migrate(database, V1, { ...flyway, defaultSchema });
    expect(await historyOf(database)).toEqual(['1:SQL']);
  });
});

describeOn(['mysql'], 'a migration', (database) => {
  startEmpty(database);

  test('that fails is recorded, and stops each start-up even when it has been corrected', async () => {
    const text = 'create table half (n int);\ninsert into nowhere values (1);';
    expect(await refusal(database, { 'V1.sql': text })).toMatch(/V1.sql:2 failed.*recorded as failed.*repair/s);
    expect(await refusal(database, { 'V1.sql': 'do 1' })).toMatch(/V1.sql .*failed.*half applied.*repair/);
    expect(await historyOf(database)).toEqual(['1:SQL failed']);
  });

  test('that only writes rows is rolled back too', async () => {
    await refusal(database, { ...V1, 'V2.sql': 'insert into log values (1); insert into nowhere values (1)' });
    expect(await column(database, 'select n from log')).toEqual([]);
    expect(await historyOf(database)).toEqual(['1:SQL', '2:SQL failed']);
  });

  test('may hold DELIMITER, procedures and transactions, and keeps its session to itself', async () => {
    await migrate(database, {
      'V1.sql': `DELIMITER $$
        create procedure fill() begin create table log (n int); insert into log values (1); end$$
        DELIMITER ;
        call fill(); drop procedure fill;
        start transaction; insert into log values (9); rollback;
        set autocommit = 0, @left = 5; insert into log values (2); use information_schema;`,
      'V2.sql': 'insert into log values (coalesce(@left, 3)); lock tables log write;',
      'V3.sql': 'set transaction isolation level serializable; insert into log values (4)',
    });
    expect(await column(database, 'select n from log')).toEqual([1, 2, 3, 4]);
    expect(await historyOf(database)).toEqual(['1:SQL', '2:SQL', '3:SQL']);
  });

  test('runs in the database that schemas names', async () => {
    const other = `${new URL(database.url).pathname.slice(1)}_other`;
    try {
      await migrate(database, V1, { schemas: other });
      expect(await column(database, `show tables from ${other}`)).toEqual(['flyway_schema_history', 'log']);
      expect(await tablesOf(database)).toEqual([]);
    } finally {
      await database.query(`drop database if exists ${other}`);
    }
  });
});

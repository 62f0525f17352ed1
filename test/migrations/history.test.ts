// What runs, in which order, and what the history says of it.
import { warnings } from '../environment/project';
import { describeOnEachDatabase } from '../support/databases';
import { column, historyOf, migrate, record, refusal, startEmpty, tablesOf } from './support';

const V1 = { 'V1__create_log.sql': 'create table log (n int);\n' };
const logs = (n: number | string) => `insert into log values (${n});\n`;

describeOnEachDatabase('migrations', (database) => {
  startEmpty(database);
  const logged = () => column(database, 'select n from log');

  test('run once each, by version and then by description, from sub-folders too', async () => {
    const files = {
      'R__b.sql': logs(7),
      'R__a.sql': logs(6),
      'V20300101120000000001__late.sql': logs(5),
      'V20300101120000000000__early.sql': logs(4),
      'V10.sql': logs(3),
      'a/b/V1_10__ten.SQL': logs(2),
      'V1.9__nine.sql': logs(1),
      ...V1,
    };
    await migrate(database, files);
    await migrate(database, files);
    expect(await logged()).toEqual([1, 2, 3, 4, 5, 6, 7]);
    expect(await tablesOf(database)).toEqual(['flyway_schema_history', 'log']);
    expect(warnings()).toEqual([]);
    const rows = await database.query('select * from flyway_schema_history order by installed_rank');
    expect(Object.keys(rows[0]).join(' ')).toBe(
      'installed_rank version description type script checksum installed_by installed_on execution_time success',
    );
    expect(rows.map((row) => row.installed_rank)).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    expect(rows[0]).toMatchObject({ version: '1', description: 'create log', type: 'SQL', checksum: 208928489 });
    expect(rows[2]).toMatchObject({ version: '1.10', script: 'a/b/V1_10__ten.SQL' });
    expect(rows[6]).toMatchObject({ version: null, description: 'a', script: 'R__a.sql' });
  });

  test('an edited, renamed, missing or late file stops start-up, before anything runs', async () => {
    await migrate(database, { ...V1, 'V2__a.sql': logs(2), 'V3__b.sql': logs(3), 'V4__c.sql': logs(4), 'V6.sql': '' });
    const message = await refusal(database, {
      'V1__create_log.sql': 'create table log (m int);',
      'V2__a.sql': `${logs(2)}\n${logs(22)}`,
      'V3__renamed.sql': logs(3),
      'V5__late.sql': logs(5),
      'V6.0.sql': '',
      'V7__new.sql': logs(7),
    });
    expect(message).toContain('The migrations have 5 problems');
    expect(message).toMatch(/V1__create_log.sql {2}The file has been edited.*new migration.*migrate repair/);
    expect(message).toMatch(/V2__a.sql:3 {2}The text from this line on has been added/);
    expect(message).toMatch(/V3__renamed.sql .*Name it V3__b.sql again/);
    expect(message).toMatch(/V4__c.sql .*its file is missing/);
    expect(message).toMatch(/V5__late.sql .*out-of-order/);
    expect(await logged()).toEqual([2, 3, 4]);
  });

  test('out-of-order runs a late file, and without validation it is only warned of', async () => {
    await migrate(database, { ...V1, 'V3.sql': logs(3) });
    const files = { ...V1, 'V2.sql': logs(2), 'V3.sql': logs(3) };
    await migrate(database, { ...files, 'V3.sql': 'edited' }, { validateOnMigrate: false });
    expect(warnings()).toEqual([expect.stringMatching(/V2.sql .*has not run/)]);
    await migrate(database, files, { outOfOrder: true });
    await migrate(database, files);
    expect(await historyOf(database)).toEqual(['1:SQL', '3:SQL', '2:SQL']);
  });

  test('an older release starts on a newer schema, but not one that has lost all its files', async () => {
    await migrate(database, { ...V1, 'V2.sql': logs(2) });
    await migrate(database, V1);
    expect(warnings()).toEqual([expect.stringContaining('version 2, which is newer')]);
    expect(await refusal(database, V1, { ignoreMigrationPatterns: '' })).toContain('newer');
    expect(await refusal(database, {})).toContain('its file is missing');
    await migrate(database, { 'V2.sql': logs(2) }, { ignoreMigrationPatterns: 'versioned:missing' });
  });

  test('a repeatable one runs again when its text or a placeholder changes, and a versioned one stays valid', async () => {
    const files = { ...V1, 'V2.sql': logs('${N}'), 'R__r.sql': logs('${n}0') };
    for (const n of [1, 1, 2]) await migrate(database, files, { placeholders: { n } });
    await migrate(database, { ...files, 'R__r.sql': logs(30) }, { placeholders: { n: 2 } });
    expect(await logged()).toEqual([1, 10, 20, 30]);
    expect(await historyOf(database)).toEqual(['1:SQL', '2:SQL', 'r:SQL', 'r:SQL', 'r:SQL']);
  });

  test('a schema that has tables but no history needs a baseline', async () => {
    await database.query('create table log (n int)');
    const files = { ...V1, 'V2.sql': logs(2), 'V3.sql': logs(3) };
    expect(await refusal(database, files)).toMatch(/not empty \(log\).*baseline-on-migrate/);
    expect(await tablesOf(database)).toEqual(['log']);
    await migrate(database, files, { baselineOnMigrate: true, baselineVersion: '2', table: 'past' });
    await migrate(database, { 'V3.sql': logs(3) }, { table: 'past' });
    expect(await logged()).toEqual([3]);
    expect(await historyOf(database, 'past')).toEqual(['2:BASELINE', '3:SQL']);
  });

  test('an empty schema gets no baseline, and target holds later versions back', async () => {
    const files = { ...V1, 'V2.sql': logs(2), 'V3.sql': logs(3), 'V4.sql': logs(4) };
    await migrate(database, files, { baselineOnMigrate: true, target: '2.0' });
    await migrate(database, files, { target: 'current' });
    await migrate(database, files, { target: 'next' });
    expect(await historyOf(database)).toEqual(['1:SQL', '2:SQL', '3:SQL']);
    expect(await refusal(database, files, { target: '9' })).toContain('no migration has that version');
  });

  test("the history of a Java application carries on, with rows for which there's no file", async () => {
    await migrate(database, V1);
    await record(database, 0, null, 'SCHEMA');
    await record(database, 2, '2', 'JDBC');
    await record(database, 3, '3', 'SQL');
    await record(database, 4, '3', 'DELETE');
    await record(database, 5, '4', 'SQL');
    await record(database, 6, '4', 'UNDO_SQL');
    await record(database, 7, null, 'SQL', { description: 'r', checksum: 860862795 });
    const files = { ...V1, 'V4__x.sql': logs(4), 'V5.sql': logs(5), 'R__r.sql': logs('${n}') };
    await migrate(database, files, { placeholders: { n: 1 } });
    expect(await logged()).toEqual([4, 5]);
    expect(await column(database, 'select max(installed_rank) from flyway_schema_history')).toEqual([9]);
    expect(await refusal(database, { ...files, 'V2__x.sql': '' })).toMatch(/V2__x.sql .*type JDBC/);
  });

  test('a file is the same with a byte-order mark, other line ends or another encoding', async () => {
    const text = "create table log (n varchar(9));\ninsert into log values ('é€');\n";
    await migrate(database, { 'V1.sql': `\uFEFF${text.replaceAll('\n', '\r\n')}` });
    await migrate(database, { 'V1.sql': text.replaceAll('\n', '\r') });
    await migrate(database, { 'V1.sql': Buffer.from(`\uFEFF${text}`, 'utf16le') });
    const legacy = Buffer.from(text.replace('€', '\x80'), 'latin1');
    await migrate(database, { 'V1.sql': legacy }, { encoding: 'windows-1252' });
    await migrate(database, { 'V1.sql': legacy, 'V1.sql.conf': '# old\nencoding = windows-1252' });
    expect(await refusal(database, { 'V1.sql': legacy })).toMatch(/V1.sql:2 .*not valid UTF-8/);
    expect(await logged()).toEqual(['é€']);
    expect(await column(database, 'select checksum from flyway_schema_history')).toEqual([-458883243]);
    expect(warnings()).toEqual([]);
  });

  test('{vendor} names the folder of this database', async () => {
    const own = database.name === 'mysql' ? 'mariadb' : database.name;
    const files = { 'all/V1.sql': V1['V1__create_log.sql'], [`${own}/V2.sql`]: logs(2), 'oracle/V2.sql': 'no' };
    await migrate(database, files, { locations: 'classpath:db/migration/all/,db/migration/{vendor}' });
    expect(await column(database, 'select script from flyway_schema_history')).toEqual(['V1.sql', 'V2.sql']);
  });
});

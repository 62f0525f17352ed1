import {
  BadSqlGrammarError,
  DataIntegrityViolationError,
  DuplicateKeyError,
  IllegalTransactionStateError,
  QueryTimeoutError,
} from 'beanbatis';
import { failureOf, useClients, useMarks } from '../support/client';
import { describeOn, describeOnEachDatabase } from '../support/databases';
import { busyConnections, eventually, slowly } from '../support/server-sql';

describeOnEachDatabase('errors', (database) => {
  const open = useClients({ url: database.url });
  beforeAll(() =>
    database.query(`
      create table owner (id int primary key, name varchar(9) not null unique, age int check (age >= 0));
      create table pet (owner_id int, foreign key (owner_id) references owner (id));
      insert into owner values (1, 'Ada', 1)`),
  );

  test.each([
    ["insert into owner values (1, 'Bo', 1)", DuplicateKeyError],
    ["insert into owner values (2, 'Ada', 1)", DuplicateKeyError],
    ['insert into owner values (2, null, 1)', DataIntegrityViolationError],
    ['insert into owner (id) values (2)', DataIntegrityViolationError],
    ["insert into owner values (2, 'Bo', -1)", DataIntegrityViolationError],
    ['insert into pet values (9)', DataIntegrityViolationError],
    ['insert into nowhere values (1)', BadSqlGrammarError],
    ['update owner set nothing_here = 1', BadSqlGrammarError],
    ['update owner set age = no_such_function(1)', BadSqlGrammarError],
    ['update owner sett age = 1', BadSqlGrammarError],
    ['update owner set age = ?', BadSqlGrammarError],
    ['update owner set age = 2; delete from owner', BadSqlGrammarError],
  ])('%s', async (sql, type) => {
    const error = await failureOf(open().update(sql));
    expect(error.constructor).toBe(type);
    expect(await database.query('select age from owner')).toEqual([{ age: 1 }]);
  });

  test("an error has the statement's id and SQL, the driver's error, and a stack that reaches the caller", async () => {
    const client = open();
    async function registerOwner() {
      await client.insert("insert into owner values (#{id}, 'Bo', 1)", { id: 1 });
    }
    for (const error of [await failureOf(registerOwner()), await failureOf(client.transaction(registerOwner))]) {
      expect(error).toMatchObject({ name: 'DuplicateKeyError', code: 'DUPLICATE_KEY', statementId: 'test0.run' });
      expect(error.message).toMatch(/^test0\.run failed: .*\n {2}SQL: insert into owner values \(\?/);
      expect(error.cause).toHaveProperty('code');
      expect(error.stack).toContain('registerOwner');
    }
  });
});

describeOnEachDatabase('generated keys', (database) => {
  const open = useClients({ url: database.url });
  const KEYS = 'useGeneratedKeys="true" keyProperty="id"';
  beforeAll(() => database.query(`create table note (title varchar(20), note_id ${database.serial})`));
  const stored = () => database.query('select title, note_id as id from note order by note_id');
  beforeEach(() => database.query('delete from note'));

  test.each([
    ['insert into note (title) values (#{title})', KEYS],
    ['insert into note (title) values (#{title}); -- the end', KEYS],
    ['/* insert into other */ INSERT INTO note(title) VALUES (#{title})', `${KEYS} keyColumn="NOTE_ID"`],
  ])('%s sets the key, which need not be the first column', async (sql, attributes) => {
    const note = { title: 'a' };
    expect(await open().insert(sql, note, attributes)).toBe(1);
    expect(await stored()).toEqual([note]);
  });

  test('an insert of several rows sets the key of each', async () => {
    const notes = [{ title: 'a' }, { title: 'b), (' }, { title: 'c' }];
    const sql =
      'insert into note (title) values <foreach collection="list" item="n" separator=",">(#{n.title})</foreach>';
    expect(await open().insert(sql, notes, KEYS)).toBe(3);
    expect(await stored()).toEqual(notes);
  });

  test('a table that generates no key leaves the property alone', async () => {
    await database.query('create table plain (title varchar(20))');
    const note = { title: 'a' };
    expect(await open().insert('insert into plain values (#{title})', note, KEYS)).toBe(1);
    expect(note).toEqual({ title: 'a' });
  });
});

describeOnEachDatabase('several statements in one', (database) => {
  const open = useClients({ url: `${database.url}?allowMultiQueries=true` });
  const marks = useMarks(database);
  const EACH = `<foreach collection="list" item="label" separator=";">insert into mark values (#{label})</foreach>`;

  test('allowMultiQueries runs each with its own values, and adds up the counts', async () => {
    expect(await open().update(`${EACH}; insert into mark values ('c;d');`, ['a;', 'b'])).toBe(3);
    expect(await marks()).toEqual(['a;', 'b', 'c;d']);
  });

  test('a COMMIT among them cannot end the transaction', async () => {
    const client = open();
    const work = client.transaction(() => client.update(`${EACH}; commit`, ['a']));
    await expect(work).rejects.toThrow(IllegalTransactionStateError);
    expect(await marks()).toEqual([]);
  });
});

describeOn(['mysql', 'postgresql'], 'statement timeouts', (database) => {
  const open = useClients({ url: database.url, pool: { max: 1 } });
  const marks = useMarks(database);

  test('a write that runs out of time is cancelled on the server, and its connection serves the next', async () => {
    const client = open();
    await client.mark('a');
    const update = client.update(
      `update mark set label = 'late' where ${slowly(database.name, 20)}`,
      {},
      'timeout="1"',
    );
    await expect(update).rejects.toThrow(QueryTimeoutError);
    await eventually(async () => expect(await busyConnections(database)).toBe(0));
    await client.select(`select 1 as a where ${slowly(database.name, 0.1)}`);
    expect(await marks()).toEqual(['a']);
  });

  test('a select or a cursor that runs out of time gives no partial result', async () => {
    const sql = `select ${slowly(database.name, 20)} as a`;
    const first = open().cursor(sql, {}, 'timeout="1"')[Symbol.asyncIterator]().next();
    const errors = await Promise.all([open().select(sql, {}, 'timeout="1"'), first].map(failureOf));
    expect(errors.map(({ name }) => name)).toEqual(['QueryTimeoutError', 'QueryTimeoutError']);
  });
});

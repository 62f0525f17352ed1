import {
  CannotAcquireLockError,
  CommitOutcomeUnknownError,
  DuplicateKeyError,
  IllegalTransactionStateError,
  InvalidDataAccessApiUsageError,
} from 'beanbatis';
import { useClients, useLog, useMarks } from '../support/client';
import { describeOn } from '../support/databases';
import { selectTwoSets } from '../support/server-sql';

describeOn(['mysql'], 'MySQL', (database) => {
  const open = useClients({ url: database.url, pool: { max: 1 } });
  const marks = useMarks(database);
  const log = useLog();

  test('arithmetic with a number loses no digits', async () => {
    const sql = 'select cast(12345678901234567890.12 as decimal(30, 2)) + #{amount}';
    expect(await open().value(sql, { amount: 1 })).toBe('12345678901234567891.12');
    expect(await open().value(sql, { amount: -0.01 })).toBe('12345678901234567890.11');
  });

  test.each([-(2n ** 63n), 2n ** 64n - 1n, 10n ** 30n])('the bigint %s is sent exactly', async (value) => {
    expect(String(await open().value('select #{value} + 0', { value }))).toBe(String(value));
  });

  test('FLOAT, BIT, TIME and zero dates read as they were meant', async () => {
    await database.query(`
      create table odd (f float, flag bit(1), bits bit(12), span time, d date, t datetime, y year);
      insert ignore into odd values (1.1, 1, 258, '-100:00:00', '0000-00-00', '0000-00-00', 2024)`);
    expect(await open().select('select * from odd')).toEqual([
      { f: 1.1, flag: true, bits: Buffer.from([1, 2]), span: '-100:00:00', d: null, t: null, y: 2024 },
    ]);
  });

  test.each(['PREPARED', 'STATEMENT'])('early years, and dates with a zero in them, read right (%s)', async (type) => {
    const texts = [
      '0001-01-01 00:00:00.000',
      '0096-02-29 23:59:58.123',
      '0100-03-04 05:06:07.000',
      '1901-01-01 00:00:00.000',
    ];
    const values = [...texts, '2020-00-15', '2020-03-00'].map((text, id) => `(${id}, '${text}')`);
    await database.query(
      `create table early_${type} (id int, t datetime(3)); insert ignore into early_${type} values ${values}, (9, null)`,
    );
    const rows = await open().select(`select id, t from early_${type} order by id`, {}, `statementType="${type}"`);
    const dates = texts.map((text) => new Date(`${text.replace(' ', 'T')}Z`));
    expect(rows.map(({ t }) => t ?? null)).toEqual([...dates, null, null, null]);
  });

  test.each([',', ';'])('sessionVariables can be separated by %s', async (separator) => {
    const client = open({ url: `${database.url}?sessionVariables=wait_timeout=77${separator}@note='a;b'` });
    expect(await client.value("select concat(@@wait_timeout, ' ', @note)")).toBe('77 a;b');
  });

  test('an array outside an IN is refused', async () => {
    await expect(open().select('select #{ids}', { ids: [1] })).rejects.toThrow(InvalidDataAccessApiUsageError);
  });

  test('endless shapes of SQL keep a few hundred statements prepared', async () => {
    const client = open();
    for (let length = 1; length <= 400; length++) {
      await client.select('select 1 as a where 1 in (#{ids})', { ids: Array(length).fill(1) });
    }
    const counts = await client.select(
      "show session status where variable_name in ('Com_stmt_prepare', 'Com_stmt_close')",
    );
    const [closed, prepared] = counts.map(({ Value }) => Number(Value));
    expect(prepared).toBeGreaterThan(400);
    expect(prepared - closed).toBeLessThanOrEqual(256);
  });

  test('a statement that cannot be prepared still runs', async () => {
    const client = open();
    await client.update("prepare two from 'select 2'");
    expect(await client.value('execute two')).toBe(2);
  });

  describe('keys of several rows', () => {
    const KEYS = 'useGeneratedKeys="true" keyProperty="id"';
    const rows = (row: string) => `values <foreach collection="list" item="it" separator=",">(${row})</foreach>`;
    const stored = () => database.query('select id, name from item order by name');
    beforeEach(() =>
      database.query(
        'drop table if exists item; create table item (id bigint auto_increment primary key, name char(1) unique)',
      ),
    );

    test('they follow auto_increment_increment', async () => {
      const client = open({ url: `${database.url}?sessionVariables=auto_increment_increment=5` });
      const items = [{ name: 'a' }, { name: 'b' }, { name: 'c' }];
      await client.insert(`insert into \`item\` ${rows('#{it.id}, #{it.name}')}`, items, KEYS);
      expect(items).toMatchObject([{ id: 1 }, { id: 6 }, { id: 11 }]);
      expect(await stored()).toEqual(items);
    });

    test('they are exact above 2^53', async () => {
      await database.query(`alter table item auto_increment = ${2n ** 53n + 1n}`);
      const items = [{ name: 'a' }, { name: 'b' }];
      await open().insert(`insert into item (name) ${rows('#{it.name}')}`, items, KEYS);
      expect(items).toMatchObject([{ id: 2n ** 53n + 1n }, { id: 2n ** 53n + 2n }]);
    });

    test('keys that the rows bring stay as they are', async () => {
      const items = [
        { id: 9, name: 'a' },
        { id: 4, name: 'b' },
      ];
      await open().insert(`insert into item (id, name) ${rows('#{it.id}, #{it.name}')}`, items, KEYS);
      expect(await stored()).toEqual(items);
    });

    test('an upsert of one row gives the key of the row that it changed', async () => {
      await database.query("insert into item (name) values ('a'), ('b')");
      const item = { name: 'a' };
      await open().insert("insert into item (name) values (#{name}) on duplicate key update name = 'z'", item, KEYS);
      expect(item).toHaveProperty('id', 1);
    });

    test.each([
      ['IGNORE', `insert ignore into item (name) ${rows('#{it.name}')}`],
      ['an upsert', `insert into item (name) ${rows('#{it.name}')} on duplicate key update name = name`],
      ['a mix of given and generated keys', `insert into item ${rows('#{it.given}, #{it.digit}')}`],
    ])('with %s, none is guessed', async (_, sql) => {
      await database.query("insert into item (name) values ('b')");
      const items = [
        { name: 'a', digit: 1 },
        { name: 'b', digit: 2, given: 50 },
        { name: 'c', digit: 3 },
      ];
      await open().insert(sql, items, KEYS);
      expect(items.filter((item) => 'id' in item)).toEqual([]);
      expect(log).toEqual([expect.stringContaining('did not set id')]);
    });
  });

  test('a procedure gives its rows and its OUT parameters', async () => {
    await database.query(`create procedure split (in whole int, out half int, inout note varchar(20))
      begin select whole as seen; set half = whole div 2, note = concat(note, '!'); end`);
    const call = '{call split(#{whole}, #{half, mode=OUT, jdbcType=INTEGER}, #{note, mode=INOUT, jdbcType=VARCHAR})}';
    const parameter = { whole: 9, note: 'hi' };
    expect(await open().select(call, parameter, 'statementType="CALLABLE"')).toEqual([{ seen: 9 }]);
    expect(parameter).toEqual({ whole: 9, half: 4, note: 'hi!' });
  });

  test('a procedure gives several result sets', async () => {
    await database.query('create procedure two_sets () begin select 1 as n; select 2 as n; end');
    expect(await selectTwoSets(open())).toEqual([[{ n: 1 }], [{ n: 2 }]]);
  });

  test('a lock wait timeout undoes one statement, and the transaction can go on', async () => {
    const client = open({ url: `${database.url}?sessionVariables=innodb_lock_wait_timeout=0` });
    await database.query("begin; insert into mark values ('locked')");
    await client.transaction(async () => {
      await client.mark('before');
      await expect(client.mark('locked')).rejects.toThrow(CannotAcquireLockError);
      await client.mark('after');
    });
    await database.query('rollback');
    expect(await marks()).toEqual(['after', 'before']);
  });

  test.each([
    'create table other (a int)',
    '/* clear */ TRUNCATE mark',
    'lock tables mark write',
    'analyze local table mark',
  ])('%s, which would commit, is refused in a transaction', async (sql) => {
    const client = open();
    const work = client.transaction(() => client.mark('a').then(() => client.update(sql)));
    await expect(work).rejects.toThrow(IllegalTransactionStateError);
    expect(await marks()).toEqual([]);
  });

  test('a temporary table can be made in a transaction, and DDL can open a session', async () => {
    const client = open();
    await client.transaction(() => client.update('create temporary table scratch (a int)'));
    const session = client.factory.openSession();
    await session.update(client.statement('update', 'create table made (a int)'));
    await session.insert(client.statement('insert', 'insert into made values (1)'));
    await session.close();
    expect(await database.query('select * from made')).toEqual([]);
  });

  test('when a procedure commits, nothing more runs and the call does not claim a rollback', async () => {
    await database.query('create procedure commits () commit');
    const client = open();
    const work = client.transaction(async () => {
      await client.mark('before');
      await client.update('call commits()').catch(() => {});
      await client.mark('after').catch(() => {});
      throw new Error('Please roll back.');
    });
    await expect(work).rejects.toThrow(CommitOutcomeUnknownError);
    expect(await marks()).toEqual(['before']);
  });

  test.each([
    ['a procedure that begins another transaction', 'call restarts()'],
    ['DDL that fails in a conditional comment', '/*M!100000 create table mark (a int) */'],
  ])('%s commits, and the call does not claim a rollback', async (_, sql) => {
    await database.query('drop procedure if exists restarts');
    await database.query("create procedure restarts() begin start transaction; insert into mark values ('b'); end");
    const client = open();
    const work = client.transaction(async () => {
      await client.mark('a');
      await client.update(sql);
      throw new Error('The payment was declined.');
    });
    await expect(work).rejects.toThrow(CommitOutcomeUnknownError);
    expect(await marks()).toEqual(['a']);
  });

  test('a procedure takes part in a transaction, which outlives its failure', async () => {
    await database.query('create procedure marks(l text) insert into mark values (l)');
    const client = open();
    const call = (label: string) => client.update('call marks(#{label})', { label });
    await client.transaction(async () => {
      await call('a');
      await expect(call('a')).rejects.toThrow(DuplicateKeyError);
      await client.transaction((status) => call('b').then(() => status.setRollbackOnly()), { propagation: 'NESTED' });
    });
    expect(await marks()).toEqual(['a']);
  });

  test('a statement cannot turn auto-commit off for the next borrower', async () => {
    const client = open();
    await expect(client.update('set autocommit = 0')).rejects.toThrow(IllegalTransactionStateError);
    await client.mark('a');
    expect(await marks()).toEqual(['a']);
  });
});

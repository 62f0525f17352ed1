import { existsSync, readFileSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { CannotAcquireLockError, InvalidDataAccessApiUsageError, TransactionTimedOutError } from 'beanbatis';
import { type Client, gate, useClients, useMarks } from '../support/client';
import { describeOn } from '../support/databases';

describeOn(['sqlite'], 'SQLite', (database) => {
  const open = useClients({ url: database.url });
  const marks = useMarks(database);

  describe.each(['in memory', 'in a file'])('%s', (where) => {
    let client: Client;
    beforeEach(async () => {
      client = open(where === 'in memory' ? { url: 'sqlite::memory:', pool: { maxLifetimeMs: 20 } } : {});
      await client.update('create table if not exists mark (label text primary key)');
    });
    const count = () => client.value('select count(*) from mark');

    test('async transactions take turns, and do not freeze the process', async () => {
      const next = () =>
        client.transaction(async () => {
          const seen = await count();
          await sleep(2);
          await client.mark(`after ${seen}`);
        });
      await Promise.all(Array.from({ length: 30 }, next));
      expect(await count()).toBe(30);
    });

    test("a statement outside a transaction is not caught up in another's rollback", async () => {
      const { open: finish, opened } = gate();
      const doomed = client.transaction(async (status) => {
        await client.mark('doomed');
        await opened;
        status.setRollbackOnly();
      });
      await sleep(5);
      const outside = Promise.all([
        client.value("select count(*) from mark where label = 'doomed'"),
        client.mark('outside'),
      ]);
      finish();
      await doomed;
      expect(await outside).toEqual([0, 1]);
      expect(await client.select('select label from mark')).toEqual([{ label: 'outside' }]);
    });

    test.each(['REQUIRES_NEW', 'NOT_SUPPORTED'] as const)(
      "%s that needs its caller's lock fails at once",
      async (propagation) => {
        const inner = () => client.transaction(() => client.mark('inner'), { propagation });
        await expect(client.transaction(inner, { name: 'Outer.run' })).rejects.toThrow(
          /its own caller Outer.run holds/,
        );
      },
    );

    test('a read-only transaction leaves the next one free to write', async () => {
      const write = client.transaction(() => client.mark('a'), { readOnly: true });
      await expect(write).rejects.toThrow(InvalidDataAccessApiUsageError);
      expect(await client.mark('a')).toBe(1);
    });

    test('a timeout is checked between statements, though no timer can fire', async () => {
      const spin = async () => {
        for (let n = 0; ; n++) await client.mark(String(n));
      };
      await expect(client.transaction(spin, { timeout: 0.05 })).rejects.toThrow(TransactionTimedOutError);
      expect(await count()).toBe(0);
    });

    test('a session that has only read keeps no writer waiting', async () => {
      const session = client.factory.openSession();
      await session.selectList(client.statement('select', 'select * from mark'));
      expect(await client.mark('a')).toBe(1);
      await session.close();
    });

    test('thousands of calls can wait at once', async () => {
      await client.transaction(() => Promise.all(Array.from({ length: 3000 }, (_, n) => client.mark(String(n)))));
      expect(new Set(await Promise.all(Array.from({ length: 3000 }, () => client.value('select 1'))))).toEqual(
        new Set([1]),
      );
    });
  });

  test('each data source in memory is a database of its own', async () => {
    await open({ url: 'sqlite::memory:' }).update('create table mine (a)');
    await expect(open({ url: 'jdbc:sqlite::memory:' }).select('select * from mine')).rejects.toThrow('no such table');
  });

  test('a file can be read while a transaction writes, also from inside that one', async () => {
    const client = open();
    const count = () => client.value('select count(*) from mark');
    await client.transaction(async () => {
      await client.mark('a');
      expect(await client.transaction(count, { propagation: 'NOT_SUPPORTED' })).toBe(0);
      expect(await client.transaction(count, { propagation: 'REQUIRES_NEW', readOnly: true })).toBe(0);
    });
  });

  test('after close, all the data is in the one file', async () => {
    const file = `${database.url.slice('sqlite:'.length)}.other`;
    const client = open({ url: `sqlite:${file}` });
    await client.update('create table kept (a)');
    await client.select('select * from kept');
    await client.dataSource.close();
    expect(existsSync(`${file}-wal`)).toBe(false);
    expect(readFileSync(file, 'latin1')).toContain('kept');
    rmSync(file);
  });

  test('mode=ro reads and never writes, and mode=rw creates no file', async () => {
    const client = open({ url: `${database.url}?mode=ro` });
    expect(await client.value('select count(*) from mark')).toBe(0);
    await expect(client.mark('a')).rejects.toThrow(InvalidDataAccessApiUsageError);
    await expect(open({ url: `${database.url}.missing?mode=rw` }).mark('a')).rejects.toThrow('Cannot connect');
  });

  test("another connection's lock is awaited without blocking, and not for ever", async () => {
    await database.query('begin immediate');
    await expect(open({ pool: { acquireTimeoutMs: 50 } }).mark('impatient')).rejects.toThrow(CannotAcquireLockError);
    const patient = open().mark('patient');
    await sleep(30);
    await database.query('commit');
    await patient;
    expect(await marks()).toEqual(['patient']);
  });

  test('BOOLEAN columns are booleans, and a value that does not fit its type is left as it is', async () => {
    const client = open();
    await client.update('create table loose (flag boolean, n integer, at datetime)');
    await client.insert("insert into loose values (#{flag}, 'text', 'soon'), (0, 1.5, 86400000)", { flag: true });
    expect(await client.select('select * from loose')).toEqual([
      { flag: true, n: 'text', at: 'soon' },
      { flag: false, n: 1.5, at: new Date('1970-01-02Z') },
    ]);
  });

  test('a file in a folder that does not exist is an error that names it', async () => {
    const check = open({ url: 'sqlite:/no/such/folder/shop.db' }).dataSource.checkConnection();
    await expect(check).rejects.toThrow(/Cannot connect to sqlite:.*shop\.db/);
  });
});

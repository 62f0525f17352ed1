import { setTimeout as sleep } from 'node:timers/promises';
import {
  CannotSerializeTransactionError,
  ConfigurationError,
  currentTransaction,
  InvalidDataAccessApiUsageError,
  type Isolation,
  QueryTimeoutError,
  type TransactionOptions,
  TransactionTemplate,
  TransactionTimedOutError,
} from 'beanbatis';
import { gate, useClients, useLog, useMarks } from '../support/client';
import { describeOn, describeOnEachDatabase } from '../support/databases';
import { slowly } from '../support/server-sql';

class Notice extends Error {}
class MildNotice extends Notice {}
class GraveNotice extends Notice {}

describeOnEachDatabase('transaction options', (database) => {
  const open = useClients({ url: database.url, pool: { max: 1 } });
  const marks = useMarks(database);

  test('the database enforces readOnly, and the next borrower can write', async () => {
    const client = open();
    const write = client.transaction(() => client.mark('a'), { readOnly: true });
    await expect(write).rejects.toThrow(InvalidDataAccessApiUsageError);
    await client.mark('b');
    await client.transaction(() => client.mark('c'));
    expect(await marks()).toEqual(['b', 'c']);
  });

  test('a transaction that outlasts its timeout does not report success, and frees its locks on time', async () => {
    const client = open();
    await client.dataSource.checkConnection();
    const [written, replaced] = [gate(), gate()];
    const hangs = () => client.mark('a').then(() => (written.open(), replaced.opened));
    const late = client.transaction(hangs, { timeout: 0.5 });
    await written.opened;
    await client.mark('a');
    replaced.open();
    await expect(late).rejects.toThrow(TransactionTimedOutError);
  });

  test.each([
    [new MildNotice(), ['a']],
    [new GraveNotice(), []],
    [new Error('other'), []],
    [undefined, []],
  ])('the nearest rule for %p decides, and the error passes through', async (error, stored) => {
    const client = open();
    const rules = { noRollbackFor: [Notice], rollbackFor: GraveNotice };
    const joined = () => client.transaction(() => client.mark('a').then(() => Promise.reject(error)), rules);
    await expect(client.transaction(joined, rules)).rejects.toBe(error);
    expect(await marks()).toEqual(stored);
  });

  test('retry does not repeat other failures', async () => {
    const client = open();
    const work = jest.fn(() => client.select('select * from nowhere'));
    await expect(client.transaction(work, { retry: 3 })).rejects.toThrow('nowhere');
    expect(work).toHaveBeenCalledTimes(1);
  });
});

describeOn(['mysql', 'postgresql'], 'transaction options on a server', (database) => {
  const open = useClients({ url: database.url, pool: { max: 1 } });
  const marks = useMarks(database);

  test('a timeout cancels the running statement on the server', async () => {
    const client = open();
    await client.dataSource.checkConnection();
    const work = async () => {
      await client.mark('a');
      const slow = client.update(`update mark set label = 'b' where ${slowly(database.name, 60)}`);
      await expect(slow).rejects.toThrow(QueryTimeoutError);
      await expect(client.mark('c')).rejects.toThrow(TransactionTimedOutError);
    };
    await expect(client.transaction(work, { timeout: 0.5 })).rejects.toThrow(TransactionTimedOutError);
    await client.transaction(() => client.select(`select ${slowly(database.name, 0.6)}`));
    expect(await marks()).toEqual([]);
  });

  test('the isolation level holds for its own transaction, and for no later one', async () => {
    const client = open();
    let added = 0;
    const seesOthersCommit = (isolation: Isolation) => {
      const count = () => client.value('select count(*) from mark');
      const add = () => database.query(`insert into mark values ('${added++}')`);
      return client.transaction(async () => (await count()) !== (await add().then(count)), { isolation });
    };
    const byDefault = await seesOthersCommit('DEFAULT');
    expect([await seesOthersCommit('READ_COMMITTED'), await seesOthersCommit('DEFAULT')]).toEqual([true, byDefault]);
    expect([await seesOthersCommit('REPEATABLE_READ'), await seesOthersCommit('DEFAULT')]).toEqual([false, byDefault]);
  });

  test('READ_UNCOMMITTED reads what is not committed, where the database can', async () => {
    const client = open();
    await database.query("begin; insert into mark values ('dirty')");
    const count = await client.transaction(() => client.value('select count(*) from mark'), {
      isolation: 'READ_UNCOMMITTED',
    });
    await database.query('rollback');
    expect(count).toBe(database.name === 'mysql' ? 1 : 0);
  });

  test.each([
    ['READ_UNCOMMITTED', 1],
    ['READ_COMMITTED', 0],
  ] as const)('what is read under %s is cached only if it is known to be committed', async (isolation, later) => {
    const client = open();
    const xml = '<cache/><select id="count" resultType="int">select count(*) from mark</select>';
    client.configuration.addMapperXml(`<mapper namespace="marks">${xml}</mapper>`, 'marks.xml');
    const count = () => client.template.selectOne('marks.count');
    expect(await client.transaction(count, { isolation })).toBe(0);
    await database.query("insert into mark values ('unseen')");
    expect(await count()).toBe(later);
  });

  test('SERIALIZABLE with retry lets only one of two rivals take the last seat', async () => {
    const client = open({ pool: { max: 2 } });
    const looked = [gate(), gate()];
    const book = (id: number) => async () => {
      const taken = await client.value('select count(*) from mark');
      looked[id].open();
      await looked[1 - id].opened;
      if (taken === 0) await client.mark(`${id}`);
    };
    await Promise.all([0, 1].map((id) => client.transaction(book(id), { isolation: 'SERIALIZABLE', retry: 9 })));
    expect(await marks()).toHaveLength(1);
  });
});

describeOn(['postgresql'], 'retry', (database) => {
  const open = useClients({ url: database.url });

  test('gives up after the given number of further attempts', async () => {
    const client = open();
    const work = jest.fn(() => client.update('do $$ begin raise serialization_failure; end $$'));
    await expect(client.transaction(work, { retry: 2 })).rejects.toThrow(CannotSerializeTransactionError);
    expect(work).toHaveBeenCalledTimes(3);
  });

  test('never repeats a transaction that has committed', async () => {
    const client = open();
    const afterCommit = jest.fn(() => client.update('do $$ begin raise serialization_failure; end $$'));
    const work = client.transaction((status) => status.registerSynchronization({ afterCommit }), { retry: 2 });
    await expect(work).rejects.toThrow(CannotSerializeTransactionError);
    expect(afterCommit).toHaveBeenCalledTimes(1);
  });
});

describeOn(['sqlite'], 'the status and its callbacks', (database) => {
  const open = useClients({ url: database.url });
  const marks = useMarks(database);
  const log = useLog();
  const failure = new Error('The callback failed.');

  test('currentTransaction gives the status of the innermost call', async () => {
    const client = open();
    const seen = (options: TransactionOptions) =>
      client.transaction(() => currentTransaction()?.isNewTransaction, options);
    const outer = await client.transaction(
      async (status) => {
        expect(currentTransaction()).toBe(status);
        expect(status).toMatchObject({
          name: 'Outer.run',
          isNewTransaction: true,
          isReadOnly: true,
          isCompleted: false,
        });
        expect([await seen({}), await seen({ propagation: 'NOT_SUPPORTED' })]).toEqual([false, undefined]);
        return status;
      },
      { name: 'Outer.run', readOnly: true },
    );
    expect(outer.isCompleted).toBe(true);
    expect(() => outer.setRollbackOnly()).toThrow(/has already ended/);
  });

  test('beforeCommit runs inside the transaction, and the later callbacks outside it', async () => {
    const client = open();
    await client.transaction((status) =>
      status.registerSynchronization({
        beforeCommit: () => client.mark(`before, sees ${currentTransaction()?.isNewTransaction}`),
        afterCommit: () => client.mark(`after, sees ${currentTransaction()}`),
        afterCompletion: (outcome) => sleep(5).then(() => client.transaction(() => client.mark(outcome))),
      }),
    );
    expect(await marks()).toEqual(['after, sees undefined', 'before, sees true', 'committed']);
  });

  test('a failing beforeCommit rolls back', async () => {
    const client = open();
    const work = client.transaction((status) => {
      status.registerSynchronization({ beforeCommit: () => Promise.reject(failure) });
      return client.mark('a');
    });
    await expect(work).rejects.toBe(failure);
    expect(await marks()).toEqual([]);
  });

  test('a failing afterCommit rejects the call and stops no other callback, and afterCompletion only logs', async () => {
    const client = open();
    const fail = () => Promise.reject(failure);
    const work = client.transaction((status) => {
      status.registerSynchronization({ afterCommit: fail, afterCompletion: fail });
      status.registerSynchronization({ afterCommit: () => client.mark('b'), afterCompletion: () => client.mark('c') });
      return client.mark('a');
    });
    await expect(work).rejects.toBe(failure);
    expect(await marks()).toEqual(['a', 'b', 'c']);
    expect(log).toEqual([expect.stringContaining('An afterCompletion callback')]);
  });

  test('without a transaction, callbacks run when the call ends', async () => {
    const client = open();
    const afterCommit = jest.fn();
    await client.transaction((status) => status.registerSynchronization({ afterCommit }), { propagation: 'SUPPORTS' });
    expect(afterCommit).toHaveBeenCalledTimes(1);
  });

  test.each([
    [{ propagation: 'REQUIRE_NEW' }, 'propagation must be one of REQUIRED'],
    [{ isolation: 'read committed' }, 'isolation must be one of'],
    [{ timeout: 0 }, 'timeout must be a number of seconds above 0, not 0'],
    [{ retry: true }, 'retry must be a whole number'],
    [{ noRollbackFor: [undefined] }, 'noRollbackFor must be an error class'],
    [{ readonly: true }, 'Did you mean readOnly?'],
  ])('%j is refused', (options, message) => {
    const create = () => new TransactionTemplate(open().manager, options as TransactionOptions);
    expect(create).toThrow(ConfigurationError);
    expect(create).toThrow(message);
  });
});

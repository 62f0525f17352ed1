import { setTimeout as sleep } from 'node:timers/promises';
import {
  CommitOutcomeUnknownError,
  ConfigurationError,
  DataAccessResourceFailureError,
  QueryTimeoutError,
  TransactionTimedOutError,
} from 'beanbatis';
import { type Client, failureOf, gate, useClients, useLog, useMarks } from '../support/client';
import { describeOn } from '../support/databases';
import { useFaultyNetwork } from '../support/faulty-network';
import { connectionId, eventually, numbers, slowly } from '../support/server-sql';

const TIMED = { timeout: 0.7 };
const NESTED = { propagation: 'NESTED' } as const;

describeOn(['mysql', 'postgresql'], 'on a network that goes silent', (database) => {
  const network = useFaultyNetwork(database.url);
  const open = useClients(() => ({ url: network.url, pool: { max: 1, acquireTimeoutMs: 60_000 } }));
  const marks = useMarks(database);
  useLog();

  /** Gives the error of `work`, once it is clear that the pool's one connection has been replaced. */
  async function failureOnOneConnection(work: (client: Client) => Promise<unknown>) {
    const client = open();
    const before = await connectionId(database, client);
    const error = await failureOf(work(client));
    expect(await connectionId(database, client)).not.toBe(before);
    return error;
  }

  test('a timeout covers BEGIN, and the method does not run', async () => {
    const work = jest.fn();
    network.silenceAfter('BEGIN');
    const error = await failureOnOneConnection((client) => client.transaction(work, TIMED));
    expect(error).toBeInstanceOf(TransactionTimedOutError);
    expect(work).not.toHaveBeenCalled();
  });

  test('a COMMIT without an answer has an unknown outcome', async () => {
    const callbacks = { afterCommit: jest.fn(), afterCompletion: jest.fn() };
    network.silenceAfter('COMMIT');
    const error = await failureOnOneConnection((client) =>
      client.transaction((status) => {
        status.registerSynchronization(callbacks);
        return client.mark('a');
      }, TIMED),
    );
    expect(error).toBeInstanceOf(CommitOutcomeUnknownError);
    expect(callbacks.afterCommit).not.toHaveBeenCalled();
    expect(callbacks.afterCompletion).toHaveBeenCalledWith('unknown');
    expect(await marks()).toEqual(['a']);
  });

  test('a COMMIT that was never sent is a rollback, though the ROLLBACK gets no answer', async () => {
    network.silenceBefore('ROLLBACK');
    const error = await failureOnOneConnection((client) =>
      client.transaction(() => client.mark('a').then(() => sleep(750)), TIMED),
    );
    expect(error).toBeInstanceOf(TransactionTimedOutError);
    expect(await marks()).toEqual([]);
  });

  test.each([
    ['SAVEPOINT beanbatis_1', false],
    ['RELEASE SAVEPOINT beanbatis_1', false],
    ['ROLLBACK TO SAVEPOINT beanbatis_1', true],
  ])('a timeout covers %s', async (sql, rollsBack) => {
    network.silenceBefore(sql);
    const error = await failureOnOneConnection((client) =>
      client.transaction(async () => {
        await client.mark('a');
        await client.transaction((status) => rollsBack && status.setRollbackOnly(), NESTED);
      }, TIMED),
    );
    expect(error).toBeInstanceOf(TransactionTimedOutError);
    expect(await marks()).toEqual([]);
  });

  test('a statement ends though the request to cancel it gets no answer either', async () => {
    const client = open({ url: `${network.url}?connectTimeout=${database.name === 'mysql' ? 2000 : 2}` });
    await client.dataSource.checkConnection();
    const work = () => {
      network.goDown();
      return client.mark('a');
    };
    await expect(client.transaction(work, TIMED)).rejects.toThrow(QueryTimeoutError);
    await eventually(async () => expect(network.openConnections()).toBe(0));
  });

  test('a timeout covers the closing of a cursor', async () => {
    const leavesEarly = async (client: Client) => {
      for await (const row of client.cursor(
        `select n, repeat('x', 5000) from (${numbers(database.name, 10_000)}) t`,
        {},
        'fetchSize="1"',
      )) {
        network.silence();
        return row;
      }
    };
    const error = await failureOnOneConnection((client) => client.transaction(() => leavesEarly(client), TIMED));
    expect(error).toBeInstanceOf(TransactionTimedOutError);
  });

  test("a session's timeout covers its BEGIN and its COMMIT", async () => {
    const client = open();
    const insert = client.statement('insert', 'insert into mark values (#{label})');
    await client.dataSource.checkConnection();
    const session = client.factory.openSession(TIMED);
    await session.insert(insert, { label: 'a' });
    network.silenceBefore('COMMIT');
    await expect(session.commit()).rejects.toThrow(CommitOutcomeUnknownError);
    network.silenceBefore('BEGIN');
    await expect(session.insert(insert, { label: 'b' })).rejects.toThrow(TransactionTimedOutError);
    await session.close();
    expect(await marks()).toEqual([]);
    expect(() => client.factory.openSession({ ...TIMED, autoCommit: true })).toThrow(ConfigurationError);
  });

  test('a timeout ends the wait for a connection, which stays usable', async () => {
    const client = open();
    const before = await connectionId(database, client);
    const { open: finish, opened } = gate();
    const holder = client.transaction(() => opened);
    await expect(client.transaction(() => client.mark('a'), { timeout: 0.05 })).rejects.toThrow(
      TransactionTimedOutError,
    );
    finish();
    await holder;
    await client.mark('b');
    expect(await connectionId(database, client)).toBe(before);
    expect(await marks()).toEqual(['b']);
  });

  test('a connection that answers at the timeout is kept', async () => {
    const client = open();
    const before = await connectionId(database, client);
    const slow = () => client.select(`select ${slowly(database.name, 10)}`);
    await expect(client.transaction(slow, TIMED)).rejects.toThrow(QueryTimeoutError);
    await sleep(1100);
    expect(await connectionId(database, client)).toBe(before);
  });

  test('the health check fails', async () => {
    const { dataSource } = open({ pool: { acquireTimeoutMs: 1000 } });
    await dataSource.checkConnection();
    network.silence();
    await expect(dataSource.checkConnection()).rejects.toThrow(DataAccessResourceFailureError);
  });

  test('close ends every connection, idle or waiting', async () => {
    const client = open({ pool: { max: 2, closeTimeoutMs: 50 } });
    await Promise.all([1, 2].map(() => client.select(`select ${slowly(database.name, 0.1)}`)));
    network.silence();
    const waiting = failureOf(client.mark('a'));
    await sleep(10);
    await client.dataSource.close();
    expect(await waiting).toBeInstanceOf(DataAccessResourceFailureError);
    await eventually(async () => expect(network.openConnections()).toBe(0));
  });
});

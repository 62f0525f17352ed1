import { setTimeout as sleep } from 'node:timers/promises';
import {
  CannotCreateTransactionError,
  CannotGetConnectionError,
  DataAccessResourceFailureError,
  IllegalTransactionStateError,
} from 'beanbatis';
import { failureOf, gate, useClients, useLog, useMarks } from '../support/client';
import { describeOn, describeOnEachDatabase } from '../support/databases';
import { useFaultyNetwork } from '../support/faulty-network';
import { connectionId, connectionsTo, eventually, killConnection, slowly } from '../support/server-sql';

describeOnEachDatabase('a pool', (database) => {
  const open = useClients({ url: database.url });
  const marks = useMarks(database);
  const log = useLog();

  test('the deadline for a connection says who holds them', async () => {
    const client = open({ pool: { max: 1, acquireTimeoutMs: 500 } });
    // The first connection also loads parts of the driver, which can outlast the deadline.
    await eventually(() => client.dataSource.checkConnection());
    const { open: finish, opened } = gate();
    const holder = client.transaction(() => opened, { name: 'Report.build' });
    const error = await failureOf(client.mark('a'));
    finish();
    await holder;
    expect(error).toBeInstanceOf(CannotGetConnectionError);
    expect(error.message).toMatch(/test0.run got no connection .* within 500 ms.* held by Report.build \(for \d+ ms\)/);
    expect(await client.mark('a')).toBe(1);
  });

  test('a statement cannot hand an open transaction to the next borrower', async () => {
    const client = open({ pool: { max: 1 } });
    await expect(client.update('begin')).rejects.toThrow(IllegalTransactionStateError);
    await client.mark('a');
    expect(await marks()).toEqual(['a']);
  });

  test('thousands of waiting calls can all be refused', async () => {
    const client = open({ pool: { max: 1 } });
    const calls = Array.from({ length: 5000 }, () =>
      failureOf(client.update('delete from mark where 1 = #{n}', { n: NaN })),
    );
    const names = (await Promise.all(calls)).map(({ name }) => name);
    expect(new Set(names)).toEqual(new Set(['InvalidDataAccessApiUsageError']));
  });

  test('close lets a running transaction finish, and refuses new work', async () => {
    const client = open();
    const { open: finish, opened } = gate();
    const running = client.transaction(() => opened.then(() => client.mark('running')));
    const closing = client.dataSource.close();
    await expect(client.mark('new')).rejects.toThrow(/the data source for .* is closed/);
    finish();
    await Promise.all([running, closing]);
    expect(await marks()).toEqual(['running']);
  });

  test('at its deadline, close rolls back what is still running', async () => {
    const client = open({ pool: { closeTimeoutMs: 20 } });
    const closesMidway = async () => {
      await client.mark('a');
      await client.dataSource.close();
    };
    await expect(client.transaction(closesMidway, { name: 'Slow.run' })).rejects.toThrow(
      DataAccessResourceFailureError,
    );
    expect(log).toEqual([expect.stringContaining('still used by Slow.run')]);
    expect(await marks()).toEqual([]);
  });
});

describeOn(['mysql', 'postgresql'], 'a pool of a server', (database) => {
  const open = useClients({ url: database.url });
  const marks = useMarks(database);
  const network = useFaultyNetwork(database.url);
  const log = useLog();

  test('it never has more connections than its limit, and close leaves none', async () => {
    const client = open({ pool: { max: 3 } });
    const ids = await Promise.all(Array.from({ length: 100 }, () => connectionId(database, client)));
    expect(new Set(ids).size).toBeLessThanOrEqual(3);
    await client.dataSource.close();
    await eventually(async () => expect(await connectionsTo(database)).toEqual([]));
  });

  test('REQUIRES_NEW on a full pool fails with an error that names it', async () => {
    const client = open({ pool: { max: 2, acquireTimeoutMs: 500 } });
    const audit = () => client.transaction(() => client.mark('audit'), { propagation: 'REQUIRES_NEW' });
    const bothHold = gate();
    let holding = 0;
    const place = async () => {
      if (++holding === 2) bothHold.open();
      await bothHold.opened;
      await audit();
    };
    const errors = await Promise.all([1, 2].map(() => failureOf(client.transaction(place, { name: 'Orders.place' }))));
    const error = errors.find((each) => each instanceof CannotCreateTransactionError);
    expect(error?.cause).toBeInstanceOf(CannotGetConnectionError);
    expect(error?.message).toMatch(/held by Orders.place \(2 connections.*REQUIRES_NEW/);
  });

  test('a connection that was killed while idle is replaced unseen', async () => {
    const client = open({ pool: { max: 1 } });
    for (let round = 0; round < 10; round++) {
      await killConnection(database, await connectionId(database, client));
      await (round % 2 ? client.mark(`${round}`) : client.transaction(() => client.mark(`${round}`)));
    }
    expect(await marks()).toHaveLength(10);
  });

  test('a connection that a firewall has dropped silently is replaced unseen', async () => {
    const client = open({ url: network.url, pool: { acquireTimeoutMs: 2000 } });
    await Promise.all([1, 2, 3].map(() => client.select(`select ${slowly(database.name, 0.05)}`)));
    network.silence();
    await sleep(1100);
    expect(await client.mark('a')).toBe(1);
  });

  test('when the server takes no more connections, the open ones serve all callers', async () => {
    const client = open({ url: network.url });
    await client.dataSource.checkConnection();
    network.refuse();
    await Promise.all([1, 2, 3, 4].map(() => client.select(`select ${slowly(database.name, 0.1)}`)));
    expect(log).toEqual([expect.stringContaining('The pool cannot grow beyond a size of 1')]);
  });

  test('an idle connection serves a caller while a new one gets no answer', async () => {
    const url = `${network.url}?connectTimeout=${database.name === 'mysql' ? 20_000 : 20}`;
    const client = open({ url, pool: { acquireTimeoutMs: 5000, closeTimeoutMs: 0 } });
    await client.dataSource.checkConnection();
    // The login names the database.
    network.silenceBefore(new URL(url).pathname.slice(1));
    await Promise.all([client.value('select 1'), client.value('select 2')]);
    await eventually(async () => expect(network.hasSilentConnection()).toBe(true));
    await sleep(1100);
    expect(await client.mark('a')).toBe(1);
  });

  test('a write whose answer is lost is not repeated', async () => {
    const client = open({ url: network.url, pool: { max: 1 } });
    await client.mark('first');
    network.cutAfter('second');
    await expect(client.mark('second')).rejects.toThrow(DataAccessResourceFailureError);
    await eventually(async () => expect(await marks()).toEqual(['first', 'second']));
  });

  test('an old connection is replaced, but not in the middle of a transaction', async () => {
    const client = open({ pool: { max: 1, maxLifetimeMs: 100 } });
    const id = () => connectionId(database, client);
    const [before, after] = await client.transaction(async () => [await id(), await sleep(150).then(id)]);
    expect(after).toBe(before);
    expect(await id()).not.toBe(before);
  });
});

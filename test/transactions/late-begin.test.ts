import {
  CannotCreateTransactionError,
  CannotGetConnectionError,
  DataAccessResourceFailureError,
  InvalidDataAccessApiUsageError,
  QueryTimeoutError,
  UnexpectedRollbackError,
} from 'beanbatis';
import { type Client, collect, failureOf, useClients, useMarks } from '../support/client';
import { describeOn } from '../support/databases';
import { useFaultyNetwork } from '../support/faulty-network';
import { connectionId, connectionsTo, eventually, killConnection } from '../support/server-sql';

describeOn(['postgresql'], 'BEGIN with the first statement', (database) => {
  const network = useFaultyNetwork(database.url);
  const open = useClients(() => ({ url: network.url, pool: { max: 1 } }));
  const marks = useMarks(database);

  /** Of a second run, when types are known. */
  async function roundTripsOf(work: () => Promise<unknown>) {
    await work();
    network.roundTrips = 0;
    await work();
    return network.roundTrips;
  }

  /** Runs `work` in a transaction whose session has been ended before it. */
  async function afterDeath(client: Client, work: () => Promise<unknown>) {
    const id = await connectionId(database, client);
    return client.transaction(async () => {
      await killConnection(database, id);
      await eventually(async () => expect(await connectionsTo(database)).toEqual([]));
      return work();
    });
  }

  test.each([
    [{}, 2],
    [{ isolation: 'SERIALIZABLE', readOnly: true }, 2],
    [{ timeout: 30 }, 3],
  ] as const)('with %j, a transaction of one statement takes %i round trips', async (options, count) => {
    const client = open();
    const work = () => client.transaction(() => client.value('select #{n}', { n: 1 }), options);
    // A connection that has been idle for a second is tested, which a busy machine can cause.
    await eventually(async () => expect(await roundTripsOf(work)).toBe(count));
  });

  test('an empty transaction sends nothing, and leaves nothing to the next borrower', async () => {
    const client = open();
    const afterCommit = jest.fn();
    const empty = () =>
      client.transaction((status) => status.registerSynchronization({ afterCommit }), { readOnly: true });
    await eventually(async () => expect(await roundTripsOf(empty)).toBe(0));
    expect(afterCommit).toHaveBeenCalled();
    await expect(client.transaction(() => Promise.reject(new Error('undo')))).rejects.toThrow('undo');
    await client.mark('a');
    expect(await marks()).toEqual(['a']);
  });

  test('the first statement has the mode', async () => {
    const client = open();
    const options = { isolation: 'REPEATABLE_READ', readOnly: true } as const;
    for (let round = 0; round < 3; round++) {
      const level = await client.transaction(() => client.value('show transaction_isolation'), options);
      expect(level).toBe('repeatable read');
      await expect(client.transaction(() => client.mark('a'), options)).rejects.toThrow(InvalidDataAccessApiUsageError);
    }
  });

  const FIRST_STEPS = {
    'a statement': (client: Client) => client.mark('a'),
    'a cursor': (client: Client) => collect(client.cursor("insert into mark values ('a') returning label")),
    'a NESTED scope': (client: Client) => client.transaction(() => client.mark('a'), { propagation: 'NESTED' }),
    'statements side by side': (client: Client) => Promise.all([client.mark('a'), client.select('select 1')]),
  };

  describe.each(Object.entries(FIRST_STEPS))('when %s comes first', (_, step) => {
    test('it is rolled back', async () => {
      const client = open();
      for (let round = 0; round < 3; round++) {
        await client.transaction((status) => step(client).then(() => status.setRollbackOnly()));
      }
      expect(await marks()).toEqual([]);
    });

    test('a dead connection is replaced unseen, and the new one has a transaction', async () => {
      const client = open();
      await afterDeath(client, async () => {
        await step(client);
        expect(await marks()).toEqual([]);
      });
      expect(await marks()).toEqual(['a']);
      expect(client.dataSource.stats()).toMatchObject({ open: 1, idle: 1 });
    });

    test('it cannot begin if no other connection can be had', async () => {
      const client = open();
      let error!: Error;
      const work = async () => {
        network.refuse();
        error = await failureOf(step(client));
      };
      await expect(afterDeath(client, work)).rejects.toThrow(UnexpectedRollbackError);
      expect(error).toBeInstanceOf(CannotCreateTransactionError);
      expect(error.cause).toBeInstanceOf(CannotGetConnectionError);
      expect(client.dataSource.stats()).toMatchObject({ open: 0, waiting: 0 });
    });
  });

  test('an empty transaction commits on a dead connection', async () => {
    expect(await afterDeath(open(), () => Promise.resolve('done'))).toBe('done');
  });

  test('a connection that dies after the first statement is not replaced', async () => {
    const client = open();
    const work = client.transaction(async () => {
      await client.mark('a');
      await killConnection(database, await connectionId(database, client));
      await client.mark('b');
    });
    await expect(work).rejects.toThrow(DataAccessResourceFailureError);
    expect(await marks()).toEqual([]);
  });

  test('a first statement whose answer is lost is not repeated', async () => {
    await database.query('create sequence runs');
    const client = open();
    const next = (word: string) => client.transaction(() => client.select("select nextval('runs'), #{word}", { word }));
    await next('first');
    network.cutAfter('second');
    await expect(next('second')).rejects.toThrow(DataAccessResourceFailureError);
    expect(await database.query('select last_value::int as n from runs')).toEqual([{ n: 2 }]);
  });

  test("the first statement's timeout cancels it, and the connection serves on", async () => {
    const client = open();
    const id = await connectionId(database, client);
    const slow = client.transaction(() => client.select('select pg_sleep(20)', {}, 'timeout="1"'));
    await expect(slow).rejects.toThrow(QueryTimeoutError);
    expect(await connectionId(database, client)).toBe(id);
  });
});

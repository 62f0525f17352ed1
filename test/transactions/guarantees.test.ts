import { setTimeout as sleep } from 'node:timers/promises';
import {
  CommitOutcomeUnknownError,
  currentTransaction,
  DataAccessResourceFailureError,
  DataIntegrityViolationError,
  DeadlockError,
  IllegalTransactionStateError,
  TransactionEndedError,
  type TransactionStatus,
  UnexpectedRollbackError,
} from 'beanbatis';
import { type Client, failureOf, gate, useClients, useMarks } from '../support/client';
import { describeOn, describeOnEachDatabase } from '../support/databases';
import { useFaultyNetwork } from '../support/faulty-network';
import { connectionId, killConnection, slowly } from '../support/server-sql';

const NESTED = { propagation: 'NESTED' } as const;
const declined = new Error('The payment was declined.');

function recordEvents(status: TransactionStatus, events: string[]) {
  status.registerSynchronization({
    afterCommit: () => events.push('afterCommit'),
    afterCompletion: (outcome) => events.push(outcome),
  });
}

describeOnEachDatabase('work side by side', (database) => {
  const open = useClients({ url: database.url });
  const marks = useMarks(database);

  test('statements in Promise.all queue on the one connection', async () => {
    const client = open({ pool: { max: 1 } });
    const labels = ['a', 'b', 'c', 'd'];
    await client.transaction(() => Promise.all(labels.map((label) => client.mark(label))));
    expect(await marks()).toEqual(labels);
  });

  test("a NESTED scope's rollback undoes neither its siblings' work nor its parent's", async () => {
    const client = open();
    const scope = (label: string, fails: boolean) => async () => {
      await client.mark(`${label}1`);
      await sleep(10);
      await client.mark(`${label}2`);
      if (fails) throw declined;
    };
    await client.transaction(() =>
      Promise.allSettled([
        client.transaction(scope('a', true), NESTED),
        client.transaction(scope('b', false), NESTED),
        sleep(5).then(() => client.mark('parent')),
        client.transaction(scope('c', true), NESTED),
      ]),
    );
    expect(await marks()).toEqual(['b1', 'b2', 'parent']);
  });

  test("a NESTED scope's rollback does not clear a failure that happened beside it", async () => {
    const client = open();
    const fail = (ms: number) => () => sleep(ms).then(() => Promise.reject(declined));
    const work = client.transaction(async () => {
      await client.mark('a');
      await Promise.allSettled([client.transaction(fail(30), NESTED), client.transaction(fail(10))]);
    });
    await expect(work).rejects.toThrow(UnexpectedRollbackError);
    expect(await marks()).toEqual([]);
  });

  test("a NESTED scope that awaits its parent's statement does not wait for ever", async () => {
    const client = open({ pool: { acquireTimeoutMs: 500 } });
    const work = client.transaction(async () => {
      const { open: start, opened } = gate();
      const parents = opened.then(() => client.mark('parent'));
      await client.transaction(() => (start(), parents), NESTED);
    });
    await expect(work).rejects.toThrow(/waited for a NESTED scope/);
  });

  test("one request never sees another's transaction", async () => {
    const client = open({ pool: { max: 3 } });
    const request = async (n: number) => {
      const name = `request ${String(n).padStart(2, '0')}`;
      await sleep(n % 5);
      const work = async () => {
        await client.mark(name);
        await sleep(n % 3);
        expect(currentTransaction()?.name).toBe(name);
        if (n % 2) throw declined;
      };
      await client.transaction(work, { name }).catch((error) => expect(error).toBe(declined));
      await client.select('select 1');
      expect(currentTransaction()).toBeUndefined();
      return name;
    };
    const names = await Promise.all(Array.from({ length: 40 }, (_, n) => request(n)));
    expect(await marks()).toEqual(names.filter((_, n) => n % 2 === 0));
  });
});

describeOnEachDatabase('work that outlives its transaction', (database) => {
  const open = useClients({ url: database.url });
  const marks = useMarks(database);

  /** Starts `late` in a transaction, and lets it run only after that has ended. */
  async function afterTheEnd(client: Client, late: () => unknown, error?: Error) {
    const { open: release, opened } = gate();
    let failure!: Promise<Error>;
    const work = async () => {
      failure = failureOf(opened.then(late));
      await client.mark('in time');
      if (error) throw error;
    };
    await client.transaction(work, { name: 'Orders.place' }).catch((thrown) => expect(thrown).toBe(error));
    release();
    return failure;
  }

  test('a sibling in Promise.all cannot write after the rollback', async () => {
    const client = open();
    expect(await afterTheEnd(client, () => client.mark('late'), declined)).toBeInstanceOf(TransactionEndedError);
    expect(await marks()).toEqual([]);
  });

  test('a call that was not awaited does not commit by itself, and its error names the method', async () => {
    const client = open();
    const error = await afterTheEnd(client, () => client.mark('late'));
    expect(error).toBeInstanceOf(TransactionEndedError);
    expect(error.message).toContain('Orders.place');
    expect(await marks()).toEqual(['in time']);
  });

  test.each(['REQUIRED', 'SUPPORTS', 'MANDATORY', 'NESTED', 'NEVER'] as const)(
    '%s is refused too',
    async (propagation) => {
      const client = open();
      const late = () => client.transaction(() => client.mark('late'), { propagation });
      expect(await afterTheEnd(client, late)).toBeInstanceOf(TransactionEndedError);
    },
  );

  test.each(['REQUIRES_NEW', 'NOT_SUPPORTED'] as const)('%s detaches it', async (propagation) => {
    const client = open();
    await afterTheEnd(client, () => client.transaction(() => client.mark('late'), { propagation }), declined);
    expect(await marks()).toEqual(['late']);
  });

  test('statements that are still queued at a rollback are rejected', async () => {
    const client = open();
    let queued!: Promise<Error[]>;
    const work = client.transaction(() => {
      queued = Promise.all(['a', 'b', 'c'].map((label) => failureOf(client.mark(label))));
      throw declined;
    });
    await expect(work).rejects.toBe(declined);
    expect((await queued).map(({ name }) => name)).toEqual(Array(3).fill('TransactionEndedError'));
    expect(await marks()).toEqual([]);
  });

  test('a NESTED scope that was not awaited is rolled back, and holds nothing up', async () => {
    const client = open();
    const [written, ended] = [gate(), gate()];
    let forgotten!: Promise<Error>;
    await client.transaction(async () => {
      await client.mark('outer');
      const nested = () => client.mark('half').then(() => (written.open(), ended.opened));
      forgotten = failureOf(client.transaction(nested, NESTED));
      await written.opened;
    });
    ended.open();
    expect(await forgotten).toBeInstanceOf(TransactionEndedError);
    expect(await marks()).toEqual(['outer']);
  });

  test.each(['commit', 'rollback', 'begin'])('a mapper cannot run %s in a transaction', async (sql) => {
    const client = open();
    const work = client.transaction(() => client.mark('a').then(() => client.update(sql)));
    await expect(work).rejects.toThrow(IllegalTransactionStateError);
    expect(await marks()).toEqual([]);
  });
});

describeOn(['postgresql', 'sqlite'], 'a COMMIT that fails', (database) => {
  const open = useClients({ url: database.url, pool: { max: 1 } });
  const marks = useMarks(database);

  test('rejects, and afterCommit does not fire', async () => {
    await database.query('create table note (label varchar(40) references mark deferrable initially deferred)');
    const client = open();
    const events: string[] = [];
    const work = client.transaction(async (status) => {
      recordEvents(status, events);
      await client.mark('a');
      await client.insert("insert into note values ('missing')");
    });
    await expect(work).rejects.toThrow(DataIntegrityViolationError);
    expect(events).toEqual(['rolledBack']);
    await client.mark('next');
    expect(await marks()).toEqual(['next']);
  });
});

describeOn(['mysql', 'postgresql'], 'a transaction under faults', (database) => {
  const open = useClients({ url: database.url });
  const marks = useMarks(database);
  const network = useFaultyNetwork(database.url);
  beforeAll(() =>
    database.query('create table seat (id int primary key, n int); insert into seat values (0, 0), (1, 0)'),
  );

  /** Two functions that deadlock when each runs in a transaction. */
  function rivals(client: Client) {
    const locked = [gate(), gate()];
    const take = (id: number) => client.update('update seat set n = n + 1 where id = #{id}', { id });
    return [0, 1].map((id) => async () => {
      await take(id);
      locked[id].open();
      await locked[1 - id].opened;
      await take(1 - id);
    });
  }

  test('after a caught deadlock nothing more runs, and the transaction does not report success', async () => {
    const client = open();
    const seen: string[] = [];
    const outcomes = await Promise.allSettled(
      rivals(client).map((collide, id) =>
        client.transaction(async () => {
          await collide().catch((error) => seen.push(error.name));
          await client.mark(`later ${id}`).catch((error) => seen.push(error.name));
        }),
      ),
    );
    const loser = outcomes.findIndex(({ status }) => status === 'rejected');
    expect(seen).toEqual(['DeadlockError', 'UnexpectedRollbackError']);
    expect(outcomes[loser]).toMatchObject({
      reason: { name: 'UnexpectedRollbackError', cause: expect.any(DeadlockError) },
    });
    expect(await marks()).toEqual([`later ${1 - loser}`]);
  });

  test('a deadlock in a NESTED scope ends the whole transaction on MySQL, and the scope on PostgreSQL', async () => {
    const client = open();
    const outcomes = await Promise.allSettled(
      rivals(client).map((collide, id) =>
        client.transaction(async () => {
          await client.mark(`before ${id}`);
          await client.transaction(collide, NESTED).catch(() => {});
          await client.mark(`later ${id}`);
        }),
      ),
    );
    const winners = [0, 1].filter((id) => outcomes[id].status === 'fulfilled');
    expect(winners).toHaveLength(database.name === 'mysql' ? 1 : 2);
    expect(await marks()).toEqual(winners.flatMap((id) => [`before ${id}`, `later ${id}`]).sort());
  });

  test("retry runs a deadlock's loser again, from the outermost call", async () => {
    const client = open();
    let attempts = 0;
    const run = (collide: () => Promise<void>, id: number) => async () => {
      attempts++;
      await client.mark(`${id}`);
      await client.transaction(collide, { retry: 9 });
    };
    await Promise.all(rivals(client).map((collide, id) => client.transaction(run(collide, id), { retry: 3 })));
    expect(attempts).toBe(3);
    expect(await marks()).toEqual(['0', '1']);
  });

  test('when the connection is killed, the first error is reported and not that of the rollback', async () => {
    const client = open();
    const work = client.transaction(async () => {
      await client.mark('a');
      await killConnection(database, await connectionId(database, client));
      await expect(client.select(`select ${slowly(database.name, 5)}`)).rejects.toThrow(DataAccessResourceFailureError);
      await expect(client.mark('b')).rejects.toThrow(UnexpectedRollbackError);
      throw declined;
    });
    await expect(work).rejects.toBe(declined);
    expect(await marks()).toEqual([]);
  });

  test.each([
    ['cutBefore', []],
    ['cutAfter', ['a']],
  ] as const)('a connection lost during COMMIT (%s) leaves the outcome unknown', async (cut, stored) => {
    const client = open({ url: network.url });
    const events: string[] = [];
    const work = async (status: TransactionStatus) => {
      recordEvents(status, events);
      await client.mark('a');
      network[cut]('COMMIT');
    };
    await expect(client.transaction(work, { retry: 3 })).rejects.toThrow(CommitOutcomeUnknownError);
    expect(events).toEqual(['unknown']);
    expect(await marks()).toEqual(stored);
  });

  test('a rollback that gets no answer closes the connection', async () => {
    const client = open({ url: network.url, pool: { acquireTimeoutMs: 1000 } });
    const work = client.transaction(async () => {
      await client.mark('a');
      network.silence();
      throw declined;
    });
    await expect(work).rejects.toBe(declined);
    expect(await client.mark('a')).toBe(1);
  });

  test("a rollback does not wait for a sibling's slow statement", async () => {
    const client = open();
    let slow!: Promise<Error>;
    const work = client.transaction(async () => {
      slow = failureOf(client.select(`select ${slowly(database.name, 60)}`));
      await sleep(20);
      throw declined;
    });
    await expect(work).rejects.toBe(declined);
    expect(await slow).toBeInstanceOf(TransactionEndedError);
  });
});

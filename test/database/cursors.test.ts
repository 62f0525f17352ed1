import { setTimeout as sleep } from 'node:timers/promises';
import {
  BadSqlGrammarError,
  DataAccessResourceFailureError,
  TransactionEndedError,
  TransactionTimedOutError,
} from 'beanbatis';
import { collect, useClients, useMarks } from '../support/client';
import { describeOn, describeOnEachDatabase } from '../support/databases';
import { busyConnections, connectionId, eventually, killConnection, numbers, slowly } from '../support/server-sql';

describeOnEachDatabase('cursors', (database) => {
  // With one connection, a leak shows at the next call.
  const open = useClients({ url: database.url, pool: { max: 1, acquireTimeoutMs: 5000 } });
  const marks = useMarks(database);
  const upTo = (count: number) => numbers(database.name, count);

  test.each([0, 1, 10, 11, 2500])('a cursor gives all of %i rows', async (count) => {
    const rows = await collect(open().cursor(upTo(count), {}, count > 100 ? '' : 'fetchSize="5"'));
    expect(new Set(rows.map(({ n }) => n))).toEqual(new Set(Array.from({ length: count }, (_, index) => index + 1)));
  });

  test('a cursor that is left early stops its statement and frees its connection', async () => {
    const client = open();
    for await (const row of client.cursor(upTo(1e9))) if (row) break;
    expect(await client.value('select 1')).toBe(1);
  });

  test('a transaction goes on after a cursor was left early', async () => {
    const client = open();
    await client.transaction(async () => {
      await client.mark('before');
      for await (const row of client.cursor(upTo(1e9))) if (row) break;
      await client.mark('after');
    });
    expect(await marks()).toEqual(['after', 'before']);
  });

  test('a cursor that fails frees its connection', async () => {
    const client = open();
    await expect(collect(client.cursor('select * from nowhere'))).rejects.toThrow(BadSqlGrammarError);
    expect(await client.value('select 1')).toBe(1);
  });

  test.each(['outside', 'inside'])("queries run in a cursor's loop, %s a transaction", async (where) => {
    const client = open();
    const copy = async () => {
      for await (const { n } of client.cursor(upTo(12), {}, 'fetchSize="2"')) {
        await client.mark(`${n} of ${(await collect(client.cursor(upTo(3), {}, 'fetchSize="1"'))).length}`);
      }
    };
    await (where === 'inside' ? client.transaction(copy) : copy());
    expect(await marks()).toEqual(Array.from({ length: 12 }, (_, index) => `${index + 1} of 3`).sort());
  });

  test("a query in a transaction's endless cursor runs on PostgreSQL, and is refused elsewhere", async () => {
    const client = open();
    const work = client.transaction(async () => {
      for await (const row of client.cursor(upTo(1e9))) return client.mark(typeof row);
    });
    if (database.name === 'postgresql') await expect(work).resolves.toBe(1);
    else await expect(work).rejects.toThrow(/cannot run while the cursor of test0.run .* read in pages/);
  });

  test('a cursor that is still open when its transaction ends neither holds up the commit nor reads on', async () => {
    const client = open();
    const rows = await client.transaction(async () => {
      await client.mark('a');
      const iterator = client.cursor(upTo(1e9), {}, 'fetchSize="1"')[Symbol.asyncIterator]();
      await iterator.next();
      return iterator;
    });
    await expect(rows.next()).rejects.toThrow(TransactionEndedError);
    expect(await marks()).toEqual(['a']);
  });
});

describeOn(['mysql', 'postgresql'], 'cursors on a server', (database) => {
  const open = useClients({ url: database.url, pool: { max: 1, acquireTimeoutMs: 5000 } });
  const endless = numbers(database.name, 1e9);

  test('the server gets no further than the reader lets it', async () => {
    const client = open();
    const heapBefore = process.memoryUsage().heapUsed;
    for await (const row of client.cursor(endless)) {
      await sleep(500);
      expect(row).toHaveProperty('n');
      expect(await busyConnections(database)).toBe(1);
      expect(process.memoryUsage().heapUsed - heapBefore).toBeLessThan(30e6);
      break;
    }
    await eventually(async () => expect(await busyConnections(database)).toBe(0));
    expect(await client.value(`select 1 where ${slowly(database.name, 0.05)}`)).toBe(1);
  });

  test("a transaction's timeout closes its cursors before another borrows the connection", async () => {
    const client = open();
    await client.dataSource.checkConnection();
    const work = async () => {
      for (const size of [1, 2])
        await client.cursor(numbers(database.name, 10), {}, `fetchSize="${size}"`)[Symbol.asyncIterator]().next();
      next = client.transaction(() => client.value(`select ${slowly(database.name, 0.3)}`), {
        propagation: 'REQUIRES_NEW',
      });
      await sleep(600);
    };
    let next: Promise<unknown> | undefined;
    await expect(client.transaction(work, { timeout: 0.5 })).rejects.toThrow(TransactionTimedOutError);
    expect(await next).toBeTruthy();
  });

  test.each(['outside', 'inside'])('a cursor whose connection dies fails, %s a transaction', async (where) => {
    const client = open();
    const read = async () => {
      let id = await connectionId(database, client);
      for await (const row of client.cursor(endless)) {
        if (id && row) await killConnection(database, id);
        id = null;
      }
    };
    await expect(where === 'inside' ? client.transaction(read) : read()).rejects.toThrow(
      DataAccessResourceFailureError,
    );
    expect(await client.value('select 1')).toBe(1);
  });
});

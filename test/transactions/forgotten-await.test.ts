import { SqlSessionTemplate, TransactionEndedError, UnexpectedRollbackError } from 'beanbatis';
import { type Client, failureOf, gate, useClients, useMarks } from '../support/client';
import { describeOnEachDatabase } from '../support/databases';

const OWNER = { name: 'Orders.place' };
const JOINED = { name: 'Bank.transfer' };
const INSERT = 'insert into mark (label) values (#{label})';

describeOnEachDatabase('a joined call that is not awaited', (database) => {
  const open = useClients({ url: database.url });
  const marks = useMarks(database);

  /** The owner starts `joined`, and then runs `rest`. Gives how each of the two ended. */
  async function forget(client: Client, joined: (ended: Promise<void>) => Promise<unknown>, rest = () => {}) {
    const ended = gate();
    let forgotten!: Promise<unknown>;
    const work = async () => {
      await client.mark('order');
      forgotten = client.transaction(() => joined(ended.opened), JOINED).catch((error) => error);
      await rest();
    };
    const owner = await client.transaction(work, OWNER).catch((error) => error);
    ended.open();
    return { owner, joined: await forgotten };
  }

  async function expectRollback({ owner }: { owner: Error }) {
    expect(owner).toBeInstanceOf(UnexpectedRollbackError);
    expect(owner.message).toMatch(/^Orders.place was rolled back, because Bank.transfer, .* still running/);
    expect(await marks()).toEqual([]);
  }

  const batched = (client: Client, label: string) =>
    new SqlSessionTemplate(client.factory, 'BATCH').insert(client.statement('insert', INSERT), { label });

  const DEBITS: Record<string, (client: Client) => Promise<unknown>> = {
    'an insert': (client) => client.mark('debit'),
    'a batched insert': (client) => batched(client, 'debit'),
    'a call that joins in turn': (client) => client.transaction(() => client.mark('debit')),
    'a select with affectData': (client) => client.select('select 1', {}, 'affectData="true"'),
    ...(database.name !== 'mysql' && {
      'a select that inserts': (client) => client.select(`${INSERT} returning label`, { label: 'debit' }),
    }),
  };

  test.each(Object.keys(DEBITS))('rolls the transaction back when it is paused after %s', async (kind) => {
    const client = open();
    const written = gate();
    const transfer = async (ended: Promise<void>) => {
      await DEBITS[kind](client);
      written.open();
      await ended;
      await client.mark('credit');
    };
    const outcome = await forget(client, transfer, () => written.opened);
    await expectRollback(outcome);
    expect(outcome.joined).toBeInstanceOf(TransactionEndedError);
  });

  test('rolls it back when its first write is on its way', async () => {
    const client = open();
    await expectRollback(await forget(client, () => client.mark('debit').then(() => client.mark('credit'))));
  });

  test('rolls it back though it swallows the refusal of its second write', async () => {
    const client = open();
    const transfer = () => client.mark('debit').then(() => failureOf(client.mark('credit')));
    await expectRollback(await forget(client, transfer));
  });

  test('lets it commit when it ends with the statements that are on their way', async () => {
    const client = open();
    const outcome = await forget(client, () => Promise.all([client.mark('debit'), client.mark('credit')]));
    expect(outcome).toEqual({ owner: undefined, joined: [1, 1] });
    expect(await marks()).toEqual(['credit', 'debit', 'order']);
  });

  test("lets it commit when it has only read, though that sent its owner's batch", async () => {
    const client = open();
    let late!: Promise<Error>;
    await client.transaction(async () => {
      await batched(client, 'order');
      const read = gate();
      const audit = async () => {
        await client.select('select 1');
        read.open();
        await client.select('select 2');
        await client.mark('late');
      };
      late = failureOf(client.transaction(audit));
      await read.opened;
      for (const label of ['x', 'y']) void client.mark(label);
    });
    expect(await late).toBeInstanceOf(TransactionEndedError);
    expect(await marks()).toEqual(['order', 'x', 'y']);
  });

  test('rolls back just the NESTED scope that it joined', async () => {
    const client = open();
    await client.transaction(async () => {
      await client.mark('outer');
      let transfer!: Promise<Error>;
      const nested = () => {
        transfer = failureOf(client.transaction(() => client.mark('debit').then(() => client.mark('credit'))));
      };
      await expect(client.transaction(nested, { propagation: 'NESTED' })).rejects.toThrow(UnexpectedRollbackError);
      expect(await transfer).toBeInstanceOf(TransactionEndedError);
    });
    expect(await marks()).toEqual(['outer']);
  });

  test('a batched write is committed or refused, however late it comes', async () => {
    const client = open();
    const accepted: string[] = [];
    for (let ticks = 0; ticks < 15; ticks++) {
      const write = async () => {
        for (let tick = 0; tick < ticks; tick++) await null;
        await batched(client, `${ticks}`);
        accepted.push(`${ticks}`);
      };
      let late!: Promise<unknown>;
      await client.transaction((status) => {
        status.registerSynchronization({});
        late = write().catch((error) => expect(error).toBeInstanceOf(TransactionEndedError));
      });
      await late;
    }
    expect(accepted).toContain('0');
    expect(await marks()).toEqual(accepted.sort());
  });
});

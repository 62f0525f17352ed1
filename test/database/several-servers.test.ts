import { IllegalTransactionStateError, InvalidDataAccessApiUsageError, useDataSource } from 'beanbatis';
import { type Client, useClients, useLog } from '../support/client';
import { connect } from '../support/connect';
import { describeWithOwnServers } from '../support/databases';
import { eventually } from '../support/server-sql';

describe('named data sources', () => {
  const open = useClients();
  const memory = { url: 'sqlite::memory:' };
  let client: Client;
  beforeEach(async () => {
    client = open({ dynamic: { primary: 'shop', datasource: { audit: memory, shop: memory } } });
    for (const name of ['shop', 'audit']) await useDataSource(name, () => client.update('create table mark (label)'));
  });
  const marksOf = async (name: string) =>
    (await useDataSource(name, () => client.select('select label from mark'))).map(({ label }) => label);

  test('a call goes to the one that is named, else to the primary', async () => {
    await Promise.all([
      client.mark('sale'),
      useDataSource('audit', () => client.transaction(() => client.mark('entry'))),
    ]);
    expect([await marksOf('shop'), await marksOf('audit')]).toEqual([['sale'], ['entry']]);
  });

  test('an unknown name is an error with a suggestion', async () => {
    await expect(useDataSource('audti', async () => client.mark('a'))).rejects.toThrow('Did you mean audit?');
  });

  test('switching inside a transaction is an error', async () => {
    for (const write of [() => client.mark('entry'), () => client.transaction(() => client.mark('entry'))]) {
      const work = client.transaction(() => useDataSource('audit', write), { name: 'Shop.sell' });
      await expect(work).rejects.toThrow(IllegalTransactionStateError);
      await expect(work).rejects.toThrow(/data source audit inside the transaction that Shop.sell began on shop/);
    }
    expect(await marksOf('audit')).toEqual([]);
  });

  test.each(['REQUIRES_NEW', 'NOT_SUPPORTED'] as const)('%s can switch, and stands on its own', async (propagation) => {
    await client.transaction(async (status) => {
      await useDataSource('audit', () => client.transaction(() => client.mark('entry'), { propagation }));
      await client.mark('sale');
      status.setRollbackOnly();
    });
    expect([await marksOf('shop'), await marksOf('audit')]).toEqual([[], ['entry']]);
  });

  test('the transactions of two separate data sources nest without touching', async () => {
    const other = open(memory);
    await other.update('create table mark (label)');
    await client.transaction(async (status) => {
      await other.transaction(() => Promise.all([client.mark('undone'), other.mark('kept')]));
      status.setRollbackOnly();
    });
    expect([await marksOf('shop'), await other.select('select * from mark')]).toEqual([[], [{ label: 'kept' }]]);
  });
});

describeWithOwnServers('mysql', 'a primary and its replica', (start) => {
  const open = useClients();
  const log = useLog();
  let primary: Awaited<ReturnType<typeof start>>;
  let replica: typeof primary;

  beforeAll(async () => {
    [primary, replica] = await Promise.all([start(['--server-id=1', '--log-bin=log']), start(['--server-id=2'])]);
    const admin = await connect(replica.url);
    await admin.query(`change master to master_host = '127.0.0.1', master_port = ${new URL(primary.url).port},
      master_user = 'root'; start slave`);
    await admin.close();
  }, 120_000);

  test('read-only transactions go to the replica, to the primary while that is down, and then back', async () => {
    const client = open({ url: primary.url, replicas: [replica.url] });
    const server = () => client.value('select @@server_id');
    const readOnly = <T>(work: () => Promise<T>) => client.transaction(work, { readOnly: true });
    const read = () => readOnly(() => client.select('select label, @@server_id as server from mark'));

    await client.update('create table mark (label varchar(9))');
    await client.mark('a');
    await eventually(async () => expect(await read()).toEqual([{ label: 'a', server: 2 }]));
    expect([await server(), await client.transaction(server)]).toEqual([1, 1]);
    expect(await client.transaction(() => readOnly(server))).toBe(1);
    await expect(readOnly(() => client.mark('b'))).rejects.toThrow(InvalidDataAccessApiUsageError);

    const interrupted = readOnly(() => replica.kill().then(server));
    await expect(interrupted).rejects.toThrow(/connection .*was lost/);
    const during = await Promise.all(Array.from({ length: 20 }, read));
    expect(during).toEqual(Array(20).fill([{ label: 'a', server: 1 }]));
    expect(log).toEqual([expect.stringMatching(/A replica is passed over .* Cannot connect/)]);

    await replica.start();
    await eventually(async () => expect(await readOnly(server)).toBe(2));
  }, 60_000);
});

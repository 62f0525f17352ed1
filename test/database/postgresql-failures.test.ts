import { DataAccessResourceFailureError, InvalidDataAccessApiUsageError } from 'beanbatis';
import { type Client, useClients, useLog, useMarks } from '../support/client';
import { describeOn } from '../support/databases';
import { useFaultyNetwork } from '../support/faulty-network';
import { connectionId, connectionsTo, eventually } from '../support/server-sql';

describeOn(['postgresql'], 'a failure on PostgreSQL', (database) => {
  const open = useClients({ url: database.url, pool: { max: 1 } });
  const marks = useMarks(database);
  const network = useFaultyNetwork(database.url);
  const log = useLog();
  const name = new URL(database.url).pathname.slice(1);

  test('a statement is sent on another connection if the first was lost while its types were asked for', async () => {
    const client = open({ url: network.url });
    await client.dataSource.checkConnection();
    network.cutAfter('insert into mark');
    await client.mark('a');
    expect(await marks()).toEqual(['a']);
  });

  test.each([
    ['it is ended while it runs', 'select nextval(#{s}), pg_terminate_backend(pg_backend_pid()), pg_sleep(5)'],
    ['the types of its columns are lost', "select nextval(#{s}), '{1}'::oid[]"],
  ])('a statement is not repeated when %s', async (_, sql) => {
    await database.query('drop sequence if exists runs; create sequence runs');
    const client = open({ url: network.url });
    await client.dataSource.checkConnection();
    if (sql.includes('oid[]')) network.cutBefore('pg_catalog.pg_type');
    await expect(client.select(sql, { s: 'runs' })).rejects.toThrow(DataAccessResourceFailureError);
    expect(await database.query('select last_value::int as n from runs')).toEqual([{ n: 1 }]);
  });

  test('a transaction is not rerun when the server says that its outcome is unknown', async () => {
    const client = open();
    const work = jest.fn(() => client.update("do 'begin raise statement_completion_unknown; end'"));
    await expect(client.transaction(work, { retry: 2 })).rejects.toThrow(DataAccessResourceFailureError);
    expect(work).toHaveBeenCalledTimes(1);
  });

  test.each([
    ['a statement', (client: Client) => client.mark('a')],
    ['a transaction', (client: Client) => client.transaction(() => client.mark('a'))],
  ])('when %s finds the primary demoted, all connections to it leave the pool', async (_, write) => {
    const client = open({ pool: { max: 3 } });
    await database.query(`alter database ${name} set default_transaction_read_only = on`);
    await Promise.all([1, 2, 3].map(() => client.transaction(() => client.select('select pg_sleep(0.2)'))));
    await database.query(`alter database ${name} reset default_transaction_read_only`);
    await expect(write(client)).rejects.toThrow(InvalidDataAccessApiUsageError);
    await eventually(async () => expect(await connectionsTo(database)).toEqual([]));
    await write(client);
    expect(await marks()).toEqual(['a']);
    expect(log).toEqual([expect.stringContaining('refuses writes')]);
  });

  test('a write in a transaction that was made read-only costs no connection, also on a replica', async () => {
    const client = open({ replicas: [`${database.url}?options=-c%20default_transaction_read_only=on`] });
    const id = () => connectionId(database, client);
    const ids = async () => [await id(), await client.transaction(id, { readOnly: true })];
    const before = await ids();
    await expect(client.transaction(() => client.mark('a'), { readOnly: true })).rejects.toThrow(/read-only/);
    const bySql = client.transaction(() => client.update('set transaction read only').then(() => client.mark('a')));
    await expect(bySql).rejects.toThrow(/read-only/);
    expect(await ids()).toEqual(before);
    expect(log).toEqual([]);
  });
});

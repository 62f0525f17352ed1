import { setTimeout as sleep } from 'node:timers/promises';
import { CannotGetConnectionError, type TransactionStatus, TransactionTemplate, useDataSource } from 'beanbatis';
import { start } from '../environment/project';
import { failureOf, gate, useClients, useLog, useMarks } from '../support/client';
import { describeOnEachDatabase } from '../support/databases';

describeOnEachDatabase('at shutdown', (database) => {
  const open = useClients({ url: database.url });
  const marks = useMarks(database);

  test('a callback that is running keeps its database, and other work is refused', async () => {
    const client = open();
    const [running, closing] = [gate(), gate()];
    const afterCommit = async () => {
      running.open();
      await closing.opened;
      await client.mark('statement');
      await client.transaction(() => client.mark('transaction'));
    };
    const work = client.transaction((status) => status.registerSynchronization({ afterCommit }));
    await running.opened;
    const closed = client.dataSource.close();
    await sleep(20);
    await expect(client.mark('outside')).rejects.toThrow(/is closed/);
    closing.open();
    await closed;
    expect(await marks()).toEqual(['statement', 'transaction']);
    await work;
  });

  test('so does one that is registered later, after a rollback, on another data source', async () => {
    const datasource = { main: { url: database.url }, other: { url: database.url } };
    const client = open({ url: undefined, dynamic: { datasource } });
    const afterCompletion = (outcome: string) => useDataSource('other', () => client.mark(outcome));
    const work = client.transaction(async (status) => {
      await sleep(20);
      status.registerSynchronization({ afterCompletion });
      status.setRollbackOnly();
    });
    await Promise.all([work, client.dataSource.close()]);
    expect(await marks()).toEqual(['rolledBack']);
  });

  test('a call without a transaction has its callbacks, if it came in time', async () => {
    const client = open();
    const call = (label: string) => {
      const work = (status: TransactionStatus) =>
        status.registerSynchronization({ afterCommit: () => sleep(20).then(() => client.mark(label)) });
      return client.transaction(work, { propagation: 'SUPPORTS' });
    };
    const [, , late] = await Promise.all([call('early'), client.dataSource.close(), failureOf(call('late'))]);
    expect(late).toBeInstanceOf(CannotGetConnectionError);
    expect(await marks()).toEqual(['early']);
  });

  test('a @TransactionalEventListener keeps its database when the context closes', async () => {
    const { context, load } = await start({
      'application.yml': JSON.stringify({ 'spring.datasource.url': database.url }),
      'mapper/marks.xml': `<mapper namespace="marks"><insert id="add">insert into mark values ('heard')</insert></mapper>`,
      'src/orders.ts': `
        import { setTimeout as sleep } from 'node:timers/promises';
        import { Autowired, Service, SqlSessionTemplate, TransactionalEventListener } from 'beanbatis';
        export class Placed {}
        @Service()
        export class Listener {
          constructor(@Autowired(SqlSessionTemplate) private readonly sql: SqlSessionTemplate) {}
          @TransactionalEventListener(Placed) async onPlaced() { await sleep(20); await this.sql.insert('marks.add'); }
        }`,
    });
    const work = context.getBean(TransactionTemplate).execute(async () => {
      await context.publishEvent(new (load('src/orders.ts').Placed)());
      await sleep(50);
    });
    await Promise.all([work, context.close()]);
    expect(await marks()).toEqual(['heard']);
  });

  describe('a callback that outlasts closeTimeoutMs', () => {
    const log = useLog();

    test('is named, and loses its database', async () => {
      const client = open({ pool: { closeTimeoutMs: 20 } });
      const afterCommit = () => client.dataSource.close().then(() => client.mark('late'));
      const work = client.transaction((status) => status.registerSynchronization({ afterCommit }), {
        name: 'Mail.send',
      });
      await expect(work).rejects.toThrow(/is closed/);
      expect(log).toContainEqual(expect.stringContaining('still used by Mail.send'));
    });
  });
});

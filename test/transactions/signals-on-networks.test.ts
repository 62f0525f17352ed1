import {
  createDataSource,
  DataAccessResourceFailureError,
  DataSourceTransactionManager,
  rawSql,
  TransactionTemplate,
  withSignal,
} from 'beanbatis';
import { useLog } from '../support/client';
import { describeOn, describeWithPgBouncer } from '../support/databases';
import { useFaultyNetwork } from '../support/faulty-network';
import { busyConnections, eventually, slowly } from '../support/server-sql';

const reason = new Error('The client has left.');

/** Runs `work`, aborts once `check` passes, and gives what the call then resolves or rejects with. */
async function abortWhen(check, work) {
  const controller = new AbortController();
  const outcome = withSignal(controller.signal, work).catch((error) => error);
  await eventually(async () => check());
  controller.abort(reason);
  return outcome;
}

function useDataSources() {
  const opened = [];
  afterEach(() => Promise.all(opened.splice(0).map((dataSource) => dataSource.close())));
  return async (options) => {
    const dataSource = createDataSource({ ...options, pool: { max: 1, closeTimeoutMs: 1, ...options.pool } });
    opened.push(dataSource);
    await dataSource.checkConnection();
    const manager = new DataSourceTransactionManager(dataSource);
    const transaction = (work, settings = {}) => new TransactionTemplate(manager, settings).execute(work);
    return { dataSource, sql: dataSource.sql, transaction };
  };
}

describeOn(['mysql', 'postgresql'], 'withSignal', (database) => {
  const network = useFaultyNetwork(database.url);
  const open = useDataSources();
  const log = useLog();
  const slow = rawSql(slowly(database.name, 25));
  const sleepers =
    database.name === 'mysql'
      ? "select 1 from information_schema.processlist where db = database() and state = 'User sleep'"
      : "select 1 from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'";
  const isSleeping = async () => expect(await database.query(sleepers)).toHaveLength(1);

  beforeAll(() => database.query('create table item (id int)'));
  afterEach(async () => expect(await database.query('select id from item')).toEqual([]));

  test('it cancels on the replica, which stays in service', async () => {
    const { sql, transaction } = await open({ url: database.url, replicas: [network.url] });
    const read = (condition) => transaction(() => sql`select ${condition} as a`, { readOnly: true });
    expect(await abortWhen(isSleeping, () => read(slow))).toBe(reason);
    expect(await busyConnections(database)).toBe(0);
    const before = network.roundTrips;
    await read(1);
    expect(network.roundTrips).toBeGreaterThan(before);
    expect(log).toEqual([]);
  });

  test('it ends a connection check that gets no answer', async () => {
    const { dataSource } = await open({ url: network.url, pool: { acquireTimeoutMs: 600_000 } });
    const before = network.roundTrips;
    network.goDown();
    const isSent = () => expect(network.roundTrips).toBeGreaterThan(before);
    expect(await abortWhen(isSent, () => dataSource.checkConnection())).toBe(reason);
  });

  test('on a network that has gone silent, a write is not called aborted, and its connection is closed', async () => {
    const { dataSource, sql } = await open({ url: network.url });
    await eventually(async () => expect(network.hasSilentConnection()).toBe(false));
    network.silenceBefore('insert into item');
    const isSent = () => expect(network.hasSilentConnection()).toBe(true);
    const outcome = await abortWhen(isSent, () => sql`insert into item values (1)`);
    expect(outcome).toBeInstanceOf(DataAccessResourceFailureError);
    expect(outcome.message).toContain('may still run');
    expect((await dataSource.query('select 1')).count).toBe(1);
  });

  if (database.name !== 'postgresql') return;

  describeWithPgBouncer('behind a pooler', (start) => {
    test('it cancels a write and a transaction', async () => {
      const { url } = await start(database.url, { pool_mode: 'transaction' });
      const { sql, transaction } = await open({ url });
      const write = () => sql`insert into item select 1 where ${slow}`;
      for (const work of [write, () => transaction(() => sql`insert into item values (2)`.then(write))]) {
        expect(await abortWhen(isSleeping, work)).toBe(reason);
        expect(await sql`select id from item`).toEqual([]);
      }
    });
  });
});

describeOn(['postgresql'], 'a cancel that hits the look-up of types after a write has committed', (database) => {
  const open = useDataSources();
  const waits = async () =>
    (
      await database.query(`select waitstart::text as since from pg_locks where not granted and waitstart is not null
        and database = (select oid from pg_database where datname = current_database())`)
    ).map(({ since }) => since);

  beforeAll(() => database.query('create table note (ids int[])'));
  afterEach(() => database.query('rollback; delete from note'));

  async function abortDuringLookUp(afterwards) {
    const { dataSource } = await open({ url: database.url });
    const insert = "insert into note values ('{1}') returning ids";
    // The session then has what it needs of the catalogue to run the insert, and only our look-up waits for the lock.
    await dataSource.query(`do $$ declare t text; begin ${insert} into t; delete from note; end $$`);
    await database.query('begin; lock table pg_catalog.pg_type');
    let first;
    const isWaiting = async () => {
      [first] = await waits();
      expect(first).toBeDefined();
      expect(await database.query('select ids from note')).toHaveLength(1);
      afterwards?.(first);
    };
    return abortWhen(isWaiting, () => dataSource.query(insert));
  }

  test('leaves the write its result', async () => {
    const unlockAfter = async (first) => {
      await eventually(async () => expect((await waits())[0] ?? first).not.toBe(first));
      await database.query('rollback');
    };
    expect(await abortDuringLookUp(unlockAfter)).toEqual({ rows: [{ ids: [1] }], count: 1 });
  });

  test('and if the look-up never gets through, the error says that it has taken effect', async () => {
    const outcome = await abortDuringLookUp();
    expect(outcome).toBeInstanceOf(DataAccessResourceFailureError);
    expect(outcome.message).toContain('it has taken effect');
  });
});

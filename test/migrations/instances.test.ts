// Real processes that start together, and are killed.
import { connect } from '../support/connect';
import {
  describeOn,
  describeOnEachDatabase,
  describeWithGalera,
  describeWithPgBouncer,
  type ScratchDatabase,
} from '../support/databases';
import { column, deploy, historyOf, migrate, refusal, startEmpty } from './support';

jest.setTimeout(180_000);

const V1 = { 'V1.sql': 'create table log (n int primary key); create table gate (n int primary key);' };

/** A statement that runs until the test writes a row in `gate`. SQLite's sees no other writes, and never ends. */
const AT_GATE = {
  postgresql: 'do $$ begin while not exists (select from gate) loop perform pg_sleep(0.02); end loop; end $$;',
  mysql:
    'begin not atomic declare open int default 0; while open = 0 do do sleep(0.02); select count(*) into open from gate; end while; end;',
  sqlite: 'with recursive c(n) as (select 1 union all select n + 1 from c) select count(*) from c;',
};

const heldAtGate = (name: ScratchDatabase['name']) => ({
  ...V1,
  'V2.sql': `insert into log values (1);\n${AT_GATE[name]}\ninsert into log values (2);`,
  'V2.sql.conf': 'executeInTransaction=false',
});

/** A process takes its time to start on a busy machine. */
async function until(holds: () => unknown) {
  const deadline = Date.now() + 60_000;
  while (!(await Promise.resolve(holds()).catch(() => false))) {
    if (Date.now() > deadline) throw new Error(`It never held: ${holds}`);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}

const untilHalfway = (database: Pick<ScratchDatabase, 'query'>) =>
  until(async () => (await column(database, 'select n from log')).length > 0);

const untilWaiting = (instance: { log(): string }) => until(() => instance.log().includes('Waiting for another'));

async function expectAllToStart(instances: ReturnType<ReturnType<typeof deploy>['start']>[]) {
  const exits = await Promise.all(instances.map(({ exit }) => exit));
  expect(exits.filter(({ code, stderr }) => code !== 0 || stderr.includes('WARN'))).toEqual([]);
}

const MANY = {
  ...V1,
  ...Object.fromEntries(
    [2, 3, 4].map((n) => [`V${n}.sql`, `insert into log values (${n}); create table t${n} (n int primary key)`]),
  ),
  'R__r.sql': 'insert into log values (9)',
};
const ALL_APPLIED = ['1:SQL', '2:SQL', '3:SQL', '4:SQL', 'r:SQL'];

describeOnEachDatabase('several instances', (database) => {
  startEmpty(database);

  test('that start together migrate once', async () => {
    const alone = { postgresql: 'create index concurrently on log (n)', sqlite: 'vacuum', mysql: 'do 1' };
    const app = deploy(database, { ...MANY, 'V4.sql': alone[database.name] });
    await expectAllToStart([app.start(), app.start(), app.start()]);
    expect(await historyOf(database)).toEqual(ALL_APPLIED);
  });

  test('wait for a running migration, and refuse to start once its process has been killed', async () => {
    const app = deploy(database, heldAtGate(database.name));
    const first = app.start();
    await untilHalfway(database);
    const second = app.start();
    await untilWaiting(second);
    // Flyway reads these before it takes the lock.
    expect(await column(database, 'select version from flyway_schema_history where installed_rank > -1')).toEqual([
      '1',
    ]);
    expect((await app.command('info')).stdout).toMatch(/^2 +running/m);

    first.child.kill('SIGKILL');
    expect(await second.exit).toMatchObject({ code: 1, stderr: expect.stringMatching(/V2.sql .*interrupted.*repair/) });
    await database.query('insert into gate values (1)');
    expect(await historyOf(database)).toEqual(['1:SQL', '2:SQL failed']);
    expect(await column(database, 'select installed_rank from flyway_schema_history order by 1')).toEqual([1, 2]);
    expect(await column(database, 'select n from log')).toEqual([1]);
  });
});

describeOn(['postgresql', 'sqlite'], 'a process that is killed in a transaction', (database) => {
  test('leaves nothing, and the next one runs the migration', async () => {
    const first = deploy(database, {
      ...V1,
      'V2.sql': `insert into log values (1); ${AT_GATE[database.name]}`,
    }).start();
    const isWriting = {
      postgresql: async () =>
        (
          await database.query(
            "select 1 from pg_stat_activity where datname = current_database() and query like 'do $$%'",
          )
        ).length,
      sqlite: () => first.log().includes('V2.sql'),
    };
    await until(isWriting[database.name as keyof typeof isWriting]);
    first.child.kill('SIGKILL');
    await first.exit;
    await database.query('insert into gate values (1)');
    await migrate(database, { ...V1, 'V2.sql': 'insert into log values (2)' });
    expect(await column(database, 'select n from log')).toEqual([2]);
  });
});

describeOn(['postgresql', 'mysql'], "Flyway's lock", (database) => {
  startEmpty(database);
  const isPostgres = database.name === 'postgresql';
  const table = `\`${new URL(database.url).pathname.slice(1)}\`.\`flyway_schema_history\``;
  const hash = [...table].reduce(
    (sum, character) => BigInt.asIntN(32, sum * 31n + BigInt(character.charCodeAt(0))),
    0n,
  );
  const take = isPostgres ? 'select pg_try_advisory_lock(77433833903597)' : `select get_lock('Flyway-${hash}', 0)`;
  const release = isPostgres ? 'select pg_advisory_unlock_all()' : `select release_lock('Flyway-${hash}')`;

  test('is waited for, and then held until the migrations are done', async () => {
    await database.query(take);
    const app = deploy(database, heldAtGate(database.name));
    expect(await refusal(database, V1, { lockRetryCount: 0 })).toContain('still holds the lock');
    const instances = [app.start(), app.start()];
    for (const instance of instances) await untilWaiting(instance);
    await database.query(release);
    await untilHalfway(database);
    expect((await column(database, take)).map(Number)).toEqual([0]);
    await database.query('insert into gate values (1)');
    await expectAllToStart(instances);
    expect(await historyOf(database)).toEqual(['1:SQL', '2:SQL']);
  });

  test('stops the migrations when it is lost', async () => {
    const instance = deploy(database, { ...heldAtGate(database.name), 'V3.sql': 'insert into log values (3)' }).start();
    await untilHalfway(database);
    if (isPostgres) {
      await database.query(`select pg_terminate_backend(pid, 10000) from pg_locks where locktype = 'advisory'
        and database = (select oid from pg_database where datname = current_database())`);
    } else {
      await database.query(`kill ${await column(database, `select is_used_lock('Flyway-${hash}')`)}`);
    }
    await database.query('insert into gate values (1)');
    expect(await instance.exit).toMatchObject({ code: 1, stderr: expect.stringContaining('was lost') });
    expect(await historyOf(database)).toEqual(['1:SQL', '2:SQL']);
  });
});

describeOn(['postgresql'], 'behind a pooler', (database) => {
  describeWithPgBouncer('in transaction mode', (startPooler) => {
    test('instances that start together migrate once, and leave no lock behind', async () => {
      const { url } = await startPooler(database.url, { default_pool_size: 2 });
      const files = {
        ...MANY,
        'V3.sql': 'set search_path = nowhere',
        'V4.sql': 'create index concurrently on log (n)',
      };
      const app = deploy({ url }, files, { schemas: 'public' });
      await expectAllToStart([app.start(), app.start(), app.start()]);
      expect(await historyOf(database)).toEqual(ALL_APPLIED);
      expect(await column(database, 'select pg_try_advisory_lock(77433833903597)')).toEqual([true]);
    });
  });
});

describeWithGalera('instances on different nodes', (startGalera) => {
  let urls: string[];
  let node: Awaited<ReturnType<typeof connect>>;
  beforeAll(async () => {
    const cluster = await startGalera(2);
    urls = [...cluster.nodes.map(({ url }) => url), cluster.url];
    node = await connect(urls[0]);
    await node.query('set session wsrep_sync_wait = 7');
  });
  beforeEach(() => node.query('drop database test; create database test; use test'));
  afterAll(() => node?.close());

  test('that start together migrate once', async () => {
    const app = deploy({ url: urls[0] }, MANY);
    await expectAllToStart([...urls, urls[1]].map((url) => app.start({ SPRING_DATASOURCE_URL: url })));
    expect(await historyOf(node)).toEqual(ALL_APPLIED);
    expect(await node.query('select * from flyway_schema_history_lock')).toEqual([]);
  });

  test('create no schema for their lock under create-schemas: false', async () => {
    const message = await refusal({ url: urls[0] }, V1, { schemas: 'absent', createSchemas: false });
    expect(await node.query("show databases like 'absent'")).toEqual([]);
    expect(message).toMatch(/absent does not exist.*create-schemas/);
  });

  test('wait for as long as the holder lives, and then find what it left', async () => {
    const app = deploy({ url: urls[0] }, heldAtGate('mysql'));
    const first = app.start();
    await untilHalfway(node);
    const second = app.start({ SPRING_DATASOURCE_URL: urls[1] });
    await untilWaiting(second);
    const beats = async () => Number(await column(node, 'select beats from flyway_schema_history_lock'));
    const before = await beats();
    await until(async () => (await beats()) > before + 1);
    first.child.kill('SIGKILL');
    expect(await second.exit).toMatchObject({ code: 1, stderr: expect.stringMatching(/V2.sql .*interrupted/) });
    await node.query('insert into gate values (1)');
    expect(await historyOf(node)).toEqual(['1:SQL', '2:SQL failed']);
  });
});

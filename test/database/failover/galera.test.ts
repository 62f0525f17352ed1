import { CannotGetConnectionError, DataAccessResourceFailureError, DeadlockError, QueryTimeoutError } from 'beanbatis';
import { type Client, failureOf, gate, useClients, useLog } from '../../support/client';
import { ask, type GALERA, until } from '../../support/clusters';
import { connect } from '../../support/connect';
import { describeWithGalera } from '../../support/databases';
import { freePort } from '../../support/servers';
import { hostOf, portOf, useSilentHost, withHosts } from './hosts';

const log = useLog();

describeWithGalera('a list of Galera nodes', (start) => {
  const open = useClients();
  const silent = useSilentHost();
  let cluster: Awaited<ReturnType<typeof GALERA.start>>;
  let first: { url: string };
  let second: { url: string };
  const nodeOf = (client: Client) => client.value('select @@port');
  const total = async () => (await ask(second, 'select n from counter'))[0].n;
  const INCREMENT = 'update counter set n = n + 1';

  /** The nodes of so many connections, all held at once. */
  async function nodesOf(client: Client, count: number) {
    const all = gate();
    const ports: unknown[] = [];
    const hold = async () => (ports.push(await nodeOf(client)) === count ? all.open() : all.opened);
    await Promise.all(Array.from({ length: count }, () => client.transaction(hold)));
    return new Set(ports);
  }

  beforeAll(async () => {
    // With all the weight, the second node stays primary when the first is cut off.
    cluster = await start(2, ['--wsrep-sync-wait=1']);
    [first, second] = cluster.nodes;
    await ask(second, "set global wsrep_provider_options = 'pc.weight=3'");
    await ask(first, 'create table counter (id int primary key, n int); insert into counter values (1, 0)');
  }, 180_000);
  afterEach(async () => {
    const reset = 'set global read_only = 0, wsrep_reject_queries = NONE, sql_mode = default';
    for (const node of cluster.nodes) await ask(node, reset);
    await ask(second, 'update counter set n = 0');
  });

  test('all connections go to the first node', async () => {
    expect(await nodesOf(open({ url: cluster.url }), 6)).toEqual(new Set([portOf(first)]));
    expect(log).toEqual([]);
  });

  test('loadbalance: spreads them', async () => {
    const client = open({ url: cluster.url.replace('mysql:', 'jdbc:mariadb:loadbalance:'), pool: { max: 30 } });
    expect(await nodesOf(client, 30)).toEqual(new Set(cluster.nodes.map(portOf)));
  });

  test('a dead host and a silent one are passed over, and the silent one is tried just once', async () => {
    const url = withHosts(first, [`127.0.0.1:${await freePort()}`, silent.host, hostOf(second)]);
    expect(await nodesOf(open({ url }), 6)).toEqual(new Set([portOf(second)]));
    expect(silent.attempts).toBe(1);
    await until('the attempt is given up', () => silent.openConnections() === 0);
  });

  test.each(['read_only = 1', 'wsrep_reject_queries = ALL'])('a node with %s is passed over', async (setting) => {
    await ask(first, `set global ${setting}`);
    expect(await nodeOf(open({ url: cluster.url }))).toBe(portOf(second));
  });

  test('a desynced node is used only for want of another', async () => {
    await ask(first, 'set global wsrep_desync = 1');
    try {
      expect(await nodeOf(open({ url: cluster.url }))).toBe(portOf(second));
      await ask(second, 'set global read_only = 1');
      expect(await nodesOf(open({ url: cluster.url }), 3)).toEqual(new Set([portOf(first)]));
    } finally {
      await ask(first, 'set global wsrep_desync = 0');
      await cluster.untilSynced(cluster.nodes);
    }
  });

  test('a busy pool leaves a node that turns read-only, even for root, and does not go back', async () => {
    const client = open({ url: cluster.url });
    await nodesOf(client, 3);
    await ask(first, 'set global read_only = 1');
    await until('the pool has moved', async () => (await nodeOf(client)) === portOf(second));
    await ask(first, 'set global read_only = 0');
    expect(await nodesOf(client, 6)).toEqual(new Set([portOf(second)]));
    expect(log).toEqual([
      expect.stringContaining(`${hostOf(first)}/test is read-only (read_only is on)`),
      expect.stringContaining(`now go to ${hostOf(second)}`),
    ]);
  });

  test('statements are read by the rules of the node that is in use', async () => {
    await ask(second, "set global sql_mode = 'NO_BACKSLASH_ESCAPES'");
    const client = open({ url: cluster.url });
    expect(await client.value("select concat('\\'', #{text})", { text: 'a' })).toBe("'a");
    await ask(first, 'set global read_only = 1');
    await until('the pool has moved', async () => (await nodeOf(client)) === portOf(second));
    expect(await client.value("select concat('\\', #{text})", { text: 'a' })).toBe('\\a');
  });

  test('a node that is full is not left for that', async () => {
    await ask(first, 'create user few with max_user_connections 2; grant all on test.* to few');
    await ask(first, "delete from mysql.global_priv where user = ''; flush privileges");
    const client = open({ url: cluster.url.replace('root@', 'few@') });
    await nodesOf(client, 2);
    const ports = await Promise.all(Array.from({ length: 6 }, () => client.value('select @@port + sleep(0.2)')));
    expect(new Set(ports)).toEqual(new Set([portOf(first)]));
  });

  test('when no node fits, the error gives the reason of each', async () => {
    await ask(first, 'set global read_only = 1');
    const dead = `127.0.0.1:${await freePort()}`;
    const url = withHosts(first, [hostOf(first), dead, silent.host]);
    const error = await failureOf(open({ url, pool: { acquireTimeoutMs: 2000 } }).dataSource.checkConnection());
    expect(error).toBeInstanceOf(CannotGetConnectionError);
    expect(error.message.split('\n')).toEqual([
      expect.stringMatching(/within 2000 ms. No host takes writes:$/),
      `  ${hostOf(first)} is read-only (read_only is on).`,
      expect.stringContaining(`  ${dead} gave no connection (connect ECONNREFUSED`),
      `  ${silent.host} does not answer.`,
    ]);
  });

  test('a login that every node refuses fails without waiting', async () => {
    const client = open({ url: cluster.url, password: 'wrong', pool: { acquireTimeoutMs: 600_000 } });
    const error = await failureOf(client.dataSource.checkConnection());
    expect(error).toBeInstanceOf(CannotGetConnectionError);
    expect(error.message.match(/Access denied/g)).toHaveLength(2);
  });

  test('createDatabaseIfNotExist writes nothing on a read-only node', async () => {
    const url = `${cluster.url}_new?createDatabaseIfNotExist=true`;
    await ask(first, 'set global read_only = 1');
    await ask(second, 'set global read_only = 1');
    await expect(nodeOf(open({ url }))).rejects.toThrow('Unknown database');
    expect(await ask(first, "show databases like 'test_new'")).toEqual([]);
    await ask(second, 'set global read_only = 0');
    expect(await nodeOf(open({ url }))).toBe(portOf(second));
  });

  test('a timeout cancels the statement on its own node', async () => {
    await ask(first, 'set global read_only = 1');
    const client = open({ url: cluster.url });
    await nodeOf(client);
    await ask(first, 'set global read_only = 0');
    await expect(client.value('select sleep(60)', undefined, 'timeout="1"')).rejects.toThrow(QueryTimeoutError);
    expect(log).toEqual([]);
  });

  describe.each<[string, (client: Client) => Promise<unknown> | undefined]>([
    ['the commit', () => undefined],
    ['a prepared statement', (client) => client.update(INCREMENT)],
    ['a new statement', (client) => client.value('select n + #{more} from counter', { more: 1 })],
    ['a savepoint', (client) => client.transaction(() => nodeOf(client), { propagation: 'NESTED' })],
  ])('a conflict with another node that shows at %s', (_, next) => {
    const conflicting = (client: Client, retry: number) => {
      let attempts = 0;
      const work = async () => {
        await client.update(INCREMENT);
        if (attempts++ > 0) return;
        await ask(second, 'update counter set n = n + 100');
        await ask(first, 'select n from counter');
        await next(client);
      };
      return client.transaction(work, { retry });
    };

    test('is a DeadlockError', async () => {
      const error = await failureOf(conflicting(open({ url: cluster.url }), 0));
      expect(error instanceof DeadlockError ? error : error.cause).toBeInstanceOf(DeadlockError);
      expect(await total()).toBe(100);
    });

    test('is covered by retry', async () => {
      await conflicting(open({ url: cluster.url }), 1);
      expect(await total()).toBe(101);
    });
  });

  test('a batch that meets a conflict is rolled back whole, wherever in it the node finds out', async () => {
    await ask(first, 'create table tally (id int primary key, n int) select seq as id, 0 as n from seq_1_to_100');
    const client = open({ url: first.url, pool: { max: 1 } });
    const rival = open({ url: second.url });
    const add = client.statement('update', 'update tally set n = n + 1 where id = #{id}');
    let committed = 0;
    const runBatch = async () => {
      const session = client.factory.openSession({ executorType: 'BATCH' });
      try {
        for (let id = 1; id <= 100; id++) await session.update(add, id);
        await session.commit();
        committed++;
      } finally {
        await session.close();
      }
    };
    for (let round = 0; round < 40; round++) {
      const conflict = rival.update('update tally set n = n + 1000 where id = 1');
      for (const outcome of await Promise.allSettled([runBatch(), conflict])) {
        if (outcome.status === 'rejected') expect(outcome.reason).toBeInstanceOf(DeadlockError);
      }
    }
    expect(await ask(second, 'select distinct n % 1000 as n from tally')).toEqual([{ n: committed }]);
  });

  test('writes that a node refuses as not ready run once, on another', async () => {
    const client = open({ url: cluster.url });
    await nodesOf(client, 4);
    await ask(first, 'set global wsrep_reject_queries = ALL');
    const inTransaction = () => client.transaction(() => client.update(INCREMENT));
    await Promise.all([client.update(INCREMENT), inTransaction(), client.update(INCREMENT), inTransaction()]);
    expect(await total()).toBe(4);
  });

  describe('a node that stops being ready in the middle of a statement', () => {
    const isBlocked = async () => (await ask(first, "show status like 'innodb_row_lock_current_waits'"))[0].Value > 0;

    beforeAll(async () => {
      await ask(first, 'create table visit (id int primary key)');
      await ask(first, `create function bump() returns int begin ${INCREMENT}; do 0; return 1; end`);
      await ask(first, `create trigger visited before insert on visit for each row begin ${INCREMENT}; do 0; end`);
    });

    test.each([
      ['insert into visit values (1)', ''],
      ['select bump()', ''],
      ['select bump()', '?sessionVariables=sql_notes=0'],
    ])('does not have %s repeated %s', async (sql, query) => {
      const { dataSource } = open({ url: cluster.url + query });
      await dataSource.checkConnection();
      const blocker = await connect(first.url);
      await blocker.query('begin; select n from counter for update');
      const failure = failureOf(dataSource.query(sql));
      await until('the statement has begun', isBlocked);
      await ask(first, 'set global wsrep_reject_queries = ALL');
      await blocker.close();
      expect(await failure).toBeInstanceOf(DataAccessResourceFailureError);
      expect(await total()).toBe(0);
    });

    test('does not have the nested selects repeated that were sent with a refused one', async () => {
      await ask(first, 'create table part (id int primary key) select seq as id from seq_1_to_3');
      const { configuration, template } = open({ url: cluster.url, pool: { max: 1 } });
      const xml = `<mapper namespace="kit">
        <resultMap id="kit" type="map"><association property="part" column="id" select="part"/></resultMap>
        <select id="all" resultMap="kit">select seq as id from seq_1_to_3</select>
        <select id="part" resultType="map">select id from part where id = #{id}</select>
      </mapper>`;
      configuration.addMapperXml(xml, 'kit.xml');
      expect(await template.selectList('kit.all')).toHaveLength(3);
      const blocker = await connect(first.url);
      await blocker.query('lock tables part write');
      const failure = failureOf(template.selectList('kit.all'));
      const waiting = "select 1 from information_schema.processlist where state like '%metadata lock'";
      await until('the first has begun', async () => (await ask(first, waiting)).length > 0);
      await ask(first, 'set global wsrep_reject_queries = ALL');
      await blocker.close();
      expect(await failure).toBeInstanceOf(DataAccessResourceFailureError);
    });
  });

  test('a node that is cut off from the others is left, and passed over', async () => {
    const client = open({ url: cluster.url });
    await nodesOf(client, 2);
    await ask(first, "set global wsrep_provider_options = 'gmcast.isolate=1'");
    await cluster.untilSynced([second]);
    await until('it has noticed', async () => (await ask(first, "show status like 'wsrep_ready'"))[0].Value === 'OFF');
    await client.update(INCREMENT);
    expect(await nodeOf(open({ url: cluster.url }))).toBe(portOf(second));
    expect(await total()).toBe(1);
  }, 60_000);
});

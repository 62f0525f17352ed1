import { setTimeout as sleep } from 'node:timers/promises';
import {
  CannotGetConnectionError,
  CommitOutcomeUnknownError,
  DataAccessResourceFailureError,
  QueryTimeoutError,
} from 'beanbatis';
import { type Client, failureOf, gate, useClients, useLog } from '../../support/client';
import { ask, type POSTGRES_PAIR, until } from '../../support/clusters';
import { describeWithOwnServers, describeWithPgBouncer, describeWithStandby } from '../../support/databases';
import { freePort } from '../../support/servers';
import { hostOf, portOf, useSilentHost, withHosts } from './hosts';

type Server = { url: string };

const log = useLog();
const serverOf = (client: Client) => client.value("select current_setting('port')::int");

async function configure(server: Server, name: string, value: string) {
  await ask(server, `alter system set ${name} = '${value}'`);
  await ask(server, 'select pg_reload_conf()');
  await until(`${name} is set`, async () => (await ask(server, `show ${name}`))[0][name] === value);
}

/** The server's process that waits for this event, once there is one. */
async function waitingProcess(server: Server, event: string) {
  const sql = `select pid from pg_stat_activity where wait_event = '${event}'`;
  await until(`a statement waits for ${event}`, async () => (await ask(server, sql)).length > 0);
  return (await ask(server, sql))[0].pid as number;
}

describeWithStandby('a primary and its standby', (start) => {
  const open = useClients();
  const silent = useSilentHost();
  let pair: Awaited<ReturnType<typeof POSTGRES_PAIR.start>>;
  const urlOf = (servers: Server[], query?: string) => withHosts(pair.primary, servers.map(hostOf), query);
  const labels = async (server: Server) => (await ask(server, 'select label from mark')).map(({ label }) => label);

  beforeAll(async () => {
    pair = await start();
    await ask(pair.primary, 'create table mark (label text)');
  }, 120_000);

  test.each<[string, 'primary' | 'standby' | 'first']>([
    ['', 'primary'],
    ['targetServerType=any', 'first'],
    ['targetServerType=primary', 'primary'],
    ['targetServerType=master', 'primary'],
    ['targetServerType=preferPrimary', 'primary'],
    ['targetServerType=secondary', 'standby'],
    ['targetServerType=slave', 'standby'],
    ['targetServerType=preferSecondary', 'standby'],
    ['targetServerType=preferSlave', 'standby'],
    ['targetServerType=primary&loadBalanceHosts=true', 'primary'],
    ['target_session_attrs=any', 'first'],
    ['target_session_attrs=read-write', 'primary'],
    ['target_session_attrs=primary', 'primary'],
    ['target_session_attrs=read-only', 'standby'],
    ['target_session_attrs=standby', 'standby'],
    ['target_session_attrs=prefer-standby', 'standby'],
  ])('?%s chooses the %s, in either order', async (query, chosen) => {
    const servers = [pair.primary, pair.standby];
    for (const order of [servers, servers.toReversed()]) {
      const expected = chosen === 'first' ? order[0]! : pair[chosen];
      expect(await serverOf(open({ url: urlOf(order, `?${query}`) }))).toBe(portOf(expected));
    }
    expect(log).toEqual([]);
  });

  test.each<[string, 'primary' | 'standby']>([
    ['targetServerType=preferPrimary', 'standby'],
    ['targetServerType=preferSecondary', 'primary'],
    ['target_session_attrs=prefer-standby', 'primary'],
  ])('?%s makes do with the %s', async (query, other) => {
    const client = open({ url: withHosts(pair.primary, [silent.host, hostOf(pair[other])], `?${query}`) });
    const ports = await Promise.all([1, 2, 3].map(() => client.transaction(() => serverOf(client))));
    expect(new Set(ports)).toEqual(new Set([portOf(pair[other])]));
    expect(silent.attempts).toBe(1);
    await until('the attempt is given up', () => silent.openConnections() === 0);
  });

  test('a full pool on a host that is second best blames its holders', async () => {
    const url = withHosts(pair.primary, [`127.0.0.1:${await freePort()}`, hostOf(pair.primary)]);
    const client = open({ url: `${url}?targetServerType=preferSecondary`, pool: { max: 1, acquireTimeoutMs: 3000 } });
    const nested = client.transaction(() => client.transaction(() => 1, { propagation: 'REQUIRES_NEW' }));
    await expect(nested).rejects.toThrow('pool.max must be larger');
  });

  test('a primary whose sessions are read-only is a primary, but takes no writes', async () => {
    const url = urlOf([pair.primary, pair.primary], '?options=-c%20default_transaction_read_only=on');
    await open({ url: `${url}&target_session_attrs=primary` }).dataSource.checkConnection();
    const writer = open({ url: `${url}&target_session_attrs=read-write`, pool: { acquireTimeoutMs: 3000 } });
    await expect(serverOf(writer)).rejects.toThrow('(transaction_read_only is on)');
  });

  test('a single host is used whatever it is', async () => {
    expect(await serverOf(open({ url: `${pair.standby.url}?targetServerType=primary` }))).toBe(portOf(pair.standby));
    expect(log).toEqual([expect.stringContaining('has no effect, since the URL names only one host')]);
  });

  test('a replica may be a list, and does not inherit the kind of server', async () => {
    const list = withHosts(pair.primary, [`127.0.0.1:${await freePort()}`, hostOf(pair.standby)]);
    for (const replica of [list, pair.standby.url]) {
      const client = open({ url: `${pair.url}?targetServerType=primary`, replicas: [replica] });
      expect(await client.transaction(() => serverOf(client), { readOnly: true })).toBe(portOf(pair.standby));
    }
  });

  test('with all hosts of a replica down, the primary serves without waiting', async () => {
    const replica = withHosts(pair.primary, [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`]);
    const client = open({ url: pair.url, replicas: [replica], pool: { acquireTimeoutMs: 600_000 } });
    expect(await client.transaction(() => serverOf(client), { readOnly: true })).toBe(portOf(pair.primary));
  });

  test('a timeout cancels the statement on its own host', async () => {
    const client = open({ url: urlOf([pair.standby, pair.primary]) });
    await expect(client.select('select pg_sleep(60)', undefined, 'timeout="1"')).rejects.toThrow(QueryTimeoutError);
  });

  describe('while the standby confirms nothing', () => {
    let receiver: number;
    beforeEach(async () => {
      receiver = (await ask(pair.standby, 'select pid from pg_stat_wal_receiver'))[0].pid;
      process.kill(receiver, 'SIGSTOP');
    });
    afterEach(async () => {
      process.kill(receiver, 'SIGCONT');
      await ask(pair.primary, 'delete from mark');
    });

    test.each([
      ['pg_cancel_backend', ''],
      ['pg_cancel_backend', '?options=-c%20client_min_messages=error'],
      ['pg_terminate_backend', ''],
    ])('a commit that %s ends has an unknown outcome %s', async (end, query) => {
      const client = open({ url: pair.url + query });
      const failure = failureOf(client.transaction(() => client.mark('a'), { retry: 3 }));
      await ask(pair.primary, `select ${end}(${await waitingProcess(pair.primary, 'SyncRep')})`);
      expect(await failure).toBeInstanceOf(CommitOutcomeUnknownError);
      await until('the commit shows', async () => (await labels(pair.primary)).length > 0);
      expect(await labels(pair.primary)).toEqual(['a']);
    });

    describeWithPgBouncer('behind a pooler', (startPooler) => {
      test('a cancelled commit has an unknown outcome, too', async () => {
        const pooler = await startPooler(pair.primary.url);
        const client = open({ url: `${pooler.url}?options=-c%20client_min_messages=error` });
        const failure = failureOf(client.transaction(() => client.mark('a')));
        await ask(pair.primary, `select pg_cancel_backend(${await waitingProcess(pair.primary, 'SyncRep')})`);
        expect(await failure).toBeInstanceOf(CommitOutcomeUnknownError);
      });
    });

    test('a write outside a transaction that its timeout cancels is not acknowledged', async () => {
      const client = open({ url: pair.primary.url });
      const error = await failureOf(client.insert("insert into mark values ('a')", undefined, 'timeout="1"'));
      expect(error).toBeInstanceOf(DataAccessResourceFailureError);
      expect(error.message).toContain('no standby has confirmed');
      expect(await labels(pair.primary)).toEqual(['a']);
    });
  });

  test('after a crash, a statement in flight fails, and a caller waits for the promotion', async () => {
    const client = open({ url: pair.url, pool: { acquireTimeoutMs: 60_000 } });
    await client.mark('before');
    const inFlight = failureOf(client.insert("insert into mark select 'in flight' from pg_sleep(60)"));
    await waitingProcess(pair.primary, 'PgSleep');
    await pair.primary.kill();
    expect(await inFlight).toBeInstanceOf(DataAccessResourceFailureError);

    const waiting = client.mark('after');
    const impatient = await failureOf(serverOf(open({ url: pair.url, pool: { acquireTimeoutMs: 2000 } })));
    expect(impatient).toBeInstanceOf(CannotGetConnectionError);
    expect(impatient.message).toContain(`${hostOf(pair.standby)} is a standby.`);
    await pair.promote();
    await waiting;
    expect(await labels(pair.standby)).toEqual(['before', 'after']);
  });
});

describeWithOwnServers('postgresql', 'two servers that both take writes', (start) => {
  const open = useClients();
  const silent = useSilentHost();
  let first: Server;
  let second: Server;

  beforeAll(async () => {
    [first, second] = await Promise.all([start(), start()]);
  }, 120_000);

  test("what is known of one's types is not believed of the other", async () => {
    const oidOf = (server: Server) => ask(server, "select 'thing'::regtype::oid");
    await ask(first, 'create domain thing as text[]; create table box (content thing[])');
    await ask(second, 'create domain thing as int; create table box (content thing[])');
    await ask(second, "insert into box values ('{1,2}')");
    expect(await oidOf(first)).toEqual(await oidOf(second));

    const client = open({ url: withHosts(first, [first, second].map(hostOf)) });
    expect(await client.value('select content from box')).toBe(null);
    await configure(first, 'default_transaction_read_only', 'on');
    await until('the pool has moved', async () => (await serverOf(client)) === portOf(second));
    expect(await client.value('select content from box')).toEqual([1, 2]);
    await configure(first, 'default_transaction_read_only', 'off');
  });

  test('a host that refuses a new connection but serves the others is not said to be silent', async () => {
    await ask(first, 'create role guest login');
    const url = withHosts(first, [hostOf(first), silent.host], '?connectTimeout=4').replace('postgres@', 'guest@');
    const client = open({ url, pool: { max: 2 } });
    const held = gate();
    await serverOf(client);
    await ask(first, 'alter role guest nologin');
    const calls = [client.transaction(() => held.opened), serverOf(client)];
    await until('the next host is tried', () => silent.attempts > 0);
    held.open();
    await Promise.all(calls);
    await until('the pool has given up', async () => {
      await Promise.all([serverOf(client), serverOf(client)]);
      return log.length > 0;
    });
    expect(log[0]!.split('\n')).toEqual([
      expect.stringMatching(/^The pool cannot grow.* No host gave a connection:$/),
      expect.stringMatching(`${hostOf(first)} gave no connection .*not permitted to log in.*, but has answered since`),
      `  ${silent.host} does not answer.`,
    ]);
  });

  test('a host that goes silent with the whole pool in use is given up', async () => {
    const url = withHosts(first, [first, second].map(hostOf));
    const client = open({ url, pool: { max: 1, acquireTimeoutMs: 60_000 } });
    const stuck = failureOf(client.select('select pg_sleep(60)'));
    const processes = [await waitingProcess(first, 'PgSleep'), (first as Server & { pid: number }).pid];
    processes.forEach((pid) => process.kill(pid, 'SIGSTOP'));
    try {
      expect(await serverOf(client)).toBe(portOf(second));
      expect(await stuck).toBeInstanceOf(DataAccessResourceFailureError);
      expect(log).toContainEqual(expect.stringContaining(`${hostOf(first)}/postgres does not answer`));
    } finally {
      processes.forEach((pid) => process.kill(pid, 'SIGCONT'));
    }
  });

  describe('when both stand still, and the second wakes a moment sooner', () => {
    async function standStill(ms: number) {
      const [late, early] = [first, second].map((server) => (server as Server & { pid: number }).pid);
      [late, early].forEach((pid) => process.kill(pid, 'SIGSTOP'));
      await sleep(ms);
      process.kill(early, 'SIGCONT');
      await sleep(150);
      process.kill(late, 'SIGCONT');
    }

    test('a new pool still goes to the first', async () => {
      const client = open({ url: withHosts(first, [first, second].map(hostOf)) });
      const [, port] = await Promise.all([standStill(1500), serverOf(client)]);
      expect(port).toBe(portOf(first));
    });

    test('the statements that run on the first are not cut off', async () => {
      const url = withHosts(first, [first, second].map(hostOf));
      const client = open({ url, pool: { max: 1, acquireTimeoutMs: 60_000 } });
      await serverOf(client);
      const [, , port] = await Promise.all([standStill(6000), client.select('select pg_sleep(8)'), serverOf(client)]);
      expect(port).toBe(portOf(first));
      expect(log).toEqual([]);
    });
  });

  test('a host that is only busy is not given up', async () => {
    const url = withHosts(second, [second, first].map(hostOf));
    const client = open({ url, pool: { max: 1, acquireTimeoutMs: 60_000 } });
    const [, port] = await Promise.all([client.select('select pg_sleep(6)'), serverOf(client)]);
    expect(port).toBe(portOf(second));
    expect(log).toEqual([]);
  });
});

import { once } from 'node:events';
import * as net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { DataAccessError, QueryTimeoutError } from 'beanbatis';
import { type Client, collect, failureOf, useClients, useLog } from '../support/client';
import { connect } from '../support/connect';
import { describeWithOwnServers } from '../support/databases';

type Direct = Awaited<ReturnType<typeof connect>>;
const AS_TEXT = 'statementType="STATEMENT"';

/** Leads each new connection to the server that `choose` names. A server's end is not passed on. */
async function startBalancer(choose: () => string) {
  const sockets: net.Socket[] = [];
  const listener = net.createServer((client) => {
    const server = net.connect(Number(new URL(choose()).port), '127.0.0.1');
    client.pipe(server).pipe(client, { end: false });
    sockets.push(...[client, server].map((socket) => socket.on('error', () => {})));
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  const close = () => {
    listener.close();
    for (const socket of sockets) socket.destroy();
  };
  return { url: `mysql://root@127.0.0.1:${(listener.address() as net.AddressInfo).port}/test`, close };
}

describeWithOwnServers('mysql', 'MySQL servers of other kinds', (start) => {
  const open = useClients({ pool: { max: 1 } });
  const log = useLog();
  const cleanUps: (() => unknown)[] = [];
  let usual: Awaited<ReturnType<typeof start>>;
  let odd: typeof usual;

  beforeAll(async () => {
    const oddOptions = ['--skip-character-set-client-handshake', '--character-set-server=gbk', '--version=8.0.22'];
    [usual, odd] = await Promise.all([
      start(['--skip-ssl', '--default-time-zone=+03:00', `--secure-file-priv=${__dirname}`]),
      start([...oddOptions, '--session-track-system-variables=']),
    ]);
  }, 120_000);
  afterEach(async () => {
    for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
  });

  async function direct(url: string) {
    const connection = await connect(url);
    cleanUps.push(connection.close);
    return connection;
  }

  async function setGlobal(name: string, value: number) {
    const admin = await direct(usual.url);
    await admin.query(`set global ${name} = ${value}`);
    cleanUps.push(() => admin.query(`set global ${name} = default`));
  }

  async function preparedBy(client: Client) {
    return Number((await client.select("show session status like 'Com_stmt_prepare'", {}, AS_TEXT))[0].Value);
  }

  describe('the session', () => {
    test("has the server's default collation for utf8mb4, or the one that the URL names", async () => {
      await (
        await direct(usual.url)
      ).query("create table code (c char(1) charset utf8mb4); insert into code values ('7')");
      expect(await open({ url: usual.url }).value('select count(*) from code where c = cast(#{n} as char)', 7)).toBe(1);
      for (const { url } of [usual, odd]) {
        const client = open({ url: `${url}?connectionCollation=utf8_bin` });
        expect(await client.value('select @@collation_connection')).toBe('utf8mb4_bin');
      }
    });

    test('speaks UTF-8 with a server that ignores the handshake', async () => {
      const client = open({ url: odd.url });
      const row = await client.select("select char_length(#{x}) as size, #{x} as bound, 'é😀' as 名", 'é😀');
      expect(row).toEqual([{ size: 2, bound: 'é😀', 名: 'é😀' }]);
    });

    test("keeps the server's zone with forceConnectionTimeZoneToSession=false", async () => {
      const url = `${usual.url}?connectionTimeZone=GMT%2B8`;
      expect(await open({ url }).value('select @@time_zone')).toBe('+08:00');
      const client = open({ url: `${url}&forceConnectionTimeZoneToSession=false` });
      expect(await client.value('select @@time_zone')).toBe('+03:00');
      expect(await client.value('select hour(#{time})', { time: new Date(0) })).toBe(8);
    });

    test('says what to change when useSSL=true meets no TLS', async () => {
      const connecting = open({ url: `${usual.url}?useSSL=true` }).value('select 1');
      await expect(connecting).rejects.toThrow(/offers no TLS.*sslMode=PREFERRED.*useSSL=false/);
    });
  });

  test('with no room for prepared statements, they run as text', async () => {
    await setGlobal('max_prepared_stmt_count', 0);
    const client = open({ url: usual.url });
    await client.update('create table roomless (id int auto_increment primary key, name text, at datetime(3))');
    const row = { name: "\\'é", at: new Date(1_000_007) };
    const insert = 'insert into roomless (name, at) values (#{name}, #{at})';
    expect(await client.insert(insert, row, 'useGeneratedKeys="true" keyProperty="id"')).toBe(1);
    const select = 'select * from roomless where name = #{name} limit#{id}';
    expect(await client.select(select, row)).toEqual([row]);
    const before = await preparedBy(client);
    expect(await collect(client.cursor(select, row))).toEqual([row]);
    expect(await preparedBy(client)).toBe(before);
    expect(log).toEqual([]);
  });

  test('from MySQL 8.0.22 on, a statement is prepared for each set of types, which a null fits', async () => {
    const calls = [
      [1, null],
      ['a', 1],
      [2, 'b'],
      [1.5, 1],
      [null, null],
      [3, 'c'],
      ['b', 2],
      [2.5, null],
    ];
    const counts = [];
    for (const { url } of [odd, usual]) {
      const client = open({ url });
      const before = await preparedBy(client);
      for (const [a, b] of calls) {
        expect(await client.value("select concat_ws(' ', #{a}, #{b})", { a, b })).toBe([a, b].join(' ').trim());
      }
      counts.push((await preparedBy(client)) - before);
    }
    expect(counts).toEqual([3, 1]);
  });

  describe('a primary that is demoted', () => {
    const ID = 'select connection_id()';
    const asApplication = (url: string) => url.replace('root@', 'app@');
    beforeAll(async () => {
      for (const { url } of [usual, odd]) {
        const admin = await connect(url);
        await admin.query(`create table sale (n int); create user app@localhost; grant all on test.* to app@localhost;
          grant file on *.* to app@localhost`);
        await admin.close();
      }
    });

    test('loses its connections, and the next write reaches the new primary', async () => {
      let primary = usual;
      const balancer = await startBalancer(() => primary.url);
      const client = open({ url: asApplication(balancer.url) });
      cleanUps.push(balancer.close);
      await client.insert('insert into sale values (1)');
      await setGlobal('read_only', 1);
      primary = odd;
      await expect(client.insert('insert into sale values (2)')).rejects.toThrow(/read-only/);
      await client.insert('insert into sale values (3)');
      expect(await (await direct(odd.url)).query('select n from sale')).toEqual([{ n: 3 }]);
    });

    test('is also known by error 1836', async () => {
      const client = open({ url: usual.url });
      const id = await client.value(ID);
      await expect(client.update("signal sqlstate 'HY000' set mysql_errno = 1836")).rejects.toThrow(DataAccessError);
      expect(await client.value(ID)).not.toBe(id);
    });

    test('is not suspected after secure_file_priv, or a write in a read-only transaction', async () => {
      const client = open({ url: asApplication(usual.url) });
      const id = await client.value(ID);
      const error = await failureOf(client.update("select 1 into outfile '/beanbatis-not-allowed'"));
      expect(error.cause).toMatchObject({ errno: 1290 });
      await setGlobal('read_only', 1);
      const work = client.transaction(() => client.select('delete from sale returning n'), { readOnly: true });
      await expect(work).rejects.toThrow(DataAccessError);
      expect(await client.value(ID)).toBe(id);
    });
  });

  describe('cancelling behind a balancer', () => {
    const idOf = async (connection: Direct) => (await connection.query('select connection_id() as id'))[0].id;

    /** A client of `usual`, whose session has a number that is still to come on the other server. */
    async function openAhead(url: string) {
      const ahead = (await idOf(await direct(odd.url))) + 10;
      while ((await idOf(await direct(usual.url))) < ahead);
      const client = open({ url });
      return { client, id: await client.value('select connection_id()') };
    }

    async function strangerWith(id: unknown, url: string) {
      for (;;) {
        const stranger = await direct(url);
        const own = await idOf(stranger);
        expect(own).toBeLessThanOrEqual(id as number);
        if (own === id) return stranger;
      }
    }

    test("stops our statement, and not a stranger's with the same number on another server", async () => {
      const route = [usual, odd, odd];
      const balancer = await startBalancer(() => (route.shift() ?? usual).url);
      cleanUps.push(balancer.close);
      const { client, id } = await openAhead(balancer.url);
      const strangers = (await strangerWith(id, odd.url)).query('select sleep(2) as interrupted');
      await expect(client.select('select sleep(20)', {}, 'timeout="1"')).rejects.toThrow(QueryTimeoutError);
      expect(route).toEqual([]);
      expect(await strangers).toEqual([{ interrupted: 0 }]);
    });

    test('spares a stranger who has our number after a restart, and says so', async () => {
      const balancer = await startBalancer(() => usual.url);
      cleanUps.push(balancer.close);
      const { client, id } = await openAhead(balancer.url);
      // The balancer passes nothing on, so the client keeps waiting for a server that is gone.
      await client
        .transaction(async () => {
          await client.value('select 1');
          await usual.kill();
          await usual.start();
          const strangers = (await strangerWith(id, usual.url)).query('select sleep(2) as interrupted');
          const ours = failureOf(client.select('select 1', {}, 'timeout="1"'));
          expect(await strangers).toEqual([{ interrupted: 0 }]);
          while (log.length === 0) await sleep(20);
          balancer.close();
          throw await ours;
        })
        .catch((error) => expect(error).toBeInstanceOf(DataAccessError));
      expect(log[0]).toMatch(/could not be cancelled: none of 5 new connections reached a server that has its session/);
    });
  });
});

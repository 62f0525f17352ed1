import { randomBytes } from 'node:crypto';
import { inspect } from 'node:util';
import { CannotGetConnectionError, QueryTimeoutError } from 'beanbatis';
import { failureOf, useClients, useLog } from '../support/client';
import { describeOn, describeWithOwnServers } from '../support/databases';
import { eventually, slowly } from '../support/server-sql';

const log = useLog();

describeOn(['mysql', 'postgresql'], 'a password function', (database) => {
  const { hostname, port, pathname, username, password } = new URL(database.url);
  const right = decodeURIComponent(password);
  const open = useClients({ url: database.url });

  test('is told the login, for the primary and for a replica', async () => {
    const give = jest.fn(() => right);
    const replica = Object.assign(new URL(database.url), { password: '' }).href;
    const client = open({ password: give, replicas: [replica] });
    expect(give).not.toHaveBeenCalled();
    await client.value('select 1');
    await client.value('select 1');
    await client.transaction(() => client.value('select 1'), { readOnly: true });
    const login = { host: hostname, port: Number(port), username, database: pathname.slice(1) };
    expect(give.mock.calls).toEqual([[login], [login]]);
  });

  test.each([
    [() => Promise.reject(new Error('the vault is sealed')), 'password function failed: the vault is sealed'],
    [() => JSON.parse(''), 'password function failed'],
    [() => ({ token: 's3cret' }), 'must give a string, but it gave a value of type object'],
    [() => undefined, 'must give a string, but it gave undefined'],
    [() => new Promise(() => {}), 'The password function has not answered'],
  ])('one that is at fault is named (%#)', async (give, message) => {
    const { dataSource } = open({ password: give, pool: { acquireTimeoutMs: 300, closeTimeoutMs: 0 } });
    const error = await failureOf(dataSource.checkConnection());
    expect(error).toBeInstanceOf(CannotGetConnectionError);
    expect(error.message).toContain(message);
    expect(inspect(error, { depth: 9 })).not.toContain('s3cret');
  });

  test('a call that hangs does not take the place of a connection for good', async () => {
    const give = jest.fn(async () => right).mockReturnValueOnce(new Promise(() => {}));
    const { dataSource } = open({ password: give, pool: { max: 1, acquireTimeoutMs: 300 } });
    await expect(dataSource.checkConnection()).rejects.toThrow(/password function/);
    await eventually(() => dataSource.checkConnection());
  });
});

describeOn(['mysql'], 'a password that changes', (database) => {
  const user = `u${randomBytes(6).toString('hex')}`;
  const url = Object.assign(new URL(database.url), { username: user, password: '' });
  const accounts = ['%', 'localhost'].map((host) => `${user}@'${host}'`);
  const open = useClients({ url: url.href });
  const forEachAccount = (sql: (account: string) => string) => database.query(accounts.map(sql).join('; '));
  beforeAll(async () => {
    await forEachAccount((account) => `create user ${account} identified by 'first'`);
    await forEachAccount((account) => `grant all on ${url.pathname.slice(1)}.* to ${account}`);
  });
  afterAll(() => forEachAccount((account) => `drop user ${account}`));

  test('the connection that cancels a statement gets the new one', async () => {
    let token = 'first';
    const client = open({ password: async () => token });
    await client.dataSource.checkConnection();
    await forEachAccount((account) => `alter user ${account} identified by 'second'`);
    token = 'second';
    const slow = client.select(`select 1 from dual where ${slowly('mysql', 30)}`, {}, 'timeout="1"');
    await expect(slow).rejects.toThrow(QueryTimeoutError);
    expect(log).toEqual([]);
  });
});

describeWithOwnServers('postgresql', 'a password that changes', (start) => {
  const open = useClients();

  test('each new connection gets the present one, and a wrong one is not shown', async () => {
    const hba = 'host all postgres 127.0.0.1/32 trust\nhost all app 127.0.0.1/32 scram-sha-256\n';
    const { url } = await start([], { 'pg_hba.conf': hba });
    const admin = open({ url });
    await admin.update("create role app login password 'first-s3cret'");
    let token = 'first-s3cret';
    const client = open({ url, username: 'app', password: () => token, pool: { idleTimeoutMs: 5 } });
    expect(await client.value('select current_user')).toBe('app');
    await admin.update("alter role app password 'second-s3cret'");
    await eventually(async () => expect(client.dataSource.stats().open).toBe(0));
    const error = await failureOf(client.dataSource.checkConnection());
    expect(error.message).toMatch(/password authentication failed/);
    expect(inspect(error, { depth: 9, showHidden: true })).not.toContain('s3cret');
    token = 'second-s3cret';
    expect(await client.value('select current_user')).toBe('app');
  });
});

import { ConfigurationError, createDataSource } from 'beanbatis';
import fc from 'fast-check';
import { useLog } from '../../support/client';

const log = useLog();

/** A closed data source names its address without connecting. */
async function addressOf(url: string) {
  const dataSource = createDataSource({ url });
  await dataSource.close();
  const { message } = await dataSource.checkConnection().then(
    () => new Error('It connected.'),
    (error: Error) => error,
  );
  return /for (.*) is closed/.exec(message)?.[1];
}

test.each([
  ['jdbc:mysql://a,b:3307,c/shop', 'mysql://a:3306,b:3307,c:3306/shop'],
  ['jdbc:mysql://a:1, b:2/shop?useSSL=false', 'mysql://a:1,b:2/shop'],
  ['mysql://me:p,w@d@a,b/shop', 'mysql://a:3306,b:3306/shop'],
  ['mysql://a,b/shop?user=me@acme', 'mysql://a:3306,b:3306/shop'],
  ['mysql://me:1,2?a=b@a/shop', 'mysql://a:3306/shop'],
  ['mysql://me:(a=b)?c=d@a/shop', 'mysql://a:3306/shop'],
  ['jdbc:mysql://[::1]:1,[::2],c/shop', 'mysql://[::1]:1,[::2]:3306,c:3306/shop'],
  ['jdbc:mysql://[::1],[::2]/shop', 'mysql://[::1]:3306,[::2]:3306/shop'],
  ['jdbc:mysql://me:pw@[a:1,[::2]:2]/shop', 'mysql://a:1,[::2]:2/shop'],
  ['jdbc:mysql://address=(host=a)(port=1),address=(protocol=tcp)(host=::1)/shop', 'mysql://a:1,[::1]:3306/shop'],
  ['jdbc:mysql://a:1,(host=b, port=2),(address=c:3)/shop', 'mysql://a:1,b:2,c:3/shop'],
  ['jdbc:mariadb://address=(host=a)(port=1)(type=primary)/shop', 'mysql://a:1/shop'],
  ['jdbc:mariadb:sequential://a,b/shop', 'mysql://a:3306,b:3306/shop'],
  ['jdbc:mariadb:loadbalance://a,b/shop', 'mysql://a:3306,b:3306/shop'],
  ['jdbc:mariadb:failover://a,b', 'mysql://a:3306,b:3306/'],
  ['jdbc:mysql:loadbalance://a,b/shop', 'mysql://a:3306,b:3306/shop'],
  ['jdbc:postgresql://a,b:2/shop?targetServerType=primary&loadBalanceHosts=true', 'postgresql://a:5432,b:2/shop'],
  ['postgres://a,b/shop?target_session_attrs=standby&load_balance_hosts=random', 'postgresql://a:5432,b:5432/shop'],
  ['postgres:///shop?host=a,::1&port=1,2', 'postgresql://a:1,[::1]:2/shop'],
  ['postgres:///shop?host=/run/pg,b&port=1', 'postgresql:///run/pg:1,b:1/shop'],
  ['postgres://%2Frun%2Fpg(1)/shop', 'postgresql:///run/pg(1):5432/shop'],
  ['postgres://%2Frun%2Fpg,b/shop', 'postgresql:///run/pg:5432,b:5432/shop'],
])('%s is for %s', async (url, address) => {
  expect(await addressOf(url)).toBe(address);
  expect(log).toEqual([]);
});

test.each([
  ['jdbc:mysql:replication://a,b/shop', 'name the others in replicas'],
  ['jdbc:mariadb:load-balance-read://a,b/shop', 'load-balance-read: in the database URL is not supported'],
  ['jdbc:mariadb:aurora://a/shop', "the cluster's endpoint"],
  ['jdbc:mysql+srv://a/shop', 'mysql+srv, which is not supported'],
  ['jdbc:postgresql:sequential://a,b/shop', 'lacks the //'],
  ['jdbc:mariadb://a,address=(host=b)(type=replica)/shop', 'Name replicas in the replicas option'],
  ['jdbc:mysql://(host=a,password=secret),b/shop', 'Put the rest after the ?'],
  ['jdbc:mysql://(host=a,password=secret@x),b/shop', 'is malformed'],
  ['jdbc:mysql://a,,b/shop', 'is malformed'],
  ['jdbc:mysql://a,b:70000/shop', 'is malformed'],
  ['jdbc:mysql://address=(host=a)(port=x)/shop', 'is malformed'],
  ['jdbc:mysql://address=(host=a/shop', 'is malformed'],
  ['jdbc:mysql://a,b/shop?socketPath=/run/s', 'socketPath in the database URL must be left out'],
  ['postgres://a,b/shop?host=c', 'host in the database URL must be left out'],
  ['postgres:///shop?host=a,b,c&port=1,2', 'one port, or one for each host'],
  ['postgres://a,b/shop?targetServerType=leader', 'must be one of any, primary, master, secondary'],
  ['postgres://a,b/shop?target_session_attrs=rw', 'must be one of any, read-write, read-only'],
  ['postgres://a,b/shop?targetServerType=primary&target_session_attrs=standby', 'disagree'],
  ['postgres://a,b/shop?loadBalanceHosts=often', 'must be true or false'],
])('%s is refused', (url, message) => {
  expect(() => createDataSource({ url })).toThrow(ConfigurationError);
  expect(() => createDataSource({ url })).toThrow(message);
  expect(() => createDataSource({ url })).not.toThrow('secret');
});

test.each([
  ['mysql://me:secret@a,me:secret@b/shop', 'once, for all hosts'],
  ['mysql://me:secret@a,you:secret@b/shop', 'once, for all hosts'],
  ['mysql://b/shop?targetServerType=leader', 'names only one host'],
  ['mysql://b/shop?target_session_attrs=standby&loadBalanceHosts=often', 'names only one host'],
])('%s is for one host, with a warning', async (url, warning) => {
  expect(await addressOf(url)).toBe('mysql://b:3306/shop');
  expect(log).toEqual([expect.stringContaining(warning)]);
  expect(log.join()).not.toContain('secret');
});

test('hosts in any mix of forms keep their order and their ports', async () => {
  const forms = [
    (host: string, port: number) => `${host}:${port}`,
    (host: string, port: number) => `address=(port=${port})(host=${host})`,
    (host: string, port: number) => `(host=${host},port=${port})`,
  ];
  const name = fc.constantFrom('a', 'db-1.example', '127.0.0.1', '[::1]');
  const entry = fc.tuple(fc.constantFrom(...forms), name, fc.integer({ min: 1, max: 65_535 }));
  const property = fc.asyncProperty(fc.array(entry, { minLength: 1, maxLength: 4 }), async (entries) => {
    const url = `jdbc:mysql://me:p@ss@${entries.map(([form, host, port]) => form(host, port))}/shop`;
    expect(await addressOf(url)).toBe(`mysql://${entries.map(([, host, port]) => `${host}:${port}`)}/shop`);
  });
  await fc.assert(property, { seed: 16, numRuns: 100 });
});

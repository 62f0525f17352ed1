import { execFileSync } from 'node:child_process';
import { inspect } from 'node:util';
import { CannotGetConnectionError, ConfigurationError, createDataSource, type DataSourceOptions } from 'beanbatis';
import fc from 'fast-check';
import { failureOf, useClients, useLog } from '../support/client';
import { describeOn } from '../support/databases';
import { freePort } from '../support/servers';

const log = useLog();

describeOn(['mysql', 'postgresql'], 'a JDBC URL', (database) => {
  const open = useClients();
  const { host, pathname, username, password } = new URL(database.url);
  const credentials = { username: decodeURIComponent(username), password: decodeURIComponent(password) };
  const jdbc = `jdbc:${database.name}://${host}${pathname}`;

  test.each([
    '?useSSL=false&characterEncoding=utf-8&serverTimezone=Asia/Shanghai',
    '?useUnicode=true&amp;characterEncoding=GBK&amp;zeroDateTimeBehavior=convertToNull&amp;serverTimezone=GMT%2B8',
    '?sslmode=disable&rewriteBatchedStatements=true&stringtype=unspecified&connectTimeout=5000&',
  ])('%s works as it is', async (query) => {
    expect(await open({ url: ` ${jdbc}${query}\n`, ...credentials }).value('select #{text}', { text: '汉😀' })).toBe(
      '汉😀',
    );
    expect(log).toEqual([]);
  });

  test('credentials can be parameters', async () => {
    await open({ url: `${jdbc}?user=${username}&password=${password}` }).dataSource.checkConnection();
    expect(log).toEqual([]);
  });

  test('a misspelt parameter is a warning with a suggestion', () => {
    open({ url: `${jdbc}?serverTimezon=UTC` });
    expect(log).toEqual([expect.stringMatching(/serverTimezon .* no effect. Did you mean serverTimezone\?/)]);
  });

  test('a refused login and an unreachable server name the address, and never the password', async () => {
    for (const address of [host, `127.0.0.1:${await freePort()}`]) {
      const { dataSource } = open({ url: `${database.name}://nobody:p@ss:w/rd#@${address}${pathname}` });
      const error = await failureOf(dataSource.checkConnection());
      expect(error).toBeInstanceOf(CannotGetConnectionError);
      expect(error.message).toContain(`Cannot connect to ${database.name}://${address}`);
      expect(inspect([error, dataSource], { depth: 9 })).not.toContain('w/rd');
    }
  });
});

test.each([
  ['mysql://me:123?secret@127.0.0.1:1/shop', 'mysql://127.0.0.1:1/shop'],
  ['mysql://me:p@ss?secret@127.0.0.1:1/shop', 'mysql://127.0.0.1:1/shop'],
  ['mysql://127.0.0.1:1/shop?user=me@acme&password=secret@', 'mysql://127.0.0.1:1/shop'],
  ['jdbc:postgresql:shop?password=secret', 'postgresql://localhost:5432/shop'],
])('%s is for %s', async (url, address) => {
  const dataSource = createDataSource({ url });
  // A closed data source names its address without connecting.
  await dataSource.close();
  await expect(dataSource.checkConnection()).rejects.toThrow(`for ${address} is closed`);
  expect(log).toEqual([]);
});

describeOn(['mysql'], 'createDatabaseIfNotExist', (database) => {
  const open = useClients();

  test('creates the database', async () => {
    const name = `${new URL(database.url).pathname.slice(1)}_new`;
    const client = open({ url: `${database.url}_new?createDatabaseIfNotExist=true` });
    expect(await client.value('select database()')).toBe(name);
    await database.query(`drop database ${name}`);
  });
});

test.each<[DataSourceOptions, string]>([
  [{}, 'has no url'],
  [{ url: 'localhost/shop' }, 'does not name a kind of database'],
  [{ url: 'jdbc:h2:mem:shop' }, 'is for h2, which is not supported'],
  [{ url: 'mysql:localhost/shop' }, 'lacks the //'],
  [{ url: 'mysql://me:secret@localhost:port/shop' }, 'is malformed'],
  [{ url: 'jdbc:mysql://localhost/shop;user=me;password=secret' }, 'must have a ? before its first parameter'],
  [{ url: 'jdbc:postgresql://localhost/shop&password=secret' }, 'must have a ? before its first parameter'],
  [{ url: 'jdbc:mysql://localhost/shop?serverTimezone=UTC;password=secret' }, 'a & before each other'],
  [{ url: 'sqlite:' }, 'names no SQLite file'],
  [{ url: 'mysql://localhost/shop?serverTimezone=Mars/Olympus' }, 'Mars/Olympus in the database URL is unknown'],
  [{ url: 'mysql://localhost/shop?useSSL=maybe' }, 'useSSL in the database URL must be true or false'],
  [{ url: 'mysql://localhost/shop?trustCertificateKeyStoreUrl=file:x.jks' }, 'Set up TLS with sslmode'],
  [{ url: 'mysql://localhost/shop?useSLL=true' }, 'Did you mean useSSL?'],
  [{ url: 'postgres://localhost/shop?sslmode=strict' }, 'sslmode in the database URL must be one of'],
  [{ url: 'postgres://localhost/shop?sslrootcert=/no/such.pem' }, 'Cannot read a TLS file'],
  [{ url: 'mysql://localhost/shop', ssl: { minDHSize: 2048 } }, 'MySQL does not take the TLS option minDHSize'],
  [{ url: 'sqlite::memory:', pool: { max: 0 } }, 'pool.max must be a whole number of at least 1, not 0'],
  [{ url: 'sqlite::memory:', replicas: ['sqlite::memory:'] }, 'SQLite has no replicas'],
  [{ url: 'mysql://localhost/shop', replicas: ['postgres://localhost/shop'] }, 'its primary is for mysql'],
  [{ dynamic: { datasource: {} } }, 'names no data source'],
  [{ dynamic: { primary: 'mian', datasource: { main: { url: 'sqlite::memory:' } } } }, 'Did you mean main?'],
])('%j is refused', (options, message) => {
  expect(() => createDataSource(options)).toThrow(ConfigurationError);
  expect(() => createDataSource(options)).toThrow(message);
  expect(() => createDataSource(options)).not.toThrow('secret');
});

test('any URL gives a data source or a ConfigurationError', () => {
  const pieces = fc.constantFrom(...'a 1 : / @ ? & = % [ ] , ssl timezone charset user'.split(' '));
  const urls = fc.tuple(
    fc.constantFrom('mysql://', 'jdbc:postgresql:', 'postgres://', ''),
    fc.string({ unit: pieces }),
  );
  const isHandled = ([scheme, rest]: string[]) => {
    try {
      return Boolean(createDataSource({ url: scheme + rest }));
    } catch (error) {
      return error instanceof ConfigurationError;
    }
  };
  fc.assert(fc.property(urls, isHandled), { seed: 2, numRuns: 500 });
});

test.each([
  ['pg', 'postgres://localhost/shop'],
  ['better-sqlite3', 'sqlite::memory:'],
])('without %s, beanbatis loads, and says what to install', (name, url) => {
  const program = `
    const Module = require('node:module');
    const load = Module._load;
    Module._load = (id, ...rest) => load(id === '${name}' ? '${name}-is-not-installed' : id, ...rest);
    const { createDataSource } = require('beanbatis');
    try { createDataSource({ url: '${url}' }); } catch (error) { console.log(String(error)); }`;
  const output = execFileSync(process.execPath, ['-e', program], { cwd: __dirname, encoding: 'utf8' });
  expect(output).toMatch(new RegExp(`^ConfigurationError: .* Run: npm install ${name}\n$`));
});

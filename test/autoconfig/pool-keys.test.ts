import { DataSource } from 'beanbatis';
import { start, warnings } from '../environment/project';
import { describeOn } from '../support/databases';
import { eventually } from '../support/server-sql';
import { ACCOUNTS, source } from './accounts';

const TABLE = 'create table account (id int, owner_name text)';
const ROWS = 'insert into account values (1, null), (2, null)';

const withPool = (block: string) =>
  start({
    ...ACCOUNTS,
    'resources/application.yml': `
      spring.sql.init.mode: never
      spring.datasource: { url: 'sqlite::memory:', ${block} }`,
  });

test.each([
  `pool.init-sql: "${TABLE}; ${ROWS}"`,
  `pool.init-sql: ["${TABLE}", "${ROWS}"]`,
  `hikari.connectionInitSql: "${TABLE}; ${ROWS}"`,
  `druid.connection-init-sqls: ["${TABLE}", "${ROWS}"]`,
])('%s is run', async (block) => {
  const { context } = await withPool(block);
  expect(await context.getBean('accountMapper').ids()).toEqual([1, 2]);
  expect(warnings()).toEqual([]);
});

test.each(['pool.idle-timeout-ms: 10ms', 'hikari: { idle-timeout: 10, minimum-idle: -1 }'])(
  '%s closes an idle connection',
  async (block) => {
    const { context } = await withPool(block);
    await eventually(async () => expect(context.getBean(DataSource).stats().open).toBe(0));
    expect(warnings()).toEqual([]);
  },
);

test.each([
  'hikari: { idle-timeout: 0, minimum-idle: 0 }',
  'hikari: { maximum-pool-size: 2, minimum-idle: 50 }',
  'hikari: { idle-timeout: 99999999999, connection-init-sql: "" }',
  'pool.idle-timeout-ms: 1.1s',
])('%s starts', async (block) => {
  await withPool(block);
  expect(warnings()).toEqual([]);
});

test.each([
  ['hikari.idle-timeout: PT10M', 'must be a number of milliseconds'],
  ['hikari.idle-timeout: "${NO_SUCH_TIMEOUT}"', 'NO_SUCH_TIMEOUT'],
  ['hikari.minimum-idle: 2.5', 'must be a whole number'],
  ['hikari.connection-init-sql: SET NAMES utf8mb4', 'which SQLite does not have'],
  ['druid.connection-init-sqls: [set names utf8mb4]', 'which SQLite does not have'],
])('%s starts with a warning', async (block, problem) => {
  await withPool(block);
  expect(warnings()).toEqual([expect.stringMatching(`${problem}.*The key has no effect`)]);
});

test.each([
  ['pool.idle-timeout-ms: PT10M', 'pool.idle-timeout-ms must be a number of milliseconds'],
  ['pool.min-idle: 2.5', 'pool.min-idle must be a whole number'],
  ['pool.init-sql: SET NAMES utf8mb4', 'pool.initSql failed'],
])('%s stops start-up', (block, problem) => expect(withPool(block)).rejects.toThrow(problem));

describeOn(['mysql', 'postgresql'], 'an auto-configured pool', (database) => {
  test("keeps Hikari's minimum-idle", async () => {
    const hikari = 'hikari: { idle-timeout: 10, minimum-idle: 2 }';
    const { context } = await start({ 'application.yml': `spring.datasource: { url: "${database.url}", ${hikari} }` });
    const dataSource = context.getBean(DataSource);
    await Promise.all([1, 2, 3, 4].map(() => dataSource.checkConnection()));
    await eventually(async () => expect(dataSource.stats()).toMatchObject({ open: 2, idle: 2 }));
  });

  test('asks a PasswordProvider bean for the servers that have no password', async () => {
    const url = new URL(database.url);
    const right = JSON.stringify(decodeURIComponent(url.password));
    url.password = '';
    const { context } = await start({
      'application.yml': `spring.datasource.url: ${url.href}`,
      'src/tokens.ts': `import { PasswordProvider } from 'beanbatis';
        ${source(`@Service() export class Tokens extends PasswordProvider {
          hosts: string[] = [];
          async getPassword({ host }: { host: string }) { this.hosts.push(host); return ${right}; }
        }`)}`,
    });
    expect(context.getBean('tokens').hosts).toEqual([url.hostname]);
  });
});

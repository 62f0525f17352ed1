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

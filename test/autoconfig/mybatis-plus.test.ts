import { setVariables, start, warnings } from '../environment/project';
import { ACCOUNT_XML, ACCOUNTS } from './accounts';

async function accountsWith(settings: string) {
  const { context, load } = await start({
    ...ACCOUNTS,
    'resources/mapper/AccountMapper.xml': undefined,
    'resources/sql/AccountMapper.xml': ACCOUNT_XML.replaceAll('from account', 'from ${table}'),
    'resources/application.yml': `
      spring.datasource.url: 'sqlite::memory:'
      spring.sql.init.mode: always${settings}`,
  });
  const accounts = context.getBean(load('src/mappers/account-mapper.ts').AccountMapper);
  await accounts.insert(1, 'Ada');
  return accounts.all();
}

const TWINS = `
      mybatis-plus.mapper-locations: classpath*:sql/**/*.xml
      mybatis-plus.configuration-properties.table: account`;
const CAMEL = `
      mybatis-plus.configuration.map-underscore-to-camel-case: true`;

describe('keys under mybatis-plus', () => {
  test('count as their twins under mybatis do', async () => {
    expect(await accountsWith(TWINS + CAMEL)).toEqual([{ id: 1, ownerName: 'Ada' }]);
    expect(warnings()).toEqual([]);
  });

  test('give way to their twins', async () => {
    const accounts = await accountsWith(`
      mybatis-plus.mapper-locations: classpath:nowhere/*.xml
      mybatis-plus.configuration-properties.table: nothing
      mybatis-plus.configuration.map-underscore-to-camel-case: false
      mybatis.mapper-locations: classpath:sql/*.xml
      mybatis.configuration.variables.table: account
      mybatis.configuration.map-underscore-to-camel-case: true`);
    expect(accounts).toEqual([{ id: 1, ownerName: 'Ada' }]);
  });

  test('are read from environment variables', async () => {
    setVariables({ MYBATIS_PLUS_CONFIGURATION_MAP_UNDERSCORE_TO_CAMEL_CASE: 'true' });
    expect(await accountsWith(TWINS)).toEqual([{ id: 1, ownerName: 'Ada' }]);
    expect(warnings()).toEqual([]);
  });

  test('with no twin each give a warning, with what takes their place', async () => {
    await accountsWith(`${TWINS}${CAMEL}
      mybatis-plus.global-config.db-config.logic-delete-value: 1
      mybatis-plus.global-config.banner: false
      mybatis-plus.type-enums-package: com.bank`);
    expect(warnings()).toEqual([
      expect.stringContaining('mybatis-plus.type-enums-package'),
      expect.stringMatching(/logic-delete-value.* has no effect\. Give @Table a softDelete\./),
      expect.stringMatching(/banner.* has no effect\.$/),
    ]);
  });

  test('give a warning until camel case, whose default differs, is set', async () => {
    await accountsWith(TWINS);
    expect(warnings()).toContainEqual(
      expect.stringContaining('Set mybatis.configuration.map-underscore-to-camel-case'),
    );
  });
});

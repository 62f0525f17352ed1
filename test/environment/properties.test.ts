import { environmentOf, logged, setVariables } from './project';

describe('precedence', () => {
  test('arguments beat options, variables, profile files and the base file, in that order', async () => {
    setVariables({ SHOP_A: 'variable', SHOP_B: 'variable', SHOP_C: 'variable' });
    const environment = await environmentOf(
      {
        'application.yml': 'shop: { a: base, b: base, c: base, d: base, e: base }',
        'application-dev.yml': 'shop: { a: dev, b: dev, c: dev, d: dev }',
      },
      { args: ['--shop.a=argument'], properties: { 'shop.a': 'option', 'shop.b': 'option' }, profiles: ['dev'] },
    );
    const values = [...'abcde'].map((key) => environment.getProperty(`shop.${key}`));
    expect(values).toEqual(['argument', 'option', 'variable', 'dev', 'base']);
  });

  test.each(['SHOP_PAGE_SIZE', 'SHOP_PAGESIZE', 'shop_page_size'])(
    'the variable %s is shop.page-size',
    async (name) => {
      setVariables({ [name]: '7' });
      const environment = await environmentOf({ 'application.yml': 'shop.pageSize: 1' });
      expect([environment.getProperty('shop.page-size'), environment.getProperty('shop.pageSize')]).toEqual(['7', '7']);
    },
  );

  test('a list is replaced whole, except by a variable that names one item', async () => {
    setVariables({ SHOP_C_1: 'z' });
    const environment = await environmentOf(
      {
        'application.yml': 'shop: { a: [1, 2, 3], b: [1], c: [x, y], d: "1,2" }',
        'application-dev.yml': 'shop: { a: [9], b: [], d: [3] }',
      },
      { profiles: ['dev'] },
    );
    expect([...'abcd'].map((key) => environment.getProperty(`shop.${key}`))).toEqual(['9', '', 'x,z', '3']);
  });

  test('a bare flag is true, a repeated one is a list, and the rest belongs to the application', async () => {
    const environment = await environmentOf({}, { args: ['run', '--a', '--b=1', '--b=x=y', '-c', '--', '--d=1'] });
    expect([...'abcd'].map((key) => environment.getProperty(key))).toEqual(['true', '1,x=y', undefined, undefined]);
  });

  test('the DEBUG variable is not the debug flag', async () => {
    setVariables({ DEBUG: 'express:*' });
    const environment = await environmentOf({ 'application.yml': 'a: ${DEBUG}' });
    expect([environment.getProperty('debug'), environment.getProperty('a')]).toEqual([undefined, 'express:*']);
  });
});

describe('placeholders', () => {
  test.each([
    ['${SHOP_HOST}:${SHOP_PORT:3306}', 'db:3306'],
    ['${SHOP_URL:jdbc:mysql://${SHOP_HOST}/shop}', 'jdbc:mysql://db/shop'],
    ['${SHOP_NONE:}', ''],
    ['${SHOP_EMPTY:default}', ''],
    ['${other-key}', 'other'],
    ['${SHOP_HOST:${SHOP_UNSET}}', 'db'],
    ['${SHOP_NONE:{"a":1}}', '{"a":1}'],
    ['\\${SHOP_HOST}', '${SHOP_HOST}'],
    ['${SHOP_SECRET}', 'a${b}$&'],
    ['${VALUE:80}', '80'],
  ])('%s is %j', async (text, expected) => {
    setVariables({ SHOP_HOST: 'db', SHOP_EMPTY: '', SHOP_SECRET: 'a${b}$&' });
    const environment = await environmentOf({ 'application.yml': `value: '${text}'\notherKey: other` });
    expect(environment.getProperty('value')).toBe(expected);
  });

  test('an unset variable is an error only once its key is read', async () => {
    setVariables({ SHOP_PASSWORD: 'x' });
    const environment = await environmentOf({ 'application.yml': 'db:\n  password: ${SHOP_PASWORD}' });
    expect(() => environment.getProperty('db.password')).toThrow(
      /application\.yml:2 {2}db\.password needs \$\{SHOP_PASWORD\}, which is not set\. Did you mean SHOP_PASSWORD\?/,
    );
  });

  test('a circle is shown', async () => {
    const environment = await environmentOf({ 'application.properties': 'a=${b}\nb=${a}' });
    expect(() => environment.getProperty('a')).toThrow('a -> b -> a');
  });
});

describe('profiles', () => {
  const documents = `
a: base
---
spring.config.activate.on-profile: dev
a: dev
---
spring.config.activate.on-profile: prod & !eu
a: prod
---
spring.profiles: old, older
a: old
---
spring.config.activate.on-profile: [default]
a: default
`;

  test.each([
    [[], 'default'],
    [['dev'], 'dev'],
    [['prod'], 'prod'],
    [['prod', 'eu'], 'base'],
    [['older'], 'old'],
  ])('with %j the document for %s applies', async (profiles, expected) => {
    expect((await environmentOf({ 'application.yml': documents }, { profiles })).getProperty('a')).toBe(expected);
  });

  test('a .properties file has documents too', async () => {
    const files = { 'application.properties': 'a=base\n#---\nspring.config.activate.on-profile=dev\na=dev' };
    expect((await environmentOf(files)).getProperty('a')).toBe('base');
    expect((await environmentOf(files, { profiles: ['dev'] })).getProperty('a')).toBe('dev');
  });

  test('the base file can include profiles, activate them and group them; the last wins', async () => {
    const environment = await environmentOf({
      'application.yml': 'spring.profiles: { active: "${SHOP_PROFILE:prod}", include: common, group.prod: [db, prod] }',
      'application-common.yml': '{ a: common, b: common }',
      'application-prod.yml': '{ a: prod, c: prod }',
      'application-db.properties': 'c=db',
    });
    expect(environment.activeProfiles).toEqual(['common', 'prod', 'db']);
    expect([...'abc'].map((key) => environment.getProperty(key))).toEqual(['prod', 'common', 'db']);
  });

  test('SPRING_PROFILES_ACTIVE overrides the file', async () => {
    setVariables({ SPRING_PROFILES_ACTIVE: 'a, b' });
    const environment = await environmentOf({ 'application.yml': 'spring.profiles.active: dev' });
    expect(environment.activeProfiles).toEqual(['a', 'b']);
  });

  test('expressions combine with !, & and |', async () => {
    const environment = await environmentOf({}, { profiles: ['a', 'b'] });
    const holding = ['a', '!c', 'a & b', 'c | b', 'a & (c | b)', '!(a & c)'];
    const failing = ['c', '!a', 'a & b & c', 'default'];
    expect([...holding, ...failing].filter((expression) => environment.acceptsProfiles(expression))).toEqual(holding);
    for (const malformed of ['', 'a &', '(a', 'a)', 'a b', 'a & b | c']) {
      expect(() => environment.acceptsProfiles(malformed)).toThrow(`The profile expression "${malformed}"`);
    }
  });

  test('a malformed expression in a file names its line', async () => {
    const files = { 'application.yml': 'a: 1\n---\nspring.config.activate.on-profile: a &' };
    await expect(environmentOf(files)).rejects.toThrow(/application\.yml:3 .*lacks a profile name/);
  });
});

describe('logging.level', () => {
  const warns = { 'application.yml': 'spring.datasource.usernme: x' };

  test('a level covers the names below it, in any letter case', async () => {
    await environmentOf(warns, { args: ['--logging.level.root=OFF'] });
    expect(logged).toEqual([]);
    setVariables({ LOGGING_LEVEL_BEANBATIS: 'Warn' });
    await environmentOf(warns, { args: ['--logging.level.root=OFF'] });
    expect(logged.map(({ level }) => level)).toEqual(['warn']);
  });

  test('an unknown level names its key', async () => {
    await expect(environmentOf({ 'application.yml': 'logging.level.com.shop: debgu' })).rejects.toThrow(
      /application\.yml:1 {2}logging\.level\.com\.shop must be one of .* Did you mean debug\?/,
    );
  });
});

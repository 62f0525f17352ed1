import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { beanbatis, node } from '../manifest/command';
import { repository } from '../boot/project';
import { changeDirectory, environmentOf, failureOf, project, setVariables, warnings } from './project';

async function read(keys: string, ...args: Parameters<typeof environmentOf>) {
  const environment = await environmentOf(...args);
  return keys.split(' ').map((key) => environment.getProperty(key));
}

test('a .properties file that is not UTF-8 is ISO-8859-1', async () => {
  expect(await read('a b', { 'application.properties': Buffer.from('a=Malmö\nb=\\u5546', 'latin1') })).toEqual([
    'Malmö',
    '商',
  ]);
});

test('one that is partly UTF-8 gets a warning, and no other does', async () => {
  const latin1 = Buffer.from('b=Malmö', 'latin1');
  const mixed = Buffer.concat([Buffer.from('a=café\n'), latin1]);
  await environmentOf({ 'application.properties': mixed, 'config/application.properties': latin1 });
  expect(warnings()).toEqual([expect.stringMatching(/application.properties:2 .*read as ISO-8859-1/)]);
});

describe('an imported .env file', () => {
  const VARIABLES = [
    'export A="a b#c" # the comment',
    "B='C:\\users\\n'",
    'C="one\\ntwo',
    'three"',
    'D=${A}',
    'SHOP_PAGE_SIZE=20',
    'SHOP_TAGS_0=x',
  ].join('\r\n');

  test.each(['.env', '.env.local', 'prod.env', 'secrets[.env]'])(
    'named %s is read as dotenv reads it',
    async (name) => {
      const files = {
        'application.yml': `spring.config.import: ${name}\nshop.page-size: 1\nx: \${A}`,
        [name.replace('[.env]', '')]: VARIABLES,
      };
      expect(await read('x b c d shop.page-size shop.tags', files)).toEqual([
        'a b#c',
        'C:\\users\\n',
        'one\ntwo\nthree',
        '${A}',
        '20',
        'x',
      ]);
    },
  );

  test('can switch a profile on, and yields to a real variable', async () => {
    setVariables({ SHOP_HOST: 'real' });
    const files = {
      'application.yml': 'spring.config.import: .env',
      'application-dev.yml': 'a: dev',
      '.env': 'SPRING_PROFILES_ACTIVE=dev\nSHOP_HOST=file',
    };
    expect(await read('a shop.host', files)).toEqual(['dev', 'real']);
  });

  test('is named with its line in an error', async () => {
    const files = { 'application.yml': 'spring.config.import: .env', '.env': '\nLOGGING_LEVEL_ROOT=loud' };
    await expect(environmentOf(files)).rejects.toThrow(/\.env:2 {2}logging.level.root must be/);
  });

  test('stays a .properties file where that is said', async () => {
    const files = { 'application.yml': 'spring.config.import: .env[.properties]', '.env': 'A=x#y\nshop.b ${A}' };
    expect(await read('shop.b', files)).toEqual(['x#y']);
  });
});

describe('on-cloud-platform', () => {
  const on = (platform: string) => `---\nspring.config.activate.on-cloud-platform: ${platform}\n`;
  const PLATFORMS: [string, Record<string, string>][] = [
    ['kubernetes', { DB_SERVICE_HOST: 'db', DB_SERVICE_PORT: '1' }],
    ['CLOUD_FOUNDRY', { VCAP_SERVICES: '{}' }],
    ['heroku', { DYNO: 'web.1' }],
    ['sap', { HC_LANDSCAPE: 'x' }],
    ['nomad', { NOMAD_ALLOC_ID: 'x' }],
    [
      'azure-app-service',
      { WEBSITE_SITE_NAME: 'x', WEBSITE_INSTANCE_ID: 'x', WEBSITE_RESOURCE_GROUP: 'x', WEBSITE_SKU: 'x' },
    ],
    ['aws-ecs', { AWS_EXECUTION_ENV: 'AWS_ECS_FARGATE' }],
    ['none', { DB_SERVICE_HOST: 'db', WEBSITE_SKU: 'x' }],
  ];
  const documents = PLATFORMS.map(([name]) => `${on(name)}a: ${name}\n`).join('');

  // The tests themselves may run on such a platform.
  const { env } = process;
  beforeEach(() => void (process.env = { TMPDIR: env.TMPDIR }));
  afterAll(() => void (process.env = env));

  test.each(PLATFORMS)('picks the document for %s', async (name, variables) => {
    setVariables(variables);
    expect(await read('a', { 'application.yml': documents })).toEqual([name]);
  });

  test('follows spring.main.cloud-platform before what it detects', async () => {
    setVariables({ DYNO: 'web.1' });
    const files = { 'application.yml': `spring.main.cloud-platform: sap\n${documents}` };
    expect(await read('a', files)).toEqual(['sap']);
    expect(await read('a', files, { args: ['--spring.main.cloud-platform=none'] })).toEqual(['none']);
  });

  test('can switch a profile on, and holds together with on-profile', async () => {
    const yaml = `${on('heroku')}spring.profiles.active: cloud\n${on('heroku')}spring.config.activate.on-profile: cloud\na: both
${on('heroku')}spring.config.activate.on-profile: other\na: other`;
    expect(await read('a', { 'application.yml': yaml })).toEqual([undefined]);
    setVariables({ DYNO: 'web.1' });
    expect(await read('a', { 'application.yml': yaml })).toEqual(['both']);
  });

  test('refuses an unknown platform', async () => {
    await expect(environmentOf({ 'application.yml': on('kubernets') })).rejects.toThrow(
      /yml:2 .*Did you mean kubernetes/,
    );
  });

  test('is kept by a manifest, with the files that the document names', () => {
    const root = project({
      'application.yml': `${on('heroku')}spring.sql.init.data-locations: cloud.sql`,
      'cloud.sql': 'select 1',
    });
    expect(beanbatis(root, 'manifest')).toMatchObject({ status: 0 });
    const { resources } = require(join(root, 'src/beanbatis.manifest.ts')).manifest;
    expect(resources).toEqual({
      'cloud.sql': 'select 1',
      'application.yml': expect.stringContaining('on-cloud-platform: heroku'),
    });
  });
});

describe('SPRING_APPLICATION_JSON', () => {
  test('stands between arguments and variables, keeps digits, and sets nothing with null', async () => {
    const json = '{"s":{"a":"json","b":"json","c":null,"d":12345678901234567890,"e":[1.10,"\\"2"]},"s.f":"${s.c}"}';
    setVariables({ SPRING_APPLICATION_JSON: json, S_B: 'variable' });
    const values = await read(
      's.a s.b s.c s.d s.e s.f',
      { 'application.yml': 's.c: file' },
      { args: ['--s.a=argument'] },
    );
    expect(values).toEqual(['argument', 'json', 'file', '12345678901234567890', '1.10,"2', 'file']);
  });

  test('can be an argument, which can choose profiles', async () => {
    const args = ['--spring.application.json={"spring":{"profiles":{"active":"dev"}}}'];
    expect(await read('a', { 'application-dev.yml': 'a: dev' }, { args })).toEqual(['dev']);
  });

  test.each(['{password:hunter2}', '["hunter2"]'])('refuses %s without showing it', async (json) => {
    setVariables({ SPRING_APPLICATION_JSON: json });
    const error = await failureOf(environmentOf({}));
    expect(error.message).toMatch(/SPRING_APPLICATION_JSON .*must be a JSON object/);
    expect(inspect(error)).not.toContain('hunter2');
  });
});

describe('wildcard locations', () => {
  const MOUNTED = {
    'config/application.yml': '{ a: config, b: config, c: config }',
    'config/db/application.yml': '{ a: db, b: db }',
    'config/db/application-dev.yml': 'd: dev',
    'config/mail/application.properties': 'a=mail',
    'config/..data/application.yml': 'e: hidden',
    'config/db/deeper/application.yml': 'e: deeper',
  };

  test('config/*/ is searched, in the order of the alphabet, but not among the resources', async () => {
    const files = { ...MOUNTED, 'resources/config/prod/application.yml': 'e: resource' };
    const expected = ['mail', 'db', 'config', 'dev', undefined];
    expect(await read('a b c d e', files, { profiles: ['dev'] })).toEqual(expected);
    changeDirectory(project(MOUNTED));
    expect(await read('a b c d e', {}, { profiles: ['dev'] })).toEqual(expected);
  });

  test('a location or an import can name folders or files with one', async () => {
    const args = [`--spring.config.location=file:${project(MOUNTED)}/config/*/`];
    expect(await read('a b c', {}, { args })).toEqual(['mail', 'db', undefined]);
    const files = {
      'application.yml': 'spring.config.import: etc/*/db.yml',
      'etc/1/db.yml': '{ a: 1, b: 1 }',
      'etc/2/db.yml': 'a: 2',
    };
    expect(await read('a b', files)).toEqual(['2', '1']);
  });

  test.each([
    ['classpath:config/*/', /cannot search the classpath/],
    ['file:*/*/', /takes one \*/],
    ['file:config/*.yml', /takes one \*/],
    ['file:nowhere/*/', /does not exist/],
  ])('%s is refused', async (location, message) => {
    await expect(environmentOf({}, { args: [`--spring.config.location=${location}`] })).rejects.toThrow(message);
  });

  test('an optional one may match nothing', async () => {
    expect(await read('a', { 'application.yml': 'a: 1\nspring.config.import: optional:nowhere/*/' })).toEqual(['1']);
    expect(warnings()).toEqual([]);
  });
});

describe('random values', () => {
  const draw = async (name: string) => {
    const [text] = await read('a', { 'application.properties': `a=${`\${random.${name}} `.repeat(200)}` });
    return [...new Set(text!.trim().split(' '))];
  };

  test.each([
    ['uuid', /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/],
    ['value', /^[\da-f]{32}$/],
    ['string', /^[\da-f]{32}$/],
    ['int', /^-?\d{1,10}$/],
    ['long', /^-?\d{11,19}$|^-?\d{1,10}$/],
  ])('random.%s differs in each place', async (name, form) => {
    const values = await draw(name);
    expect(values.length).toBeGreaterThan(190);
    expect(values.filter((value) => !form.test(value))).toEqual([]);
  });

  test.each([
    ['int(3)', ['0', '1', '2']],
    ['int[-1,2]', ['-1', '0', '1']],
    ['long(2)', ['0', '1']],
    ['long[9223372036854775805,9223372036854775807]', ['9223372036854775805', '9223372036854775806']],
  ])('random.%s keeps to its bounds', async (name, expected) => {
    expect((await draw(name)).sort()).toEqual(expected);
  });

  test.each(['int(0)', 'int[5,5]', 'int(a)', 'int(3000000000)'])('random.%s is refused', async (name) => {
    await expect(draw(name)).rejects.toThrow(/application.properties:1 {2}a has .*bounds/);
  });

  test('a key keeps the value that it drew', async () => {
    const [a, again, b, direct] = await read('a a b random.int(1)', {
      'application.yml': 'a: ${random.uuid}\nb: ${a}',
    });
    expect([again, b, direct]).toEqual([a, a, '0']);
  });
});

test('spring.profiles.include adds up across sources', async () => {
  setVariables({ SPRING_PROFILES_INCLUDE: 'variable' });
  const files = {
    'application.yml': 'spring.profiles.include: [one, two]',
    'config/application.yml': 'spring.profiles.include: outer',
  };
  const { activeProfiles } = await environmentOf(files, {
    args: ['--spring.profiles.include=argument'],
    profiles: ['dev'],
  });
  expect(activeProfiles).toEqual(['argument', 'variable', 'outer', 'one', 'two', 'dev']);
});

test("another tool's .config/config.js is not run", () => {
  const root = project({
    '.config/config.js': "require('node:fs').writeFileSync('ran', '');",
    'package.json': '{ "beanbatis": { "a": 1 } }',
    'application.mjs': 'export default { b: 2 };',
    'main.js': `
      const { BootApplication, runApplication } = require(${JSON.stringify(repository)});
      class App {}
      BootApplication()(App);
      runApplication(App).then(({ environment }) => console.log(environment.getProperty('a'), environment.getProperty('b')));`,
    'src/main.ts': undefined,
  });
  expect(node(root, ['main.js']).stdout).toBe('1 2\n');
  expect(existsSync(join(root, 'ran'))).toBe(false);
});

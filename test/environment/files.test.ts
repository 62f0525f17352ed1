import { join } from 'node:path';
import { inspect } from 'node:util';
import { ConfigurationError, Environment } from 'beanbatis';
import fc from 'fast-check';
import { changeDirectory, environmentOf, failureOf, project, run, warnings } from './project';

describe('formats', () => {
  test.each([
    ['application.yml', 'shop:\n  page-size: 20\n  tags: [a, b]'],
    ['application.yaml', 'shop.pageSize: 20\nshop.tags:\n  - a\n  - b'],
    ['application.properties', 'shop.page_size = 20\nshop.tags[0]=a\nshop.tags[1]:b'],
    ['application.json', '{\n\t"shop": {\n\t\t"pageSize":20, "tags": ["a", "b"] }\n}'],
    ['application.js', 'module.exports = { shop: { pageSize: 4 * 5, tags: ["a", "b"] } };'],
    ['application.cjs', 'exports.__esModule = true; exports.default = { shop: { pageSize: 20, tags: ["a", "b"] } };'],
    ['package.json', '{ "name": "app", "beanbatis": { "shop": { "page-size": 20, "tags": ["a", "b"] } } }'],
  ])('%s is read', async (name, content) => {
    const environment = await environmentOf({ [name]: content });
    expect(environment.getProperty('shop.page-size')).toBe('20');
    expect(environment.getProperty('shop.tags[1]')).toBe('b');
    expect(environment.getProperty('shop.tags')).toBe('a,b');
  });

  test('no file, an empty one and one of only comments are all fine', async () => {
    for (const content of [undefined, '', '# nothing\n---\n']) {
      expect((await environmentOf({ 'application.yml': content })).getProperty('a', 'none')).toBe('none');
    }
  });

  test('an application.js that is the application itself is not run as configuration', async () => {
    const environment = await environmentOf({ 'application.js': 'throw new Error("ran"); runApplication(App);' });
    expect(environment.getProperty('a')).toBeUndefined();
  });

  test('anchors and merge keys are followed', async () => {
    const environment = await environmentOf({ 'application.yml': 'a: &base { x: 1, y: 2 }\nb:\n  <<: *base\n  y: 3' });
    expect([environment.getProperty('b.x'), environment.getProperty('b.y')]).toEqual(['1', '3']);
  });
});

describe('files as people save them', () => {
  const encodings: [string, (text: string) => Buffer][] = [
    ['a byte-order mark', (text) => Buffer.from(`\uFEFF${text}`)],
    ['CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['UTF-16LE', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16BE', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
    ['UTF-16 with no mark', (text) => Buffer.from(text, 'utf16le')],
  ];

  test.each(encodings)('with %s', async (_, encode) => {
    const environment = await environmentOf({
      'application.yml': encode('a: café 商店\nb: 2\n'),
      'application.properties': encode('c=café 商店\nd=4\n'),
      'application.json': encode('{"e": "café 商店"}\n'),
    });
    const values = [...'abcde'].map((key) => environment.getProperty(key));
    expect(values).toEqual(['café 商店', '2', 'café 商店', '4', 'café 商店']);
  });

  test('a package.json with a byte-order mark, in the working directory', async () => {
    const root = project({ 'package.json': '\uFEFF{ "beanbatis": { "a": 1 } }', 'application.yml': 'b: 2' });
    changeDirectory(root);
    const { environment } = await run(require(join(root, 'src/main.ts')).App);
    expect([environment.getProperty('a'), environment.getProperty('b')]).toEqual(['1', '2']);
  });

  test('bytes that are not UTF-8 are an error with the line', async () => {
    const files = { 'application.yml': Buffer.from('a: 1\nb: café', 'latin1') };
    await expect(environmentOf(files)).rejects.toThrow(/application\.yml:2 .*not valid UTF-8/);
  });

  test.each([
    '0123',
    'p@ss:w/rd#',
    '1e3',
    '1.10',
    '0x1F',
    'no',
    'true',
    '12345678901234567890',
    '2020-01-01',
    'a$b${c',
  ])('the password %s stays as it is written', async (password) => {
    const files = { 'application.yml': `a: ${password}`, 'application.properties': `b=${password}` };
    const environment = await environmentOf(files);
    expect([environment.getProperty('a'), environment.getProperty('b')]).toEqual([password, password]);
  });
});

describe('bad files', () => {
  test.each(['@hunter2', '*hunter2', '!hunter2', '&hunter2', '%hunter2', '"hunter2\\q"', 'hunter2: x', '|hunter2'])(
    'the unquoted password %s is an error that names the line and not the password',
    async (password) => {
      const error = await failureOf(environmentOf({ 'application.yml': `db:\n  password: ${password}\n` }));
      expect(error).toBeInstanceOf(ConfigurationError);
      expect(error.message).toMatch(/application\.yml:2 .*quotes/);
      expect(inspect(error)).not.toContain('hunter2');
    },
  );

  test.each([
    ['application.yml', 'a:\n\tb: 1', /application\.yml:2 .*tabs/],
    ['application.yml', 'a: 1\nb: 2\na: 3', /application\.yml:3 .*twice/],
    ['application.yml', 'a=1', /application\.yml:1 .*name: value/],
    ['application.yml', 'a: &a\n  b: *a', /a contains itself/],
    ['application.json', '{\n"a": 1\n"b": 2}', /application\.json:\d/],
    ['application.properties', 'a=1\ndir=C:\\users', /application\.properties:2 .*backslash/],
    ['application.js', 'throw new Error("no vault")', /application\.js .*no vault/],
    ['application.js', 'module.exports = { a: { b() {} } }', /a\.b is a function/],
  ])('%s holding %j is refused', async (name, content, message) => {
    await expect(environmentOf({ [name]: content })).rejects.toThrow(message);
  });

  test('aliases that expand without bound are refused', async () => {
    const lines = Array.from({ length: 30 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}, *a${i}]`);
    const files = { 'application.yml': ['a0: &a0 [x]', ...lines].join('\n') };
    await expect(environmentOf(files)).rejects.toThrow(/expand too far/);
  });

  test('any YAML gives a configuration or a ConfigurationError', async () => {
    const pieces = ['a', 'b: ', ': ', '\n', '  ', '- ', '[', ']', '{', '}', '"', '&x ', '*x', '<<: ', '? ', '---', '~'];
    const property = fc.asyncProperty(fc.array(fc.constantFrom(...pieces), { maxLength: 12 }), async (parts) => {
      const outcome = await environmentOf({ 'application.yml': parts.join('') }).catch((error) => error);
      expect(outcome instanceof Environment || outcome instanceof ConfigurationError).toBe(true);
    });
    await fc.assert(property, { seed: 5, numRuns: 60 });
  });
});

describe('where files are found', () => {
  test.each(['src', '.', 'config', 'resources', 'resources/config', 'src/main/resources'])('in %s', async (folder) => {
    expect((await environmentOf({ [`${folder}/application.yml`]: 'a: 1' })).getProperty('a')).toBe('1');
  });

  test('files add up, and the stronger one wins a key', async () => {
    const environment = await environmentOf({
      'config/application.yml': 'a: config',
      'application.properties': 'a=properties\nb=properties',
      'application.yml': '{ a: yml, b: yml, c: yml }',
      'package.json': '{ "beanbatis": { "a": "package", "c": "package", "d": "package" } }',
    });
    expect([...'abcd'].map((key) => environment.getProperty(key))).toEqual(['config', 'properties', 'yml', 'package']);
  });

  test('a file in the working directory overrides those of the application', async () => {
    changeDirectory(project({ 'config/application.yml': 'a: outside' }));
    const environment = await environmentOf({ 'application.yml': '{ a: inside, b: inside }' });
    expect([environment.getProperty('a'), environment.getProperty('b')]).toEqual(['outside', 'inside']);
  });

  test.each([
    ['no package.json', { 'package.json': undefined }],
    ['a package.json in dist/ that only sets the module kind', { 'dist/package.json': '{ "type": "commonjs" }' }],
  ])('dist/ finds the resources beside it, with %s', async (_, files) => {
    const main = 'class App {}; require("beanbatis").BootApplication()(App); module.exports = App;';
    const root = project({ ...files, 'dist/main.js': main, 'resources/application.yml': 'a: 1' });
    const context = await run(require(join(root, 'dist/main.js')));
    expect(context.getBean(Environment).getProperty('a')).toBe('1');
  });

  test('spring.config.location replaces the search, and additional-location adds to it', async () => {
    const outside = project({ 'my.yml': 'a: outside', 'my-dev.yml': 'c: dev', 'application.yml': 'a: folder' });
    const files = { 'application.yml': '{ a: inside, b: inside }' };
    const read = async (...args: string[]) => {
      const environment = await environmentOf(files, { args, profiles: ['dev'] });
      return [...'abc'].map((key) => environment.getProperty(key));
    };
    expect(await read(`--spring.config.location=${outside}/my.yml`)).toEqual(['outside', undefined, 'dev']);
    expect(await read(`--spring.config.additional-location=file:${outside}/`)).toEqual(['folder', 'inside', undefined]);
    await expect(read('--spring.config.location=nowhere.yml')).rejects.toThrow(/nowhere\.yml, which does not exist/);
    await expect(read('--spring.config.location=nowhere/')).rejects.toThrow(/nowhere\/, which does not exist/);
  });

  test('spring.config.name changes the name', async () => {
    const environment = await environmentOf({ 'shop.yml': 'a: 1' }, { args: ['--spring.config.name=shop'] });
    expect(environment.getProperty('a')).toBe('1');
  });

  test('an imported file overrides its importer, and may be optional or of a named format', async () => {
    const environment = await environmentOf({
      'application.yml': `
        a: importer
        b: \${TOKEN}
        spring.config.import: [classpath:more.yml, "optional:.env[.properties]", optional:absent.yml, optional:nacos:x]`,
      'resources/more.yml': '{ a: imported, spring.config.import: "classpath:application.yml" }',
      '.env': 'TOKEN=abc',
    });
    expect([environment.getProperty('a'), environment.getProperty('b')]).toEqual(['imported', 'abc']);
    expect(warnings()).toEqual([expect.stringMatching(/application\.yml:4 .*nacos: location/)]);
  });
});

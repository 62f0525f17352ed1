import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  BuilderError,
  configureLogging,
  createDataSource,
  Interceptor,
  Intercepts,
  type Invocation,
  Mapper,
  Select,
  type SqlSessionFactory,
  SqlSessionFactoryBuilder,
  type SqlSessionFactoryBuilderOptions,
  TypeHandler,
} from 'beanbatis';
import { describeOnEachDatabase } from '../support/databases';

const environment = (id: string, properties: Record<string, string>) =>
  `<environment id="${id}"><transactionManager type="JDBC"/><dataSource type="POOLED">${Object.entries(properties)
    .map(([name, value]) => `<property name="${name}" value="${value}"/>`)
    .join('')}</dataSource></environment>`;
const environments = (properties: Record<string, string>) =>
  `<environments default="main">${environment('main', properties)}</environments>`;
const IN_MEMORY = environments({ driver: 'org.sqlite.JDBC', url: 'jdbc:sqlite::memory:' });
const TEA = '<mappers><mapper resource="Tea.xml"/></mappers>';
const tea = (sql: string, resultType = 'string') =>
  `<mapper namespace="com.acme.TeaMapper"><select id="find" resultType="${resultType}">${sql}</select></mapper>`;

let folder: string;
const factories: SqlSessionFactory[] = [];

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'beanbatis config '));
});
afterEach(async () => {
  for (const factory of factories.splice(0)) await factory.dataSource.close();
  rmSync(folder, { recursive: true });
});

async function build(
  sections: string,
  files: Record<string, string | Buffer> = {},
  options?: SqlSessionFactoryBuilderOptions,
) {
  const all = { 'package.json': '{}', 'config/mybatis.xml': `<configuration>${sections}</configuration>`, ...files };
  for (const [name, content] of Object.entries(all)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  const factory = await new SqlSessionFactoryBuilder().build(join(folder, 'config/mybatis.xml'), options);
  factories.push(factory);
  return factory.openSession({ autoCommit: true });
}

async function find(parameter: unknown, ...args: Parameters<typeof build>) {
  return (await build(...args)).selectOne('find', parameter);
}

test('given properties win over the file, which wins over the elements', async () => {
  const inline = ['a', 'b', 'c'].map((name) => `<property name="${name}" value="inline"/>`).join('');
  const files = {
    'db.properties': Buffer.from('b = thé\r\nc: file', 'latin1'),
    'Tea.xml': tea("select '${a} ${b} ${c}'"),
  };
  const sections = `<properties resource="db.properties">${inline}</properties>${IN_MEMORY}${TEA}`;
  expect(await find(null, sections, files, { properties: { c: 'given' } })).toBe('inline thé given');
});

test('settings and aliases shape the results', async () => {
  class Leaf {
    brewTime = 0;
  }
  const sections = `
    <settings><setting name="mapUnderscoreToCamelCase" value="\${camel}"/><setting name="logImpl" value="SLF4J"/></settings>
    <typeAliases><typeAlias alias="Cup" type="com.acme.Leaf"/></typeAliases>${IN_MEMORY}${TEA}`;
  const options = { classes: { Leaf }, properties: { camel: true } };
  const row = await find(null, sections, { 'Tea.xml': tea('select 3 brew_time', 'cup') }, options);
  expect(row).toBeInstanceOf(Leaf);
  expect(row).toEqual({ brewTime: 3 });
});

describe('classes', () => {
  class Grams {
    constructor(readonly amount: number) {}
  }
  class GramsHandler extends TypeHandler<Grams> {
    toDatabase(grams: Grams) {
      return `${grams.amount} g`;
    }
    fromDatabase(text: unknown) {
      return new Grams(parseInt(String(text)));
    }
  }

  test('a type handler becomes the default for its javaType', async () => {
    const handlers =
      '<typeHandlers><typeHandler handler="com.acme.GramsHandler" javaType="com.acme.Grams"/></typeHandlers>';
    const files = { 'Tea.xml': tea('select #{weight}') };
    expect(await find(new Grams(5), handlers + IN_MEMORY + TEA, files, { classes: { Grams, GramsHandler } })).toBe(
      '5 g',
    );
  });

  test("MyBatis's own handlers may be listed, and made the default for an enum", async () => {
    const listing = (attributes: string) => `<typeHandlers><typeHandler ${attributes}/></typeHandlers>${IN_MEMORY}`;
    await expect(build(listing('handler="org.apache.ibatis.type.InstantTypeHandler"'))).resolves.toBeDefined();

    abstract class Strengths {
      @Select('select 1') abstract second: () => Promise<'mild' | 'strong'>;
      @Select('select 1') abstract named: () => Promise<Strength>;
    }
    type Strength = 'mild' | 'strong';
    const byPosition = 'handler="org.apache.ibatis.type.EnumOrdinalTypeHandler" javaType="com.acme.Strength"';
    const session = await build(listing(byPosition));
    expect(await session.getMapper(Strengths).named()).toBe('strong');
    await expect(session.getMapper(Strengths).second()).rejects.toThrow('is none of mild, strong');
    await session.close();
  });

  test('mapper XML can name a class that the config file does not list', async () => {
    const files = { 'Tea.xml': tea('select #{weight, typeHandler=com.acme.GramsHandler}') };
    expect(await find({ weight: new Grams(7) }, IN_MEMORY + TEA, files, { classes: { GramsHandler } })).toBe('7 g');
  });

  test('a plugin is found by its full name before its simple one, and gets its properties', async () => {
    @Intercepts('Executor.query')
    class Suffix extends Interceptor {
      #suffix = '';
      setProperties(properties: Record<string, string>) {
        this.#suffix = properties.text;
      }
      async intercept(invocation: Invocation<'Executor.query'>) {
        return (await invocation.proceed()).map((row) => row + this.#suffix);
      }
    }
    const plugins =
      '<plugins><plugin interceptor="com.acme.Suffix"><property name="text" value="!"/></plugin></plugins>';
    const classes = { Suffix: Grams, 'com.acme.Suffix': Suffix };
    expect(await find(null, plugins + IN_MEMORY + TEA, { 'Tea.xml': tea("select 'a'") }, { classes })).toBe('a!');
  });

  test.each([
    ['<typeHandler handler="com.acme.LoudHandler"/>', 'config/loud-handler.js'],
    ['<typeHandler handler="com.acme.LoudHandler"/>', 'config/com/acme/LoudHandler.js'],
    ['<typeHandler handler="../lib/all.js#LoudHandler"/>', 'lib/all.js'],
    ['<package name="com.acme"/>', 'com/acme/all.js'],
  ])('%s finds the module %s', async (element, module) => {
    const files = {
      [module]:
        'exports.LoudHandler = class LoudHandler { toDatabase(text) { return text.toUpperCase(); } fromDatabase() {} };',
      'Tea.xml': tea('select #{text, typeHandler=LoudHandler}'),
    };
    expect(await find('mint', `<typeHandlers>${element}</typeHandlers>${IN_MEMORY}${TEA}`, files)).toBe('MINT');
  });
});

describe('mappers', () => {
  @Mapper({ methods: { find: { params: [], returns: 'one' } } })
  class TeaMapper {
    declare find: () => Promise<string>;
  }
  const files = { 'com/acme/TeaMapper.xml': tea("select 'found'") };

  test.each([
    '<mapper resource="com/acme/TeaMapper.xml"/>',
    '<mapper resource="com/**/*.xml"/>',
    '<mapper url="${root}/com/acme/TeaMapper.xml"/>',
    '<mapper class="com.acme.TeaMapper"/>',
    '<package name="com.acme"/>',
    '<package name="com"/><mapper class="com.acme.TeaMapper"/>',
  ])('%s loads the XML', async (element) => {
    const options = { mappers: [TeaMapper], properties: { root: pathToFileURL(folder).href } };
    const session = await build(`${IN_MEMORY}<mappers>${element}</mappers>`, files, options);
    expect(await session.getMapper(TeaMapper).find()).toBe('found');
  });

  test('a mistake in one fails the build', async () => {
    await expect(build(IN_MEMORY + TEA, { 'Tea.xml': tea('#{}') })).rejects.toThrow('Tea.xml:1');
  });
});

describeOnEachDatabase('an environment', (database) => {
  test('it is chosen by id, and its product gives the databaseId', async () => {
    const sections = `
      <environments default="other">${environment('other', { url: '${unset}' })}${environment('wanted', { url: '${url}' })}</environments>
      <databaseIdProvider type="DB_VENDOR">
        <property name="Oracle" value="oracle"/><property name="MySQL" value="mysql"/>
        <property name="Postgre" value="postgresql"/><property name="SQLite" value="sqlite"/>
      </databaseIdProvider>${TEA}`;
    const options = { environment: 'wanted', properties: { url: database.url } };
    expect(await find(null, sections, { 'Tea.xml': tea("select '${_databaseId}'") }, options)).toBe(database.name);
  });
});

test('a given data source needs no environments', async () => {
  const dataSource = createDataSource({ url: 'sqlite::memory:' });
  expect(await find(null, TEA, { 'Tea.xml': tea("select 'own'") }, { dataSource })).toBe('own');
});

test('a data source property that does nothing is a warning', async () => {
  const messages: string[] = [];
  configureLogging({ write: ({ message }) => messages.push(message) });
  await build(environments({ url: 'sqlite::memory:', usrname: 'a', poolPingEnabled: 'true' })).finally(() =>
    configureLogging({ write: null }),
  );
  expect(messages).toEqual([expect.stringContaining('usrname has no effect. Did you mean username?')]);
});

describe('mistakes', () => {
  test.each([
    ['<setings/>', 'Did you mean settings?'],
    ['<objectFactory type="a.B"/>', '<objectFactory> is not supported'],
    ['<properties url="ftp:db.properties"/>', 'Only file: URLs are read'],
    ['<properties resource="db.properties"/>', 'The resource db.properties is not found. Looked in:'],
    ['', 'There is no <environments>'],
    [IN_MEMORY.replace('default="main"', 'default="mian"'), 'There is no environment mian. Did you mean main?'],
    [environments({ url: 'mysql://${host}/a' }), 'url uses ${host}, but no such property is set'],
    [environments({ url: 'sqlite::memory:', poolMaximumActiveConnections: 'ten' }), 'must be a whole number'],
  ])('%s is refused', async (sections, message) => {
    await expect(build(sections)).rejects.toThrow(/mybatis\.xml:1 {2}/);
    await expect(build(sections)).rejects.toThrow(message);
  });

  test('they come together, each on its line', async () => {
    const lines = [
      '<settings><setting name="cacheEnable" value="true"/></settings>',
      '<plugins><plugin interceptor="com.acme.PageHelper"/></plugins>',
      '<mappers><mapper resource="Gone.xml"/>',
      '<package name="com.gone"/></mappers>',
    ];
    const error = await build(IN_MEMORY + lines.join('\n')).catch((caught) => caught);
    expect(error).toBeInstanceOf(BuilderError);
    expect(error.problems).toMatchObject(
      [
        'Did you mean cacheEnabled?',
        'export it from page-helper.js',
        'Gone.xml is not found',
        'No folder com/gone',
      ].map((message, index) => ({ line: index + 1, message: expect.stringContaining(message) })),
    );
  });

  test('a missing file is named', async () => {
    await expect(new SqlSessionFactoryBuilder().build(join(folder, 'gone.xml'))).rejects.toThrow(
      'gone.xml cannot be read',
    );
  });
});

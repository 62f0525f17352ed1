import { application, check, finding, MAIN, xml } from './project';

test('what start-up would reject is reported all at once', () => {
  const files = application(
    `<select id="findAll" resultMap="rows">select * from orders</select>
     <resultMap id="row" type="Order"><id property="id" column="id"/></resultMap>
     <update id="close">update orders set open = 0 where id = #{id}</update>
     <select id="total" resultType="int">select count(*) from orders</select>
     <select id="one" resultMap="built">select 1</select>
     <resultMap id="built" type="Built"><constructor><arg name="nmae" column="name"/></constructor></resultMap>`,
    `abstract findAll(): Promise<Order[]>;
     abstract close(id: number): Promise<Order[]>;
     abstract total(): Promise<Order>;
     abstract one(): Promise<Built>;
     abstract missing(): Promise<void>;
     @Select('select 1') abstract notAsync: () => number;
     @Select('select #{a, jdbcType=INT}') abstract typed: (a: number) => Promise<number>;`,
    `import { Select } from 'beanbatis';
     export interface Order { id: number }
     export class Built { constructor(readonly name: string) {} }`,
  );
  expect(check({ ...files, 'resources/mapper/Broken.xml': '<mapper namespace="b">\n<select></mapper>' })).toEqual([
    finding('start-up', '<select>', ''),
    finding('start-up', 'id="findAll"', 'Did you mean row?'),
    finding('start-up', 'id="total"', 'gives single values'),
    finding('start-up', 'nmae', 'Did you mean name?'),
    finding('start-up', 'abstract close', 'must return Promise<number>'),
    finding('start-up', 'abstract missing', 'has no statement'),
    finding('start-up', 'abstract notAsync', 'which a mapper cannot return'),
    finding('start-up', 'abstract typed', 'Did you mean INTEGER?'),
  ]);
});

test('a config file that is a program is noted and not run, also when it is imported', () => {
  const findings = check({
    ...application('<select id="all">select id from ${table}</select>', 'abstract all(): Promise<number[]>;'),
    'resources/application.yml':
      'spring.config.import: classpath:more.js\nmybatis.configuration-properties.table: ${UNSET_TABLE_NAME}',
    'resources/more.js': 'process.exit(9);',
  });
  expect(findings).toEqual([
    expect.objectContaining({ rule: 'unchecked', message: expect.stringContaining('is a program') }),
  ]);
});

test('a source file that cannot be parsed is a finding like any other', () => {
  expect(check(application('', 'abstract broken(: void;'))).toEqual([
    finding('start-up', 'broken', 'cannot be parsed'),
  ]);
});

test('the configuration is checked at its own lines', () => {
  const config = 'mybatis:\n  mapper-locatoins: x\n  mapper-locations: classpath:nowhere/*.xml';
  expect(check({ ...application('', ''), 'resources/application.yml': config })).toEqual([
    finding('configuration', 'mapper-locatoins', 'Did you mean mapper-locations?'),
    finding('start-up', 'nowhere', 'matches no file'),
  ]);
});

const USES_CODE = `<cache type="com.shop.RedisCache"/>
  <select id="find" resultType="string">
    select price from \${schema}.\${prefix}orders where price = #{price, typeHandler=com.shop.MoneyHandler}
    <if test="@com.shop.Util@isSet(price) and @com.shop.Util@LIMIT > 0">and 1 = 1</if>
  </select>`;

const CODE = {
  'src/money.ts': `import { Component, MappedTypes, TypeHandler } from 'beanbatis';
    export class Money { cents = 0; }
    @Component() @MappedTypes(Money)
    export class MoneyHandler extends TypeHandler<Money> { toDatabase() {} fromDatabase() { return new Money(); } }`,
  'src/customizer.ts': `import { Component, ConfigurationCustomizer } from 'beanbatis';
    import { RedisCache } from 'some-package';
    @Component() export class Customizer extends ConfigurationCustomizer {
      customize(configuration) {
        configuration.addCacheType('RedisCache', RedisCache);
        configuration.configure({ variables: { prefix: process.env.PREFIX }, statics: { 'com.shop.Util': { isSet() {}, LIMIT: 1 } } });
      }
    }`,
  'resources/application.yml': `spring.datasource.url: \${DB_URL}\nmybatis.configuration-properties.schema: \${DB_SCHEMA}`,
};

const usingCode = (statements: string) => ({
  ...application(
    statements,
    'abstract find(price: Money, other: number): Promise<Money[]>;',
    "import { Money } from '../money';",
  ),
  ...CODE,
});

test('handlers, caches, statics and variables that exist only as code or secrets are no problem', () => {
  expect(check(usingCode(USES_CODE))).toEqual([]);
});

test.each([
  ['MoneyHandler', 'MonyHandler', 'Did you mean MoneyHandler?'],
  ['RedisCache', 'RedsCache', 'cache type com.shop.RedsCache is unknown'],
  ['isSet', 'isSett', '@com.shop.Util@isSett is unknown'],
])('a misspelt %s is an error', (name, misspelt, message) => {
  expect(check(usingCode(USES_CODE.replace(name, misspelt)))).toEqual([finding('start-up', misspelt, message)]);
});

test('SQL that only running would give is noted, and is no error', () => {
  const members = `@SelectProvider(() => 'select 1') abstract provided: () => Promise<number>;
    @Select(build()) @Options({ timeout: seconds() }) abstract built: () => Promise<number>;`;
  const found = check(application('', members, "import { Options, Select, SelectProvider } from 'beanbatis';"));
  expect(found).toEqual([
    finding('unchecked', 'provided', 'made at run time'),
    finding('unchecked', 'built', 'made at run time'),
  ]);
});

test('inherited statements are checked with the types of each mapper', () => {
  const files = {
    'src/main.ts': MAIN,
    'src/mappers/all.ts': `import { Insert } from 'beanbatis';
      export abstract class Base<T> { @Insert('insert into t values (#{name})') abstract add: (row: T) => Promise<void>; }
      export abstract class Named extends Base<{ name: string }> {}
      export abstract class Titled extends Base<{ title: string }> {}`,
  };
  expect(check(files)).toEqual([finding('unknown-name', '@Insert', 'Titled.add uses #{name}')]);
});

test('each of several factories is checked with its own XML and mappers', () => {
  const files = {
    'src/main.ts': `import { BootApplication, MapperScan, SqlSessionFactoryBean } from 'beanbatis';
      @BootApplication()
      @MapperScan({ basePackages: './a', sqlSessionFactoryRef: 'a' })
      @MapperScan({ basePackages: './b', sqlSessionFactoryRef: 'b' })
      class App {
        a(dataSource) { return new SqlSessionFactoryBean({ dataSource, mapperLocations: 'a/*.xml' }); }
        b(dataSource) { return new SqlSessionFactoryBean({ dataSource, mapperLocations: 'b/*.xml' }); }
      }`,
    'src/a/a.ts': 'export abstract class A { abstract one(): Promise<number>; }',
    'src/b/b.ts': 'export abstract class B { abstract two(): Promise<number>; }',
    'resources/a/A.xml': xml('A', '<select id="one">select 1</select>'),
    'resources/b/B.xml': xml('B', '<select id="two">select #{x}</select>'),
  };
  expect(check(files)).toEqual([finding('unknown-name', '#{x}', 'it has no parameters')]);
});

test('without a URL, a databaseIdProvider gives the id that the mappers are written for', () => {
  const files = {
    ...application('<select id="now" databaseId="pg">select now()</select>', 'abstract now(): Promise<Date>;'),
    'resources/application.yml':
      'mybatis: { config-location: "classpath:config.xml", mapper-locations: "mapper/*.xml" }',
    'resources/config.xml': `<configuration>
      <databaseIdProvider type="DB_VENDOR"><property name="PostgreSQL" value="pg"/></databaseIdProvider>
    </configuration>`,
  };
  expect(check(files)).toEqual([]);
});

test('plain JavaScript without the container is checked by its `methods`', () => {
  const files = {
    'orders.js': `const { Mapper } = require('beanbatis');
      class Orders {}
      Mapper({ methods: { pair: { params: ['a', 'b'] }, any: {} } })(Orders);`,
    'sql/Orders.xml': xml(
      'Orders',
      '<select id="pair">select #{a}, #{c}</select>\n<select id="any">select #{x}</select>',
    ),
  };
  expect(check(files)).toEqual([finding('unknown-name', 'id="pair"', 'its parameters are a, b')]);
});

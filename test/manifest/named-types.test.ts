import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { createProject, repository } from '../boot/project';
import { beanbatis, node } from './command';

const HARBOUR = {
  'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true } }',
  'src/main.ts': `
    import { BootApplication, MapperScan, runApplication, SqlSessionTemplate } from 'beanbatis';
    import { manifest } from './beanbatis.manifest';
    @BootApplication() @MapperScan('./mappers') class Harbour {}
    runApplication(Harbour, { manifest }).then(async (context) => {
      const boats = context.getBean('boatMapper');
      console.log((await boats.first()).describe(), await context.getBean(SqlSessionTemplate).selectOne('m.tide'));
      await boats.short().catch((error) => console.log(/parameters \\w+/.exec(error.message)[0]));
      await context.close();
    });`,
  'src/model/types.ts': `
    export enum Tide { Low = 'L', High = 'H' }
    export class Boat { constructor(readonly id: bigint, readonly name: string | null) {} }
    export class Ferry extends Boat {
      seats = 0;
      describe() { return [typeof this.id, this.name, this.seats + 1].join(); }
    }`,
  'src/mappers/boat-mapper.ts': `
    import { ConstructorArgs, Select, TypeDiscriminator } from 'beanbatis';
    import type { Boat } from '../model/types';
    export abstract class BoatMapper {
      @Select("select 'Tern' a, 1 b, 'ferry' kind, '40' s")
      @ConstructorArgs([{ column: 'b', id: true }, { column: 'a' }])
      @TypeDiscriminator({ column: 'kind', cases: [{ value: 'ferry', type: 'Ferry', results: [{ property: 'seats', column: 's' }] }] })
      abstract first: () => Promise<Boat>;
      @Select('select 1 id') abstract short: () => Promise<Boat>;
    }`,
  'resources/application.yml': 'mybatis.type-aliases-package: model',
  'resources/mapper/m.xml': `<mapper namespace="m"><select id="tide" resultType="Tide">select 'High'</select></mapper>`,
};

function runBundled(project: string) {
  expect(beanbatis(project, 'manifest')).toMatchObject({ status: 0, stderr: '' });
  const folder = createProject({});
  buildSync({
    bundle: true,
    minify: true,
    platform: 'node',
    external: ['better-sqlite3', 'pg'],
    entryPoints: [join(project, 'src/main.ts')],
    outfile: join(folder, 'app.js'),
  });
  return node(folder, ['app.js'], {
    NODE_PATH: join(repository, 'node_modules'),
    SPRING_DATASOURCE_URL: 'sqlite::memory:',
  });
}

test('constructors, discriminators and the enums of type-aliases-package work in a minified bundle', () => {
  expect(runBundled(createProject(HARBOUR))).toMatchObject({
    status: 0,
    stderr: expect.not.stringMatching(/WARN|Error/),
    stdout: 'bigint,Tern,41 H\nparameters name\n',
  });
});

test('an enum that only <typeAlias> names, a mixed union and a tuple work in a bundle', () => {
  const project = createProject({
    'tsconfig.json': HARBOUR['tsconfig.json'],
    'src/main.ts': `
      import { BootApplication, MapperScan, runApplication, SqlSessionTemplate } from 'beanbatis';
      import { manifest } from './beanbatis.manifest';
      @BootApplication() @MapperScan('./mappers') class Harbour {}
      runApplication(Harbour, { manifest }).then(async (context) => {
        const session = context.getBean(SqlSessionTemplate);
        console.log(await session.selectOne('m.wind'), await session.selectOne('m.flag'));
        console.log(await context.getBean('logMapper').find(1));
        await context.getBean('logMapper').find(false).catch((error) => console.log(error.name));
        await context.close();
      });`,
    'src/mappers/log-mapper.ts': `
      import { Select } from 'beanbatis';
      export abstract class LogMapper {
        @Select("select '[1, 1]' pair where #{key} = 1")
        abstract find: (key: string | number) => Promise<{ pair: [bigint, boolean] }>;
      }`,
    'src/weather.ts': "export enum Wind { Calm = 'C' }\nexport const Flag = { Red: 'R' } as const;",
    'resources/application.yml':
      'mybatis: { config-location: "classpath:config.xml", mapper-locations: "classpath:mapper/*.xml" }',
    'resources/config.xml': `<configuration><typeAliases>
      <typeAlias type="com.acme.Wind" alias="breeze"/><typeAlias type="com.acme.Flag"/>
    </typeAliases></configuration>`,
    'resources/mapper/m.xml': `<mapper namespace="m">
      <select id="wind" resultType="breeze">select 'Calm'</select><select id="flag" resultType="Flag">select 'Red'</select>
    </mapper>`,
  });
  expect(runBundled(project)).toMatchObject({ status: 0, stdout: 'C R\n{ pair: [ 1n, true ] }\nBindingError\n' });
});

test('check reads both decorators, and a <typeAlias> that is an enum', () => {
  const mapper = HARBOUR['src/mappers/boat-mapper.ts'];
  const project = createProject({
    ...HARBOUR,
    'src/mappers/boat-mapper.ts': mapper.replace(
      "@Select('select 1 id')",
      "$& @ConstructorArgs([{ name: 'nam', column: 'id' }])",
    ),
    'resources/application.yml': `${HARBOUR['resources/application.yml']}\nmybatis.config-location: classpath:config.xml`,
    'resources/wind.ts': "export enum Wind { Calm = 'C' }",
    'resources/config.xml':
      '<configuration><typeAliases><typeAlias type="com.acme.Wind"/></typeAliases></configuration>',
  });
  const { findings } = JSON.parse(beanbatis(project, 'check', '--json').stdout);
  expect(findings.filter(({ severity }) => severity === 'error').map(({ message }) => message)).toEqual([
    expect.stringContaining('has no parameter nam. Did you mean name?'),
  ]);
});

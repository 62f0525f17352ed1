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

test('constructors, discriminators and the enums of type-aliases-package work in a minified bundle', () => {
  const project = createProject(HARBOUR);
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
  expect(
    node(folder, ['app.js'], { NODE_PATH: join(repository, 'node_modules'), SPRING_DATASOURCE_URL: 'sqlite::memory:' }),
  ).toMatchObject({
    status: 0,
    stderr: expect.not.stringMatching(/WARN|Error/),
    stdout: 'bigint,Tern,41 H\nparameters name\n',
  });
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

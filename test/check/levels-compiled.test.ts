import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { createProject } from '../boot/project';
import { beanbatis, node } from '../manifest/command';

test('a bundle, which has no sources, obeys the comments that its manifest keeps', () => {
  const project = createProject({
    'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true } }',
    'src/main.ts': `import { BootApplication, MapperScan, runApplication } from 'beanbatis';
      import { manifest } from './beanbatis.manifest';
      @BootApplication() @MapperScan('./mappers') class App {}
      runApplication(App, { manifest }).then((context) => context.close(), (error) => console.log(error.message));`,
    'src/mappers/tickets.ts': `import { Select } from 'beanbatis';
      export abstract class Tickets {
        /** beanbatis-check unknown-name: off */
        @Select('select #{frist}') abstract quiet: (first: number, second: number) => Promise<number>;
        @Select('select #{frist}') abstract loud: (first: number, second: number) => Promise<number>;
      }`,
  });
  expect(beanbatis(project, 'manifest').status).toBe(0);
  const folder = createProject({});
  const outfile = join(folder, 'app.js');
  buildSync({
    bundle: true,
    platform: 'node',
    external: ['beanbatis'],
    entryPoints: [join(project, 'src/main.ts')],
    outfile,
  });
  const env = { MYBATIS_CONFIGURATION_STRICT: 'true', SPRING_DATASOURCE_URL: 'sqlite::memory:' };
  const { stdout } = node(folder, [outfile], env);
  expect(stdout).toContain('Tickets.loud uses #{frist}');
  expect(stdout).not.toContain('Tickets.quiet');
});

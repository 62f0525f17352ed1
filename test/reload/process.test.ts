import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { createProject, repository, startNode } from '../boot/project';
import { beanbatis } from '../manifest/command';

/** It never closes its context. */
const application = (options: string, imports = '') => ({
  'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true } }',
  'src/main.ts': `import { BootApplication, runApplication } from 'beanbatis'; ${imports}
    @BootApplication() class Shop {}
    runApplication(Shop, ${options});`,
  'resources/mapper/Teas.xml': '<mapper namespace="teas"/>',
  'resources/application.yml': "{ spring.datasource.url: 'sqlite::memory:', mybatis.reload: true }",
});

function buildAndRun(root: string) {
  const outfile = join(root, 'dist/main.js');
  buildSync({
    entryPoints: [join(root, 'src/main.ts')],
    outfile,
    bundle: true,
    platform: 'node',
    packages: 'external',
  });
  return startNode([outfile], { NODE_PATH: join(repository, 'node_modules') }).exit;
}

test('the watch does not keep the process alive', async () => {
  const { code, stderr } = await buildAndRun(createProject(application('{}')));
  expect({ code, stderr }).toEqual({ code: 0, stderr: expect.stringContaining('Watching mapper XML') });
});

test('a bundle says that it cannot reload', async () => {
  const root = createProject(application('{ manifest }', "import { manifest } from './beanbatis.manifest';"));
  expect(beanbatis(root, 'manifest').status).toBe(0);
  const { code, stderr } = await buildAndRun(root);
  expect(stderr).toContain('mybatis.reload cannot reload the mapper XML that is inside a bundle.');
  expect({ code, watches: stderr.includes('Watching') }).toEqual({ code: 0, watches: false });
});

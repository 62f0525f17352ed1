import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { createProject, outputOf, repository, startNode } from './project';

const FILES = {
  'package.json': '{ "name": "app", "dependencies": { "mail-starter": "1" } }',
  'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true } }',
  'node_modules/mail-starter/package.json': '{ "beanbatis": { "autoConfigurations": ["./auto.js"] } }',
  'node_modules/mail-starter/auto.js': `
    const { AutoConfiguration, Bean } = require('beanbatis');
    class Mail { mailer() { return 'smtp'; } }
    Bean()(Mail.prototype, 'mailer');
    AutoConfiguration()(Mail);
    exports.Mail = Mail;`,
  'src/main.ts': `
    import { BootApplication, Component, runApplication } from 'beanbatis';
    import { manifest } from './beanbatis.manifest';
    import { OrderService } from './services/order-service';
    @Component() class Local {}
    @BootApplication() class App {}
    runApplication(App, { manifest }).then((context) => {
      context.getBean<OrderService>('orderService').place();
      console.log(context.getBean('mailer'), context.containsBean(Local), context.containsBean('extra'));
    });`,
  'src/services/order-service.ts': `
    import { Autowired, Component, Service } from 'beanbatis';
    @Component() class Hidden {}
    @Service() export class OrderService {
      constructor(@Autowired(Hidden) readonly hidden: Hidden) {}
      place() {}
    }`,
  'src/tracer.ts': `
    import { Aspect, Before, type JoinPoint } from 'beanbatis';
    @Aspect() export class Tracer {
      @Before('place') trace({ type, method }: JoinPoint) { console.log(type.name, method); }
    }`,
  'src/optional.ts': `
    import { Component, Configuration, Import, Profile } from 'beanbatis';
    import { Extra } from '../lib/extra';
    @Configuration() @Profile('extra') @Import(Extra) export class Optional {}`,
  'lib/extra.ts': `import { Component } from 'beanbatis'; @Component('extra') export class Extra {}`,
};

test('a minified bundle has the same beans, under the same names, with no sources beside it', async () => {
  const project = createProject(FILES);
  const command = [join(repository, 'dist/cli/main.js'), 'manifest'];
  expect(await startNode(command, {}, project).exit).toMatchObject({ code: 0 });
  const outfile = join(project, 'out/app.js');
  const entryPoints = [join(project, 'src/main.ts')];
  buildSync({ entryPoints, outfile, bundle: true, minify: true, platform: 'node', logLevel: 'error' });
  for (const folder of ['src', 'lib', 'node_modules']) rmSync(join(project, folder), { recursive: true });

  expect(await outputOf([outfile])).toEqual(['OrderService place', 'smtp true false']);
});

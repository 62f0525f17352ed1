import { join } from 'node:path';
import { runApplication } from 'beanbatis';
import { App } from './fixtures/app';
import { Clock } from './fixtures/beans/clock';
import { createProject, outputOf } from './project';

function bean(name: string): string {
  return `class ${name} {} require('beanbatis').Service()(${name}); console.log('${name}');`;
}

function main(options = ''): string {
  return `
    const { BootApplication, runApplication } = require('beanbatis');
    class App {}
    BootApplication(${options})(App);
    runApplication(App).then(() => console.log('started'), (error) => console.log(error.name, error.message));`;
}

const run = (files: Record<string, string>, entry = 'main.js') => outputOf([join(createProject(files), entry)]);

test("under Jest, a scan gives the test's own classes", async () => {
  const context = await runApplication(App, { args: [] });
  expect(context.getBean('clock')).toBeInstanceOf(Clock);
  await context.close();
});

test('the load option loads the files that declare beans', async () => {
  const load = jest.fn((file: string) => import(file));
  const context = await runApplication(App, { args: [], load });
  expect(load.mock.calls).toEqual([[join(__dirname, 'fixtures/beans/clock.ts')]]);
  expect(context.getBean(Clock)).toBeInstanceOf(Clock);
  await context.close();
});

test('tests, packages, hidden folders and other applications are left out', async () => {
  const files = {
    'main.js': main(),
    'exams/test/paper.js': bean('Paper'),
    'a.spec.js': bean('Spec'),
    '__tests__/a.js': bean('Nested'),
    'test/helper.js': bean('Helper'),
    '.cache/a.js': bean('Cached'),
    'node_modules/lib/index.js': bean('Library'),
    'cli.js': `${bean('Command')} require('beanbatis').runApplication(require('./main').App);`,
    'other-main.js': `console.log('other'); ${bean('Beside')} ${main()}`,
  };
  expect(await run(files)).toEqual(['Paper', 'started']);
});

test.each([
  ['a comment', '/* Service()(X) */ // @Component()'],
  ['a string', 'const text = "Service()" + `${1} Aspect()`;'],
  ['a class of that name', 'class Service {} new Service();'],
  ['a function of that name', 'function Component() {} Component();'],
  ["another library's decorator", "const { Service } = require('typedi'); class X {} Service()(X);"],
  ['a compiled call of it', 'const typedi_1 = __importStar(require("typedi")); (0, typedi_1.Service)();'],
  ['a longer name', 'const createService = () => {}; createService();'],
])('a file with only %s is not run', async (_, text) => {
  const script = `console.log('ran'); require('beanbatis'); ${text}`;
  expect(await run({ 'main.js': main(), 'script.js': script, 'node_modules/typedi/package.json': '{}' })).toEqual([
    'started',
  ]);
});

test.each([
  ['after a regular expression with a quote', `const quotes = /['"\`]/; ${bean('Found')} const end = \`'\`;`],
  ['after a URL', `const url = 'http://localhost/*'; ${bean('Found')} /* end */`],
  ['under another name', `const { Service: S } = require('beanbatis'); class A {} S()(A); console.log('Found');`],
  [
    'through a file of re-exports',
    `const { Service } = require('./di'); class A {} Service()(A); console.log('Found');`,
  ],
])('a bean is found %s', async (_, text) => {
  const files = { 'main.js': main(), 'a.js': text, 'di.js': `module.exports = require('beanbatis');` };
  expect(await run(files)).toEqual(['Found', 'started']);
});

test('a decorator that wraps one of ours makes beans too', async () => {
  const files = {
    'main.js': main(),
    'a.js': `class A { constructor() { console.log('made'); } } require('./z').UseCase()(A);`,
    'b.js': `const { UseCase } = require('./z'); class B { constructor() { console.log('made'); } } UseCase()(B);`,
    'script.js': `const { Helper } = require('./z'); console.log('ran'); Helper();`,
    'z.js': `const { Service } = require('beanbatis'); exports.UseCase = () => Service(); exports.Helper = () => {};`,
  };
  expect(await run(files)).toEqual(['made', 'made', 'started']);
});

test('scan takes folders, files and globs, relative to the application', async () => {
  const files = {
    'app/main.js': main(`{ scan: ['../shared', './one.ts', './features/*/beans', './jobs/**/*.job.ts'] }`),
    'shared/a.js': bean('Shared'),
    'shared-not/a.js': bean('Namesake'),
    'app/one.js': bean('One'),
    'app/two.js': bean('Two'),
    'app/features/cart/beans/a.js': bean('Cart'),
    'app/features/cart/tools/a.js': bean('Tool'),
    'app/jobs/daily/mail.job.js': bean('Job'),
    'app/jobs/daily/mail.js': bean('NoJob'),
  };
  expect(await run(files, 'app/main.js')).toEqual(['Shared', 'One', 'Cart', 'Job', 'started']);
});

test('a scan location with no module is an error', async () => {
  expect(await run({ 'main.js': main(`{ scan: './servcies' }`) })).toEqual([
    expect.stringMatching(/App is to scan '.\/servcies', but no module/),
  ]);
});

test('a file that fails to load is named', async () => {
  const output = await run({ 'main.js': main(), 'bad.js': `throw new Error('boom'); ${bean('Bad')}` });
  expect(output).toEqual([
    expect.stringMatching(/^BeanDefinitionError .*bad.js {2}This file could not be loaded: boom/),
  ]);
});

describe('a starter', () => {
  function starter(name: string, packageJson: object = {}): Record<string, string> {
    return {
      [`node_modules/${name}/package.json`]: JSON.stringify({
        exports: {},
        beanbatis: { autoConfigurations: ['./auto.js'] },
        ...packageJson,
      }),
      [`node_modules/${name}/auto.js`]: `
        class Auto { afterPropertiesSet() { console.log('${name}'); } }
        require('beanbatis').AutoConfiguration({ name: '${name}' })(Auto);
        module.exports = { Auto };`,
    };
  }
  const packageJson = JSON.stringify({ dependencies: { '@acme/mail': '1', 'not-installed': '1' } });

  test('is applied when it is a dependency, or a dependency of a starter', async () => {
    const starters = {
      ...starter('@acme/mail', { dependencies: { smtp: '1' } }),
      ...starter('smtp'),
      ...starter('stray'),
    };
    expect(await run({ 'package.json': packageJson, 'main.js': main(), ...starters })).toEqual([
      'smtp',
      '@acme/mail',
      'started',
    ]);
  });

  test('can be excluded', async () => {
    const files = {
      'package.json': packageJson,
      'main.js': main(`{ exclude: ['@acme/mail'] }`),
      ...starter('@acme/mail'),
    };
    expect(await run(files)).toEqual(['started']);
  });

  test('whose file has no auto-configuration is an error', async () => {
    const files = {
      'package.json': packageJson,
      'main.js': main(),
      ...starter('@acme/mail'),
      'node_modules/@acme/mail/auto.js': '',
    };
    expect(await run(files)).toEqual([expect.stringMatching(/auto.js.*exports no @AutoConfiguration/)]);
  });
});

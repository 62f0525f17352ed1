import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';
import { createProject, outputOf } from './project';

const REPORT = `console.log(context.getBean(Greeter).greet(), context.containsBean('hidden'), context.containsBean(Local));`;

/** `inject` is what a parameter needs where there is no metadata. */
function sources(isEsm: boolean, inject: string): Record<string, string> {
  return {
    'main.ts': `
      import { BootApplication, Component, runApplication } from 'beanbatis';
      import { Greeter } from './services/greeter.js';
      console.log('main');
      @Component() class Local {}
      @BootApplication() class App {}
      ${isEsm ? `const context = await runApplication(App); ${REPORT}` : `runApplication(App).then((context) => { ${REPORT} });`}`,
    'services/greeter.ts': `
      import { Autowired, Service as Logic } from 'beanbatis';
      import { Words } from '../words.js';
      @Logic() export class Greeter {
        constructor(${inject} private readonly words: Words) {}
        greet() { return this.words.hello; }
      }`,
    'words.ts': `export abstract class Words { abstract hello: string; }`,
    'deep/er/english.ts': `
      import * as beanbatis from 'beanbatis';
      import { Words } from '../../words.js';
      @beanbatis.Component() export default class English extends Words { hello = 'hello'; }
      @beanbatis.Component() class Hidden {}`,
    'scripts/wipe.ts': `
      import { Service } from 'beanbatis';
      // Not a @Service() at all.
      console.log('wipe ran', '@Component()', typeof Service);`,
    'greeter.test.ts': `import { Service } from 'beanbatis'; console.log('test ran'); @Service() class Fake {}`,
  };
}

const EXPECTED = ['main', 'hello true true'];

function inFolder(folder: string, files: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));
}

function compile(files: Record<string, string>, isEsm: boolean): Record<string, string> {
  const compilerOptions = {
    module: isEsm ? ts.ModuleKind.ES2022 : ts.ModuleKind.CommonJS,
    target: ts.ScriptTarget.ES2022,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  return Object.fromEntries(
    Object.entries(files).map(([name, text]) => [
      name.replace(/ts$/, 'js'),
      ts.transpileModule(text, { compilerOptions }).outputText,
    ]),
  );
}

describe.each(['commonjs', 'module'])('as %s, a scan finds the beans and runs nothing else', (type) => {
  const isEsm = type === 'module';
  const packageJson = JSON.stringify({ name: 'app', type });

  test('compiled by tsc', async () => {
    const project = createProject({
      'package.json': packageJson,
      ...inFolder('dist', compile(sources(isEsm, ''), isEsm)),
    });
    expect(await outputOf([join(project, 'dist/main.js')])).toEqual(EXPECTED);
  });

  test('started through a link', async () => {
    const project = createProject({
      'package.json': packageJson,
      ...inFolder('dist', compile(sources(isEsm, ''), isEsm)),
    });
    symlinkSync(join(project, 'dist'), join(project, 'current'), 'junction');
    expect(await outputOf([join(project, 'current/main.js')])).toEqual(EXPECTED);
  });

  test('run by tsx, beside its compiled copy', async () => {
    const project = createProject({
      'package.json': packageJson,
      'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true } }',
      ...sources(isEsm, '@Autowired(Words)'),
      ...inFolder('dist', compile(sources(isEsm, ''), isEsm)),
    });
    const args = ['--import', pathToFileURL(require.resolve('tsx')).href, join(project, 'main.ts')];
    expect(await outputOf(args, { TSX_TSCONFIG_PATH: join(project, 'tsconfig.json') })).toEqual(EXPECTED);
  });
});

test('an entry file with a top-level await is not loaded again when the application class is elsewhere', async () => {
  const project = createProject({
    'main.mjs': `
      import { Component } from 'beanbatis';
      import { boot } from './app.mjs';
      class Local {}
      Component()(Local);
      console.log((await boot()).containsBean(Local));`,
    'app.mjs': `
      import { BootApplication, runApplication } from 'beanbatis';
      class App {}
      BootApplication()(App);
      export const boot = () => runApplication(App);`,
  });
  expect(await outputOf([join(project, 'main.mjs')])).toEqual(['true']);
});

test('a circular import is reported with its remedy', async () => {
  const service = (name: string, other: string) => `
    import { Service } from 'beanbatis';
    import { ${other} } from './${other}.js';
    @Service() export class ${name} { constructor(other: ${other}) {} }`;
  const main = `
    import { BootApplication, runApplication } from 'beanbatis';
    @BootApplication() class App {}
    runApplication(App).catch((error) => console.log(error.message));`;
  const files = { 'main.ts': main, 'Hen.ts': service('Hen', 'Egg'), 'Egg.ts': service('Egg', 'Hen') };
  const output = await outputOf([join(createProject(compile(files, false)), 'main.js')]);
  expect(output.join('\n')).toMatch(/Hen's constructor.*circular import.*@Autowired\(\(\) => TheClass\)[^]*egg -> hen/);

  const asModules = createProject({ 'package.json': '{ "type": "module" }', ...compile(files, true) });
  expect((await outputOf([join(asModules, 'main.js')])).join('\n')).toMatch(/Egg.js.*circular import[^]*\(\) => /);
});

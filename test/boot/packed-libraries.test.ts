import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createProject, outputOf, repository } from './project';

const MAIN = `
  const { BootApplication, Component, Import, Value, runApplication } = require('beanbatis');
  const { ContainerModule, LazyServiceIdentifier, inject, injectable } = require(process.argv[2]);
  class Settings {}
  Value('\${greeting}')(Settings.prototype, 'greeting');
  Component()(Settings);
  class Greeter { constructor(settings, name) { this.text = settings.greeting + ', ' + name; } }
  inject(new LazyServiceIdentifier(() => Settings))(Greeter, undefined, 0);
  inject('name')(Greeter, undefined, 1);
  injectable()(Greeter);
  class App {}
  Import(Greeter, new ContainerModule(({ bind }) => void bind('name').toConstantValue('Ada')))(App);
  BootApplication()(App);
  runApplication(App).then((context) => console.log(context.getBean(Greeter).text));`;

test("the classes and modules of an application's own inversify work with the packed one", async () => {
  const project = createProject({ 'dist/main.js': MAIN, 'resources/application.yml': 'greeting: Grüß dich' });
  expect(await outputOf([join(project, 'dist/main.js'), require.resolve('inversify')])).toEqual(['Grüß dich, Ada']);
});

test.each(['inversify', 'yaml'])('%s is packed with its version and licence', (name) => {
  const installed = join(repository, 'node_modules', name);
  const { version } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
  const licence = readFileSync(join(installed, 'LICENSE'), 'utf8');
  const notices = readFileSync(join(repository, `dist/libraries/${name}.LICENSE.txt`), 'utf8');
  expect(notices).toContain(`${name} ${version}\n\n${licence}`);
});

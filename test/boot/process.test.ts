import { once } from 'node:events';
import { join } from 'node:path';
import { runApplication } from 'beanbatis';
import { App } from './fixtures/app';
import { createProject, outputOf, startNode } from './project';

/** An application that a timer keeps alive until its bean is shut down. */
function server({ init = '', stop = '', started = '' } = {}): string {
  const main = `
    const { BootApplication, Component, runApplication } = require('beanbatis');
    class Server {
      timer = setInterval(() => {}, 1000);
      async [Symbol.asyncDispose]() {
        await new Promise((resolve) => setTimeout(resolve, 20));
        ${stop}
        clearInterval(this.timer);
        console.log('stopped');
      }
    }
    class Last { afterPropertiesSet() { ${init} } }
    class App {}
    Component()(Server);
    Component()(Last);
    BootApplication()(App);
    runApplication(App).then((context) => { ${started}; console.log('started'); });`;
  return join(createProject({ 'main.js': main }), 'main.js');
}

async function exitAfter(signal: NodeJS.Signals, args: string[]) {
  const { child, exit } = startNode(args);
  await once(child.stdout, 'data');
  child.kill(signal);
  return exit;
}

test.each([
  ['SIGTERM', 143],
  ['SIGINT', 130],
] as const)('%s shuts the beans down, and the process exits with %i', async (signal, code) => {
  expect(await exitAfter(signal, [server()])).toMatchObject({ code, stdout: 'started\nstopped\n' });
});

test('an application that listens for the signal itself chooses how to exit', async () => {
  const started = `process.once('SIGTERM', () => context.close().then(() => console.log('own')))`;
  expect(await exitAfter('SIGTERM', [server({ started })])).toMatchObject({
    code: 0,
    stdout: 'started\nstopped\nown\n',
  });
});

test('a shutdown that fails is logged, and exits with 1', async () => {
  const exit = await exitAfter('SIGTERM', [server({ stop: `throw new Error('stuck');` })]);
  expect(exit).toMatchObject({ code: 1, stderr: expect.stringContaining("'server' failed to shut down: stuck") });
});

test('a second signal ends a shutdown that hangs', async () => {
  const exit = await exitAfter('SIGTERM', [
    server({ stop: `process.kill(process.pid, 'SIGTERM'); await new Promise(() => {});` }),
  ]);
  expect(exit.signal).toBe('SIGTERM');
});

test.each(['false', 'off'])('the shutdown hook can be switched off with %s', async (value) => {
  const exit = await exitAfter('SIGTERM', [server(), `--spring.main.register-shutdown-hook=${value}`]);
  expect(exit).toMatchObject({ signal: 'SIGTERM', stdout: 'started\n' });
});

test('a closed context leaves no signal listener behind', async () => {
  const before = process.listenerCount('SIGTERM');
  const contexts = [await runApplication(App, { args: [] }), await runApplication(App, { args: [] })];
  expect(process.listenerCount('SIGTERM')).toBe(before + 1);
  for (const context of contexts) await context.close();
  expect(process.listenerCount('SIGTERM')).toBe(before);
});

test('a failed start closes what it opened, and the process exits', async () => {
  const exit = await startNode([server({ init: `throw new Error('no licence');` })]).exit;
  expect(exit).toMatchObject({ code: 1, stdout: 'stopped\n', stderr: expect.stringContaining('no licence') });
});

test("the process's arguments are properties", async () => {
  const started = `console.log(context.environment.getProperty('port'), ...context.environment.activeProfiles); context.close()`;
  const output = await outputOf([server({ started }), '--port=8080', '--spring.profiles.active=dev']);
  expect(output[0]).toBe('8080 dev');
});

test('a bean file that imports an entry file with a top-level await is an error, not a silent exit', async () => {
  const project = createProject({
    'package.json': '{ "type": "module" }',
    'main.js': `import { BootApplication, runApplication } from 'beanbatis';
      export class App {}
      BootApplication()(App);
      await runApplication(App);`,
    'helper.js': `export { App } from './main.js';`,
    'clock.js': `import { Component } from 'beanbatis'; import './helper.js'; Component()(class Clock {});`,
  });
  expect(await startNode([join(project, 'main.js')]).exit).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/The import of clock\.js never ends.*Move what is imported out of the entry file/),
  });
});

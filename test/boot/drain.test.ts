import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { BeanDestructionError, BootApplication, DataSource, runApplication } from 'beanbatis';

@BootApplication({ scan: [] })
class App {}

async function start(properties = {}) {
  const context = await runApplication(App, {
    args: [],
    properties: { 'spring.datasource.url': 'sqlite::memory:', ...properties },
  });
  return { context, dataSource: context.getBean(DataSource) };
}

test("the last request to a server of Node's own keeps its database", async () => {
  const { context, dataSource } = await start();
  const server = createServer(async (incoming, response) => {
    await text(incoming);
    response.end(await dataSource.checkConnection().then(() => 'open', String));
  });
  const draining = new Promise((resolve) => context.beforeClose(() => resolve(undefined)));
  context.beforeClose(() => server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const slow = request({ host: '127.0.0.1', port: server.address().port, method: 'POST', agent: false });
  slow.write('first half');
  await once(server, 'request');
  const closed = context.close();
  await draining;
  const [response] = await once(slow.end('second half'), 'response');

  expect(await text(response)).toBe('open');
  await closed;
  await expect(dataSource.checkConnection()).rejects.toThrow(/closed/);
});

test('a drain that fails stops neither the others nor the shutdown, and close() tells of it', async () => {
  const { context, dataSource } = await start();
  let wasOpen = false;
  context.beforeClose(() => {
    throw new Error('The queue is gone.');
  });
  context.beforeClose(async () => {
    await new Promise(setImmediate);
    await dataSource.checkConnection();
    wasOpen = true;
  });
  await expect(context.close()).rejects.toThrow(BeanDestructionError);
  await expect(context.close()).rejects.toThrow('The queue is gone.');
  expect(wasOpen).toBe(true);
  await expect(dataSource.checkConnection()).rejects.toThrow(/closed/);
});

test('a drain that never ends is given up', async () => {
  const { context, dataSource } = await start({ 'spring.lifecycle.timeout-per-shutdown-phase': '20ms' });
  context.beforeClose(() => new Promise(() => {}));
  await expect(context.close()).rejects.toThrow(/after 20 ms.*timeout-per-shutdown-phase/);
  await expect(dataSource.checkConnection()).rejects.toThrow(/closed/);
});

test('a drain that could never run is refused', async () => {
  const { context } = await start();
  expect(() => context.beforeClose(createServer())).toThrow(/takes a function/);
  await context.close();
  expect(() => context.beforeClose(() => {})).toThrow(/too late/);
});

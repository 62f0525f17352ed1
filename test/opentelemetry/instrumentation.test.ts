import { metrics, trace } from '@opentelemetry/api';
import { registerInstrumentations } from '@opentelemetry/instrumentation';
import { BasicTracerProvider } from '@opentelemetry/sdk-trace-base';
import { BeanbatisInstrumentation } from 'beanbatis/opentelemetry';
import { failureOf, gate, useClients } from '../support/client';
import { Sdk } from './sdk';

const open = useClients({ url: 'sqlite::memory:' });
const made: BeanbatisInstrumentation[] = [];

function instrument(providers: Partial<Sdk> = {}) {
  const instrumentation = new BeanbatisInstrumentation();
  made.push(instrumentation);
  registerInstrumentations({ instrumentations: [instrumentation], ...providers });
  return instrumentation;
}

afterEach(() => {
  for (const instrumentation of made.splice(0)) instrumentation.disable();
  trace.disable();
  metrics.disable();
});

const DURATION = 'db.client.operation.duration';

test('it can be turned on and off while a data source is in use', async () => {
  const [sdk, client] = [new Sdk(), open()];
  await client.value('select 1 as before');
  const instrumentation = instrument(sdk);
  await client.transaction(async () => {
    await client.value('select 1 as during');
    instrumentation.disable();
    await client.value('select 1 as off');
  });
  instrumentation.enable();
  await client.value('select 1 as again');
  const texts = sdk.spans.map(({ attributes }) => attributes['db.query.text']);
  expect(texts).toEqual(['select ? as during', undefined, 'select ? as again']);
  expect((await sdk.metrics())[DURATION]).toMatchObject([{ value: { count: 2 } }]);
});

test('one that is made disabled records nothing', async () => {
  const sdk = new Sdk();
  const instrumentation = new BeanbatisInstrumentation({ enabled: false });
  instrumentation.setTracerProvider(sdk.tracerProvider);
  instrumentation.setMeterProvider(sdk.meterProvider);
  await open().value('select 1');
  expect([instrumentation.getConfig(), sdk.spans, await sdk.metrics()]).toEqual([{ enabled: false }, [], {}]);
});

test('global providers that are set after it was registered get what follows', async () => {
  const [sdk, client] = [new Sdk(), open()];
  instrument();
  await client.value('select 1');
  trace.setGlobalTracerProvider(sdk.tracerProvider);
  metrics.setGlobalMeterProvider(sdk.meterProvider);
  await client.value('select 1');
  expect(sdk.paths).toEqual(['SELECT']);
  expect((await sdk.metrics())[DURATION]).toMatchObject([{ value: { count: 1 } }]);
});

test('providers that it is given later take over, and know the pools at once', async () => {
  const [first, second, client] = [new Sdk(), new Sdk(), open()];
  const instrumentation = instrument(first);
  await client.value('select 1');
  instrumentation.setTracerProvider(second.tracerProvider);
  instrumentation.setMeterProvider(second.meterProvider);
  expect((await second.metrics())['db.client.connection.max']).toMatchObject([{ value: 1 }]);
  await client.value('select 1');
  expect([first.paths, second.paths]).toEqual([['SELECT'], ['SELECT']]);
});

test('it hears of another copy of beanbatis, as in a bundle', async () => {
  const sdk = new Sdk();
  instrument(sdk);
  await jest.isolateModulesAsync(async () => {
    const dataSource = require('../../database/create-data-source').createDataSource({ url: 'sqlite::memory:' });
    await dataSource.query('select 1').finally(() => dataSource.close());
  });
  expect(sdk.paths).toEqual(['SELECT']);
});

test('two of them double nothing, and either is enough', async () => {
  const [sdk, client] = [new Sdk(), open()];
  const [, second] = [instrument(sdk), instrument(sdk)];
  await client.value('select 1');
  second.disable();
  await client.value('select 1');
  expect(sdk.paths).toEqual(['SELECT', 'SELECT']);
});

test.each(['onStart', 'onEnd'])('a processor that throws in %s fails no call', async (method) => {
  const processor = { onStart() {}, onEnd() {}, [method]: () => JSON.parse('') };
  instrument({ tracerProvider: new BasicTracerProvider({ spanProcessors: [processor] }) });
  const client = open();
  expect(await client.transaction(() => client.value('select 7'))).toBe(7);
});

test('durations are in seconds, by summary and by error', async () => {
  const [sdk, client] = [new Sdk(), open()];
  instrument(sdk);
  const start = performance.now();
  await client.value('select 1 from sqlite_master');
  await client.value('select 2 from sqlite_master');
  const elapsed = (performance.now() - start) / 1000;
  await failureOf(client.value('select * from nowhere'));
  const [fine, failed] = (await sdk.metrics())[DURATION];
  expect(fine.attributes).toEqual({
    'db.system.name': 'sqlite',
    'db.namespace': ':memory:',
    'db.operation.name': 'SELECT',
    'db.query.summary': 'SELECT sqlite_master',
  });
  expect(fine.value).toMatchObject({
    count: 2,
    buckets: { boundaries: [0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10] },
  });
  expect(fine.value.sum).toBeGreaterThan(0);
  expect(fine.value.sum).toBeLessThan(elapsed);
  expect(failed.attributes).toMatchObject({ 'error.type': 'SQLITE_ERROR', 'db.response.status_code': 'SQLITE_ERROR' });
});

test('each pool is counted under a name of its own, until it closes', async () => {
  const [sdk, busy, idle] = [new Sdk(), open(), open()];
  await idle.value('select 1');
  instrument(sdk);
  const read = async (name: string) =>
    (await sdk.metrics())[`db.client.connection.${name}`]
      .map(({ attributes, value }) => `${Object.values(attributes).join(' ')} ${value.count ?? value}`)
      .sort();
  const [begun, finish] = [gate(), gate()];
  const holder = busy.transaction(() => (begun.open(), finish.opened));
  await begun.opened;
  const waiter = busy.value('select 1');
  expect(await read('count')).toEqual([':memory: idle 0', ':memory: used 1', ':memory:#2 idle 1', ':memory:#2 used 0']);
  expect(await read('pending_requests')).toEqual([':memory: 1', ':memory:#2 0']);
  finish.open();
  await Promise.all([holder, waiter, idle.dataSource.close()]);
  expect(await read('max')).toEqual([':memory: 1', ':memory:#2 0']);
  const times = [await read('create_time'), await read('wait_time'), await read('use_time')];
  expect(times).toEqual([[':memory: 1'], [':memory: 2'], [':memory: 2']]);
});

// Whole programs, each run by the built package in a process of its own, which must end by itself.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { project } from '../environment/project';
import { describeOn } from '../support/databases';

const ROOT = resolve(__dirname, '../..');

/** Only a process that hangs should reach this, also where a busy machine runs the compiler. */
const PATIENCE_MS = 120_000;
jest.setTimeout(PATIENCE_MS + 10_000);

function node(args: string[], env = {}): Promise<{ code: unknown; stdout: string; stderr: string }> {
  return new Promise((done) => {
    const options = { cwd: tmpdir(), env: { ...process.env, ...env }, timeout: PATIENCE_MS };
    execFile(process.execPath, args, options, (error, stdout, stderr) =>
      done({ code: error ? (error.signal ?? error.code) : 0, stdout, stderr }),
    );
  });
}

function installed(files: Parameters<typeof project>[0]): string {
  const root = project({ 'src/main.ts': undefined, ...files });
  mkdirSync(join(root, 'node_modules'));
  symlinkSync(ROOT, join(root, 'node_modules/beanbatis'), 'junction');
  return root;
}

describe('the shop sample', () => {
  const SHOP = join(ROOT, 'samples/shop');
  const TOUR = `Coffee for at most 20.00, found with a dynamic filter:
  BEAN-1 Espresso beans, 14.50
  BEAN-2 Filter beans, 12.00

Order 1 of Corner Café, loaded with its lines in one join:
  2 x BEAN-1
  1 x GEAR-1

An order that commits:
  before: orders 1, BEAN-1 stock 10
  committed as order 2
  after:  orders 2, BEAN-1 stock 7

An order whose second line fails, after the first has taken its stock:
  before: orders 2, BEAN-1 stock 7, GEAR-1 stock 1
  rolled back: not enough of GEAR-1
  after:  orders 2, BEAN-1 stock 7, GEAR-1 stock 1
`;

  beforeAll(async () => {
    expect(await node([require.resolve('typescript/bin/tsc'), '-p', SHOP])).toMatchObject({ code: 0, stdout: '' });
  });

  test('runs on SQLite with only dist/ and resources/ deployed, from another directory', async () => {
    const root = installed({ 'package.json': undefined });
    for (const folder of ['dist', 'resources']) cpSync(join(SHOP, folder), join(root, folder), { recursive: true });
    expect(await node([join(root, 'dist/main.js')])).toEqual({ code: 0, stdout: TOUR, stderr: '' });
  });

  describeOn(['mysql'], 'with SPRING_DATASOURCE_URL', ({ url }) => {
    test('runs on that server, as often as it is started', async () => {
      const run = () => node([join(SHOP, 'dist/main.js')], { SPRING_DATASOURCE_URL: url });
      expect([await run(), await run()]).toEqual(Array(2).fill({ code: 0, stdout: TOUR, stderr: '' }));
    });
  });
});

/** An application whose first bean holds a timer, and whose second a connection. Either would keep it alive. */
const MAIN = `
  const { Autowired, BootApplication, Component, DataSource, MapperScan, runApplication } = require('beanbatis');
  class Clock {
    timer = setInterval(() => {}, 1000);
    async [Symbol.asyncDispose]() { clearInterval(this.timer); }
  }
  class App {}
  Component()(Clock);
  Autowired(Clock)(App.prototype, 'clock');
  Autowired(DataSource)(App.prototype, 'dataSource');
  MapperScan('./mappers')(App);
  BootApplication()(App);
  runApplication(App).then(
    (context) => context.close(),
    (error) => { console.error(error); process.exitCode = 1; },
  );`;

function startWith(url: string, files = {}) {
  const root = installed({
    'dist/main.js': MAIN,
    'dist/mappers/order-mapper.js': 'exports.OrderMapper = class OrderMapper {};',
    'dist/mappers/order-mapper.d.ts':
      'export declare abstract class OrderMapper {\n abstract count(): Promise<number>;\n}',
    'mapper/orders.xml':
      '<mapper namespace="OrderMapper"><select id="count" resultType="int">select 1</select></mapper>',
    'application.properties': `spring.datasource.url=${url}`,
    ...files,
  });
  return node([join(root, 'dist/main.js')]);
}

test('an ES module can be the configuration', async () => {
  const config = "export default { spring: { datasource: { url: await Promise.resolve('sqlite::memory:') } } };";
  expect(await startWith('', { 'application.properties': undefined, 'application.mjs': config })).toEqual({
    code: 0,
    stdout: '',
    stderr: '',
  });
});

function beans(wiring: string) {
  return {
    'dist/beans.js': `const { Autowired, Component } = require('beanbatis');
      class Till {} class Printer {} class Laser extends Printer {} class Ink extends Printer {}
      Autowired(Printer)(Till.prototype, 'printer'); Component()(Till); ${wiring}`,
  };
}

describeOn(['mysql', 'postgresql', 'sqlite'], 'a failed start closes what it opened', ({ url, name }) => {
  const failures: [string, object, RegExp][] = [
    [
      'a method with no statement',
      { 'mapper/orders.xml': '<mapper namespace="OrderMapper"/>' },
      /order-mapper\.d\.ts:2 .*OrderMapper\.count/,
    ],
    [
      'malformed XML',
      { 'mapper/orders.xml': '<mapper namespace="OrderMapper">\n<select id="count">\n</mapper>' },
      /orders\.xml:3/,
    ],
    [
      'a location that matches no file',
      { 'application.yml': '\nmybatis.mapper-locations: classpath:sql/*.xml' },
      /application\.yml:2 {2}mybatis\.mapper-locations names classpath:sql\/\*\.xml, which matches no file\. Looked in/,
    ],
    ['a missing bean', beans(''), /Till\.printer needs Printer, but there is no such bean/],
    [
      'an ambiguous bean',
      beans('Component()(Laser); Component()(Ink);'),
      /Till\.printer needs one Printer.*laser.*ink/,
    ],
    [
      'a circle of beans',
      beans("Autowired(Till)(Ink.prototype, 'till'); Component()(Ink);"),
      /circle: till.* ink.* till/i,
    ],
    [
      'an unset variable',
      { 'application.yml': 'spring.datasource.password: ${SHOP_DB_PASSWORD}' },
      /application\.yml:1 {2}spring\.datasource\.password needs \$\{SHOP_DB_PASSWORD\}/,
    ],
  ];

  test('the application starts and ends when nothing is wrong', async () => {
    expect(await startWith(url)).toEqual({ code: 0, stdout: '', stderr: '' });
  });

  // Only a server's connections keep a process alive, and one failure shows that they are closed.
  test.each(name === 'sqlite' ? failures : failures.slice(0, 1))('%s is named', async (_, files, message) => {
    expect(await startWith(url, files)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  });
});

describeOn(['mysql', 'postgresql'], 'a database that cannot be reached stops start-up', ({ url }) => {
  async function expectRefusal(changes: object, message: RegExp) {
    const wrong = Object.assign(new URL(url), { password: 'hunter2', ...changes });
    const { code, stderr } = await startWith(wrong.href);
    expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
    expect(stderr).toContain(wrong.host);
    expect(stderr).not.toContain('hunter2');
  }

  test('where nothing listens', async () => {
    const server = createServer();
    await new Promise<void>((done) => server.listen(0, '127.0.0.1', done));
    const { port } = server.address() as AddressInfo;
    await new Promise((done) => server.close(done));
    await expectRefusal({ hostname: '127.0.0.1', port }, /CannotGetConnectionError.*ECONNREFUSED/);
  });

  test('where the credentials are wrong, which are not printed', () =>
    expectRefusal({ username: 'beanbatis_nobody' }, /CannotGetConnectionError.*beanbatis_nobody/));
});

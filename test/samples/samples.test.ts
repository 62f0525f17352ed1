// The shop is run by test/autoconfig, on SQLite and on MariaDB.
import { once } from 'node:events';
import { Agent, type IncomingMessage, request } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { outputOf, repository, startNode } from '../boot/project';

const BUILD_TIMEOUT_MS = 120_000;

const compiled = (sample: string, file: string) => join(repository, 'samples', sample, 'dist', file);

async function build(sample: string): Promise<void> {
  const tsc = require.resolve('typescript/bin/tsc');
  const { code, stdout } = await startNode([tsc, '-p', join(repository, 'samples', sample)]).exit;
  expect({ code, stdout }).toEqual({ code: 0, stdout: '' });
}

/** Resolves with the match, once a stream has shown the pattern. */
function shown(stream: NodeJS.ReadableStream, pattern: RegExp): Promise<RegExpExecArray> {
  return new Promise((resolve, reject) => {
    let text = '';
    stream.on('data', (chunk) => {
      const match = pattern.exec((text += chunk));
      if (match) resolve(match);
    });
    stream.on('end', () => reject(new Error(`The output ended without ${pattern}:\n${text}`)));
  });
}

describe('the engine sample', () => {
  beforeAll(() => build('engine'), BUILD_TIMEOUT_MS);

  test('searches, prints its SQL through a plugin, and rolls back', async () => {
    expect(await outputOf([compiled('engine', 'main.js')])).toEqual([
      'Since 1850, by title:',
      expect.stringMatching(/^ {2}sql> select \* from books where published_in >= \? order by title$/i),
      '  Dracula (1897)',
      '  Middlemarch (1871)',
      'On loan, after two more loans were rolled back:',
      expect.stringMatching(/^ {2}sql> select \* from books where on_loan = \? order by id$/i),
      '  Persuasion (1817)',
    ]);
  });
});

describe('the HTTP service', () => {
  beforeAll(() => build('http-service'), BUILD_TIMEOUT_MS);

  test('passes its own tests', async () => {
    const tests = compiled('http-service', 'help-desk.test.js');
    const { code, stdout } = await startNode(['--test', '--test-reporter=tap', tests]).exit;
    expect(stdout).toMatch(/^# pass [1-9]\d*\n# fail 0$/m);
    expect(code).toBe(0);
  });

  test('on SIGTERM, finishes the request that is under way and then exits', async () => {
    const { child, exit } = startNode([compiled('http-service', 'main.js'), '--server.port=0']);
    const [address] = await shown(child.stdout!, /http:\/\/127\.0\.0\.1:\d+(?=\n)/);

    // The body is held back until the shutdown has begun, so the whole transaction runs during it.
    const headers = { 'x-user': 'support', 'content-type': 'application/json', expect: '100-continue' };
    const slow = request(`${address}/tickets`, { method: 'POST', headers, agent: new Agent({ keepAlive: true }) });
    await once(slow, 'continue');
    child.kill('SIGTERM');
    await shown(child.stderr!, /Shutting down on SIGTERM/);
    const [response] = (await once(slow.end('{ "title": "No coffee" }'), 'response')) as [IncomingMessage];

    expect(await json(response)).toEqual({ id: 4, title: 'No coffee', status: 'open', urgent: false });
    expect(response.statusCode).toBe(201);
    expect(await exit).toMatchObject({ code: 143, signal: null });
  });
});

describe('the Nest application', () => {
  beforeAll(() => build('nest'), BUILD_TIMEOUT_MS);

  test('passes its own tests', async () => {
    const { code, stdout } = await startNode(['--test', '--test-reporter=tap', compiled('nest', 'app.test.js')]).exit;
    expect(stdout).toMatch(/^# pass [1-9]\d*\n# fail 0$/m);
    expect(code).toBe(0);
  });
});

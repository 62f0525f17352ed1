import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { BindingError, configureLogging, DataSource, TransactionTemplate } from 'beanbatis';
import { runTestApplication } from 'beanbatis/testing';
import { describeOnEachDatabase } from '../support/databases';
import { filesOf, readPage } from '../support/manual-blocks';

const PAGE = 'docs/cookbook.md';
const CLAIMS = new Map(
  [...readPage(PAGE).matchAll(/^\| \[(.+)\]\(#.*\| (.+) \|$/gm)].map(([, recipe, on]) => [recipe, on.toLowerCase()]),
);

const root = realpathSync(mkdtempSync(join(tmpdir(), 'cookbook-')));
const load = (file: string) => require(join(root, 'src', file));
const tested = new Set<string>();

beforeAll(() => {
  configureLogging({ write: () => {} });
  for (const [name, text] of Object.entries<string>({ 'package.json': '{ "name": "app" }', ...filesOf(PAGE) })) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
});
afterAll(() => rmSync(root, { recursive: true }));

describeOnEachDatabase('the cookbook', ({ name, url, query }) => {
  let context;
  beforeAll(async () => {
    context = await runTestApplication(load('app.ts').App, { properties: { DATABASE: name, DATABASE_URL: url } });
  });
  afterAll(() => context?.close());
  const bean = (file: string) => context.getBean(Object.values(load(file))[0]);

  /** A test of a recipe, on the databases that the page claims for it. */
  function recipe(title: string, claim: string, body: () => Promise<void>) {
    tested.add(title);
    if (CLAIMS.get(title)!.split(', ').includes(name)) test(`${title}: ${claim}`, body);
  }

  recipe('PATCH', 'sets, clears and leaves alone', async () => {
    const members = bean('mappers/member-mapper.ts');
    await members.insert({ id: 1, name: 'Ada', bio: 'Counts' });
    const ada = { id: 1, name: 'Ada L.', bio: 'Counts', isAdmin: false };
    expect(await members.patch(1, { name: 'Ada L.', id: 2, isAdmin: true })).toEqual(ada);
    expect(await members.patch(1, {})).toEqual(ada);
    expect(await members.patch(1, { bio: null })).toEqual({ ...ada, bio: null });
    expect(await members.patch(2, { name: 'Nobody' })).toBeNull();
    await expect(members.patch(1, { name: 7 })).rejects.toThrow(BindingError);
  });

  recipe('Upsert', 'loses no delivery', async () => {
    await Promise.all([1, 2, 3, 4].map((quantity) => bean('mappers/stock-mapper.ts').receive('tea', quantity)));
    expect(await query("select quantity from stock where sku = 'tea'")).toEqual([{ quantity: 10 }]);
  });

  recipe('Keyset pages', 'gives each row once, through ties, microseconds and new rows', async () => {
    const add = (micros: number) =>
      query(`insert into post (title, created_at) values ('post', '2030-01-02 03:04:05.00000${micros}')`);
    for (const micros of [2, 1, 2, 3, 2, 1]) await add(micros);
    const pages = [];
    let after = null;
    do {
      const { posts, next } = await bean('mappers/post-mapper.ts').page(after, 2);
      pages.push(posts.map(({ id }) => id));
      after = JSON.parse(JSON.stringify(next));
      await add(9);
    } while (after);
    expect(pages).toEqual([
      [4, 5],
      [3, 1],
      [6, 2],
    ]);
  });

  recipe('JSON', 'is written, searched and converted', async () => {
    const profiles = bean('mappers/profile-mapper.ts');
    const dark = { theme: 'dark', muted: [{ topic: "it's \\ news", since: new Date('2030-01-02T03:04:05.678Z') }] };
    await profiles.insertBatch([1, 2].map((id) => ({ id, settings: { theme: 'light', muted: [] } })));
    expect(await profiles.save(2, dark)).toBe(true);
    expect(await profiles.withTheme('dark')).toEqual([{ id: 2, settings: dark }]);
    expect(await profiles.withTheme('light')).toMatchObject([{ id: 1 }]);
  });

  recipe('A list of values', 'expands, also when it is empty', async () => {
    const shelves = bean('mappers/shelf-mapper.ts');
    const rows = ['a', 'b', 'c'].map((sku, quantity) => ({ sku, quantity }));
    expect(await shelves.addAll(rows)).toBe(3);
    expect(await shelves.find(['c', 'a', 'z'])).toEqual([rows[0], rows[2]]);
    expect(await shelves.find([])).toEqual([]);
  });

  recipe('Array columns', 'are bound whole', async () => {
    const articles = bean('mappers/article-mapper.ts');
    const added = [await articles.add(['sql', 'a,"b"']), await articles.add([])];
    expect(added.map(({ tags }) => tags)).toEqual([['sql', 'a,"b"'], []]);
    expect(await articles.withAnyTag(['a,"b"', 'other'])).toEqual([added[0]]);
    expect(await articles.byIds(Array.from({ length: 70_000 }, (_, index) => index + 2))).toEqual([added[1]]);
  });

  recipe('A job queue', 'gives workers different jobs, and takes new ones meanwhile', async () => {
    const queue = bean('job-queue.ts');
    for (const task of ['a', 'b', 'c']) await queue.add(task);
    const running = [];
    let release;
    const released = new Promise((resolve) => (release = resolve));
    const workers = [];
    for (let count = 0; count < 3; count++) {
      await new Promise((started) => {
        workers.push(queue.runNext(({ task }) => (started(running.push(task)), released)));
      });
    }
    expect(await queue.runNext(async () => {})).toBe(false);
    await queue.add('d');
    release();
    expect(await Promise.all(workers)).toEqual([true, true, true]);
    while (await queue.runNext(async ({ task }) => void running.push(task)));
    expect(running).toEqual(['a', 'b', 'c', 'd']);
    expect(await query('select id from job')).toEqual([]);
  });

  recipe('A job queue', 'undoes a failed job and postpones it, and forgets one that was rolled back', async () => {
    const [queue, shelves] = [bean('job-queue.ts'), bean('mappers/shelf-mapper.ts')];
    const abandoned = context.getBean(TransactionTemplate).execute(async () => {
      await queue.add('abandoned');
      throw new Error('No.');
    });
    await expect(abandoned).rejects.toThrow('No.');
    await queue.add('twice');
    const addTwice = async () => {
      for (const quantity of [1, 2]) await shelves.addAll([{ sku: 'twice', quantity }]);
    };
    expect([await queue.runNext(addTwice), await queue.runNext(addTwice)]).toEqual([true, false]);
    expect(await shelves.find(['twice'])).toEqual([]);
    expect(await bean('mappers/job-mapper.ts').selectList()).toMatchObject([
      { task: 'twice', attempts: 1, lastError: expect.stringContaining('DuplicateKeyError') },
    ]);
  });

  // It closes the data source, and so comes last.
  recipe('A health check', 'tells whether the database answers', async () => {
    expect(await bean('health.ts').check()).toMatchObject({ status: 200, body: { waiting: 0 } });
    await context.getBean(DataSource).close();
    expect(await bean('health.ts').check()).toEqual({ status: 503, body: { error: 'CANNOT_GET_CONNECTION' } });
  });
});

test('every recipe of the page has a test', () => {
  const headings = [...readPage(PAGE).matchAll(/^## (?!The set-up)(.*)/gm)].map(([, title]) => title);
  expect([...tested]).toEqual(headings);
});

import { Injectable, type ModuleMetadata } from '@nestjs/common';
import { Test, type TestingModuleBuilder } from '@nestjs/testing';
import { Transactional } from 'beanbatis';
import { BeanbatisModule } from 'beanbatis/nest';
import { EntryMapper } from './fixtures/entry-mapper';

const running = [];

afterEach(async () => {
  for (const each of running.splice(0)) await each.close();
});

/** Strict, so that a method which has missed its advice fails. */
export function settings(url = 'sqlite::memory:', mybatis = {}) {
  return {
    datasource: { url },
    mybatis: { mapperLocations: 'fixtures/*.xml', configuration: { strict: true }, ...mybatis },
    properties: { 'spring.sql.init': { mode: 'always', 'schema-locations': 'fixtures/entries.sql' } },
  };
}

export const database = (options: object = settings()) =>
  BeanbatisModule.forRoot({ ...options, mappers: [EntryMapper] });

@Injectable()
export class Ledger {
  constructor(readonly entries: EntryMapper) {}

  @Transactional()
  async post(...ids: number[]) {
    for (const id of ids) await this.entries.add(id);
  }
}

type Override = (builder: TestingModuleBuilder) => TestingModuleBuilder;

/** Compiles a testing module, which is closed after the test. Without `imports` it has an empty SQLite database. */
export async function compile(metadata: ModuleMetadata, override: Override = (builder) => builder) {
  const module = await override(Test.createTestingModule({ imports: [database()], ...metadata })).compile();
  running.push(module);
  return module;
}

export async function serve(metadata: ModuleMetadata) {
  const app = (await compile(metadata)).createNestApplication({ logger: false });
  running.splice(-1, 1, app);
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  const post = (path: string, headers = {}) =>
    fetch(url + path, { method: 'POST', headers: { connection: 'close', ...headers } });
  return { app, post };
}

/** Shows that `post` commits all of its writes or none. */
export async function expectAtomic(ledger: Pick<Ledger, 'post'>, entries: EntryMapper) {
  const before = await entries.ids();
  const id = before.length + 1;
  await ledger.post(id);
  await expect(ledger.post(id + 1, id)).rejects.toMatchObject({ name: 'DuplicateKeyError' });
  expect(await entries.ids()).toEqual([...before, id]);
}

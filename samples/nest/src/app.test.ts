import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import { AppModule } from './app.module.js';
import { Test, type TestingModuleBuilder } from '@nestjs/testing';
import { AccountMapper } from './accounts/account.mapper.js';

const testingModule = (): TestingModuleBuilder => Test.createTestingModule({ imports: [AppModule] });

/** An application with a database of its own. */
async function start(t: TestContext, builder = testingModule()) {
  const app = (await builder.compile()).createNestApplication();
  t.after(() => app.close());
  await app.listen(0, '127.0.0.1');
  const url = `${await app.getUrl()}/accounts`;
  return {
    list: async () => (await fetch(url)).json(),
    async transfer(from: string, to: string, amount: number) {
      const request = { method: 'POST', headers: { 'content-type': 'application/json' } };
      return (await fetch(`${url}/${from}/transfers/${to}`, { ...request, body: JSON.stringify({ amount }) })).status;
    },
  };
}

test('a transfer moves all of its money, or none', async (t) => {
  const { list, transfer } = await start(t);
  assert.equal(await transfer('checking', 'savings', 30), 204);
  assert.equal(await transfer('checking', 'missing', 30), 404);
  assert.equal(await transfer('checking', 'savings', 71), 409);
  assert.deepEqual(await list(), [
    { name: 'checking', balance: 70 },
    { name: 'savings', balance: 30 },
  ]);
});

test('a mapper can be replaced like any provider', async (t) => {
  const accounts = [{ name: 'fake', balance: 1 }];
  const fake = { findAll: async () => accounts };
  const { list } = await start(t, testingModule().overrideProvider(AccountMapper).useValue(fake));
  assert.deepEqual(await list(), accounts);
});

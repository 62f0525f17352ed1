import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import { replaceBean, runAndRollBack, runTestApplication, type TestApplicationOptions } from 'beanbatis/testing';
import { CurrentUser } from './current-user';
import { NoSuchTicketError } from './errors';
import { HelpDesk } from './help-desk';
import { HistoryMapper } from './mappers/history-mapper';
import { TicketService } from './ticket-service';
import { WebServer } from './web/web-server';

/** An application with a database of its own. Its requests need no socket. */
async function start(t: TestContext, options?: TestApplicationOptions) {
  const context = await runTestApplication(HelpDesk, options);
  t.after(() => context.close());
  const { http } = context.getBean(WebServer);
  return {
    context,
    get: (url: string) => http.inject(url),
    post: (url: string, user?: string, payload?: object) =>
      http.inject({ method: 'POST', url, headers: user ? { 'x-user': user } : {}, payload }),
  };
}

test('a search gives one page and the total', async (t) => {
  const { get } = await start(t);
  assert.deepEqual((await get('/tickets?status=open&page=1&size=1')).json(), {
    content: [{ id: 3, title: 'Network is down', status: 'open', urgent: true }],
    number: 1,
    size: 1,
    totalElements: 2,
    totalPages: 2,
  });
  assert.equal((await get('/tickets')).json().totalElements, 3);
  assert.equal((await get('/tickets?sort=title&order=desc')).json().content[0].title, 'Printer is jammed');
  assert.equal((await get('/tickets?sort=title')).json().content[0].title, 'Network is down');
});

test('the history names the user of each request, also when they run at once', async (t) => {
  const { get, post } = await start(t);
  const users = ['sales', 'support', 'billing'];
  await Promise.all(
    users.map(async (user) => {
      const { id } = (await post('/tickets', user, { title: `From ${user}` })).json();
      await post(`/tickets/${id}/close`, `head of ${user}`);
      assert.deepEqual((await get(`/tickets/${id}`)).json().history, [
        { action: 'opened', doneBy: user },
        { action: 'closed', doneBy: `head of ${user}` },
      ]);
    }),
  );
});

test('each kind of error has its status', async (t) => {
  const { get, post } = await start(t);
  assert.equal((await get('/tickets?size=0')).statusCode, 400);
  assert.equal((await post('/tickets/1/close')).statusCode, 401);
  assert.equal((await get('/tickets/99')).statusCode, 404);
  assert.equal((await post('/tickets/2/close', 'support')).statusCode, 409);
  assert.equal((await post('/tickets', 'support', { title: 'Printer is jammed' })).statusCode, 409);
});

test('a change is undone when its history cannot be written', async (t) => {
  const { get, post } = await start(t, {
    properties: { 'server.log-level': 'silent' },
    replace: [replaceBean(HistoryMapper, { add: () => Promise.reject(new Error('The disk is full.')) })],
  });
  const response = await post('/tickets', 'support', { title: 'No coffee' });
  assert.deepEqual([response.statusCode, response.json()], [500, { message: 'Something went wrong.' }]);
  assert.equal((await get('/tickets')).json().totalElements, 3);
});

test('the service can be tested without HTTP, and leave nothing behind', async (t) => {
  const { context } = await start(t, { replace: [replaceBean(CurrentUser, { name: 'tester' })] });
  const tickets = context.getBean(TicketService);
  const id = await runAndRollBack(context, async () => {
    const { id } = await tickets.open({ title: 'No coffee', urgent: true });
    assert.deepEqual((await tickets.show(id)).history, [{ action: 'opened', doneBy: 'tester' }]);
    return id;
  });
  await assert.rejects(tickets.show(id), NoSuchTicketError);
});

import type { ApplicationContext } from 'beanbatis';
import { replaceBean, runAndRollBack, runTestApplication } from 'beanbatis/testing';
import { check } from '../src/check.js';
import { Library } from '../src/library.js';
import { BookMapper } from '../src/mappers/book-mapper.js';
import { LoanMapper } from '../src/mappers/loan-mapper.js';
import { LendingService } from '../src/services/lending-service.js';

const options = process.env.VITEST ? { load: (file: string) => import(file) } : {};

let context: ApplicationContext;
afterEach(() => context.close());

test('the application works', async () => {
  context = await runTestApplication(Library, options);
  await check(context);
});

test('a second context takes a fake, and rolls its work back', async () => {
  context = await runTestApplication(Library, {
    ...options,
    properties: { 'spring.sql.init.mode': 'never' },
    replace: [replaceBean(BookMapper, { takeCopy: async () => true })],
  });
  await runAndRollBack(context, async () => {
    await context.getBean(LendingService).lend(1, 'third');
    expect(await context.getBean(LoanMapper).count()).toBe(2);
  });
});

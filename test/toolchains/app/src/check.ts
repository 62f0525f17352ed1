import assert from 'node:assert/strict';
import { type ApplicationContext, DuplicateKeyError } from 'beanbatis';
import { Audit } from './audit.js';
import { LibraryProperties } from './library-properties.js';
import { BookMapper } from './mappers/book-mapper.js';
import { LoanMapper } from './mappers/loan-mapper.js';
import { Book } from './model/book.js';
import { LendingService } from './services/lending-service.js';

/** Uses each feature once. It leaves one loan behind, for which the runner looks. */
export async function check(context: ApplicationContext): Promise<void> {
  assert.deepEqual({ ...context.getBean(LibraryProperties) }, { name: 'Branch Library', loanDays: 21 });

  const books = context.getBean(BookMapper);
  const emma = {
    id: 0,
    title: 'Emma',
    inPrint: true,
    isbn: 9780000000002n,
    price: 7.5,
    addedAt: new Date(0),
    copies: 1,
  };
  assert.equal(await books.insert(emma), 1);
  await books.insert({ ...emma, title: 'Thérèse Raquin', inPrint: false });

  const found = await books.findById(emma.id);
  assert.ok(found instanceof Book);
  assert.deepEqual({ ...found }, emma);
  assert.equal(found.label(), 'Emma, 7.50');
  assert.equal(await books.findById(99), null);
  assert.deepEqual(await books.titles(false, null), ['Thérèse Raquin']);
  assert.deepEqual(await books.titles(null, [emma.id, 99]), ['Emma']);

  const duplicate: unknown = await books.insert(emma).catch((error: unknown) => error);
  assert.ok(duplicate instanceof DuplicateKeyError);
  assert.equal(duplicate.name, 'DuplicateKeyError');

  const lending = context.getBean(LendingService);
  await lending.lend(emma.id, 'first');
  await assert.rejects(lending.lend(emma.id, 'second'), /no copy is left/);
  assert.equal(await context.getBean(LoanMapper).count(), 1);
  const loans = (await context.getBean(LoanMapper).all()).map((loan) => ({ ...loan }));
  assert.deepEqual([...loans], [{ reader: 'first', days: 21n, extended: true }]);
  assert.deepEqual(context.getBean(Audit).entries, ['loan to first', 'loan to second']);
}

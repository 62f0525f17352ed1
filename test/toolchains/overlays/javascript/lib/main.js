const assert = require('node:assert/strict');
const { BootApplication, runApplication } = require('beanbatis');
const { BookMapper } = require('./mappers');
const { Book } = require('./model/book');
const { Audit, LendingService } = require('./services');

class Library {}
BootApplication()(Library);

async function check(context) {
  const books = context.getBean(BookMapper);
  const emma = { title: 'Emma', inPrint: true, price: 7.5 };
  assert.equal(await books.insert(emma), 1);
  assert.deepEqual(await books.findById(emma.id), Object.assign(new Book(), emma));
  assert.equal(await books.findById(99), null);

  const lending = context.getBean(LendingService);
  await lending.lend(emma.id, 'first');
  await assert.rejects(lending.lend(emma.id, 'second'), /no copy is left/);
  assert.deepEqual(context.getBean(Audit).readers, ['first', 'second']);
}

const properties = { 'mybatis.type-aliases-package': './model' };
runApplication(Library, { properties }).then((context) => check(context).finally(() => context.close()));

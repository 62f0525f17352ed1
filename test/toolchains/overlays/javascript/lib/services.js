const { Aspect, Autowired, Before, Service, Transactional, Value } = require('beanbatis');
const { BookMapper, LoanMapper } = require('./mappers');

class LendingService {
  constructor(books, loans, days) {
    Object.assign(this, { books, loans, days });
  }

  async lend(bookId, reader) {
    await this.loans.insert(bookId, reader, this.days);
    if (!(await this.books.takeCopy(bookId))) throw new Error('no copy is left');
  }
}
Autowired(BookMapper)(LendingService, undefined, 0);
Autowired(LoanMapper)(LendingService, undefined, 1);
Value('${library.loan-days}')(LendingService, undefined, 2);
Transactional()(LendingService.prototype, 'lend');
Service()(LendingService);

class Audit {
  readers = [];

  record(call) {
    this.readers.push(call.args[1]);
  }
}
Before('lend')(Audit.prototype, 'record');
Aspect()(Audit);

module.exports = { Audit, LendingService };

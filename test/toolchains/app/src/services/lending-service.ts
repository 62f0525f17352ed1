import { /* Autowired, */ Service, Transactional } from 'beanbatis';
import { Audited } from '../audit.js';
import { LibraryProperties } from '../library-properties.js';
import { BookMapper } from '../mappers/book-mapper.js';
import { LoanMapper } from '../mappers/loan-mapper.js';

@Service()
export class LendingService {
  // A toolchain that writes no decorator metadata gets the commented tokens.
  constructor(
    /* @Autowired(BookMapper) */ private readonly books: BookMapper,
    /* @Autowired(LoanMapper) */ private readonly loans: LoanMapper,
    /* @Autowired(LibraryProperties) */ private readonly properties: LibraryProperties,
  ) {}

  @Audited('loan')
  @Transactional()
  async lend(bookId: number, reader: string): Promise<void> {
    await this.loans.insert(bookId, reader, this.properties.loanDays);
    if (!(await this.books.takeCopy(bookId))) throw new Error('no copy is left');
  }
}

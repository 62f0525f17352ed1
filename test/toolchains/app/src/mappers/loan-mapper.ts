import { Insert, Select } from 'beanbatis';
import type { Loan } from '../model/loan.js';

export abstract class LoanMapper {
  @Insert('insert into loan (book_id, reader, days) values (#{bookId}, #{reader}, #{days})')
  abstract insert: (bookId: number, reader: string, days: number) => Promise<void>;

  @Select('select reader, days, days > 14 as extended, book_id from loan')
  abstract all: () => Promise<Loan[]>;

  @Select('select count(*) from loan')
  abstract count: () => Promise<number>;
}

import { Insert, Select } from 'beanbatis';

export abstract class LoanMapper {
  @Insert('insert into loan (book_id, reader, days) values (#{bookId}, #{reader}, #{days})')
  abstract insert: (bookId: number, reader: string, days: number) => Promise<void>;

  @Select('select count(*) from loan')
  abstract count: () => Promise<number>;
}

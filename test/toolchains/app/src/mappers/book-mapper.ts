import { Update } from 'beanbatis';
import type { Book } from '../model/book.js';
import { CrudMapper } from './crud-mapper.js';

export abstract class BookMapper extends CrudMapper<Book> {
  abstract titles(inPrint: boolean | null, ids: number[] | null): Promise<string[]>;

  @Update('update book set copies = copies - 1 where id = #{id} and copies > 0')
  abstract takeCopy: (id: number) => Promise<boolean>;
}

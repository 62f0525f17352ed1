import { BaseMapper, Table } from 'beanbatis';

export interface Book {
  id: number;
  title: string;
  publishedIn: number;
  onLoan: boolean;
}

export interface BookFilter {
  since?: number;
  onLoan?: boolean;
  orderBy?: 'title' | 'published_in';
}

@Table('books')
export abstract class BookMapper extends BaseMapper<Book> {
  abstract createTable(): Promise<void>;
  abstract search(filter: BookFilter): Promise<Book[]>;
}

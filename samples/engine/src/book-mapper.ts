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

export abstract class BookMapper {
  abstract createTable(): Promise<void>;
  abstract addAll(books: Pick<Book, 'title' | 'publishedIn'>[]): Promise<number>;
  abstract lend(ids: number[]): Promise<number>;
  abstract search(filter: BookFilter): Promise<Book[]>;
}

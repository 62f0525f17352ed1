import type { Page, PageRequest } from '../paging';
import type { Where } from './where';

/**
 * The everyday statements of one table, made from its row type `T`. Name the table with `@Table`.
 * `K` is the type of the key: by default that of `id`, and for several key fields an object of them.
 */
export abstract class BaseMapper<T extends object, K = NonNullable<T['id' & keyof T]>> {
  abstract selectById(id: K): Promise<T | null>;
  /** In no particular order. */
  abstract selectByIds(ids: readonly K[] | ReadonlySet<K>): Promise<T[]>;
  /** Two rows are a `TooManyResultsError`. */
  abstract selectOne(where: Where<T>): Promise<T | null>;
  abstract selectList(where?: Where<T>): Promise<T[]>;
  /** The key orders whatever the request and `where` leave unordered. */
  abstract selectPage(request: PageRequest, where?: Where<T>): Promise<Page<T>>;
  abstract selectCount(where?: Where<T>): Promise<number>;
  abstract exists(where: Where<T>): Promise<boolean>;

  /** A field that is `undefined` gets its column's default. A generated key is set on `row`. */
  abstract insert(row: Partial<T>): Promise<number>;
  /** Inserts all of the rows, or none. */
  abstract insertBatch(rows: readonly Partial<T>[]): Promise<number>;
  /** Updates the row that has this key, and inserts it if there is none. */
  abstract insertOrUpdate(row: Partial<T>): Promise<number>;
  /** A field that is `undefined` is left alone. With a `version`, no match is an `OptimisticLockingFailureError`. */
  abstract updateById(patch: Partial<T>): Promise<number>;
  abstract update(patch: Partial<T>, where: Where<T>): Promise<number>;
  abstract deleteById(id: K): Promise<number>;
  abstract deleteByIds(ids: readonly K[] | ReadonlySet<K>): Promise<number>;
  abstract delete(where: Where<T>): Promise<number>;
}

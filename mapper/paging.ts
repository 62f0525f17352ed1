import { BindingError } from './errors';

function checkCount(what: string, value: number, least: number): number {
  if (Number.isSafeInteger(value) && value >= least) return value;
  throw new BindingError(`${what} must be a whole number, ${least} or more, but is ${String(value)}.`);
}

/** Skips `offset` results and keeps `limit`. The cut is made in memory: a `PageRequest` makes it in the database. */
export class RowBounds {
  readonly offset: number;
  readonly limit: number;

  constructor(offset = 0, limit = Number.MAX_SAFE_INTEGER) {
    this.offset = checkCount('The offset of RowBounds', offset, 0);
    this.limit = checkCount('The limit of RowBounds', limit, 0);
  }
}

export function rangeOf(bounds: RowBounds | undefined): [start: number, end: number] {
  return bounds ? [bounds.offset, bounds.offset + bounds.limit] : [0, Infinity];
}

/** Asks a mapper method that returns a `Page` for one page. */
export class PageRequest {
  /** The first page is 0. */
  readonly page: number;
  readonly size: number;

  constructor(page: number, size: number) {
    this.page = checkCount('The page of a PageRequest', page, 0);
    this.size = checkCount('The size of a PageRequest', size, 1);
    checkCount('The offset of a PageRequest', page * size, 0);
  }

  /** The first page is 0. */
  static of(page: number, size: number): PageRequest {
    return new PageRequest(page, size);
  }
}

/** One page of a select, and how much there is in all. */
export interface Page<T> {
  readonly content: T[];
  /** The first page is 0. */
  readonly number: number;
  readonly size: number;
  readonly totalElements: number;
  readonly totalPages: number;
}

/** Takes the results of a select one by one. The next is read once a promise that it returns has settled. */
export type ResultHandler<T> = (result: T, context: { readonly count: number; stop(): void }) => unknown;

// The ways to ask for a part of a select, and what they give.
import { BindingError } from '../errors';
import { describe, isPlainObject } from '../expression/values';

function checkCount(what: string, value: number, least: number): number {
  if (Number.isSafeInteger(value) && value >= least) return value;
  const rule = `${what} must be a whole number, ${least} or more`;
  if (typeof value === 'string') {
    throw new BindingError(`${rule}, but is the string ${JSON.stringify(value)}. Convert it with Number().`);
  }
  const isPlain = typeof value === 'number' || value == null;
  throw new BindingError(`${rule}, but is ${isPlain ? String(value) : `of type ${typeof value}`}.`);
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

/** A copy, so that what was checked cannot change. Only the select can tell whether the names are right. */
function checkSort(sort: unknown): PageRequest['sort'] {
  if (sort === undefined || sort === null) return undefined;
  if (typeof sort !== 'object' || !isPlainObject(sort)) {
    const given = describe(sort) === 'an object' ? 'an instance of a class' : describe(sort);
    throw new BindingError(`The sort of a PageRequest must be an object like { id: 'desc' }, not ${given}.`);
  }
  const entries = Object.entries(sort).map(([name, direction]: [string, unknown]) => {
    if (direction === 'asc' || direction === 'desc') return [name, direction] as const;
    const given = typeof direction === 'string' ? JSON.stringify(direction) : describe(direction);
    throw new BindingError(`The direction of a sort by ${JSON.stringify(name)} must be 'asc' or 'desc', not ${given}.`);
  });
  return Object.freeze(Object.fromEntries(entries));
}

/** Asks for one page of a select. */
export class PageRequest {
  /** The first page is 0. */
  readonly page: number;
  readonly size: number;
  /** Properties of the row type, the weightiest first. They go before the statement's own order. */
  readonly sort?: Readonly<Record<string, 'asc' | 'desc'>> | undefined;

  constructor(page: number, size: number, sort?: Readonly<Record<string, 'asc' | 'desc'>>) {
    this.page = checkCount('The page of a PageRequest', page, 0);
    this.size = checkCount('The size of a PageRequest', size, 1);
    checkCount('The offset of a PageRequest', page * size, 0);
    this.sort = checkSort(sort);
  }

  /** The first page is 0. A sort names properties of the row type, as in `{ createdAt: 'desc', id: 'asc' }`. */
  static of(page: number, size: number, sort?: Readonly<Record<string, 'asc' | 'desc'>>): PageRequest {
    return new PageRequest(page, size, sort);
  }
}

/** A plain object of the same shape passes the compiler, but has not passed the constructor's checks. */
export function checkedRequest({ page, size, sort }: PageRequest): PageRequest {
  return new PageRequest(page, size, sort);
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

/** One page of a select that was not counted. */
export interface Slice<T> {
  readonly content: T[];
  /** The first page is 0. */
  readonly number: number;
  readonly size: number;
  readonly hasNext: boolean;
}

/** Takes the results of a select one by one. The next is read once a promise that it returns has settled. */
export type ResultHandler<T> = (result: T, context: { readonly count: number; stop(): void }) => unknown;

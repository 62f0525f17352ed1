import type { TransactionOutcome } from '../../database/transaction/definition';
import { TransactionScope } from '../../database/transaction/scope';
import { ContextSlot } from '../../support';
import { about, BindingError } from '../errors';
import { describe } from '../expression/values';
import { checkedRequest, type Page, type PageRequest, type Slice } from './requests';
import { type PagedCall, selectPage, selectSlice } from './select-page';

/** The select that a `paginate` has paged. */
interface Taken {
  readonly id: string;
  readonly page: Promise<Page<unknown> | Slice<unknown>>;
  /** It failed or its transaction did, so that a retry may make it again. */
  mayRepeat: boolean;
}

function allowRepeatAfterRollback(taken: Taken, innermost: TransactionScope): void {
  const completed = (outcome: TransactionOutcome): undefined => {
    if (outcome !== 'committed') taken.mayRepeat = true;
  };
  for (let scope: TransactionScope | undefined = innermost; scope; scope = scope.parent) {
    scope.resources.obtain(taken, () => ({ flush: () => undefined, completed }));
  }
}

/** One call of `paginate`. */
export class Pagination {
  /** False once `work` has ended. What it has left running is not paged. */
  isOpen = true;
  readonly #request: PageRequest;
  readonly #counts: boolean;
  #taken: Taken | undefined;
  #misuse: BindingError | undefined;

  constructor(request: PageRequest, counts: boolean) {
    this.#request = request;
    this.#counts = counts;
  }

  /** Runs a list select as the page. `isCut` says that its call has a cut of its own. */
  take(paged: PagedCall, isCut: boolean): Promise<unknown[]> {
    const { statement } = paged.call;
    const earlier = this.#taken;
    if (earlier && !(earlier.mayRepeat && earlier.id === statement.id)) {
      const complaint = `paginate pages one list select, but its work made ${earlier.id} and then ${statement.id}.`;
      this.#refuse(`${complaint} Make the other one before or after it.`);
    }
    if (isCut) this.#refuse(about(statement, 'has its own PageRequest or RowBounds, so paginate cannot cut it too.'));

    // What plugins and caches select on its behalf is not the work's.
    const page = current.run(undefined, () => (this.#counts ? selectPage : selectSlice)(paged, this.#request));
    const taken: Taken = { id: statement.id, page, mayRepeat: false };
    this.#taken = taken;
    const { runner } = paged.executor;
    if (runner instanceof TransactionScope) allowRepeatAfterRollback(taken, runner);
    return taken.page.then(
      ({ content }) => content,
      (error: unknown) => {
        taken.mayRepeat = true;
        throw error;
      },
    );
  }

  /** Fails also where the work has caught the error, since there is no true page to give. */
  outcome(): Taken['page'] {
    if (this.#misuse) throw this.#misuse;
    if (this.#taken) return this.#taken.page;
    throw new BindingError(
      'paginate found no list select in its work. Call and await one mapper method that returns a list, or selectList.',
    );
  }

  #refuse(message: string): never {
    this.#misuse ??= new BindingError(message);
    throw this.#misuse;
  }
}

const current = new ContextSlot<Pagination>();
/** While none is under way, a select need not look at its context. */
let openCount = 0;

/** The `paginate` whose work is running here. */
export function currentPagination(): Pagination | undefined {
  const pagination = openCount > 0 ? current.get() : undefined;
  return pagination?.isOpen ? pagination : undefined;
}

/** Pages the one list select that `work` makes, and counts it. What `work` returns is the content. */
export function paginate<T>(
  request: PageRequest,
  work: () => PromiseLike<readonly T[]>,
  options?: { readonly count?: true },
): Promise<Page<T>>;
/** Pages the one list select that `work` makes, and tells only whether more follows. */
export function paginate<T>(
  request: PageRequest,
  work: () => PromiseLike<readonly T[]>,
  options: { readonly count: false },
): Promise<Slice<T>>;
/** Pages the one list select that `work` makes, and counts it unless `count` is false. */
export function paginate<T>(
  request: PageRequest,
  work: () => PromiseLike<readonly T[]>,
  options?: { readonly count?: boolean },
): Promise<Page<T> | Slice<T>>;
export async function paginate(
  request: PageRequest,
  work: () => PromiseLike<readonly unknown[]>,
  options?: { readonly count?: boolean },
): Promise<Page<unknown> | Slice<unknown>> {
  const count: unknown = options?.count ?? true;
  if (typeof request !== 'object' || request === null) {
    throw new BindingError(`paginate needs a PageRequest first, not ${describe(request)}.`);
  }
  if (typeof work !== 'function') {
    throw new BindingError('paginate needs a function that makes the select, as in () => orders.search().');
  }
  if (typeof count !== 'boolean') {
    throw new BindingError(`The count of paginate must be true or false, not ${describe(count)}.`);
  }
  const pagination = new Pagination(checkedRequest(request), count);
  let content: unknown;
  openCount++;
  try {
    // Resolved in here, work that starts when it is awaited is paged too.
    content = await current.run(pagination, () => Promise.resolve(work()));
  } finally {
    openCount--;
    pagination.isOpen = false;
  }
  const page = await pagination.outcome();
  if (Array.isArray(content)) return { ...page, content };
  throw new BindingError(`The work of paginate must return the content as an array, not ${describe(content)}.`);
}

// A query builder runs when it is awaited, which is after the function that returned it has left its async context.
// It cannot be started early instead: its caller may be about to add a `where`, or to use it as a subquery.
import { isPromise } from 'node:util/types';

type Within = <R>(work: () => R) => R;

const SUBSCRIBES: readonly PropertyKey[] = ['then', 'catch', 'finally'];

function isLazy(value: unknown): value is PromiseLike<unknown> {
  if (typeof value !== 'object' || value === null || isPromise(value)) return false;
  return typeof Reflect.get(value, 'then') === 'function';
}

/** Calls `work` through `within`. If it gives a thenable that is no promise, that one's methods are called so too. */
export function keepWithin<T>(within: Within, work: () => T): T {
  const result = within(work);
  if (!isLazy(result)) return result;
  return new Proxy(result, {
    get(lazy, key) {
      const member: unknown = Reflect.get(lazy, key);
      if (typeof member !== 'function' || key === 'constructor') return member;
      const apply = (_: unknown, __: unknown, args: unknown[]): unknown => {
        if (!SUBSCRIBES.includes(key)) return keepWithin(within, (): unknown => member.apply(lazy, args));
        // The caller's callbacks stay in the caller's context.
        const started = within(() => Promise.resolve(lazy));
        return Reflect.apply(Reflect.get(started, key) as () => unknown, started, args);
      };
      return new Proxy(member, { apply });
    },
  });
}

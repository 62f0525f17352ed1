/** An async iterator's work happens at each step, in the context of whoever takes it. This takes each step `within` another. */
export function iterateWithin(within: <T>(step: () => T) => T, result: unknown): unknown {
  if (typeof result !== 'object' || result === null || !(Symbol.asyncIterator in result)) return result;
  const iterator = within(() => (result as AsyncIterable<unknown>)[Symbol.asyncIterator]());
  const bound: AsyncIterableIterator<unknown> = {
    [Symbol.asyncIterator]: () => bound,
    next: (...args) => within(() => iterator.next(...args)),
    return: iterator.return && ((value) => within(() => iterator.return!(value))),
    throw: iterator.throw && ((error) => within(() => iterator.throw!(error))),
  };
  return bound;
}

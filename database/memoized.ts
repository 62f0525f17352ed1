/** Gives the same result for the same key, for good. It suits keys of which there are few. */
export function memoized<Key, Result>(create: (key: Key) => Result): (key: Key) => Result {
  const results = new Map<Key, Result>();
  return (key) => {
    if (!results.has(key)) results.set(key, create(key));
    return results.get(key) as Result;
  };
}

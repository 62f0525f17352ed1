// V8 watches each literal and each `new Array` in the code. If what one made early on has survived, as when a cache is filled
// at start-up, it allocates there in the old generation for good, and reading rows costs three times as much. It does not watch
// copies, nor what a constructor makes, so whatever is made for each row or result set is made in one of those ways.

const NO_ITEMS: never[] = [];

/** In place of `[]`. */
export function newList<T>(): T[] {
  return NO_ITEMS.slice();
}

let count = 0;

/** Call before a statement that may change data, from a mapper or as plain SQL. */
export function countWrite(): void {
  count++;
}

/** How many such statements this process has begun. */
export function writesBegun(): number {
  return count;
}

// Finds the rows that belong to one object.
import { groupBy } from '../../support';
import type { Row } from './layout';
import { textKey } from './row-key';
import type { ReaderChoice, RowReader } from './row-reader';

/** Rows with one id are different objects when a discriminator gave them different maps. */
export function keyOf(reader: RowReader, row: Row, mayVary: boolean): unknown {
  const key = reader.keyOf(row);
  return key === undefined || !mayVary || reader.id === 0 ? key : `\0${textKey([reader.id, key])}`;
}

/** The rows of each result, in the order in which the results begin. With `ordered`, only neighbours belong together. */
export function groupRows(rows: readonly Row[], choose: ReaderChoice, ordered: boolean): Row[][] {
  const identityOf = (row: Row): unknown => keyOf(choose(row), row, true) ?? Symbol();
  if (!ordered) return [...groupBy(rows, identityOf).values()];
  const groups: Row[][] = [];
  let last: unknown;
  for (const row of rows) {
    const identity = identityOf(row);
    if (identity === last) groups.at(-1)!.push(row);
    else groups.push([row]);
    last = identity;
  }
  return groups;
}

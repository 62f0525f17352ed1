import type { Dialect } from '../../database/dialect';
import { sizeOf } from '../executor/size-of';
import { fieldOf } from './filters';
import type { TableModel } from './table-model';
import { isInserted, mayBeGenerated } from './writes';

/** A quarter of the smallest default of MySQL's max_allowed_packet. */
const MAX_BYTES = 1 << 20;

/**
 * Cuts rows into runs that fit in one statement each, in their order. The rows of a run have the same key fields,
 * or MySQL could not tell their generated keys. On SQLite, which has no DEFAULT for a value, they have the same fields.
 */
export function* runsOf(rows: readonly object[], table: TableModel, dialect: Dialect): Generator<object[]> {
  const bringsOf = (row: object): boolean[] =>
    dialect.name === 'sqlite'
      ? table.columns.map((column) => isInserted(table, row, column))
      : table.key.map((column) => !mayBeGenerated(table, row, column, dialect));
  // By all columns, since a plugin may yet fill in those that the rows lack.
  const maxRows = Math.floor(dialect.maxParameters / table.columns.length);
  let run: object[] = [];
  let runShape = '';
  let bytes = 0;
  for (const row of rows) {
    const shape = bringsOf(row).map(Number).join('');
    const size = table.columns.reduce((sum, column) => sum + sizeOf(fieldOf(row, column)), 0);
    // SQLite's DEFAULT VALUES makes one row.
    const mustStandAlone = dialect.name === 'sqlite' && !shape.includes('1');
    if (run.length > 0 && (shape !== runShape || run.length >= maxRows || bytes + size > MAX_BYTES || mustStandAlone)) {
      yield run;
      run = [];
      bytes = 0;
    }
    run.push(row);
    runShape = shape;
    bytes += size;
  }
  if (run.length > 0) yield run;
}

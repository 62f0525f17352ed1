// The answer to a command, in one form whether we have read it or mysql2 has.
import type * as mysql from 'mysql2';
import type { Column, ResultSet } from '../query';
import { newList } from '../young';
import type { ColumnCache, Field } from './mysql-columns';
import type { MysqlError } from './mysql-errors';
import type { WriteReport } from './mysql-keys';

/** How a statement without rows ended. */
export interface Ok extends WriteReport {
  readonly serverStatus: number;
}

export interface Receiver {
  /** A result set begins. */
  onColumns(columns: readonly Column[]): void;
  onRow(row: unknown[]): void;
  onOk(ok: Ok): void;
  /** The answer is complete, and the next command may be sent. */
  onEnd(error: MysqlError | undefined): void;
}

class Rows implements ResultSet {
  readonly rows = newList<unknown[]>();

  constructor(readonly columns: readonly Column[]) {}
}

/** Keeps a whole answer. */
export class Answer implements Receiver {
  readonly resultSets = newList<ResultSet>();
  ok: Ok | undefined;
  #rows: unknown[][] | undefined;

  constructor(public onEnd: Receiver['onEnd']) {}

  onColumns(columns: readonly Column[]): void {
    const resultSet = new Rows(columns);
    this.#rows = resultSet.rows;
    this.resultSets.push(resultSet);
  }

  onRow(row: unknown[]): void {
    this.#rows!.push(row);
  }

  onOk(ok: Ok): void {
    this.ok = ok;
  }
}

/** Passes on what a command of mysql2's gives. */
export function listenTo(command: mysql.Query, cache: ColumnCache, receiver: Receiver): void {
  let failure: MysqlError | undefined;
  command.on('fields', (fields: Field[] | undefined) => fields && receiver.onColumns(cache.columnsOf(fields)));
  command.on('result', (row: unknown) => (Array.isArray(row) ? receiver.onRow(row) : receiver.onOk(row as Ok)));
  command.on('error', (error: MysqlError) => {
    failure = error;
  });
  // mysql2 is busy with the command until its listeners have returned.
  command.on('end', () => process.nextTick(() => receiver.onEnd(failure)));
}

import { MAX_DELAY_MS } from '../data-source-options';
import { type Done, failed } from '../driver';
import { closeAfter, LAST_ANSWER_MS } from '../pool/patience';
import type { PooledConnection } from '../pool/pooled-connection';
import type { PooledDataSource } from '../pooled-data-source';
import type { TransactionMode } from './definition';
import { timedOutError } from './transaction';

/** Ends a transaction that began after its caller had given up. The pool closes a connection that will not roll back. */
function giveBack(connection: PooledConnection): void {
  const answered = closeAfter(connection.raw, LAST_ANSWER_MS);
  connection.raw.command('ROLLBACK', () => {
    answered();
    connection.pool.release(connection);
  });
}

/** Begins a transaction, or fails at its timeout, whether it is a connection or the answer to BEGIN that is missing. */
export function beginInTime(
  dataSource: PooledDataSource,
  name: string,
  { isolation, readOnly }: TransactionMode,
  timeoutMs: number,
  done: Done<PooledConnection>,
): void {
  let isLate = false;
  const giveUp = (): void => {
    isLate = true;
    done(timedOutError(`${name} could not begin`, name, timeoutMs));
  };
  const timer = setTimeout(giveUp, Math.min(timeoutMs, MAX_DELAY_MS));
  dataSource.begin(name, { isolation, readOnly, deadline: performance.now() + timeoutMs }, (connection) => {
    clearTimeout(timer);
    if (!isLate) done(connection);
    else if (!failed(connection)) giveBack(connection);
  });
}

import type { Abort } from '../abort';
import { MAX_DELAY_MS } from '../data-source-options';
import { type Done, failed } from '../driver';
import { closeAfter, LAST_ANSWER_MS } from '../pool/patience';
import type { PooledConnection } from '../pool/pooled-connection';
import type { PooledDataSource } from '../pooled-data-source';
import type { TransactionDefinition } from './definition';
import { timedOutError } from './transaction';

/** Ends a transaction that began after its caller had given up. The pool closes a connection that will not roll back. */
function giveBack(connection: PooledConnection): void {
  const answered = closeAfter(connection.raw, LAST_ANSWER_MS);
  connection.raw.command('ROLLBACK', () => {
    answered();
    connection.pool.release(connection);
  });
}

/** Begins a transaction, or fails at its timeout or its abort, whether a connection or the answer to BEGIN is missing. */
export function beginInTime(
  dataSource: PooledDataSource,
  name: string,
  { isolation, readOnly, timeoutMs }: TransactionDefinition,
  abort: Abort | undefined,
  done: Done<PooledConnection>,
): void {
  let isDone = false;
  const finish: Done<PooledConnection> = (outcome) => {
    if (isDone) return failed(outcome) ? undefined : giveBack(outcome);
    isDone = true;
    clearTimeout(timer);
    stopListening?.();
    done(outcome);
  };
  const timeOut = (): void => finish(timedOutError(`${name} could not begin`, name, timeoutMs!));
  const timer = timeoutMs && setTimeout(timeOut, Math.min(timeoutMs, MAX_DELAY_MS));
  const stopListening = abort?.listen(finish);
  const deadline = timeoutMs && performance.now() + timeoutMs;
  dataSource.begin(name, { isolation, readOnly, deadline, abort }, finish);
}

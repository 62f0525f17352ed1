import { type Done, promised } from '../done';
import type { Connection } from '../driver';
import type { QueryResult } from '../query';
import { hasErrorNumber, UNKNOWN_SAVEPOINT } from './mysql-errors';
import { runCommand } from './mysql-session';

/**
 * Runs a statement that may commit, in a transaction. After a procedure's START TRANSACTION the server is still in a
 * transaction, but in another: only a savepoint that has vanished shows that. The connection is then left idle.
 */
export async function runGuarded(connection: Connection, run: (done: Done<QueryResult>) => void): Promise<QueryResult> {
  await runCommand(connection, 'SAVEPOINT beanbatis_call');
  try {
    return await promised(run);
  } finally {
    if (connection.state === 'open') await endIfReplaced(connection);
  }
}

async function endIfReplaced(connection: Connection): Promise<void> {
  try {
    await runCommand(connection, 'RELEASE SAVEPOINT beanbatis_call');
  } catch (error) {
    if (!hasErrorNumber(error, UNKNOWN_SAVEPOINT)) throw error;
    await runCommand(connection, 'ROLLBACK');
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import { CannotSerializeTransactionError, DeadlockError } from '../errors';
import { log } from '../log';
import type { Call } from './run-in-scope';

const FIRST_PAUSE_MS = 10;
const LONGEST_PAUSE_MS = 1000;
const MAX_CAUSES = 10;

/** The conflict may have been caught, and then be the cause of the error that ended the transaction. */
function isConflict(error: unknown): boolean {
  for (let depth = 0; error && depth < MAX_CAUSES; depth++) {
    if (error instanceof DeadlockError || error instanceof CannotSerializeTransactionError) return true;
    error = (error as Error).cause;
  }
  return false;
}

/** Repeats a transaction that a deadlock or a serialisation failure has rolled back. */
export async function withRetries<T>(call: Call<T>, attempt: (call: Call<T>) => Promise<T>): Promise<T> {
  const { retry } = call.definition;
  for (let retries = 0; ; retries++) {
    const current = { ...call };
    try {
      return await attempt(current);
    } catch (error) {
      if (retries === retry || current.outcome !== 'rolledBack' || !isConflict(error)) throw error;
      const count = `${retries + 1} of ${retry}`;
      log.log('debug', `${call.name} conflicted with another transaction, and runs again (${count}).`);
    }
    // A random pause, or the same transactions would meet again.
    await sleep(Math.random() * Math.min(LONGEST_PAUSE_MS, FIRST_PAUSE_MS * 2 ** retries));
  }
}

import { log } from '../log';
import { runDetached } from './context';
import type { TransactionOutcome, TransactionSynchronization } from './status';

type Callbacks = ReadonlySet<TransactionSynchronization>;

export async function beforeCommit(all: Callbacks, readOnly: boolean): Promise<void> {
  for (const callbacks of all) await callbacks.beforeCommit?.(readOnly);
}

/** Runs every callback, whichever fail, and then rejects with the first failure of an `afterCommit`. */
export function afterCompletion(all: Callbacks, name: string, outcome: TransactionOutcome): Promise<void> {
  return runDetached(async () => {
    const failures: unknown[] = [];
    for (const callbacks of outcome === 'committed' ? all : []) {
      try {
        await callbacks.afterCommit?.();
      } catch (error) {
        failures.push(error);
        if (failures.length > 1) log.log('error', `A further afterCommit callback of ${name} failed.`, error);
      }
    }
    for (const callbacks of all) {
      try {
        await callbacks.afterCompletion?.(outcome);
      } catch (error) {
        log.log('error', `An afterCompletion callback of ${name} failed.`, error);
      }
    }
    if (failures.length > 0) throw failures[0];
  });
}

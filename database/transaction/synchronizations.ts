import { log } from '../log';
import { runDetached } from './context';
import type { TransactionOutcome, TransactionSynchronization } from './status';

/** The callbacks of one transaction, in the order in which they were registered. */
export class Synchronizations {
  readonly #all = new Set<TransactionSynchronization>();

  add(synchronization: TransactionSynchronization): void {
    this.#all.add(synchronization);
  }

  async beforeCommit(readOnly: boolean): Promise<void> {
    for (const synchronization of this.#all) await synchronization.beforeCommit?.(readOnly);
  }

  /** Runs every callback, whichever fail, and then rejects with the first failure of an `afterCommit`. */
  afterCompletion(name: string, outcome: TransactionOutcome): Promise<void> {
    return runDetached(async () => {
      const failures: unknown[] = [];
      for (const synchronization of outcome === 'committed' ? this.#all : []) {
        try {
          await synchronization.afterCommit?.();
        } catch (error) {
          if (failures.push(error) > 1) log.log('error', `A further afterCommit callback of ${name} failed.`, error);
        }
      }
      for (const synchronization of this.#all) {
        try {
          await synchronization.afterCompletion?.(outcome);
        } catch (error) {
          log.log('error', `An afterCompletion callback of ${name} failed.`, error);
        }
      }
      if (failures.length > 0) throw failures[0];
    });
  }
}

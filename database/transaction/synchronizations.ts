import { runUnder } from '../abort';
import { log } from '../log';
import type { Reprieve } from '../pool/shutdown';
import type { TransactionOutcome, TransactionSynchronization } from './definition';

/** The callbacks of one transaction, in the order in which they were registered. */
export class Synchronizations {
  readonly #all = new Set<TransactionSynchronization>();
  readonly #name: string;
  readonly #reprieve: Reprieve | undefined;

  /** The reprieve lasts until `afterCompletion` has run. */
  constructor(name: string, reprieve: Reprieve | undefined) {
    this.#name = name;
    this.#reprieve = reprieve;
  }

  add(callbacks: TransactionSynchronization): void {
    this.#all.add(callbacks);
  }

  async beforeCommit(readOnly: boolean): Promise<void> {
    for (const callbacks of this.#all) await callbacks.beforeCommit?.(readOnly);
  }

  /** Runs every callback, whichever fail, and then rejects with the first failure of an `afterCommit`. */
  afterCompletion(outcome: TransactionOutcome): Promise<void> {
    // The outcome stands, so what follows from it is not for the caller's signal to stop.
    const run = (): Promise<void> => runUnder(undefined, () => this.#complete(outcome));
    return this.#reprieve ? this.#reprieve.use(run) : run();
  }

  async #complete(outcome: TransactionOutcome): Promise<void> {
    const failures: unknown[] = [];
    for (const callbacks of outcome === 'committed' ? this.#all : []) {
      try {
        await callbacks.afterCommit?.();
      } catch (error) {
        failures.push(error);
        if (failures.length > 1) log.log('error', `A further afterCommit callback of ${this.#name} failed.`, error);
      }
    }
    for (const callbacks of this.#all) {
      try {
        await callbacks.afterCompletion?.(outcome);
      } catch (error) {
        log.log('error', `An afterCompletion callback of ${this.#name} failed.`, error);
      }
    }
    if (failures.length > 0) throw failures[0];
  }
}

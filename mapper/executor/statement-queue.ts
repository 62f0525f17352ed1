import { type Abort, currentAbort, runUnder } from '../../database/abort';
import type { Dialect } from '../../database/dialect';
import type { QueryRunner } from '../../database/query';
import { messageOf } from '../../support';
import { clearingAfter } from '../cache/clearing';
import { ExecutorError } from '../errors';
import { type BatchedWrite, type BatchResult, sendBatch } from './batch';

/**
 * Keeps a session's statements in the order of their calls, where the connection's own queue cannot:
 * behind batched writes, and outside a write and its `<selectKey>`, which nothing may come between.
 */
export class StatementQueue {
  /** False once the last flush has begun: a write that is held back after it would never be sent. */
  mayHold = true;
  readonly #runner: QueryRunner;
  readonly #dialect: Dialect;
  readonly #isTransaction: boolean;
  #batch: BatchedWrite[] = [];
  /** The signal under which all of the batch was made. No other may cancel it. */
  #heldUnder: Abort | undefined;
  #lastTurn: Promise<void> | undefined;
  #failure: { readonly error: unknown } | undefined;

  constructor(runner: QueryRunner, dialect: Dialect, isTransaction: boolean) {
    this.#runner = runner;
    this.#dialect = dialect;
    this.#isTransaction = isTransaction;
  }

  /** A statement can go straight to the connection. */
  get isClear(): boolean {
    return this.#batch.length === 0 && !this.#lastTurn && !this.#failure;
  }

  hold(write: BatchedWrite): void {
    const abort = currentAbort();
    abort?.throwIfAborted();
    this.#heldUnder = this.#batch.length === 0 || this.#heldUnder === abort ? abort : undefined;
    this.#batch.push(write);
  }

  /** Runs `work` after all that was asked before, batched writes included, and before all that is asked later. */
  inTurn<T>(work: (flushed: BatchResult[]) => T | Promise<T>): Promise<T> {
    const writes = this.#batch;
    this.#batch = [];
    const abort = currentAbort();
    const batchAbort = this.#heldUnder === abort ? abort : undefined;
    // Writes that commit by themselves are waited for, since only this caller hears what became of them.
    let mayGiveUp = this.#isTransaction || writes.length === 0;
    const take = async (): Promise<T> => {
      const flushed = await runUnder(batchAbort, () => this.#send(writes));
      mayGiveUp = false;
      return work(flushed);
    };
    const result = this.#lastTurn ? this.#lastTurn.then(take) : take();
    const release = (): void => {
      if (this.#lastTurn === turn) this.#lastTurn = undefined;
    };
    const turn = result.then(release, release);
    this.#lastTurn = turn;
    return abort ? abort.race(result, () => mayGiveUp) : result;
  }

  /** Sends what is held back, and waits for all that was asked before. Makes no promise when there is nothing. */
  flush(): Promise<void> | undefined {
    return this.isClear ? undefined : this.inTurn(() => undefined);
  }

  async #send(writes: readonly BatchedWrite[]): Promise<BatchResult[]> {
    if (this.#failure) {
      const { error } = this.#failure;
      const message = `A batch failed, so writes that this transaction had accepted are missing, and it can only roll back: ${messageOf(error)}`;
      throw new ExecutorError(message, { cause: error });
    }
    // In a transaction, the commit clears the caches.
    const regions = new Set(this.#isTransaction ? [] : writes.flatMap(({ statement }) => statement.flushesCache ?? []));
    const send = (): Promise<BatchResult[]> => sendBatch(this.#runner, this.#dialect, writes, this.#isTransaction);
    try {
      return await (regions.size > 0 ? clearingAfter([...regions], send) : send());
    } catch (error) {
      if (this.#isTransaction) this.#failure = { error };
      throw error;
    }
  }
}

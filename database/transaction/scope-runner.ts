import type { BeanbatisError } from '../../support';
import { type Abort, currentAbort, outward } from '../abort';
import { type Done, failed } from '../driver';
import {
  IllegalTransactionStateError,
  InvalidDataAccessApiUsageError,
  TransactionEndedError,
  wasLostBeforeRunning,
} from '../errors';
import { type Cursor, MAX_BUFFERED_ROWS } from '../pool/cursor';
import type { Query, QueryResult, ResultSet } from '../query';
import { Queue } from '../queue';
import { abortedError, type Transaction } from './transaction';
import type { Lane } from './turns';

type Reject = (error: Error) => void;

/** Runs the statements of one scope in turn, and refuses those that must no longer run. */
export class ScopeRunner {
  readonly lane: Lane = new Queue();
  /** While a scope commits, the statements that were started in time still run. While it rolls back, none does. */
  phase: 'active' | 'committing' | 'rollingBack' = 'active';
  /** The error after which PostgreSQL runs nothing until this scope is rolled back. */
  failure: BeanbatisError | undefined;
  readonly #transaction: Transaction;
  readonly #title: string;

  /** `title` completes "… came after … had ended". */
  constructor(transaction: Transaction, title: string) {
    this.#transaction = transaction;
    this.#title = title;
  }

  /** The error for the calling code, which has come too late. */
  refuseLate(subject: string): TransactionEndedError {
    this.#transaction.onLateCall?.(this.#transaction);
    return this.endedError(subject);
  }

  endedError(subject: string): TransactionEndedError {
    return new TransactionEndedError(
      `${subject} has no effect, because ${this.#title} has already ended. Await the call before that method ` +
        'returns, or detach it with REQUIRES_NEW or NOT_SUPPORTED.',
    );
  }

  execute(query: Query): Promise<QueryResult> {
    return new Promise((resolve, reject) => {
      const { turns } = this.#transaction;
      const abort = currentAbort();
      const done: Done<QueryResult> = (outcome) => {
        const error = this.review(query, failed(outcome) ? outcome : undefined);
        if (error) reject(outward(error));
        else resolve(outcome as QueryResult);
        turns.pass();
      };
      this.#takeTurn(query.id, abort, reject, () => this.#send(query, abort, done));
    });
  }

  async *stream(query: Query): AsyncIterable<ResultSet> {
    const abort = currentAbort();
    const open = (): Cursor => this.#transaction.openCursor(query, this, abort, (error) => this.review(query, error));
    const cursor = await this.#inTurn(query.id, abort, undefined, () => Promise.resolve(open()));
    const next = (): Promise<ResultSet | undefined> => this.#inTurn(query.id, abort, cursor, () => cursor.next());
    const stopListening = abort?.listen(() => void this.#close(cursor));
    try {
      for (let chunk = await next(); chunk; chunk = await next()) yield chunk;
    } finally {
      stopListening?.();
      const closing = this.#close(cursor);
      // After an abort, the caller does not wait for the statements of others.
      if (closing && !abort?.error) await closing;
    }
  }

  /** Calls `use` when the connection is free for it, or else `reject`. `use` must pass the turn on. */
  takeTurn(subject: string, abort: Abort | undefined, reject: Reject, use: () => void, reading?: Cursor): void {
    const transaction = this.#transaction;
    const begun: Done = (error) => {
      if (!error) return use();
      reject(outward(error));
      transaction.turns.pass();
    };
    this.#takeTurn(subject, abort, reject, () => transaction.confirmBegin(abort, begun), reading);
  }

  /** Takes note of what a statement did to the transaction. Gives the error that its caller should get. */
  review(query: Query, error: BeanbatisError | undefined): BeanbatisError | undefined {
    const { state } = this.#transaction.connection.raw;
    if (state === 'failed') this.failure ??= error;
    else if (state !== 'open') error = this.#transaction.noteEnded(query, error);
    return this.phase === 'rollingBack' ? this.endedError(query.id) : error;
  }

  get #mayRun(): boolean {
    return this.phase !== 'rollingBack' && !this.#transaction.hasFailed && !this.failure;
  }

  #takeTurn(subject: string, abort: Abort | undefined, reject: Reject, use: () => void, reading?: Cursor): void {
    if (this.phase !== 'active') return reject(this.refuseLate(subject));
    if (abort?.error) return reject(outward(abort.error));
    const stopListening = abort?.listen((error) => reject(outward(error)));
    const { turns } = this.#transaction;
    const proceed = (): void => {
      stopListening?.();
      const refusal = abort?.error ?? this.#refusal(subject, reading);
      if (!refusal) return use();
      reject(outward(refusal));
      turns.pass();
    };
    turns.take(this.lane, (stalled) => {
      const { cursor } = this.#transaction;
      if (stalled) {
        stopListening?.();
        return reject(this.#stalledError(subject));
      }
      const isBlocked = cursor !== reading && cursor?.blocksConnection;
      if (isBlocked && this.#mayRun && !abort?.error) void cursor.spill().then(proceed);
      else proceed();
    });
  }

  /** The statement that carries BEGIN is the first to find a connection that has died in the pool. */
  #send(query: Query, abort: Abort | undefined, done: Done<QueryResult>): void {
    const { connection } = this.#transaction;
    if (!connection.raw.isBeginDue) return connection.execute(query, done, abort);
    const sendAgain: Done = (error) => {
      const refusal = error ?? this.#refusal(query.id, undefined);
      if (refusal) done(refusal);
      else this.#send(query, abort, done);
    };
    const finish: Done<QueryResult> = (outcome) => {
      const neverRan = failed(outcome) && wasLostBeforeRunning(outcome) && !connection.maySplit(query);
      if (neverRan) this.#transaction.beginAnew(abort, sendAgain);
      else done(outcome);
    };
    connection.execute(query, finish, abort);
  }

  #refusal(subject: string, reading: Cursor | undefined): BeanbatisError | undefined {
    const { cursor, name } = this.#transaction;
    if (!this.#mayRun) {
      if (this.phase === 'rollingBack') return this.endedError(subject);
      const notRun = `${subject} was not run`;
      return this.#transaction.failureError(notRun) ?? abortedError(notRun, name, this.failure);
    }
    if (cursor === reading || !cursor?.blocksConnection) return undefined;
    return new InvalidDataAccessApiUsageError(
      `${subject} cannot run while the cursor of ${cursor.query.id} holds the transaction's connection with more ` +
        `than ${MAX_BUFFERED_ROWS} rows to go. Open the cursor outside the transaction, or read in pages.`,
    );
  }

  #stalledError(subject: string): BeanbatisError {
    const { connection, name } = this.#transaction;
    return new IllegalTransactionStateError(
      `${subject} waited for a NESTED scope in the transaction of ${name}, which has run no statement for ` +
        `${connection.pool.settings.acquireTimeoutMs} ms. A NESTED scope cannot await work of the scope around it.`,
    );
  }

  #inTurn<T>(
    subject: string,
    abort: Abort | undefined,
    reading: Cursor | undefined,
    work: () => Promise<T>,
  ): Promise<T> {
    return new Promise((resolve, reject) => {
      const use = (): void => this.#passAfter(work().then(resolve, reject));
      this.takeTurn(subject, abort, reject, use, reading);
    });
  }

  #close(cursor: Cursor): Promise<void> | undefined {
    if (!cursor.isOpen || this.phase !== 'active') return undefined;
    return new Promise((resolve) => {
      this.#transaction.turns.take(this.lane, (stalled) => {
        // If it gets no turn, the end of the scope closes it.
        if (stalled) resolve();
        else this.#passAfter(cursor.close().then(resolve));
      });
    });
  }

  #passAfter(work: Promise<void>): void {
    void work.then(() => this.#transaction.turns.pass());
  }
}

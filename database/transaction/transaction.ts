import { type BeanbatisError, messageOf } from '../../support';
import { type Abort, AbortedError, outward } from '../abort';
import { MAX_DELAY_MS } from '../data-source-options';
import { type Done, failed } from '../driver';
import {
  CannotCreateTransactionError,
  CommitOutcomeUnknownError,
  ConcurrencyFailureError,
  DataAccessResourceFailureError,
  QueryTimeoutError,
  TransactionTimedOutError,
  UnexpectedRollbackError,
} from '../errors';
import { log } from '../log';
import { Cursor } from '../pool/cursor';
import { closeAfter, LAST_ANSWER_MS } from '../pool/patience';
import type { Lender, PooledConnection } from '../pool/pooled-connection';
import type { PooledDataSource } from '../pooled-data-source';
import type { Query } from '../query';
import { mayCommit } from '../sql/statement-kind';
import type { Isolation, TransactionDefinition, TransactionOutcome } from './definition';
import type { Synchronizations } from './synchronizations';
import { Turns } from './turns';

/** How a scope ended. `error` is set when that is not how it was asked to. */
export interface Ending {
  readonly outcome: TransactionOutcome;
  readonly error?: BeanbatisError;
}

export const COMMITTED: Ending = { outcome: 'committed' };
export const ROLLED_BACK: Ending = { outcome: 'rolledBack' };

export function abortedError(subject: string, name: string, cause: unknown): UnexpectedRollbackError {
  const reason = `the database aborted the transaction of ${name} at an earlier error: ${messageOf(cause)}`;
  return new UnexpectedRollbackError(`${subject}, because ${reason}`, { cause: outward(cause) });
}

export function cannotBeginError(name: string, cause: unknown): CannotCreateTransactionError {
  return new CannotCreateTransactionError(`The transaction of ${name} could not begin. ${messageOf(cause)}`, { cause });
}

export function timedOutError(subject: string, name: string, timeoutMs: number): TransactionTimedOutError {
  const reason = `the transaction of ${name} outlasted its timeout of ${timeoutMs / 1000} s.`;
  return new TransactionTimedOutError(`${subject}, because ${reason}`);
}

const NO_ANSWER = "got no answer within the transaction's timeout, so the connection was closed.";

/** A transaction on the server, from its BEGIN until its connection is given back. */
export class Transaction {
  readonly readOnly: boolean;
  readonly isolation: Isolation;
  readonly turns: Turns;
  hasBeenJoined = false;
  synchronizations: Synchronizations | undefined;
  /** The cursor that was opened last. On some databases, nothing else can run until it is closed. */
  cursor: Cursor | undefined;
  /** The open cursors, and the scope of each. */
  #cursors: Map<Cursor, object> | undefined;
  readonly #timeoutMs: number | undefined;
  readonly #timer: NodeJS.Timeout | undefined;
  /** Set once nothing more can run in it. It makes the error that says why. */
  #failure: ((subject: string) => BeanbatisError) | undefined;
  #wasEndedByStatement = false;
  #released = false;
  /** Set at the timeout. Unless it is called, the connection is closed a moment later. */
  #onAnswered: (() => void) | undefined;
  #wentSilent = false;
  #stopListening: (() => void) | undefined;

  constructor(
    readonly name: string,
    readonly dataSource: PooledDataSource,
    /** It is replaced if it turns out dead before anything has run on it. */
    public connection: PooledConnection,
    readonly startedAt: number,
    { readOnly, isolation, timeoutMs }: TransactionDefinition,
    /** Told when the calling code comes after its scope has ended. */
    readonly onLateCall?: (transaction: Transaction) => void,
  ) {
    this.readOnly = readOnly;
    this.isolation = isolation;
    this.turns = new Turns(connection.pool.settings.acquireTimeoutMs);
    this.#timeoutMs = timeoutMs;
    if (timeoutMs === undefined) return;
    const remaining = startedAt + timeoutMs - performance.now();
    if (remaining < MAX_DELAY_MS) this.#timer = setTimeout(() => this.#expire(), Math.max(0, remaining));
  }

  get hasFailed(): boolean {
    // The clock is read too, since no timer fires while SQLite or other synchronous work keeps the thread busy.
    if (this.#timeoutMs !== undefined && !this.#released && performance.now() - this.startedAt >= this.#timeoutMs) {
      this.#timeOut();
    }
    return this.#failure !== undefined;
  }

  /** Whether its connection was closed because the server did not answer at the timeout. */
  get wentSilent(): boolean {
    return this.#wentSilent;
  }

  /** Lets the abort end it, until COMMIT is sent. */
  rollBackAt(abort: Abort): void {
    this.#stopListening = abort.listen((error) => {
      this.#failure ??= () => error;
      this.#rollBackNow(error);
    });
  }

  holds(pool: Lender): boolean {
    return !this.#released && this.connection.pool === pool;
  }

  /** The error for what cannot be done because the transaction has failed. `subject` says what that is. */
  failureError(subject: string): BeanbatisError | undefined {
    return this.#failure?.(subject);
  }

  abort(cause: unknown): void {
    this.#failure ??= (subject) => abortedError(subject, this.name, cause);
  }

  /** Notes that the server is no longer in the transaction after this statement: one more would commit by itself. */
  noteEnded(query: Query, error: BeanbatisError | undefined): BeanbatisError | undefined {
    const { raw, dialect } = this.connection;
    if (this.#wentSilent && error) {
      return new QueryTimeoutError(`${query.id} ${NO_ANSWER}`, { statementId: query.id, cause: error });
    }
    const mayHaveCommitted = !error || mayCommit(query.sql, dialect.syntax);
    if (raw.state === 'lost' || error instanceof ConcurrencyFailureError || !mayHaveCommitted) {
      this.abort(error ?? 'the connection was lost');
      return error;
    }
    const message =
      `${query.id} ended the transaction of ${this.name} on the server, so the work up to there may have been ` +
      'committed. Run SQL that commits or rolls back outside a transaction, with NOT_SUPPORTED.';
    this.#wasEndedByStatement = true;
    this.#failure = () => new CommitOutcomeUnknownError(message, { cause: error });
    return this.failureError(query.id);
  }

  /** Call during a turn. Sends the BEGIN that the driver has kept for the first statement, if it still has it. */
  confirmBegin(abort: Abort | undefined, done: Done): void {
    const { raw } = this.connection;
    if (!raw.isBeginDue) return done(undefined);
    const { isolation, readOnly } = this;
    raw.begin({ isolation, readOnly }, (error) => (error ? this.beginAnew(abort, done) : done(undefined)));
  }

  /** Call during a turn, if BEGIN has failed and nothing else has run. Moves the transaction to another connection. */
  beginAnew(abort: Abort | undefined, done: Done): void {
    const { name, isolation, readOnly, connection: old } = this;
    const begun: Done<PooledConnection> = (outcome) => {
      if (failed(outcome)) {
        const error = outcome instanceof AbortedError ? outcome : cannotBeginError(name, outcome);
        this.#stopListening?.();
        this.abort(error);
        return done(error);
      }
      this.connection = outcome;
      this.#released = false;
      done(undefined);
    };
    this.#released = true;
    old.retired = true;
    old.pool.release(old);
    this.dataSource.primary.begin(name, { isolation, readOnly, abort }, begun, true);
  }

  /** Call during a turn. */
  openCursor(
    query: Query,
    scope: object,
    abort: Abort | undefined,
    onClosed: (error: BeanbatisError | undefined) => void,
  ): Cursor {
    this.#cursors ??= new Map();
    const forget = (error: BeanbatisError | undefined): void => {
      this.#cursors?.delete(cursor);
      onClosed(error);
    };
    const cursor = new Cursor(this.connection, query, forget, abort);
    this.#cursors.set(cursor, scope);
    this.cursor = cursor;
    return cursor;
  }

  /** Call during a turn. Closes the cursors of one scope, or of all. */
  closeCursors(scope?: object): Promise<unknown> | undefined {
    if (!this.#cursors?.size) return undefined;
    const own = [...this.#cursors].filter(([, owner]) => !scope || owner === scope);
    return own.reduce((previous, [cursor]) => previous.then(() => cursor.close()), Promise.resolve());
  }

  /** Call during a turn. */
  commit(done: (ending: Ending) => void): void {
    const { raw } = this.connection;
    this.#stopListening?.();
    if (raw.state === 'lost' && !raw.isBeginDue) {
      const error = new DataAccessResourceFailureError(
        `The transaction of ${this.name} was rolled back, because its connection was lost before the commit.`,
      );
      return this.rollback((ending) => done({ ...ending, error }));
    }
    raw.command('COMMIT', (error) => {
      if (!error) {
        this.#release();
        done(COMMITTED);
      } else if (error instanceof DataAccessResourceFailureError) {
        this.#release();
        const reason = this.#wentSilent ? `COMMIT ${NO_ANSWER}` : error.message;
        const message = `The transaction of ${this.name} may or may not have committed. ${reason}`;
        done({ outcome: 'unknown', error: new CommitOutcomeUnknownError(message, { cause: error }) });
      } else {
        this.rollback((ending) => done({ ...ending, error }));
      }
    });
  }

  /** Call during a turn. It cannot fail: a connection that will not roll back is closed, which does the same. */
  rollback(done: (ending: Ending) => void): void {
    const finish = (): void => {
      this.#release();
      done(this.#wasEndedByStatement ? { outcome: 'unknown', error: this.failureError(this.name) } : ROLLED_BACK);
    };
    const { raw, pool } = this.connection;
    if (this.#released || raw.state === 'idle' || raw.state === 'lost') return finish();
    const answered = closeAfter(raw, pool.settings.acquireTimeoutMs);
    raw.command('ROLLBACK', (error) => {
      answered();
      if (error) log.log('debug', `The connection of ${this.name} is closed in place of a rollback. ${error.message}`);
      finish();
    });
  }

  /** Cancels the running statement, unless it ends within the delay. */
  interrupt(delayMs: number, aborted?: AbortedError): void {
    if (!this.#released) this.connection.interrupt(delayMs, aborted);
  }

  #timeOut(): void {
    this.#failure ??= (subject) => timedOutError(subject, this.name, Number(this.#timeoutMs));
  }

  #expire(): void {
    this.#timeOut();
    const close = (): Promise<void> => {
      this.#wentSilent = true;
      return this.connection.raw.close();
    };
    this.#onAnswered = closeAfter({ close }, LAST_ANSWER_MS);
    this.#rollBackNow();
  }

  /** Does not wait for the method, which may hang on something else while it holds locks. */
  #rollBackNow(aborted?: AbortedError): void {
    this.interrupt(0, aborted);
    this.turns.takeNext(() => {
      void Promise.resolve(this.closeCursors()).then(() => this.rollback(() => this.turns.pass()));
    });
  }

  #release(): void {
    if (this.#released) return;
    this.#released = true;
    clearTimeout(this.#timer);
    this.#stopListening?.();
    this.#onAnswered?.();
    this.connection.pool.release(this.connection);
  }
}

import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { type BeanbatisError, messageOf } from '../../support';
import { type Abort, currentAbort, outward } from '../abort';
import { type Done, failed } from '../driver';
import { CannotCreateTransactionError, UnexpectedRollbackError } from '../errors';
import { observation, observeStatement, observeStream, type TransactionTrace } from '../observer';
import type { Lender, PooledConnection } from '../pool/pooled-connection';
import type { PooledDataSource } from '../pooled-data-source';
import { plainQuery, type Query, type QueryResult, type QueryRunner, type ResultSet, type Trace } from '../query';
import { beginInTime } from './begin-in-time';
import type { TransactionDefinition } from './definition';
import { ScopeResources } from './scope-resources';
import { ScopeRunner } from './scope-runner';
import { abortedError, COMMITTED, type Ending, ROLLED_BACK, Transaction } from './transaction';

/** A call that has joined a scope. */
export interface Participant {
  noteWrite(): void;
  cutOff(): void;
}

/** A statement that is still running when its scope rolls back gets this long before it is cancelled. */
const GRACE_MS = 100;

/** A transaction, or a savepoint in one. */
export class TransactionScope implements QueryRunner {
  /** The calls that have joined it and written, and are still running. */
  unfinishedWriters: Set<Participant> | undefined;
  readonly resources: ScopeResources;
  readonly #name: string;
  readonly #runner: ScopeRunner;
  readonly #depth: number;
  #children: Set<TransactionScope> | undefined;
  #isOpen = false;
  #doom: { readonly reason: string; readonly cause: unknown } | undefined;
  #refusesSavepoints = false;
  #ending: Promise<Ending> | undefined;

  private constructor(
    readonly transaction: Transaction,
    name: string,
    readonly trace: TransactionTrace | undefined,
    /** The scope around a savepoint. */
    readonly parent?: TransactionScope,
  ) {
    this.resources = new ScopeResources(parent?.resources);
    this.#name = name;
    this.#depth = parent ? parent.#depth + 1 : 0;
    this.#runner = new ScopeRunner(transaction, `the ${parent ? 'NESTED scope' : 'transaction'} that ${name} began`);
  }

  /** Borrows a connection and begins a transaction. It rejects with the reason why that was not possible. */
  static begin(
    dataSource: PooledDataSource,
    name: string,
    definition: TransactionDefinition,
    abort: Abort | undefined,
    onLateCall?: Transaction['onLateCall'],
  ): Promise<TransactionScope> {
    return new Promise((resolve, reject) => {
      const startedAt = performance.now();
      const trace = observation.observer?.transaction(name, definition, dataSource.primary);
      const begun: Done<PooledConnection> = (connection) => {
        if (failed(connection)) {
          trace?.end(undefined, outward(connection));
          return reject(outward(connection));
        }
        trace?.began(connection.pool);
        const transaction = new Transaction(name, dataSource, connection, startedAt, definition, onLateCall);
        if (abort) transaction.rollBackAt(abort);
        resolve(new TransactionScope(transaction, name, trace).#open());
      };
      if (definition.timeoutMs === undefined && !abort) dataSource.begin(name, definition, begun);
      else beginInTime(dataSource, name, definition, abort, begun);
    });
  }

  /** The primary's, also when a replica serves the transaction. */
  get dataSource(): PooledDataSource {
    return this.transaction.dataSource;
  }

  get onReplica(): boolean {
    return this.dataSource.isReplica(this.transaction.connection);
  }

  /** `performance.now()` before BEGIN was sent. */
  get startedAt(): number {
    return this.transaction.startedAt;
  }

  get hasEnded(): boolean {
    return this.#runner.phase !== 'active';
  }

  /** Whether its work can no longer be committed. */
  get isDoomed(): boolean {
    return this.#doom !== undefined || this.#runner.failure !== undefined || this.transaction.hasFailed;
  }

  execute(query: Query): Promise<QueryResult> {
    const { observer } = observation;
    if (!observer) return this.#runner.execute(query);
    return observeStatement(observer, query, this.#pool, this.trace, (trace) => {
      this.#noteServer(trace);
      // The first statement may move the transaction to another connection.
      return this.#runner.execute(query).finally(() => this.#noteServer(trace));
    });
  }

  stream(query: Query): AsyncIterable<ResultSet> {
    const { observer } = observation;
    if (!observer) return this.#runner.stream(query);
    return observeStream(observer, query, this.#pool, this.trace, (trace) => {
      this.#noteServer(trace);
      return this.#runner.stream(query);
    });
  }

  assertActive(subject: string): void {
    if (this.hasEnded) throw this.#runner.refuseLate(subject);
  }

  /** Keeps the scope from committing. `reason` completes "it was rolled back, because". */
  doom(reason: string, cause?: unknown): void {
    this.#doom ??= { reason, cause };
  }

  /** Call when a call that had joined has failed, or has asked for a rollback and returned. */
  refuseSavepoints(): void {
    this.#refusesSavepoints = true;
  }

  /** Sets a savepoint. Until the new scope ends, this one's own statements wait. */
  async nest(name: string): Promise<TransactionScope> {
    if (this.#refusesSavepoints) {
      throw new CannotCreateTransactionError(
        `${name} cannot begin a NESTED scope in a transaction that will roll back, because ${this.#doom?.reason}.`,
      );
    }
    const trace = observation.observer?.savepoint(name, this.#pool, this.trace);
    const child = new TransactionScope(this.transaction, name, trace, this);
    this.#children ??= new Set();
    this.#children.add(child);
    try {
      await this.resources.flush(false);
      return await new Promise((resolve, reject) => this.#setSavepoint(child, resolve, reject));
    } catch (error) {
      this.#children.delete(child);
      trace?.end(undefined, error);
      if (this.hasEnded) this.transaction.onLateCall?.(this.transaction);
      throw error;
    }
  }

  /** Rolls back the NESTED scopes that nobody awaited, which would hold up this one. */
  abandonChildren(): void {
    this.#children?.forEach((child) => void child.end(false));
  }

  /** Commits or rolls back, after the statements that have been started. It never rejects. */
  end(commit: boolean): Promise<Ending> {
    const { transaction } = this;
    const runner = this.#runner;
    if (this.#ending) {
      transaction.onLateCall?.(transaction);
      if (!commit) return this.#ending;
      return this.#ending.then(() => ({ ...ROLLED_BACK, error: runner.endedError(this.#name) }));
    }
    runner.phase = commit && !this.isDoomed ? 'committing' : 'rollingBack';
    this.abandonChildren();
    if (runner.phase === 'rollingBack' && this.#isOpen) transaction.interrupt(GRACE_MS);
    this.#ending = new Promise((resolve) => {
      const done = (ending: Ending): void => {
        if (this.parent) this.parent.#children?.delete(this);
        transaction.turns.closeInnermost();
        if (this.trace) this.#noteServer(this.trace);
        this.trace?.end(ending.outcome, ending.error && outward(ending.error));
        resolve(ending);
        transaction.turns.pass();
      };
      transaction.turns.take(runner.lane, () => {
        const closing = this.unfinishedWriters?.size ? this.#cutOffWriters() : transaction.closeCursors(runner);
        if (closing) void closing.then(() => this.#finish(commit, done));
        else this.#finish(commit, done);
      });
    });
    return this.#ending;
  }

  #noteServer(trace: Trace): void {
    const { server } = this.transaction.connection;
    trace.servedBy(server);
    this.trace?.servedBy(server);
  }

  get #pool(): Lender {
    return this.transaction.connection.pool;
  }

  /** A call that ends with its last statement has not heard yet that this has finished, so it gets a moment. */
  async #cutOffWriters(): Promise<void> {
    await this.transaction.closeCursors(this.#runner);
    await yieldToEventLoop();
    this.unfinishedWriters?.forEach((call) => call.cutOff());
  }

  #open(): this {
    this.#isOpen = true;
    this.transaction.turns.open(this.#runner.lane);
    return this;
  }

  #setSavepoint(
    child: TransactionScope,
    resolve: (child: TransactionScope) => void,
    reject: (error: Error) => void,
  ): void {
    const { turns } = this.transaction;
    const query = plainQuery(child.#name, `SAVEPOINT beanbatis_${child.#depth}`);
    this.#runner.takeTurn(query.id, currentAbort(), reject, () =>
      this.transaction.connection.raw.command(query.sql, (outcome) => {
        const error = this.#runner.review(query, outcome);
        if (this.transaction.wentSilent) reject(outward(child.#doomedError()));
        else if (error || child.hasEnded) reject(error ?? this.#runner.endedError(query.id));
        else resolve(child.#open());
        turns.pass();
      }),
    );
  }

  #finish(commit: boolean, done: (ending: Ending) => void): void {
    if (commit && !this.isDoomed) {
      return this.parent ? this.#leaveSavepoint(['RELEASE SAVEPOINT'], COMMITTED, done) : this.transaction.commit(done);
    }
    const error = commit ? this.#doomedError() : undefined;
    if (!this.parent) return this.transaction.rollback((ending) => done({ error, ...ending }));
    this.#leaveSavepoint(['ROLLBACK TO SAVEPOINT', 'RELEASE SAVEPOINT'], { ...ROLLED_BACK, error }, done);
  }

  #leaveSavepoint([verb, ...rest]: string[], ending: Ending, done: (ending: Ending) => void): void {
    const { transaction } = this;
    if (verb === undefined || (ending !== COMMITTED && transaction.hasFailed)) return done(ending);
    transaction.connection.raw.command(`${verb} beanbatis_${this.#depth}`, (error) => {
      if (!error) return this.#leaveSavepoint(rest, ending, done);
      // What has become of the scope's work is not known, so none of the transaction's may commit.
      transaction.abort(error);
      const reason = transaction.wentSilent ? this.#doomedError() : error;
      done(ending === COMMITTED ? { ...ROLLED_BACK, error: reason } : ending);
    });
  }

  #doomedError(): BeanbatisError {
    const subject = `${this.#name} was rolled back`;
    const error = this.transaction.failureError(subject);
    if (error) return error;
    if (!this.#doom) return abortedError(subject, this.transaction.name, this.#runner.failure);
    const { reason, cause } = this.#doom;
    const message = `${subject}, because ${reason}${cause === undefined ? '.' : `: ${messageOf(cause)}`}`;
    return new UnexpectedRollbackError(message, cause === undefined ? {} : { cause });
  }
}

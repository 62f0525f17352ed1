import type { PooledDataSource } from '../../database/pooled-data-source';
import type { Query } from '../../database/query';
import { isRead } from '../../database/sql/statement-kind';
import { nearestScope, runDetached } from '../../database/transaction/context';
import type { TransactionOutcome } from '../../database/transaction/definition';
import { noteWrite } from '../../database/transaction/joined-call';
import type { TransactionScope } from '../../database/transaction/scope';
import type { ScopeResource } from '../../database/transaction/scope-resources';
import { CacheTransaction } from '../cache/cache-transaction';
import type { Executor, SessionState } from '../executor/executor';
import { StatementQueue } from '../executor/statement-queue';
import type { Statement } from '../statements/statement';

const autoCommitExecutors = new WeakMap<PooledDataSource, Executor>();

/** The executor whose statements commit by themselves. */
export function autoCommitExecutor(dataSource: PooledDataSource): Executor {
  let executor = autoCommitExecutors.get(dataSource);
  if (!executor) {
    const runLazy: Executor['runLazy'] = (work) => {
      // Read inside a transaction, a lazy property joins it: it may hold the only connection.
      const scope = nearestScope(dataSource);
      return scope && !scope.hasEnded && scope.dataSource === dataSource
        ? work(ScopeExecutor.of(scope))
        : runOutside(dataSource, work);
    };
    executor = { dataSource, runner: dataSource, session: undefined, caches: undefined, runLazy };
    autoCommitExecutors.set(dataSource, executor);
  }
  return executor;
}

/** Runs `work` outside every transaction and session. */
export function runOutside<T>(dataSource: PooledDataSource, work: (executor: Executor) => Promise<T>): Promise<T> {
  return runDetached(() => work(autoCommitExecutor(dataSource)));
}

/**
 * The session of one transaction, or of one NESTED scope in it. All templates and mappers share it, whatever their
 * executor type, so that their writes keep their order.
 */
export class ScopeExecutor implements Executor, ScopeResource {
  readonly dataSource: PooledDataSource;
  readonly runner: TransactionScope;
  readonly session: SessionState;
  readonly caches: CacheTransaction;
  readonly #parent: ScopeExecutor | undefined;

  static of(scope: TransactionScope): ScopeExecutor {
    return scope.resources.obtain(ScopeExecutor, () => new ScopeExecutor(scope));
  }

  private constructor(scope: TransactionScope) {
    this.#parent = scope.parent && ScopeExecutor.of(scope.parent);
    this.dataSource = scope.dataSource;
    this.runner = scope;
    this.session = { queue: new StatementQueue(scope, scope.dataSource.dialect, true), results: undefined };
    this.session.queue.mayHold = !scope.resources.hadLastFlush;
    const mayPublish = !scope.onReplica && scope.transaction.isolation !== 'READ_UNCOMMITTED';
    this.caches = this.#parent?.caches ?? new CacheTransaction(scope.startedAt, mayPublish);
  }

  noteStatement({ writes }: Statement, { sql }: Query): void {
    const { transaction } = this.runner;
    if (transaction.hasBeenJoined && (writes || !isRead(sql, this.dataSource.dialect.syntax))) noteWrite(transaction);
  }

  admit<T>(send: () => Promise<T>): Promise<T> {
    const { queue } = this.session;
    return queue.isClear ? send() : queue.inTurn(send);
  }

  noteOtherWrite(): void {
    this.session.results = undefined;
  }

  flush(isLast = false): Promise<void> | undefined {
    if (isLast) this.session.queue.mayHold = false;
    const flushing = this.session.queue.flush();
    if (isLast && !this.#parent) this.caches.beforeCommit();
    return flushing;
  }

  completed(outcome: TransactionOutcome): Promise<void> | undefined {
    this.session.queue.mayHold = false;
    if (!this.#parent) return this.caches.complete(outcome);
    for (let outer: ScopeExecutor | undefined = this.#parent; outer; outer = outer.#parent) {
      outer.session.results = undefined;
    }
    if (outcome !== 'committed') this.caches.forgetReads();
    return undefined;
  }

  runLazy<T>(work: (executor: Executor) => Promise<T>): Promise<T> {
    // The reader's own scope comes first: if it is a NESTED one, the scopes around it must wait for it.
    const reader = nearestScope(this.dataSource);
    let scope =
      reader?.transaction === this.runner.transaction ? reader : (this.runner as TransactionScope | undefined);
    while (scope?.hasEnded) scope = scope.parent;
    return scope ? work(ScopeExecutor.of(scope)) : runOutside(this.dataSource, work);
  }
}

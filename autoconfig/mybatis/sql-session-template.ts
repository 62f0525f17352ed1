import type { Executor } from '../../mapper/executor/executor';
import type { SqlSessionFactory } from '../../mapper/session/sql-session-factory';
import { TransactionBoundSession } from '../../mapper/session/transaction-bound-session';
import type { ExecutorType } from '../../mapper/settings';
import { checkGuard } from '../transaction/guard';

/** The calls of a `SqlSession`, safe to share: each joins the current transaction, or commits by itself outside one. */
export class SqlSessionTemplate extends TransactionBoundSession {
  /** @internal */
  readonly factory: SqlSessionFactory;

  constructor(factory: SqlSessionFactory, executorType?: ExecutorType) {
    super(factory, executorType);
    this.factory = factory;
  }

  /** @internal */
  protected override executor(): Executor {
    const executor = super.executor();
    checkGuard('A statement', executor.session !== undefined);
    return executor;
  }
}

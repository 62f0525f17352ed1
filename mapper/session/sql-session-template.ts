import { checkGuard, currentScope } from '../../database/transaction/context';
import { checkAdvised } from '../../database/transaction/unadvised';
import type { Executor } from '../executor/executor';
import type { ExecutorType } from '../settings';
import { autoCommitExecutor, ScopeExecutor } from './scope-executor';
import { SqlOperations } from './sql-operations';
import type { SqlSessionFactory } from './sql-session';

/** The calls of a `SqlSession`, safe to share: each joins the current transaction, or commits by itself outside one. */
export class SqlSessionTemplate extends SqlOperations {
  /** @internal */
  readonly factory: SqlSessionFactory;

  constructor(factory: SqlSessionFactory, executorType?: ExecutorType) {
    super(factory.configuration, executorType);
    this.factory = factory;
  }

  /** @internal */
  protected executor(): Executor {
    const dataSource = this.factory.dataSource.resolve();
    const scope = currentScope(dataSource);
    checkGuard('A statement', scope !== undefined);
    checkAdvised(this.factory.dataSource, this.factory.configuration.settings.strict);
    return scope ? ScopeExecutor.of(scope) : autoCommitExecutor(dataSource);
  }
}

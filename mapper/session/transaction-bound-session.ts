import type { DataSource } from '../../database/data-source';
import { currentScope } from '../../database/transaction/context';
import type { Executor } from '../executor/executor';
import type { ExecutorType } from '../settings';
import { autoCommitExecutor, ScopeExecutor } from './scope-executor';
import { SqlOperations } from './sql-operations';
import type { SqlSessionFactory } from './sql-session-factory';

/** Runs each call in the transaction that is current for its caller. Outside one, each call commits by itself. */
export class TransactionBoundSession extends SqlOperations {
  readonly #dataSource: DataSource;

  constructor(factory: SqlSessionFactory, executorType?: ExecutorType) {
    super(factory.configuration, executorType);
    this.#dataSource = factory.dataSource;
  }

  /** @internal */
  protected executor(): Executor {
    const scope = currentScope(this.#dataSource);
    return scope ? ScopeExecutor.of(scope) : autoCommitExecutor(this.#dataSource.resolve());
  }
}

export { createDataSource } from './create-data-source';
export { DataSource } from './data-source';
export type { DataSourceOptions, Login, PoolOptions, PoolStats } from './data-source-options';
export {
  BadSqlGrammarError,
  CannotAcquireLockError,
  CannotGetConnectionError,
  CannotSerializeTransactionError,
  ConcurrencyFailureError,
  DataAccessError,
  DataAccessResourceFailureError,
  DataIntegrityViolationError,
  DeadlockError,
  DuplicateKeyError,
  InvalidDataAccessApiUsageError,
  QueryTimeoutError,
} from './errors';
export { MigrationError } from './migrations/migration-error';
export type { QueryOptions, SqlResult } from './plain/rows';
export type { SqlTemplate } from './plain/sql-template';
export { useDataSource } from './routing-data-source';
export { currentTransaction } from './transaction/context';
export type { Propagation, TransactionOptions } from './transaction/definition';
export {
  CannotCreateTransactionError,
  CommitOutcomeUnknownError,
  IllegalTransactionStateError,
  TransactionEndedError,
  TransactionError,
  TransactionTimedOutError,
  UnexpectedRollbackError,
} from './errors';
export type { Isolation } from './transaction/definition';
export type { TransactionOutcome, TransactionStatus, TransactionSynchronization } from './transaction/definition';
export { DataSourceTransactionManager } from './transaction/transaction-manager';
export { TransactionTemplate } from './transaction/transaction-manager';
export { withSignal } from './with-signal';

/** How a transaction ended. It is `unknown` when the connection was lost during COMMIT. */
export type TransactionOutcome = 'committed' | 'rolledBack' | 'unknown';

/** Callbacks around the end of a transaction. Each may return a promise, which is awaited. */
export interface TransactionSynchronization {
  /** Runs inside the transaction. If it fails, the transaction rolls back. */
  beforeCommit?(readOnly: boolean): unknown;
  /** Runs outside any transaction. If it fails, the call rejects, though the transaction has committed. */
  afterCommit?(): unknown;
  /** Runs outside any transaction, whatever the outcome. If it fails, that is logged. */
  afterCompletion?(outcome: TransactionOutcome): unknown;
}

/** A transaction, as one call that takes part in it sees it. */
export interface TransactionStatus {
  /** The method that began the transaction. */
  readonly name: string;
  /** Whether this call began it. A call that joins one, or sets a savepoint in one, did not. */
  readonly isNewTransaction: boolean;
  readonly isReadOnly: boolean;
  /** Whether it can no longer commit. */
  readonly isRollbackOnly: boolean;
  readonly isCompleted: boolean;
  /** Rolls back without an error. Where this call only joined, the one that began gets `UnexpectedRollbackError`. */
  setRollbackOnly(): void;
  registerSynchronization(synchronization: TransactionSynchronization): void;
}

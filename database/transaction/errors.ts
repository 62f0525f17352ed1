import { BeanbatisError } from '../../support/errors';

/** The base of the errors about a transaction as a whole. */
export abstract class TransactionError extends BeanbatisError {}

/** A transaction or a savepoint could not be begun. `cause` says why. */
export class CannotCreateTransactionError extends TransactionError {
  readonly name: string = 'CannotCreateTransactionError';
  readonly code: string = 'CANNOT_CREATE_TRANSACTION';
}

/** The call does not fit the current transaction, or the lack of one: MANDATORY outside one, say. */
export class IllegalTransactionStateError extends TransactionError {
  readonly name: string = 'IllegalTransactionStateError';
  readonly code: string = 'ILLEGAL_TRANSACTION_STATE';
}

/** The transaction was meant to go on or to commit, but an earlier failure, its `cause`, has rolled it back. */
export class UnexpectedRollbackError extends TransactionError {
  readonly name: string = 'UnexpectedRollbackError';
  readonly code: string = 'UNEXPECTED_ROLLBACK';
}

/** The transaction outlasted its `timeout`, and was rolled back. */
export class TransactionTimedOutError extends TransactionError {
  readonly name: string = 'TransactionTimedOutError';
  readonly code: string = 'TRANSACTION_TIMED_OUT';
}

/** Work outlived its transaction, as after a forgotten `await`. It has had no effect. */
export class TransactionEndedError extends TransactionError {
  readonly name: string = 'TransactionEndedError';
  readonly code: string = 'TRANSACTION_ENDED';
}

/** The transaction may or may not have committed. Look at the data before running it again. */
export class CommitOutcomeUnknownError extends TransactionError {
  readonly name: string = 'CommitOutcomeUnknownError';
  readonly code: string = 'COMMIT_OUTCOME_UNKNOWN';
}

import { BeanbatisError, ConfigurationError, messageOf } from '../support';

/** The database refused or failed an operation. It is thrown as it is when no subclass fits. */
export class DataAccessError extends BeanbatisError {
  readonly name: string = 'DataAccessError';
  readonly code: string = 'DATA_ACCESS';
  /** The id of the statement that failed, if it was a statement. */
  readonly statementId: string | undefined;

  constructor(message: string, options?: ErrorOptions & { statementId?: string }) {
    super(message, options);
    this.statementId = options?.statementId;
  }
}

/** The SQL is malformed, or names a table, column or function that does not exist. */
export class BadSqlGrammarError extends DataAccessError {
  override readonly name: string = 'BadSqlGrammarError';
  override readonly code: string = 'BAD_SQL_GRAMMAR';
}

/** A write breaks a constraint, or a value does not fit its column. */
export class DataIntegrityViolationError extends DataAccessError {
  override readonly name: string = 'DataIntegrityViolationError';
  override readonly code: string = 'DATA_INTEGRITY_VIOLATION';
}

/** A write breaks a primary key or a unique constraint. */
export class DuplicateKeyError extends DataIntegrityViolationError {
  override readonly name: string = 'DuplicateKeyError';
  override readonly code: string = 'DUPLICATE_KEY';
}

/** Another transaction was in the way. The same work may succeed when it is run again. */
export class ConcurrencyFailureError extends DataAccessError {
  override readonly name: string = 'ConcurrencyFailureError';
  override readonly code: string = 'CONCURRENCY_FAILURE';
}

/** The database ended this transaction to break a deadlock. */
export class DeadlockError extends ConcurrencyFailureError {
  override readonly name: string = 'DeadlockError';
  override readonly code: string = 'DEADLOCK';
}

/** The transaction conflicts with a concurrent one at its isolation level. */
export class CannotSerializeTransactionError extends ConcurrencyFailureError {
  override readonly name: string = 'CannotSerializeTransactionError';
  override readonly code: string = 'CANNOT_SERIALIZE_TRANSACTION';
}

/** A lock was not granted in time. */
export class CannotAcquireLockError extends ConcurrencyFailureError {
  override readonly name: string = 'CannotAcquireLockError';
  override readonly code: string = 'CANNOT_ACQUIRE_LOCK';
}

/** A statement ran out of time, and was cancelled on the server. */
export class QueryTimeoutError extends DataAccessError {
  override readonly name: string = 'QueryTimeoutError';
  override readonly code: string = 'QUERY_TIMEOUT';
}

/** The connection was lost, or the database's storage failed. */
export class DataAccessResourceFailureError extends DataAccessError {
  override readonly name: string = 'DataAccessResourceFailureError';
  override readonly code: string = 'DATA_ACCESS_RESOURCE_FAILURE';
}

/** No connection: the server is unreachable or refuses the login, or the pool is exhausted or closed. */
export class CannotGetConnectionError extends DataAccessResourceFailureError {
  override readonly name: string = 'CannotGetConnectionError';
  override readonly code: string = 'CANNOT_GET_CONNECTION';
}

/** The call cannot work as it was made: a value that no database takes, say, or a write in a read-only transaction. */
export class InvalidDataAccessApiUsageError extends DataAccessError {
  override readonly name: string = 'InvalidDataAccessApiUsageError';
  override readonly code: string = 'INVALID_DATA_ACCESS_API_USAGE';
}

export type DataAccessErrorClass = typeof DataAccessError;

/** What an error says of the statement that it is about. */
export interface StatementText {
  readonly id: string;
  readonly sql: string;
}

const MAX_SQL_IN_MESSAGE = 500;

/** An error about one statement, with its id and its SQL. `reason` is the driver's error, or our own words. */
export function statementError(
  type: DataAccessErrorClass,
  { id, sql }: StatementText,
  reason: unknown,
): DataAccessError {
  const text = sql
    .slice(0, 10 * MAX_SQL_IN_MESSAGE)
    .replace(/\s+/g, ' ')
    .trim();
  const shown = text.length > MAX_SQL_IN_MESSAGE ? `${text.slice(0, MAX_SQL_IN_MESSAGE)}…` : text;
  const message = `${id} failed: ${messageOf(reason)}${shown === id ? '' : `\n  SQL: ${shown}`}`;
  return new type(message, { statementId: id, ...(typeof reason !== 'string' && { cause: reason }) });
}

const neverRan = new WeakSet<object>();

/** `mayHaveRun` is false only if the statement was never sent, or the server itself said that it had not started. */
export function connectionLostError({ id }: StatementText, cause: unknown, mayHaveRun = true): DataAccessError {
  const message = `${id} failed: the connection to the database was lost (${messageOf(cause)}).`;
  const error = new DataAccessResourceFailureError(message, { statementId: id, cause });
  if (!mayHaveRun) neverRan.add(error);
  return error;
}

export function wasLostBeforeRunning(error: object): boolean {
  return neverRan.has(error);
}

const BY_SQL_STATE: Readonly<Record<string, DataAccessErrorClass>> = {
  '08': DataAccessResourceFailureError,
  '21': BadSqlGrammarError,
  '22': DataIntegrityViolationError,
  '23': DataIntegrityViolationError,
  '25006': InvalidDataAccessApiUsageError,
  '40': ConcurrencyFailureError,
  '42': BadSqlGrammarError,
  '44': DataIntegrityViolationError,
};

/** The class that the SQL standard's code suggests, for errors that a driver has no rule of its own for. */
export function classOfSqlState(sqlState = ''): DataAccessErrorClass {
  return BY_SQL_STATE[sqlState] ?? BY_SQL_STATE[sqlState.slice(0, 2)] ?? DataAccessError;
}

/** Explains why an optional peer dependency did not load. The `require` stays in a `try` of its own, for bundlers. */
export function missingPeerError(name: string, database: string, cause: unknown): ConfigurationError {
  const reason = messageOf(cause).split('\n')[0];
  const message = `${database} needs the package ${name}, which did not load (${reason}). Run: npm install ${name}`;
  return new ConfigurationError(message, { cause });
}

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

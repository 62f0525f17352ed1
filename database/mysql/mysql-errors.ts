import {
  BadSqlGrammarError,
  CannotAcquireLockError,
  CannotSerializeTransactionError,
  classOfSqlState,
  DataAccessError,
  type DataAccessErrorClass,
  DataAccessResourceFailureError,
  DataIntegrityViolationError,
  DeadlockError,
  DuplicateKeyError,
  QueryTimeoutError,
} from '../errors';

export interface MysqlError extends Error {
  readonly code?: string | number;
  readonly errno?: number;
  readonly sqlState?: string;
  readonly fatal?: boolean;
}

export const UNKNOWN_DATABASE = 1049;
export const UNKNOWN_THREAD = 1094;
export const NOT_PREPARABLE = 1295;
export const UNKNOWN_TIME_ZONE = 1298;
export const UNKNOWN_SAVEPOINT = 1305;
export const TOO_MANY_PREPARED_STATEMENTS = 1461;

/** The errors whose SQLSTATE is too general, or misleading. */
const BY_NUMBER: readonly (readonly [DataAccessErrorClass, readonly number[]])[] = [
  [DuplicateKeyError, [1022, 1062, 1169, 1586]],
  [DataIntegrityViolationError, [1265, 1364, 1366, 3819, 4025]],
  [DeadlockError, [1213]],
  [CannotSerializeTransactionError, [1020]],
  [CannotAcquireLockError, [1205, 3572]],
  [QueryTimeoutError, [1969, 3024]],
  [BadSqlGrammarError, [1046, 1052, 1111, 1193]],
  [DataAccessResourceFailureError, [1021, 1030, 1114, 1180]],
  // Access denied.
  [DataAccessError, [1044, 1142, 1143, 1227, 1370]],
];

/** Takes mysql2's error, or ours around it. */
export function hasErrorNumber(error: unknown, errno: number): boolean {
  return (((error as Error).cause ?? error) as MysqlError).errno === errno;
}

export function classOfMysqlError({ errno = 0, sqlState }: MysqlError): DataAccessErrorClass {
  return BY_NUMBER.find(([, numbers]) => numbers.includes(errno))?.[0] ?? classOfSqlState(sqlState);
}

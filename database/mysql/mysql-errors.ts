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
  statementError,
} from '../errors';
import type { Query } from '../query';

export interface MysqlError extends Error {
  readonly code?: string | number;
  readonly errno?: number;
  readonly sqlState?: string;
  readonly fatal?: boolean;
}

/** Galera's "WSREP has not yet prepared node for application use". */
export const NOT_READY = 1047;
export const UNKNOWN_DATABASE = 1049;
export const SYNTAX_ERROR = 1064;
export const UNKNOWN_THREAD = 1094;
/** On Galera also a conflict with a transaction of another node, which the next command of any kind reports. */
export const DEADLOCK = 1213;
const PREVENTED_BY_OPTION = 1290;
export const NOT_PREPARABLE = 1295;
export const UNKNOWN_TIME_ZONE = 1298;
export const UNKNOWN_SAVEPOINT = 1305;
export const TOO_MANY_PREPARED_STATEMENTS = 1461;
export const NEEDS_PREPARING_AGAIN = 1615;
const READ_ONLY_MODE = 1836;

/**
 * What the server says of a placeholder where it takes a literal: in its grammar, as a constant argument (1210), in a
 * view (1351), as the name of two columns of a subquery (1060), and where two expressions must be the same, for
 * GROUP BY (1055), HAVING (1463) or DISTINCT (3065).
 */
const ABOUT_PLACEHOLDERS = [SYNTAX_ERROR, 1055, 1060, 1210, 1351, 1463, 3065];

/** The errors whose SQLSTATE is too general, or misleading. */
const BY_NUMBER: readonly (readonly [DataAccessErrorClass, readonly number[]])[] = [
  [DuplicateKeyError, [1022, 1062, 1169, 1586]],
  [DataIntegrityViolationError, [1265, 1364, 1366, 3819, 4025]],
  [DeadlockError, [DEADLOCK]],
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

/** Whether a statement that the server would not prepare may yet run as text. */
export function isAboutPreparing({ errno = 0 }: MysqlError, { values }: Query): boolean {
  if (errno === NOT_PREPARABLE || errno === TOO_MANY_PREPARED_STATEMENTS) return true;
  return values.length > 0 && ABOUT_PLACEHOLDERS.includes(errno);
}

/** Whether the whole server takes no writes. The option's name is the same in each language of messages. */
export function isReadOnlyServer({ errno, message }: MysqlError): boolean {
  return errno === READ_ONLY_MODE || (errno === PREVENTED_BY_OPTION && /read[-_]only/.test(message));
}

export function placeholderCountError(query: Query, found: number): DataAccessError {
  const reason =
    `the server finds ${found} placeholders in it, for ${query.values.length} values. ` +
    'Look for a stray ?, or for a #{} inside quotes or a comment.';
  return statementError(BadSqlGrammarError, query, reason);
}

export function classOfMysqlError({ errno = 0, sqlState }: MysqlError): DataAccessErrorClass {
  return BY_NUMBER.find(([, numbers]) => numbers.includes(errno))?.[0] ?? classOfSqlState(sqlState);
}

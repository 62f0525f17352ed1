import {
  BadSqlGrammarError,
  CannotAcquireLockError,
  CannotSerializeTransactionError,
  classOfSqlState,
  DataAccessError,
  type DataAccessErrorClass,
  DataAccessResourceFailureError,
  DeadlockError,
  DuplicateKeyError,
  QueryTimeoutError,
} from '../errors';

const BY_CODE: Readonly<Record<string, DataAccessErrorClass>> = {
  '23505': DuplicateKeyError,
  '40P01': DeadlockError,
  '40001': CannotSerializeTransactionError,
  '55P03': CannotAcquireLockError,
  '57014': QueryTimeoutError,
  '3F000': BadSqlGrammarError,
  // The values do not match the statement's placeholders.
  '08P01': BadSqlGrammarError,
  // Permission denied.
  '42501': DataAccessError,
  '53': DataAccessResourceFailureError,
  '58': DataAccessResourceFailureError,
};

export function classOfPostgresError(code = ''): DataAccessErrorClass {
  return BY_CODE[code] ?? BY_CODE[code.slice(0, 2)] ?? classOfSqlState(code);
}

/** The SQLSTATE behind one of our errors. */
export function sqlStateOf(error: unknown): string {
  return ((error as Error).cause as { code?: string } | undefined)?.code ?? '';
}

import type * as pg from 'pg';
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

export const READ_ONLY_TRANSACTION = '25006';
/** The session was ended by an administrator or a shutdown, or for being idle. */
const FAREWELLS = ['57P01', '57P05'];

const BY_CODE: Readonly<Record<string, DataAccessErrorClass>> = {
  '23505': DuplicateKeyError,
  '40P01': DeadlockError,
  '40001': CannotSerializeTransactionError,
  // The outcome is unknown, so unlike the others of its class it must not lead to a rerun.
  '40003': DataAccessResourceFailureError,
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

/**
 * Whether the server itself ends the session, after all else that it had to say. A pooler that has lost its server
 * sends an error of its own, and cannot know how far the server had got.
 */
export function isFarewell(error: pg.DatabaseError | undefined): boolean {
  return error?.routine === 'ProcessInterrupts' && FAREWELLS.includes(error.code ?? '');
}

/** The SQLSTATE behind one of our errors. */
export function sqlStateOf(error: unknown): string {
  return ((error as Error).cause as { code?: string } | undefined)?.code ?? '';
}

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
import type { Notice } from './postgres-wire';

export const READ_ONLY_TRANSACTION = '25006';
/** The session was ended by an administrator or a shutdown, or for being idle. */
const FAREWELLS = ['57P01', '57P05'];

const COMPLETION_UNKNOWN = '40003';

const BY_CODE: Readonly<Record<string, DataAccessErrorClass>> = {
  '23505': DuplicateKeyError,
  '40P01': DeadlockError,
  '40001': CannotSerializeTransactionError,
  // The outcome is unknown, so unlike the others of its class it must not lead to a rerun.
  [COMPLETION_UNKNOWN]: DataAccessResourceFailureError,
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

/**
 * A commit that is cancelled while it waits for a synchronous standby ends with a mere warning, although a failover
 * would lose it. The warning's words are translated, so it is known by its source.
 */
export function unconfirmedCommitError(notice: Notice): pg.DatabaseError | undefined {
  if (notice.routine !== 'SyncRepWaitForLSN') return undefined;
  const message = 'the primary has committed, but no standby has confirmed that, so a failover may undo it';
  const error = new Error(`${message} (${notice.message})`);
  return Object.assign(error, { code: COMPLETION_UNKNOWN }) as pg.DatabaseError;
}

/** The SQLSTATE behind one of our errors. */
export function sqlStateOf(error: unknown): string {
  return ((error as Error).cause as { code?: string } | undefined)?.code ?? '';
}

import { messageOf } from '../../support';
import {
  BadSqlGrammarError,
  CannotAcquireLockError,
  DataAccessError,
  type DataAccessErrorClass,
  DataAccessResourceFailureError,
  DataIntegrityViolationError,
  DuplicateKeyError,
  InvalidDataAccessApiUsageError,
} from '../errors';

const BY_CODE: readonly (readonly [RegExp, DataAccessErrorClass])[] = [
  [/^SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY|ROWID)$/, DuplicateKeyError],
  [/^SQLITE_(CONSTRAINT|MISMATCH|TOOBIG)/, DataIntegrityViolationError],
  [/^SQLITE_(BUSY|LOCKED)/, CannotAcquireLockError],
  [/^SQLITE_READONLY/, InvalidDataAccessApiUsageError],
  [/^SQLITE_(IOERR|CORRUPT|FULL|CANTOPEN|NOTADB|NOMEM)/, DataAccessResourceFailureError],
  // better-sqlite3's own errors have no code: several statements in one text, or a stray placeholder.
  [/^(SQLITE_ERROR|$)/, BadSqlGrammarError],
];

export function codeOf(error: unknown): string {
  return (error as { code?: string }).code ?? '';
}

export function classOfSqliteError(error: unknown): DataAccessErrorClass {
  if (/^(integer overflow|malformed JSON)|too big/.test(messageOf(error))) return DataIntegrityViolationError;
  return BY_CODE.find(([pattern]) => pattern.test(codeOf(error)))?.[1] ?? DataAccessError;
}

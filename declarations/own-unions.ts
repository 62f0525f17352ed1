import { LOG_LEVELS } from '../support';

/** The unions of words that `beanbatis` exports. Its own declarations are never read, so they are known by name. */
export const OWN_UNIONS: readonly (readonly [name: string, words: readonly string[]])[] = [
  ['ExecutorType', ['SIMPLE', 'REUSE', 'BATCH']],
  ['Isolation', ['DEFAULT', 'READ_UNCOMMITTED', 'READ_COMMITTED', 'REPEATABLE_READ', 'SERIALIZABLE']],
  ['LogLevel', LOG_LEVELS],
  ['Propagation', ['REQUIRED', 'SUPPORTS', 'MANDATORY', 'REQUIRES_NEW', 'NOT_SUPPORTED', 'NEVER', 'NESTED']],
  ['StatementKind', ['select', 'insert', 'update', 'delete']],
  ['TransactionOutcome', ['committed', 'rolledBack', 'unknown']],
];

import { inspect } from 'node:util';
import { type Class, ConfigurationError, didYouMean } from '../../support';
import type { Abort } from '../abort';

const ISOLATIONS = ['DEFAULT', 'READ_UNCOMMITTED', 'READ_COMMITTED', 'REPEATABLE_READ', 'SERIALIZABLE'] as const;

/** How much of other transactions' work a transaction can see. `DEFAULT` is the server's setting. */
export type Isolation = (typeof ISOLATIONS)[number];

/** What BEGIN tells the database. */
export interface TransactionMode {
  readonly isolation: Isolation;
  readonly readOnly: boolean;
  /** The `performance.now()` at which the transaction's timeout runs out, if it has one. */
  readonly deadline?: number | undefined;
  /** @internal Ends the wait for a connection. */
  readonly abort?: Abort | undefined;
}

export function isolationClause(isolation: Isolation): string {
  return `ISOLATION LEVEL ${isolation.replace('_', ' ')}`;
}

const PROPAGATIONS = ['REQUIRED', 'SUPPORTS', 'MANDATORY', 'REQUIRES_NEW', 'NOT_SUPPORTED', 'NEVER', 'NESTED'] as const;

/** What a call does about the transaction that it finds, or does not find. The meanings are Spring's. */
export type Propagation = (typeof PROPAGATIONS)[number];

/** How a transaction runs. `isolation`, `readOnly`, `timeout` and `retry` count only for the call that begins one. */
export interface TransactionOptions {
  /** The default is `REQUIRED`. */
  readonly propagation?: Propagation | undefined;
  readonly isolation?: Isolation | undefined;
  /** The database refuses writes, and a replica serves the transaction if there is one. */
  readonly readOnly?: boolean | undefined;
  /** In seconds. Then the running statement is cancelled, and the transaction rolled back. */
  readonly timeout?: number | undefined;
  /** Errors that roll back although they extend a class in `noRollbackFor`. */
  readonly rollbackFor?: Class | readonly Class[] | undefined;
  /** Errors that let the transaction commit. Every other rejection rolls back. */
  readonly noRollbackFor?: Class | readonly Class[] | undefined;
  /** How many more times to run the whole transaction after a deadlock or a serialisation failure. */
  readonly retry?: number | undefined;
  /** Names the transaction in errors. */
  readonly name?: string | undefined;
}

/** Options that have been checked, with their defaults. */
export interface TransactionDefinition extends TransactionMode {
  readonly name: string | undefined;
  readonly propagation: Propagation;
  readonly timeoutMs: number | undefined;
  readonly retry: number;
  rollsBackOn(error: unknown): boolean;
}

const OPTIONS = ['propagation', 'isolation', 'readOnly', 'timeout', 'rollbackFor', 'noRollbackFor', 'retry', 'name'];

/** The rule for the error's nearest class decides. */
function rollbackRule(rollbackFor: readonly Class[], noRollbackFor: readonly Class[]): (error: unknown) => boolean {
  const rules = new Map<unknown, boolean>();
  for (const type of noRollbackFor) rules.set(type.prototype, false);
  for (const type of rollbackFor) rules.set(type.prototype, true);
  return (error) => {
    for (let link: unknown = Object(error); link !== null; link = Object.getPrototypeOf(link)) {
      const rule = rules.get(link);
      if (rule !== undefined) return rule;
    }
    return true;
  };
}

export function definitionOf(options: TransactionOptions): TransactionDefinition {
  const { name, propagation = 'REQUIRED', isolation = 'DEFAULT', readOnly = false, timeout = -1, retry = 0 } = options;
  const owner = name === undefined ? '' : ` of ${name}`;
  const check = (key: keyof TransactionOptions, valid: boolean, expected: string): void => {
    if (valid) return;
    throw new ConfigurationError(
      `The transaction option ${key}${owner} must be ${expected}, not ${inspect(options[key])}.`,
    );
  };
  const classes = (key: 'rollbackFor' | 'noRollbackFor'): Class[] => {
    const types = [options[key] ?? []].flat();
    const areClasses = types.every((type) => typeof type === 'function');
    check(key, areClasses, 'an error class or a list of them');
    return types;
  };

  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (unknown !== undefined) {
    throw new ConfigurationError(
      `The transaction option ${unknown}${owner} is unknown.${didYouMean(unknown, OPTIONS)}`,
    );
  }
  check('propagation', PROPAGATIONS.includes(propagation), `one of ${PROPAGATIONS.join(', ')}`);
  check('isolation', ISOLATIONS.includes(isolation), `one of ${ISOLATIONS.join(', ')}`);
  check('readOnly', typeof readOnly === 'boolean', 'true or false');
  // -1 is Spring's way to say "none".
  check('timeout', timeout === -1 || (Number.isFinite(timeout) && timeout > 0), 'a number of seconds above 0');
  check('retry', Number.isInteger(retry) && retry >= 0, 'a whole number of further attempts');
  return {
    name,
    propagation,
    isolation,
    readOnly,
    timeoutMs: timeout === -1 ? undefined : timeout * 1000,
    retry,
    rollsBackOn: rollbackRule(classes('rollbackFor'), classes('noRollbackFor')),
  };
}

/** How a transaction ended. It is `unknown` when COMMIT got no answer. */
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

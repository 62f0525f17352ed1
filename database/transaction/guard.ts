// A method that cannot be given the transaction that it asks for runs as it is. What it cannot honestly do is refused.
import { ContextSlot } from '../../support/context-slot';
import { currentTransaction } from './context';
import { IllegalTransactionStateError } from './errors';
import type { TransactionStatus } from './status';

interface Guard {
  readonly problem: string;
  /** Whether its statements may run in the caller's transaction, and whether they may run without one. */
  readonly inside: boolean;
  readonly outside: boolean;
  /** The caller's. A transaction that begins within the method has another status, and is not held back. */
  readonly status: TransactionStatus | undefined;
}

export const guards = new ContextSlot<Guard>();

export function currentGuard(): Guard | undefined {
  const guard = guards.get();
  return guard && guard.status === currentTransaction() ? guard : undefined;
}

/** Throws if `subject` is about to run otherwise than the `@Transactional` of the method around it promises. */
export function checkGuard(subject: string, inTransaction: boolean): void {
  const guard = currentGuard();
  if (!guard || (inTransaction ? guard.inside : guard.outside)) return;
  throw new IllegalTransactionStateError(`${subject} was not run, because ${guard.problem}`);
}

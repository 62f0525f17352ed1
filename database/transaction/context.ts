import { ContextSlot, rememberContext } from '../../support';
import { IllegalTransactionStateError } from '../errors';
import type { Lender } from '../pool/pooled-connection';
import type { PooledDataSource } from '../pooled-data-source';
import type { TransactionStatus } from './definition';
import type { Participant, TransactionScope } from './scope';

/** One transactional call, and those around it. A frame without a scope suspends the transaction of its group. */
export interface Frame {
  readonly group: object;
  readonly scope: TransactionScope | undefined;
  readonly status: TransactionStatus | undefined;
  readonly joined: Participant | undefined;
  readonly outer: Frame | undefined;
}

export const frames = new ContextSlot<Frame>();

export function newFrame(
  { group }: PooledDataSource,
  scope?: TransactionScope,
  status?: TransactionStatus,
  joined?: Participant,
): Frame {
  let outer = frames.get();
  // The new frame hides these. Dropping them keeps a job that reschedules itself from growing an endless chain.
  while (outer?.group === group && (outer.scope?.hasEnded ?? true)) outer = outer.outer;
  return { group, scope, status, joined, outer };
}

/** Runs `work` outside every transaction. */
export function runDetached<T>(work: () => T): T {
  return frames.run(undefined, work);
}

/** Gives a function that runs work as if the calling code did, or in a transactional call that this has made since. */
export function rememberCaller(): <R>(work: () => R) => R {
  const inContext = rememberContext();
  const own = frames.get();
  return (work) => {
    let frame = frames.get();
    while (frame && frame !== own) frame = frame.outer;
    const inner = frame && frames.get();
    return inContext(inner && inner !== own ? () => frames.run(inner, work) : work);
  };
}

/** The innermost scope on this data source or on one that `@UseDataSource` switches it with. It may have ended. */
export function nearestScope({ group }: PooledDataSource): TransactionScope | undefined {
  let frame = frames.get();
  while (frame && frame.group !== group) frame = frame.outer;
  return frame?.scope;
}

/** The transaction that a statement on this data source belongs to. Throws if there is one that it cannot join. */
export function currentScope(target: PooledDataSource, caller = 'A statement'): TransactionScope | undefined {
  const scope = nearestScope(target);
  if (!scope) return undefined;
  scope.assertActive(caller);
  if (scope.dataSource === target) return scope;
  throw new IllegalTransactionStateError(
    `${caller} uses the data source ${target.name} inside the transaction that ${scope.transaction.name} began on ` +
      `${scope.dataSource.name}. A transaction cannot span data sources: use REQUIRES_NEW or NOT_SUPPORTED.`,
  );
}

/** The status of the transaction that the calling code runs in, or `undefined` outside one. */
export function currentTransaction(): TransactionStatus | undefined {
  return frames.get()?.status;
}

/** The scope of `currentTransaction()`. */
export function innermostScope(): TransactionScope | undefined {
  return frames.get()?.scope;
}

/** The name of a transaction around the calling code, suspended or not, that holds a connection of this pool. */
export function callerHolding(pool: Lender): string | undefined {
  for (let frame = frames.get(); frame; frame = frame.outer) {
    if (frame.scope?.transaction.holds(pool) && !frame.scope.hasEnded) return frame.scope.transaction.name;
  }
  return undefined;
}

// A method that cannot be given the transaction that it asks for runs as it is. What it cannot honestly do is refused.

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

import { AbortedError, currentAbort, outward } from '../abort';
import { log } from '../log';
import type { PooledDataSource } from '../pooled-data-source';
import { CallStatus, EmptyStatus } from './call-status';
import { frames, newFrame, runDetached } from './context';
import type { TransactionDefinition, TransactionOutcome, TransactionStatus } from './definition';
import { JoinedCall } from './joined-call';
import type { TransactionScope } from './scope';

type Work<T> = (status: TransactionStatus) => T | PromiseLike<T>;

/** One call of a transactional method. */
export interface Call<T> {
  readonly name: string;
  readonly definition: TransactionDefinition;
  readonly work: Work<T>;
  /** How the scope that it began ended. */
  outcome?: TransactionOutcome;
}

/** An error that was made in a driver's callback has no stack that reaches the caller. */
export function withCallerStack(error: Error): Error {
  if (error instanceof AbortedError) return outward(error);
  Error.captureStackTrace(error, withCallerStack);
  return error;
}

/** A query builder runs when its `then` is called, which an `await` outside the frame would do outside the transaction. */
function start<T>(work: Work<T>, status: TransactionStatus): Promise<T> {
  return Promise.resolve(work(status));
}

function prepareCommit(scope: TransactionScope): Promise<unknown> | undefined {
  scope.abandonChildren();
  const { synchronizations, readOnly } = scope.transaction;
  if (scope.parent || !synchronizations) return scope.resources.flush(true);
  return synchronizations.beforeCommit(readOnly).then(() => {
    scope.abandonChildren();
    return scope.resources.flush(true);
  });
}

/** Runs a call in a transaction or savepoint of its own, and ends that. It awaits only what there is to await. */
export async function runAsOwner<T>(
  call: Call<T>,
  opening: Promise<TransactionScope>,
  cannotBegin?: (cause: unknown) => Error,
): Promise<T> {
  let scope: TransactionScope;
  try {
    scope = await opening;
  } catch (error) {
    throw cannotBegin?.(error) ?? error;
  }
  const { trace } = scope;
  const status = new CallStatus(scope);
  const frame = newFrame(scope.dataSource, scope, status);
  let result: T | undefined;
  let failure: { readonly error: unknown } | undefined;
  try {
    const work = (): T | PromiseLike<T> => start(call.work, status);
    result = await frames.run(frame, trace ? () => trace.run(work) : work);
  } catch (error) {
    failure = { error };
  }

  let commit = !failure || !call.definition.rollsBackOn(failure.error);
  if (commit && !status.isRollbackOnly) {
    try {
      const preparing = frames.run(frame, () => prepareCommit(scope));
      if (preparing) await preparing;
      // A savepoint does not hear of an abort by itself, and its work may have caught the reason.
      if (scope.parent) currentAbort()?.throwIfAborted();
    } catch (error) {
      failure = { error };
      commit = false;
    }
  }
  if (failure && !commit) trace?.fail(failure.error);
  const { outcome, error } = await scope.end(commit && !status.rollbackRequested);
  call.outcome = outcome;

  try {
    const completing = scope.resources.completed(outcome);
    if (completing) await completing;
  } catch (cleanUpError) {
    // The outcome stands, and the caller must hear of that.
    log.log('error', `Cleaning up after the transaction of ${call.name} failed.`, cleanUpError);
  }
  const { synchronizations } = scope.transaction;
  if (synchronizations && !scope.parent) await runDetached(() => synchronizations.afterCompletion(outcome));
  if (error) throw withCallerStack(error);
  if (failure) throw failure.error;
  return result as T;
}

/** Runs a call in a scope that another has begun. If the call fails, that scope can no longer commit. */
export async function runAsParticipant<T>({ name, definition, work }: Call<T>, scope: TransactionScope): Promise<T> {
  const status = new CallStatus(scope, name);
  const joined = new JoinedCall(name, scope);
  scope.transaction.hasBeenJoined = true;
  try {
    return await frames.run(newFrame(scope.dataSource, scope, status, joined), () => start(work, status));
  } catch (error) {
    if (definition.rollsBackOn(error)) joined.fail(error);
    throw error;
  } finally {
    joined.end();
    if (status.rollbackRequested) scope.refuseSavepoints();
  }
}

/** Runs a call whose statements each commit by themselves. */
export async function runWithoutTransaction<T>(
  { name, definition, work }: Call<T>,
  target: PooledDataSource,
): Promise<T> {
  const status = new EmptyStatus(name, definition.readOnly, target.primary.settings.shutdown);
  let outcome: TransactionOutcome = 'rolledBack';
  try {
    return await frames.run(newFrame(target), async () => {
      const result = await work(status);
      if (!status.isRollbackOnly) {
        await status.synchronizations?.beforeCommit(definition.readOnly);
        outcome = 'committed';
      }
      return result;
    });
  } finally {
    status.isCompleted = true;
    await runDetached(() => status.synchronizations?.afterCompletion(outcome));
  }
}

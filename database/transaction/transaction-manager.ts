import { setTimeout as sleep } from 'node:timers/promises';
import { ConfigurationError } from '../../support';
import { currentAbort } from '../abort';
import { DataSource } from '../data-source';
import {
  CannotSerializeTransactionError,
  DeadlockError,
  IllegalTransactionStateError,
  TransactionTimedOutError,
} from '../errors';
import { log } from '../log';
import type { PooledDataSource } from '../pooled-data-source';
import { currentScope, nearestScope } from './context';
import {
  definitionOf,
  type TransactionDefinition,
  type TransactionOptions,
  type TransactionStatus,
} from './definition';
import { cutOffCallers } from './joined-call';
import { type Call, runAsOwner, runAsParticipant, runWithoutTransaction, withCallerStack } from './run-in-scope';
import { TransactionScope } from './scope';
import { cannotBeginError } from './transaction';

const FIRST_PAUSE_MS = 10;
const LONGEST_PAUSE_MS = 1000;
const MAX_CAUSES = 10;

/** The conflict may have been caught, and then be the cause of the error that ended the transaction. */
function isConflict(error: unknown): boolean {
  for (let depth = 0; error && depth < MAX_CAUSES; depth++) {
    if (error instanceof DeadlockError || error instanceof CannotSerializeTransactionError) return true;
    error = (error as Error).cause;
  }
  return false;
}

/** Repeats a transaction that a deadlock or a serialisation failure has rolled back. */
async function withRetries<T>(call: Call<T>, attempt: (call: Call<T>) => Promise<T>): Promise<T> {
  const { retry } = call.definition;
  for (let retries = 0; ; retries++) {
    const current = { ...call };
    try {
      return await attempt(current);
    } catch (error) {
      if (retries === retry || current.outcome !== 'rolledBack' || !isConflict(error)) throw error;
      const count = `${retries + 1} of ${retry}`;
      log.log('debug', `${call.name} conflicted with another transaction, and runs again (${count}).`);
    }
    // A random pause, or the same transactions would meet again.
    const pause = sleep(Math.random() * Math.min(LONGEST_PAUSE_MS, FIRST_PAUSE_MS * 2 ** retries));
    await (currentAbort()?.race(pause) ?? pause);
  }
}

function beginOnce<T>(call: Call<T>, target: PooledDataSource): Promise<T> {
  const abort = currentAbort();
  const cannotBegin = (cause: unknown): Error => {
    abort?.throwIfAborted();
    if (cause instanceof TransactionTimedOutError) return withCallerStack(cause);
    return cannotBeginError(call.name, cause);
  };
  return runAsOwner(
    call,
    TransactionScope.begin(target, call.name, call.definition, abort, cutOffCallers),
    cannotBegin,
  );
}

function begin<T>(call: Call<T>, target: PooledDataSource): Promise<T> {
  if (call.definition.retry === 0) return beginOnce(call, target);
  return withRetries(call, (attempt) => beginOnce(attempt, target));
}

/** @internal Runs a call as its propagation says. It may throw as well as reject. */
export function propagate<T>(call: Call<T>, target: PooledDataSource): Promise<T> {
  const { name } = call;
  const { propagation } = call.definition;
  if (propagation === 'REQUIRES_NEW') return begin(call, target);
  if (propagation === 'NOT_SUPPORTED') return runWithoutTransaction(call, target);
  if (propagation === 'NEVER') {
    const found = nearestScope(target);
    if (!found) return runWithoutTransaction(call, target);
    found.assertActive(name);
    throw new IllegalTransactionStateError(
      `${name} has propagation NEVER, but was called in the transaction of ${found.transaction.name}.`,
    );
  }

  const scope = currentScope(target, name);
  if (scope) return propagation === 'NESTED' ? runAsOwner(call, scope.nest(name)) : runAsParticipant(call, scope);
  if (propagation === 'SUPPORTS') return runWithoutTransaction(call, target);
  if (propagation === 'MANDATORY') {
    throw new IllegalTransactionStateError(`${name} has propagation MANDATORY, but was called outside a transaction.`);
  }
  return begin(call, target);
}

/** Runs transactions on one data source, for `@Transactional` and `TransactionTemplate`. */
export class DataSourceTransactionManager {
  constructor(readonly dataSource: DataSource) {
    if (dataSource instanceof DataSource) return;
    throw new ConfigurationError('DataSourceTransactionManager needs a DataSource, such as createDataSource makes.');
  }

  /** @internal */
  execute<T>(call: Call<T>): Promise<T> {
    try {
      return propagate(call, this.dataSource.resolve());
    } catch (error) {
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- it is passed on as it is
      return Promise.reject(error);
    }
  }
}

/** Runs a function in a transaction, as `@Transactional` does a method. A template serves many calls at once. */
export class TransactionTemplate {
  readonly #manager: DataSourceTransactionManager;
  readonly #definition: TransactionDefinition;

  constructor(manager: DataSourceTransactionManager, options: TransactionOptions = {}) {
    if (!(manager instanceof DataSourceTransactionManager)) {
      throw new ConfigurationError('TransactionTemplate needs a DataSourceTransactionManager.');
    }
    this.#manager = manager;
    this.#definition = definitionOf(options);
  }

  /** Commits when `work` resolves, and rolls back when it rejects. */
  execute<T>(work: (status: TransactionStatus) => T | PromiseLike<T>): Promise<T> {
    const definition = this.#definition;
    return this.#manager.execute({
      name: definition.name ?? (work.name || 'TransactionTemplate.execute'),
      definition,
      work,
    });
  }
}

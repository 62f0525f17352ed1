import { ConfigurationError, messageOf } from '../../support/errors';
import { DataSource } from '../data-source';
import type { PooledDataSource } from '../pooled-data-source';
import { currentScope, nearestScope, newFrame } from './context';
import { CannotCreateTransactionError, IllegalTransactionStateError } from './errors';
import { cutOffCallers } from './joined-call';
import { withRetries } from './retry';
import { type Call, runAsOwner, runAsParticipant, runWithoutTransaction } from './run-in-scope';
import { TransactionScope } from './scope';

function beginOnce<T>(call: Call<T>, target: PooledDataSource): Promise<T> {
  const cannotBegin = (cause: unknown): Error =>
    new CannotCreateTransactionError(`The transaction of ${call.name} could not begin. ${messageOf(cause)}`, { cause });
  return runAsOwner(call, TransactionScope.begin(target, call.name, call.definition, cutOffCallers), cannotBegin);
}

function begin<T>(call: Call<T>, target: PooledDataSource): Promise<T> {
  if (call.definition.retry === 0) return beginOnce(call, target);
  return withRetries(call, (attempt) => beginOnce(attempt, target));
}

function propagate<T>(call: Call<T>, target: PooledDataSource): Promise<T> {
  const { name } = call;
  const { propagation } = call.definition;
  if (propagation === 'REQUIRES_NEW') return begin(call, target);
  if (propagation === 'NOT_SUPPORTED') return runWithoutTransaction(call, newFrame(target));
  if (propagation === 'NEVER') {
    const found = nearestScope(target);
    if (!found) return runWithoutTransaction(call, newFrame(target));
    found.assertActive(name);
    throw new IllegalTransactionStateError(
      `${name} has propagation NEVER, but was called in the transaction of ${found.transaction.name}.`,
    );
  }

  const scope = currentScope(target, name);
  if (scope) return propagation === 'NESTED' ? runAsOwner(call, scope.nest(name)) : runAsParticipant(call, scope);
  if (propagation === 'SUPPORTS') return runWithoutTransaction(call, newFrame(target));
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

import { findMethodAnnotation } from '../../container/annotations';
import {
  type AdvisedMethod,
  Advisor,
  type MethodInterceptor,
  type ProceedingJoinPoint,
} from '../../container/aop/join-point';
import { AopConfigError } from '../../container/errors';
import { isThenable } from '../../container/objects';
import { checkGuard, guards, nearestScope } from '../../database/transaction/context';
import { definitionOf, type TransactionDefinition } from '../../database/transaction/definition';
import type { DataSourceTransactionManager } from '../../database/transaction/transaction-manager';
import { guardCalls } from './guard-calls';
import type { Managers } from './managers';
import { isEmitterMethod, isGenerator, isStreaming, returnsPromise } from './method-kind';
import { classTrailOf, Transactional, type TransactionalOptions } from './transactional';

/** Aspects with a lower `@Order` run around the transaction, and the others inside it. */
export const TRANSACTION_ORDER = 0;

/** The caller of a synchronous method would not wait for the commit, nor hear of a rollback. */
function promiseFrom(call: ProceedingJoinPoint, name: string): unknown {
  const result = call.proceed();
  if (isThenable(result)) return result;
  throw new AopConfigError(`${name} is @Transactional, but returned no promise, and was rolled back. Make it async.`);
}

/** What carries out `@Transactional`. */
export class TransactionAdvisor extends Advisor {
  override readonly disarmsTripwires = true;

  constructor(readonly managers: Managers) {
    super();
  }

  advise(method: AdvisedMethod): MethodInterceptor | undefined {
    const found = findMethodAnnotation<TransactionalOptions>(Transactional, method.type, method.name);
    if (!found) return undefined;

    const name = `${method.type.name}.${method.name}`;
    const classTrail = classTrailOf(found.value);
    const { transactionManager, ...options } = found.value;
    const definition = definitionOf({ ...options, name });
    const mayLackPromise = classTrail !== undefined || definition.propagation === 'SUPPORTS';
    if (isStreaming(method)) {
      // A mapper's cursor is one statement, and so needs no transaction around it.
      if (mayLackPromise) return isGenerator(method) ? guardCalls(name, definition, true) : undefined;
      throw new AopConfigError(
        `${name} cannot be @Transactional: its rows are read after the call has returned. ` +
          'Loop over them in a @Transactional method.',
      );
    }
    if (mayLackPromise && !returnsPromise(method, classTrail)) {
      return isEmitterMethod(method) ? undefined : guardCalls(name, definition, false);
    }
    return this.#interceptor(name, definition, transactionManager, method.isAsync);
  }

  #interceptor(
    name: string,
    definition: TransactionDefinition,
    transactionManager: string | undefined,
    isAsync: boolean,
  ): MethodInterceptor {
    const source = this.managers.find(name, transactionManager);
    const detaches = definition.propagation === 'REQUIRES_NEW' || definition.propagation === 'NOT_SUPPORTED';

    const run = (found: DataSourceTransactionManager, call: ProceedingJoinPoint): Promise<unknown> =>
      guards.get() !== undefined
        ? runFromGuarded(found, call)
        : found.execute({ name, definition, work: () => (isAsync ? call.proceed() : promiseFrom(call, name)) });
    // Calls that each began a transaction of their own would break up the one that their caller promises.
    const runFromGuarded = async (found: DataSourceTransactionManager, call: ProceedingJoinPoint): Promise<unknown> => {
      if (!detaches) checkGuard(name, nearestScope(found.dataSource.resolve()) !== undefined);
      return guards.run(undefined, () => run(found, call));
    };
    if (typeof source !== 'function') return (call) => run(source, call);

    let manager: DataSourceTransactionManager | undefined;
    const findAndRun = async (call: ProceedingJoinPoint): Promise<unknown> => {
      manager = await source();
      return run(manager, call);
    };
    return (call) => (manager ? run(manager, call) : findAndRun(call));
  }
}

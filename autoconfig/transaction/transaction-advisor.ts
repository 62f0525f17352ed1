import { findMethodAnnotation } from '../../container/annotations';
import {
  type AdvisedMethod,
  Advisor,
  type MethodInterceptor,
  type ProceedingJoinPoint,
} from '../../container/aop/join-point';
import type { ApplicationContext } from '../../container/application-context';
import type { BeanDefinitionRegistry } from '../../container/beans/bean-definition';
import { singleCandidate } from '../../container/beans/select-beans';
import { AopConfigError, NoSuchBeanDefinitionError, NoUniqueBeanDefinitionError } from '../../container/errors';
import { isThenable } from '../../container/objects';
import { checkGuard, guards, nearestScope } from '../../database/transaction/context';
import { definitionOf, type TransactionDefinition } from '../../database/transaction/definition';
import { DataSourceTransactionManager } from '../../database/transaction/transaction-manager';
import { didYouMean } from '../../support';
import { missingDataSource } from '../data-source/missing-data-source';
import { guardCalls } from './guard-calls';
import { isEmitterMethod, isGenerator, isStreaming, returnsPromise } from './method-kind';
import { classTrailOf, Transactional, type TransactionalOptions } from './transactional';

/** The caller of a synchronous method would not wait for the commit, nor hear of a rollback. */
function promiseFrom(call: ProceedingJoinPoint, name: string): unknown {
  const result = call.proceed();
  if (isThenable(result)) return result;
  throw new AopConfigError(`${name} is @Transactional, but returned no promise, and was rolled back. Make it async.`);
}

/** What carries out `@Transactional`. */
export class TransactionAdvisor extends Advisor {
  readonly #registry: BeanDefinitionRegistry;
  readonly #context: ApplicationContext;

  constructor(registry: BeanDefinitionRegistry, context: ApplicationContext) {
    super();
    this.#registry = registry;
    this.#context = context;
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
    const managerName = this.#managerName(name, transactionManager);
    let manager: DataSourceTransactionManager | undefined;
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
    // Advisors are made before all other beans, and a method may be called while its manager is still to come.
    const findAndRun = async (call: ProceedingJoinPoint): Promise<unknown> => {
      manager = await this.#context.getBeanAsync(DataSourceTransactionManager, managerName);
      return run(manager, call);
    };
    return (call) => (manager ? run(manager, call) : findAndRun(call));
  }

  #managerName(method: string, wanted: string | undefined): string {
    const managers = this.#registry.getBeanDefinitions(DataSourceTransactionManager);
    const names = managers.map(({ name }) => name);
    const subject = `${method} is @Transactional`;
    if (managers.length === 0) throw missingDataSource(this.#registry, subject, 'DataSourceTransactionManager');
    if (wanted !== undefined) {
      if (this.#registry.getBeanDefinitions(wanted).some((bean) => managers.includes(bean))) return wanted;
      throw new NoSuchBeanDefinitionError(
        `${subject} with the manager '${wanted}', but there are only: ${names.join(', ')}.${didYouMean(wanted, names)}`,
      );
    }
    const single = singleCandidate(this.#registry, DataSourceTransactionManager);
    if (single) return single.name;
    throw new NoUniqueBeanDefinitionError(
      `${subject}, but there are several transaction managers: ${names.join(', ')}. ` +
        `Mark one @Primary, or write @Transactional({ transactionManager: '${names[0]}' }).`,
    );
  }
}

import { findAnnotation } from '../../container/annotations';
import { Advisor } from '../../container/aop/advisor';
import type { AdvisedMethod, MethodInterceptor, ProceedingJoinPoint } from '../../container/aop/join-point';
import type { ApplicationContext } from '../../container/application-context';
import type { BeanDefinitionRegistry } from '../../container/beans/bean-definition';
import { singleCandidate } from '../../container/beans/select-beans';
import { AopConfigError, NoSuchBeanDefinitionError, NoUniqueBeanDefinitionError } from '../../container/errors';
import { isThenable } from '../../container/objects';
import { currentTransaction } from '../../database/transaction/context';
import { definitionOf } from '../../database/transaction/definition';
import { DataSourceTransactionManager } from '../../database/transaction/transaction-manager';
import { didYouMean } from '../../support/did-you-mean';
import { missingDataSource } from '../data-source/missing-data-source';
import { log } from '../log';
import { isStreaming, returnsPromise } from './method-kind';
import { classTrailOf, Transactional, type TransactionalOptions } from './transactional';

/** A method under a class's `@Transactional` that is not known to be async must stay synchronous if it is. */
function watchForPromise(name: string): MethodInterceptor {
  let hasWarned = false;
  return (call) => {
    const result = call.proceed();
    if (!hasWarned && isThenable(result) && !currentTransaction()) {
      hasWarned = true;
      log.log('warn', `${name} ran WITHOUT a transaction. @Transactional on a class needs it to be async: mark it so.`);
    }
    return result;
  };
}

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
    const found =
      findAnnotation<TransactionalOptions>(Transactional, method.type, method.name) ??
      findAnnotation<TransactionalOptions>(Transactional, method.type);
    if (!found) return undefined;

    const name = `${method.type.name}.${method.name}`;
    const classTrail = classTrailOf(found.value);
    if (isStreaming(method)) {
      if (classTrail) return undefined;
      throw new AopConfigError(
        `${name} cannot be @Transactional: its rows are read after the call has returned. ` +
          'Loop over them in a @Transactional method.',
      );
    }
    if (classTrail && !returnsPromise(method, classTrail)) return watchForPromise(name);
    return this.#interceptor(name, found.value, method.isAsync);
  }

  #interceptor(
    name: string,
    { transactionManager, ...options }: TransactionalOptions,
    isAsync: boolean,
  ): MethodInterceptor {
    const definition = definitionOf({ ...options, name });
    const managerName = this.#managerName(name, transactionManager);
    let manager: DataSourceTransactionManager | undefined;

    const run = (found: DataSourceTransactionManager, call: ProceedingJoinPoint): Promise<unknown> =>
      found.execute({ name, definition, work: () => (isAsync ? call.proceed() : promiseFrom(call, name)) });
    // Advisors are made before all other beans, and a method may be called while its manager is still to come.
    const findAndRun = async (call: ProceedingJoinPoint): Promise<unknown> =>
      run((manager = await this.#context.getBeanAsync(DataSourceTransactionManager, managerName)), call);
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

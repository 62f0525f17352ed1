import type { TransactionalOptions } from '../autoconfig/transaction/transactional';
import type { ApplicationContext } from '../container/application-context';
import type { BeanToken } from '../container/beans/bean-definition';
import type { BeanReplacement } from '../container/boot/replace-beans';
import { DataSourceTransactionManager, TransactionTemplate } from '../database/transaction/transaction-manager';
import { callerFile, type Class } from '../support';
import { type ApplicationOptions, launch } from './run-application';

export type { BeanReplacement };

/** The options of `runTestApplication`. */
export interface TestApplicationOptions extends ApplicationOptions {
  /** Objects that take the place of beans, each made by `replaceBean`. */
  readonly replace?: readonly BeanReplacement[];
}

/** Puts `fake` in the place of every bean that the token finds, or adds it. It is neither injected nor advised. */
export function replaceBean<T>(token: BeanToken<T>, fake: Partial<NoInfer<T>>): BeanReplacement {
  return { token, bean: fake };
}

/** Like `runApplication`, with beans replaced. It ignores the process's arguments and signals. */
export function runTestApplication(
  application: Class,
  options: TestApplicationOptions = {},
): Promise<ApplicationContext> {
  const { replace: replacements = [], ...rest } = options;
  return launch(application, rest, {
    replacements,
    closesOnSignal: false,
    callingFile: callerFile(runTestApplication),
  });
}

/**
 * Runs `work` in a transaction that always rolls back, and gives its result. Mappers and `@Transactional` methods
 * join that transaction, except under REQUIRES_NEW and NOT_SUPPORTED.
 */
export async function runAndRollBack<T>(
  context: ApplicationContext,
  work: () => T | PromiseLike<T>,
  { transactionManager, isolation }: Pick<TransactionalOptions, 'transactionManager' | 'isolation'> = {},
): Promise<T> {
  const manager = await context.getBeanAsync(DataSourceTransactionManager, transactionManager);
  // Inside another transaction, a savepoint undoes this work alone.
  const template = new TransactionTemplate(manager, { name: 'runAndRollBack', propagation: 'NESTED', isolation });
  return template.execute(async (status) => {
    const result = await work();
    status.setRollbackOnly();
    return result;
  });
}

import type { TransactionalOptions } from '../../autoconfig/transaction/transactional';
import type { ApplicationContext } from '../../container/application-context';
import { DataSourceTransactionManager } from '../../database/transaction/transaction-manager';
import { TransactionTemplate } from '../../database/transaction/transaction-template';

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

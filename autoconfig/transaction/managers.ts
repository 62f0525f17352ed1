import type { ApplicationContext } from '../../container/application-context';
import type { BeanDefinitionRegistry } from '../../container/beans/bean-definition';
import { singleCandidate } from '../../container/beans/select-beans';
import { NoSuchBeanDefinitionError, NoUniqueBeanDefinitionError } from '../../container/errors';
import { DataSourceTransactionManager } from '../../database/transaction/transaction-manager';
import { didYouMean } from '../../support';
import { missingDataSource } from '../data-source/missing-data-source';

/** Where `@Transactional` methods get their transaction managers. */
export interface Managers {
  /** Throws if `method` can have none. One that is still to be made is given as a function, for the first call. */
  find(
    method: string,
    wanted: string | undefined,
  ): DataSourceTransactionManager | (() => Promise<DataSourceTransactionManager>);
  has(manager: DataSourceTransactionManager): boolean;
}

function managerName(registry: BeanDefinitionRegistry, method: string, wanted: string | undefined): string {
  const managers = registry.getBeanDefinitions(DataSourceTransactionManager);
  const names = managers.map(({ name }) => name);
  const subject = `${method} is @Transactional`;
  if (managers.length === 0) throw missingDataSource(registry, subject, 'DataSourceTransactionManager');
  if (wanted !== undefined) {
    if (registry.getBeanDefinitions(wanted).some((bean) => managers.includes(bean))) return wanted;
    throw new NoSuchBeanDefinitionError(
      `${subject} with the manager '${wanted}', but there are only: ${names.join(', ')}.${didYouMean(wanted, names)}`,
    );
  }
  const single = singleCandidate(registry, DataSourceTransactionManager);
  if (single) return single.name;
  throw new NoUniqueBeanDefinitionError(
    `${subject}, but there are several transaction managers: ${names.join(', ')}. ` +
      `Mark one @Primary, or write @Transactional({ transactionManager: '${names[0]}' }).`,
  );
}

export function managerBeans(registry: BeanDefinitionRegistry, context: ApplicationContext): Managers {
  return {
    find(method, wanted) {
      const name = managerName(registry, method, wanted);
      // Advisors are made before all other beans, and a method may be called while its manager is still to come.
      return () => context.getBeanAsync(DataSourceTransactionManager, name);
    },
    has: (manager) => [...context.getBeansOfType(DataSourceTransactionManager).values()].includes(manager),
  };
}

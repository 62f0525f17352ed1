import { types } from 'node:util';
import { Weaver } from '../../container/aop/weaver';
import { advisorsOn } from '../../container/aop/wrappers';
import { AopConfigError } from '../../container/errors';
import { classOf } from '../../container/objects';
import type { DataSource } from '../../database/data-source';
import { DataSourceTransactionManager } from '../../database/transaction/transaction-manager';
import { ConfigurationError } from '../../support';
import { FRAMEWORK } from '../framework';
import type { Managers } from './managers';
import { TRANSACTION_ORDER, TransactionAdvisor } from './transaction-advisor';
import { USE_DATA_SOURCE_ORDER, UseDataSourceAdvisor } from './use-data-source';

/** Carries out `@Transactional` and `@UseDataSource` on objects that are no beans. */
export function transactionWeaver(managers: Managers, dataSource: DataSource, isPinned: boolean): Weaver {
  const weaver = new Weaver(FRAMEWORK);
  weaver.add([Object.assign(new UseDataSourceAdvisor([dataSource]), { isPinned })], USE_DATA_SOURCE_ORDER);
  weaver.add([Object.assign(new TransactionAdvisor(managers), { isPinned, coversSuper: true })], TRANSACTION_ORDER);
  weaver.seal();
  return weaver;
}

/** Where an object that has been advised gets its transactions. */
export function managersOf(object: object): Managers | undefined {
  return advisorsOn(object).find((advisor) => advisor instanceof TransactionAdvisor)?.managers;
}

/** With no beans to look a name up in, one manager stands for whichever name the methods agree on. */
function only(manager: DataSourceTransactionManager): Managers {
  let first: { readonly method: string; readonly wanted: string | undefined } | undefined;
  return {
    find(method, wanted) {
      first ??= { method, wanted };
      if (wanted === first.wanted) return manager;
      throw new AopConfigError(
        `${first.method} and ${method} ask for different transaction managers, and withTransactions has one. ` +
          'Give each manager a class of its own.',
      );
    },
    has: (other) => other === manager,
  };
}

/**
 * Makes the `@Transactional` and `@UseDataSource` methods of an object work without the container, and gives back that
 * same object. Calling it again with the same manager changes nothing.
 */
export function withTransactions<T extends object>(object: T, manager: DataSourceTransactionManager): T {
  if (typeof object !== 'object' || object === null || types.isPromise(object)) {
    throw new ConfigurationError(
      'withTransactions takes an instance, not a class or a promise: withTransactions(new OrderService(), manager).',
    );
  }
  if (!(manager instanceof DataSourceTransactionManager)) {
    throw new ConfigurationError('withTransactions needs a manager: new DataSourceTransactionManager(dataSource).');
  }
  const type = classOf(object);
  const earlier = managersOf(object);
  if (earlier?.has(manager)) return object;
  if (earlier) {
    throw new AopConfigError(
      `This ${type?.name ?? 'object'} already has its transactions from another manager. Make a new one for this manager.`,
    );
  }
  transactionWeaver(only(manager), manager.dataSource, true).weave({ name: '', type, scope: 'singleton' }, object);
  return object;
}

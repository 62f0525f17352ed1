import { ConfigurationError } from '../../support/errors';
import { definitionOf, type TransactionDefinition, type TransactionOptions } from './definition';
import type { TransactionStatus } from './status';
import { DataSourceTransactionManager } from './transaction-manager';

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

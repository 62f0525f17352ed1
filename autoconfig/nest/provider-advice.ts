import type { ModulesContainer } from '@nestjs/core';
import { ownAnnotations } from '../../container/annotations';
import type { Origin } from '../../container/aop/bean-methods';
import type { Weaver } from '../../container/aop/weaver';
import { NoSuchBeanDefinitionError } from '../../container/errors';
import { DataSourceTransactionManager } from '../../database/transaction/transaction-manager';
import { type Class, ConfigurationError, lineageOf } from '../../support';
import { log } from '../log';
import type { Managers } from '../transaction/managers';
import { Transactional } from '../transaction/transactional';
import { UseDataSource } from '../transaction/use-data-source';
import { managersOf, transactionWeaver } from '../transaction/with-transactions';

/** The name that the auto-configured manager has as a bean. */
const DEFAULT_NAME = 'transactionManager';

function needsAdvice(type: Class): boolean {
  const annotations = lineageOf(type).flatMap(ownAnnotations);
  return annotations.some(({ decorator }) => decorator === Transactional || decorator === UseDataSource);
}

/** Carries out `@Transactional` and `@UseDataSource` on the objects of one Nest application. */
export class ProviderAdvice implements Managers {
  isClosed = false;
  readonly #modules: ModulesContainer;
  readonly #manager: DataSourceTransactionManager;
  readonly #weaver: Weaver;
  /** Null for a class that needs no advice. The objects of a request-scoped one share their wrappers. */
  readonly #origins = new WeakMap<Class, Origin | null>();

  constructor(modules: ModulesContainer, manager: DataSourceTransactionManager) {
    this.#modules = modules;
    this.#manager = manager;
    this.#weaver = transactionWeaver(this, manager.dataSource, false);
  }

  advise(instance: object, type: Class): void {
    if (!this.#origins.has(type)) {
      this.#origins.set(type, needsAdvice(type) ? { name: type.name, type, scope: 'prototype' } : null);
    }
    const origin = this.#origins.get(type);
    if (!origin) return;
    const earlier = managersOf(instance);
    // A mapper has its advice, and so has what withTransactions was given.
    if (earlier && !(earlier instanceof ProviderAdvice)) return;
    if (earlier && earlier !== this && !earlier.isClosed) {
      const problem = `One ${type.name} is a provider of two running applications, and its transactions go to the newer.`;
      log.log('warn', `${problem} Provide it with useClass or useFactory.`);
    }
    this.#weaver.weave(origin, instance);
  }

  /** A name is the string token of a provider. */
  find(method: string, wanted = DEFAULT_NAME): ReturnType<Managers['find']> {
    if (wanted === DEFAULT_NAME) return this.#manager;
    const subject = `${method} is @Transactional with the manager '${wanted}'`;
    const provider = [...this.#modules.values()].map(({ providers }) => providers.get(wanted)).find(Boolean);
    if (!provider) throw new NoSuchBeanDefinitionError(`${subject}, but no module has a provider with that token.`);
    return async () => {
      const manager: unknown = await provider.instance;
      if (manager instanceof DataSourceTransactionManager) return manager;
      throw new ConfigurationError(`${subject}, but that provider is no singleton DataSourceTransactionManager.`);
    };
  }

  has(manager: DataSourceTransactionManager): boolean {
    return manager === this.#manager;
  }
}

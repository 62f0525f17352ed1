import type { OnApplicationShutdown, OnModuleInit } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import type { ApplicationContext } from '../../container/application-context';
import { classOf } from '../../container/objects';
import type { DataSource } from '../../database/data-source';
import { DataSourceTransactionManager } from '../../database/transaction/transaction-manager';
import { ConfigurationError } from '../../support';
import { closeOnFailedStart } from './failed-start';
import { checkHooks } from './hooks';
import { ProviderAdvice } from './provider-advice';
import { ProviderEvents } from './provider-events';
import { type Plan, startContext } from './start-context';
import { watchInstances } from './watch-instances';

/** What beanbatis keeps for one Nest application, from its start to its shutdown. */
export class NestRuntime implements OnModuleInit, OnApplicationShutdown {
  readonly events = new ProviderEvents();
  readonly #plan: Plan;
  readonly #modules: ModulesContainer;
  #context: Promise<ApplicationContext> | undefined;
  #advice: ProviderAdvice | undefined;

  constructor(plan: Plan, modules: ModulesContainer) {
    const [own, second] = [...modules.values()].filter(({ providers }) => providers.has(NestRuntime));
    if (second) {
      throw new ConfigurationError(
        'BeanbatisModule is imported twice. Import it once, which serves every module. For several databases, ' +
          'name them under datasource.dynamic, and choose with @UseDataSource.',
      );
    }
    checkHooks(modules);
    // Nest shuts the furthest module down last, and the hooks of other global modules may need the database.
    if (own) own.distance = Infinity;
    this.#plan = plan;
    this.#modules = modules;
  }

  /** Only the first call counts. */
  start(dataSourceOverride?: DataSource): Promise<ApplicationContext> {
    this.#context ??= this.#start(dataSourceOverride);
    return this.#context;
  }

  /** For a test with a fake `DataSource`. Events are delivered, and `@Transactional` methods run as they are written. */
  async startWithoutDatabase(): Promise<null> {
    await this.#watchProviders();
    return null;
  }

  onModuleInit(): void {
    this.events.findListeners();
  }

  /** Nest calls this hook once its servers have answered their last requests. */
  async onApplicationShutdown(): Promise<void> {
    // A start that failed has closed what it opened, and has been reported.
    const context = await this.#context?.catch(() => undefined);
    if (this.#advice) this.#advice.isClosed = true;
    await context?.close();
  }

  async #start(dataSourceOverride?: DataSource): Promise<ApplicationContext> {
    closeOnFailedStart(this.#modules, () => this.onApplicationShutdown());
    const context = await startContext(this.#plan, dataSourceOverride);
    try {
      this.#advice = new ProviderAdvice(this.#modules, context.getBean(DataSourceTransactionManager));
      await this.#watchProviders();
      return context;
    } catch (error) {
      await context.close();
      throw error;
    }
  }

  async #watchProviders(): Promise<void> {
    await this.events.open();
    watchInstances(this.#modules, (instance, provider) => {
      const type = classOf(instance);
      if (!type) return;
      this.#advice?.advise(instance as object, type);
      if (provider) this.events.notice(provider, type);
    });
  }
}

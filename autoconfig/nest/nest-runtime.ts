import type { OnApplicationShutdown, OnModuleInit } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import type { ApplicationContext } from '../../container/application-context';
import { classOf } from '../../container/objects';
import { DataSourceTransactionManager } from '../../database/transaction/transaction-manager';
import { ConfigurationError } from '../../support';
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
    // Nest shuts the furthest module down last, and the hooks of other global modules may need the database.
    if (own) own.distance = Infinity;
    this.#plan = plan;
    this.#modules = modules;
  }

  /** Only the first call counts. */
  start(dataSourceOverride?: unknown): Promise<ApplicationContext> {
    this.#context ??= this.#start(dataSourceOverride);
    return this.#context;
  }

  onModuleInit(): void {
    this.events.findListeners();
  }

  /** Nest calls this hook once its servers have answered their last requests. */
  async onApplicationShutdown(): Promise<void> {
    if (this.#advice) this.#advice.isClosed = true;
    await (await this.#context)?.close();
  }

  async #start(dataSourceOverride: unknown): Promise<ApplicationContext> {
    const context = await startContext(this.#plan, dataSourceOverride);
    try {
      await this.events.open();
      const advice = new ProviderAdvice(this.#modules, context.getBean(DataSourceTransactionManager));
      this.#advice = advice;
      watchInstances(this.#modules, (instance, provider) => {
        const type = classOf(instance);
        if (!type) return;
        advice.advise(instance as object, type);
        if (provider) this.events.notice(provider, type);
      });
      return context;
    } catch (error) {
      await context.close();
      throw error;
    }
  }
}

import { resolve } from 'node:path';
import type { DynamicModule, FactoryProvider, Provider } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import type { ApplicationContext } from '../../container/application-context';
import { checkOptions } from '../../container/decorators/bean';
import { ApplicationEventPublisher } from '../../container/events/events';
import { DataSource } from '../../database/data-source';
import { DataSourceTransactionManager, TransactionTemplate } from '../../database/transaction/transaction-manager';
import { SqlSessionFactory } from '../../mapper/session/sql-session';
import { SqlSessionTemplate } from '../../mapper/session/sql-session-template';
import { callerFile, type Class, ConfigurationError } from '../../support';
import { installHooks } from './hooks';
import { NestRuntime } from './nest-runtime';
import {
  type BeanbatisModuleAsyncOptions,
  type BeanbatisModuleOptions,
  type BeanbatisOptionsFactory,
  checkMappers,
  checkSettings,
  OPTIONS,
} from './options';
import { standIn } from './stand-in';

const CONTEXT = Symbol('the context of BeanbatisModule');

const BEANS = [DataSourceTransactionManager, TransactionTemplate, SqlSessionFactory, SqlSessionTemplate];

function optionsProviders({ useFactory, inject, useClass, useExisting }: BeanbatisModuleAsyncOptions): Provider[] {
  if ([useFactory, useClass, useExisting].filter(Boolean).length !== 1) {
    throw new ConfigurationError('BeanbatisModule.forRootAsync takes one of useFactory, useClass and useExisting.');
  }
  if (useFactory) return [{ provide: OPTIONS, useFactory, inject }];
  const ask = (factory: BeanbatisOptionsFactory): unknown => factory.createBeanbatisOptions();
  const asking = { provide: OPTIONS, useFactory: ask, inject: [(useClass ?? useExisting)!] };
  return useClass ? [asking, useClass] : [asking];
}

function publicProviders(mappers: readonly Class[]): FactoryProvider[] {
  return [
    {
      provide: DataSource,
      inject: [NestRuntime],
      // Whoever injects it finds the scripts and migrations done.
      useFactory: async (runtime: NestRuntime) => (await runtime.start()).getBean(DataSource),
    },
    {
      provide: ApplicationEventPublisher,
      inject: [NestRuntime, CONTEXT],
      useFactory: (runtime: NestRuntime) => runtime.events,
    },
    ...[...BEANS, ...new Set(mappers)].map((type: Class) => ({
      provide: type,
      inject: [CONTEXT],
      useFactory: (context: ApplicationContext | null) => (context ? context.getBean(type) : standIn(type)),
    })),
  ];
}

/** Paths start from the file that called the module's method, as they do from an application class. */
function metadataOf(options: BeanbatisModuleAsyncOptions, file = resolve('index.js')): Omit<DynamicModule, 'module'> {
  const { imports = [], mappers = [] } = options;
  checkMappers(mappers);
  installHooks();
  const runtime = {
    provide: NestRuntime,
    inject: [OPTIONS, ModulesContainer],
    useFactory(settings: BeanbatisModuleOptions, modules: ModulesContainer) {
      checkSettings(settings, mappers);
      return new NestRuntime({ options: settings, mappers, file }, modules);
    },
  };
  const context = {
    provide: CONTEXT,
    inject: [NestRuntime, DataSource],
    // The provider of DataSource has started it already, unless a test has overridden that.
    useFactory: (started: NestRuntime, dataSource: unknown) =>
      dataSource instanceof DataSource ? started.start(dataSource) : started.startWithoutDatabase(),
  };
  const exported = publicProviders(mappers);
  return {
    global: true,
    imports,
    providers: [...optionsProviders(options), runtime, context, ...exported],
    exports: exported.map(({ provide }) => provide),
  };
}

/**
 * Gives every module of a Nest application the mappers, `DataSource`, the transaction manager and the templates, and
 * makes `@Transactional` work on its providers and controllers. Import it once.
 */
export class BeanbatisModule {
  /** For settings that are known when the module is declared. */
  static forRoot(options: BeanbatisModuleOptions = {}): DynamicModule {
    const { mappers = [] } = options;
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only looked for on the stack
    const file = callerFile(this.forRoot);
    return { module: this, ...metadataOf({ mappers, useFactory: () => options }, file) };
  }

  /** For settings that come from other providers, such as `ConfigService`. */
  static forRootAsync(options: BeanbatisModuleAsyncOptions): DynamicModule {
    const known = ['imports', 'mappers', 'inject', 'useFactory', 'useClass', 'useExisting'];
    checkOptions('BeanbatisModule.forRootAsync', options, known);
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only looked for on the stack
    const file = callerFile(this.forRootAsync);
    return { module: this, ...metadataOf(options, file) };
  }
}

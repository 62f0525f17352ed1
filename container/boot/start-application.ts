import type { Class } from '../../support/class';
import type { ClassFacts } from '../aop/bean-methods';
import { ApplicationContext } from '../application-context';
import { givenEntry } from '../beans/bean-entry';
import { selectBeans } from '../beans/select-beans';
import { ContextParts } from '../context-parts';
import { isComponent } from '../decorators/component';
import { Environment } from '../environment/environment';
import { ApplicationReadyEvent, ContextClosedEvent, ContextRefreshedEvent } from '../events/events';
import { log } from '../log';
import type { ModuleSource } from '../scan/module-source';
import { ApplicationRunner } from './application-runner';
import { ConditionEvaluator } from './condition-evaluator';
import { DefinitionReader } from './definition-reader';
import { type Application, chooseAutoConfigurations, loadStarters, scanApplication } from './find-classes';
import { InversifyBridge } from './inversify-bridge';
import { addReplacements, type BeanReplacement, removeReplaced } from './replace-beans';
import { closeOnSignal } from './shutdown-hook';
import { runFactoryPostProcessors, startBeans } from './start-beans';

/** What the layers above the container bring to every application. */
export interface Framework extends ClassFacts {
  /** They apply after those of the application and its starters, which can thus take their place. */
  readonly autoConfigurations: readonly Class[];
  /** Whether an imported class is an auto-configuration's to register. */
  readonly isClaimed: (type: Class) => boolean;
}

export interface StartOptions {
  readonly application: Application;
  readonly environment: Environment;
  readonly args: readonly string[];
  readonly modules: ModuleSource;
  readonly framework: Framework;
  readonly replacements: readonly BeanReplacement[];
  readonly closesOnSignal: boolean;
}

async function defineAndStartBeans(parts: ContextParts, options: StartOptions): Promise<void> {
  const { application, environment, modules, framework } = options;
  const scannedClasses = await scanApplication(application, modules);
  const conditions = new ConditionEvaluator(parts.registry, environment, application.folder);
  const inversify = new InversifyBridge(parts);
  const context = { modules, scannedClasses, isClaimed: framework.isClaimed, applicationFolder: application.folder };
  const reader = new DefinitionReader(parts, conditions, inversify, context);
  const provided = [...(await loadStarters(modules)), ...framework.autoConfigurations];
  try {
    const replacements = addReplacements(parts.registry, options.replacements);
    await reader.read([application.type, ...scannedClasses.filter(isComponent)], (found) =>
      chooseAutoConfigurations(application, [...found, ...provided], environment, conditions),
    );
    removeReplaced(parts.registry, replacements);
    await runFactoryPostProcessors(parts);
    removeReplaced(parts.registry, replacements);
    await startBeans(parts, { conditions, reader }, inversify);
  } finally {
    // A start that failed is when the report is wanted most.
    if (environment.getProperty('debug', 'false').toLowerCase() !== 'false') log.log('info', conditions.report());
  }
}

async function callRunners(parts: ContextParts, args: readonly string[]): Promise<void> {
  for (const entry of selectBeans(parts.registry, { token: ApplicationRunner, all: true, place: 'Start-up' })) {
    if (parts.isClosing) return;
    const { bean } = await parts.factory.obtain(entry);
    await (bean as ApplicationRunner).run(args);
  }
}

/** Finds, wires and starts the beans, and calls the runners. If that fails, what was started is shut down. */
export async function startApplication(options: StartOptions): Promise<ApplicationContext> {
  const { environment } = options;
  const parts = new ContextParts(environment, options.framework);
  const context = new ApplicationContext(parts);
  parts.registry.add({ ...givenEntry(ApplicationContext, context), name: 'applicationContext' });
  parts.registry.add({ ...givenEntry(Environment, environment), name: 'environment' });
  try {
    await defineAndStartBeans(parts, options);
    parts.beforeClose = () =>
      context
        .publishEvent(new ContextClosedEvent())
        .catch((error: unknown) => log.log('error', 'A listener of ContextClosedEvent failed.', error));
    if (options.closesOnSignal && environment.settings.at('spring.main.register-shutdown-hook').boolean() !== false) {
      parts.afterClose = closeOnSignal(() => context.close());
    }
    await parts.events.open();
    await context.publishEvent(new ContextRefreshedEvent());
    await callRunners(parts, options.args);
    if (!parts.isClosing) await context.publishEvent(new ApplicationReadyEvent());
    return context;
  } catch (error) {
    await context
      .close()
      .catch((failure: unknown) => log.log('error', 'The failed start did not end cleanly.', failure));
    throw error;
  }
}

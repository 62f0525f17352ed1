import { constants } from 'node:os';
import type { Class } from '../../support';
import type { ClassFacts } from '../aop/bean-methods';
import { ApplicationContext, ContextParts } from '../application-context';
import { givenEntry, type InjectionExplainer } from '../beans/bean-entry';
import { selectBeans } from '../beans/select-beans';
import { isComponent } from '../decorators/component';
import { Environment } from '../environment/environment';
import { MILLISECONDS } from '../environment/text-formats';
import { ApplicationReadyEvent, ContextClosedEvent, ContextRefreshedEvent } from '../events/events';
import { log } from '../log';
import type { ModuleSource } from '../scan/module-source';
import { ConditionEvaluator } from './condition-evaluator';
import { DefinitionReader } from './definition-reader';
import { type Application, chooseAutoConfigurations, loadStarters, scanApplication } from './find-classes';
import { InversifyBridge } from './inversify-bridge';
import { addReplacements, type BeanReplacement, removeReplaced } from './replace-beans';
import { runFactoryPostProcessors, startBeans } from './start-beans';

/** A bean of this class is run once the application has started, in `@Order`. A failure stops the application. */
export abstract class ApplicationRunner {
  /** Makes `implements` a compile error: it leaves nothing at run time, and such a runner would never run. */
  declare private readonly mustBeExtended: never;

  /** `args` are the application's arguments. */
  abstract run(args: readonly string[]): void | Promise<void>;
}

const SIGNALS = ['SIGTERM', 'SIGINT'] as const;

/** One pair of listeners serves every context, so that the process ends only once all have closed. */
const closers = new Set<() => Promise<void>>();

function stopListening(): void {
  for (const signal of SIGNALS) process.off(signal, onSignal);
}

function onSignal(signal: NodeJS.Signals): void {
  // A second signal now ends the process at once.
  stopListening();
  // An application that listens for the signal itself decides when to exit.
  const exits = process.listenerCount(signal) === 0;
  log.log('info', `Shutting down on ${signal}.`);
  void Promise.allSettled([...closers].map((close) => close())).then((results) => {
    const failures = results.filter((result) => result.status === 'rejected');
    for (const { reason } of failures) log.log('error', 'The application did not shut down cleanly.', reason);
    if (exits) process.exit(failures.length > 0 ? 1 : 128 + constants.signals[signal]);
  });
}

/** Calls `close` on SIGTERM or SIGINT, and then ends the process. Returns the function that undoes this. */
function closeOnSignal(close: () => Promise<void>): () => void {
  // First, so that the application's own `once` listeners are still there to be counted.
  if (closers.size === 0) for (const signal of SIGNALS) process.prependListener(signal, onSignal);
  closers.add(close);
  return () => {
    closers.delete(close);
    if (closers.size === 0) stopListening();
  };
}

/** What the layers above the container bring to every application. */
export interface Framework extends ClassFacts {
  /** They apply after those of the application and its starters, which can thus take their place. */
  readonly autoConfigurations: readonly Class[];
  /** Whether an imported class is an auto-configuration's to register. */
  readonly isClaimed: (type: Class) => boolean;
  /** What the source says of why a place cannot be injected. */
  readonly explainInjection: InjectionExplainer;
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
  parts.registry.explainInjection = options.framework.explainInjection;
  parts.registry.add({ ...givenEntry(ApplicationContext, context), name: 'applicationContext' });
  parts.registry.add({ ...givenEntry(Environment, environment), name: 'environment' });
  const patience = environment.settings.at('spring.lifecycle.timeout-per-shutdown-phase').as(MILLISECONDS);
  if (patience !== undefined) parts.drains.timeoutMs = patience;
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

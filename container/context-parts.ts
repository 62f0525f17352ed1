import type { ClassFacts } from './aop/bean-methods';
import { Weaver } from './aop/weaver';
import { BeanFactory } from './beans/bean-factory';
import { BeanLifecycle } from './beans/bean-lifecycle';
import { BeanRegistry } from './beans/bean-registry';
import type { Environment } from './environment/environment';
import { EventMulticaster } from './events/event-multicaster';

/** The machinery behind one application context. */
export class ContextParts {
  readonly environment: Environment;
  readonly registry = new BeanRegistry();
  readonly weaver: Weaver;
  readonly lifecycle: BeanLifecycle;
  readonly factory: BeanFactory;
  readonly events: EventMulticaster;
  /** What must happen before any bean is shut down. */
  beforeClose: (() => Promise<void>) | undefined;
  /** What must happen once all are. */
  afterClose: (() => void) | undefined;
  #closing: Promise<void> | undefined;

  constructor(environment: Environment, facts: ClassFacts) {
    this.environment = environment;
    this.weaver = new Weaver(facts);
    this.lifecycle = new BeanLifecycle(environment, this.weaver);
    this.factory = new BeanFactory(this.registry, environment, this.lifecycle);
    this.events = new EventMulticaster(this.factory);
  }

  get isClosing(): boolean {
    return this.#closing !== undefined;
  }

  close(): Promise<void> {
    this.#closing ??= Promise.resolve()
      .then(() => this.beforeClose?.())
      .then(() => this.factory.close())
      .finally(() => this.afterClose?.());
    return this.#closing;
  }
}

/// <reference lib="esnext.disposable" preserve="true" />
import type { Class } from '../support';
import type { ClassFacts } from './aop/bean-methods';
import { Weaver } from './aop/weaver';
import { type BeanToken, describeToken } from './beans/bean-definition';
import type { BeanEntry } from './beans/bean-entry';
import { BeanFactory } from './beans/bean-factory';
import { BeanLifecycle } from './beans/bean-lifecycle';
import { BeanRegistry } from './beans/bean-registry';
import { selectBeans } from './beans/select-beans';
import { Drains } from './boot/drains';
import type { Environment } from './environment/environment';
import { ApplicationContextError, BeanCreationError, NoSuchBeanDefinitionError } from './errors';
import { EventMulticaster } from './events/event-multicaster';
import { ApplicationEventPublisher } from './events/events';
import { isThenable } from './objects';

/** The machinery behind one application context. */
export class ContextParts {
  readonly environment: Environment;
  readonly registry = new BeanRegistry();
  readonly weaver: Weaver;
  readonly lifecycle: BeanLifecycle;
  readonly factory: BeanFactory;
  readonly events: EventMulticaster;
  readonly drains = new Drains();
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
      .then(() => this.drains.run())
      .finally(() => this.factory.close())
      .finally(() => this.afterClose?.());
    return this.#closing;
  }
}

/** A running application: its beans, its configuration and its events. It is a bean, so it can be injected. */
export class ApplicationContext extends ApplicationEventPublisher {
  readonly environment: Environment;
  readonly #parts: ContextParts;

  /** @internal */
  constructor(parts: ContextParts) {
    super();
    this.environment = parts.environment;
    this.#parts = parts;
  }

  /** The one bean of a class, or the one among them that `qualifier` names. */
  getBean<T>(type: Class<T>, qualifier?: string): T;
  /** The bean of a name or a symbol. */
  getBean<T = unknown>(token: BeanToken<T>): T;
  getBean(token: BeanToken, qualifier?: string): unknown {
    return this.#parts.factory.get(this.#select('getBean()', token, qualifier));
  }

  /** Like `getBean`, and also serves a lazy, prototype or request bean whose set-up is async. */
  getBeanAsync<T>(type: Class<T>, qualifier?: string): Promise<T>;
  getBeanAsync<T = unknown>(token: BeanToken<T>): Promise<T>;
  async getBeanAsync(token: BeanToken, qualifier?: string): Promise<unknown> {
    const { bean } = await this.#parts.factory.obtain(this.#select('getBeanAsync()', token, qualifier));
    if (!isThenable(bean)) return bean;
    throw new BeanCreationError(
      `${describeToken(token)} has a then() method, so a promise cannot hold it. Inject it, or use getBean().`,
    );
  }

  /** Every bean that a token finds, by name and in `@Order`. */
  getBeansOfType<T = unknown>(token: BeanToken<T>): Map<string, T> {
    const entries = selectBeans(this.#parts.registry, { token, all: true, place: 'getBeansOfType()' });
    return new Map(entries.map((entry) => [entry.name, this.#parts.factory.get(entry) as T]));
  }

  containsBean(token: BeanToken): boolean {
    return this.#parts.registry.containsBean(token);
  }

  publishEvent(event: object): Promise<void> {
    return this.#parts.events.publish(event);
  }

  /** Runs `work` as one request. Its request-scoped beans last until its result settles, and are then shut down. */
  runInRequestScope<R>(work: () => R): Promise<Awaited<R>> {
    return this.#parts.factory.requests.run(work);
  }

  /**
   * Has `close()`, and so SIGTERM, await `drain` before any bean is shut down. A server's last requests then keep their
   * database: `context.beforeClose(() => server.close())`.
   */
  beforeClose(drain: () => unknown): void {
    if (typeof drain !== 'function') {
      throw new ApplicationContextError('beforeClose takes a function, as in beforeClose(() => server.close()).');
    }
    if (this.#parts.drains.haveBegun) {
      throw new ApplicationContextError('beforeClose was called too late: the application is already shutting down.');
    }
    this.#parts.drains.add(drain);
  }

  /** Shuts the beans down, in the reverse of the order in which they started. Calling it again does no harm. */
  close(): Promise<void> {
    return this.#parts.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #select(place: string, token: BeanToken | undefined, qualifier: string | undefined): BeanEntry {
    if (token === undefined) {
      throw new NoSuchBeanDefinitionError(`${place} was given undefined, which a circular import may have left.`);
    }
    return selectBeans(this.#parts.registry, { token, qualifier, place })[0] as BeanEntry;
  }
}

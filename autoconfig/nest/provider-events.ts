import type { InstanceWrapper } from '@nestjs/core/injector/instance-wrapper.js';
import { annotatedMembers } from '../../container/annotations';
import { UNORDERED } from '../../container/beans/bean-definition';
import { BeanDefinitionError } from '../../container/errors';
import { EventMulticaster, type Subscriber } from '../../container/events/event-multicaster';
import { ApplicationEventPublisher, listener } from '../../container/events/events';
import { classOf } from '../../container/objects';
import type { Class } from '../../support';

/** Sends events to the `@EventListener` and `@TransactionalEventListener` methods of Nest's providers. */
export class ProviderEvents extends ApplicationEventPublisher {
  readonly #multicaster = new EventMulticaster<Subscriber & { readonly bean: unknown }>({ obtain: (held) => held });
  readonly #providers = new Map<InstanceWrapper, Class>();
  #isStale = true;

  async publishEvent(event: object): Promise<void> {
    if (this.#isStale) this.findListeners();
    await this.#multicaster.publish(event);
  }

  /** Nothing is held back, since a testing module that is only compiled never says that it has started. */
  open(): Promise<void> {
    return this.#multicaster.open();
  }

  notice(provider: InstanceWrapper, type: Class): void {
    if (annotatedMembers(type, listener).length === 0) return;
    this.#providers.set(provider, type);
    this.#isStale = true;
  }

  findListeners(): void {
    const beans = new Set<unknown>();
    for (const [provider, type] of this.#providers) {
      if (provider.isTransient || !provider.isDependencyTreeStatic()) {
        throw new BeanDefinitionError(
          `${type.name} has event listeners, but is transient or request-scoped, so there is no one object to call. ` +
            'Move them to a singleton provider.',
        );
      }
      beans.add(provider.instance);
    }
    this.#multicaster.listenWith(
      Array.from(beans, (bean) => ({ bean, type: classOf(bean), role: 'managed', order: UNORDERED })),
    );
    this.#isStale = false;
  }
}

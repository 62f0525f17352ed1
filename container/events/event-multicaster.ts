import type { Class } from '../../support';
import { annotatedMembers, designMetadata, type MemberAnnotation, ownValues } from '../annotations';
import { byOrder } from '../beans/bean-definition';
import type { BeanEntry, Held } from '../beans/bean-entry';
import { isBeanType } from '../beans/injection-points';
import { Order } from '../decorators/bean';
import { dereference } from '../decorators/injection';
import { ApplicationContextError, BeanDefinitionError } from '../errors';
import { callMethod, isObject, isThenable } from '../objects';
import { listener, type ListenerDeclaration, type ListenerScheduler } from './events';

/** What may have listeners: a bean, or an object of another container. */
export type Subscriber = Readonly<Pick<BeanEntry, 'type' | 'role' | 'order'>>;

interface Factory<Entry> {
  obtain(entry: Entry): Held | Promise<Held>;
}

interface Listener<Entry> {
  readonly entry: Entry;
  readonly method: string | symbol;
  readonly types: readonly Class[];
  readonly order: number;
  readonly schedule: ListenerScheduler | undefined;
}

function eventTypesOf({ owner, member, value }: MemberAnnotation<ListenerDeclaration>): Class[] {
  const [declared] = (designMetadata('paramtypes', owner.prototype as object, member) ?? []) as unknown[];
  const types = value.types.length > 0 ? value.types.map(dereference) : [isBeanType(declared) ? declared : undefined];
  if (types.every((type) => typeof type === 'function')) return types;
  throw new BeanDefinitionError(
    `${owner.name}.${String(member)}() is a listener, but the class of its event is unknown: there is no decorator ` +
      'metadata, it is an interface, or a circular import left it undefined. Give its decorator () => TheEvent, ' +
      'and import that class without the word "type".',
  );
}

function listenersOf<Entry extends Subscriber>(entry: Entry): Listener<Entry>[] {
  if (!entry.type || entry.role === 'given') return [];
  return annotatedMembers<ListenerDeclaration>(entry.type, listener).map((declaration) => ({
    entry,
    method: declaration.member,
    types: eventTypesOf(declaration),
    order: ownValues<number>(Order, declaration.owner, declaration.member)[0] ?? entry.order,
    schedule: declaration.value.schedule,
  }));
}

/** Finds the listeners of a context and calls them. */
export class EventMulticaster<Entry extends Subscriber = BeanEntry> {
  readonly #factory: Factory<Entry>;
  #listeners: Listener<Entry>[] | undefined;
  /** What is published while beans are starting waits, since its listeners may need the publisher. */
  #early: (() => unknown)[] | undefined = [];

  constructor(factory: Factory<Entry>) {
    this.#factory = factory;
  }

  listenWith(entries: readonly Entry[]): void {
    this.#listeners = entries.flatMap(listenersOf).sort(byOrder);
  }

  /** Delivers what was held back, and holds back nothing more. */
  async open(): Promise<void> {
    for (const deliver of this.#early ?? []) await deliver();
    this.#early = undefined;
  }

  async publish(event: object): Promise<void> {
    if (!isObject(event)) throw new ApplicationContextError(`An event must be an object, not ${String(event)}.`);
    if (!this.#listeners) {
      this.#early?.push(() => this.#notify(event, (each) => this.#call(each, event)));
      return;
    }
    await this.#notify(event, (each) => {
      if (!this.#early) return this.#call(each, event);
      this.#early.push(() => this.#call(each, event));
      return undefined;
    });
  }

  async #notify(event: object, deliver: (listener: Listener<Entry>) => unknown): Promise<void> {
    for (const each of this.#listeners ?? []) {
      if (!each.types.some((type) => event instanceof type)) continue;
      const result = each.schedule ? each.schedule(() => deliver(each), event) : deliver(each);
      // Synchronous listeners have all run by the time `publishEvent` returns.
      if (isThenable(result)) await result;
    }
  }

  #call({ entry, method }: Listener<Entry>, event: object): unknown {
    const held = this.#factory.obtain(entry);
    return 'bean' in held
      ? callMethod(held.bean, method, event)
      : held.then(({ bean }) => callMethod(bean, method, event));
  }
}

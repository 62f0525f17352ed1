import type * as Inversify from 'inversify';
import type { Class } from '../../support';
import type { ContextParts } from '../application-context';
import { loadInversify } from '../beans/bean-bindings';
import type { BeanToken } from '../beans/bean-definition';
import { type BeanEntry, createEntry, defaultName, type Held } from '../beans/bean-entry';
import type { BeanFactory } from '../beans/bean-factory';
import { tokensOf } from '../beans/bean-registry';
import { preferredAmong } from '../beans/select-beans';
import type { InversifyModule } from '../decorators/application';

/**
 * A function that resolves the inversify bindings of `token`, and is synchronous if they are. Inversify's `get` drops
 * the promise of an async binding, and its `getAsync` hides a throw in one, so the progress of `getAsync` is watched.
 */
function bindingResolver(
  factory: BeanFactory,
  token: BeanToken,
  hold: (values: unknown[]) => Held,
): () => Held | Promise<Held> {
  const { container } = factory.bindings;
  const id = Symbol('binding');
  const marker = Symbol('marker');
  let attempt: { passed?: boolean; held?: Held } = {};
  // Dependencies are begun in order, so the marker is passed unless the bindings before it throw.
  container.bind(marker).toDynamicValue(() => {
    attempt.passed = true;
    return true;
  });
  const keep = (values: unknown[], _: boolean): Held => {
    attempt.held = hold(values);
    return attempt.held;
  };
  container.bind(id).toResolvedValue(keep, [{ serviceIdentifier: token, isMultiple: true }, marker]);

  return () => {
    attempt = {};
    const resolving = container.getAsync<Held>(id);
    if (attempt.held) return attempt.held;
    if (attempt.passed || !factory.isGettingNow) return resolving;
    // This caller cannot wait for the rejection. Only a second attempt can throw it the cause.
    resolving.catch(() => undefined);
    return container.get<Held>(id);
  };
}

// Inversify has no function to ask these of a class.
const INJECTABLE_KEY = '@inversifyjs/core/classIsInjectableFlagReflectKey';
const CLASS_METADATA_KEY = '@inversifyjs/core/classMetadataReflectKey';

export function isInjectable(type: Class): boolean {
  return Reflect.hasOwnMetadata(INJECTABLE_KEY, type);
}

/** Lets beans and the bindings of inversify modules inject each other. The bindings keep their own scopes and hooks. */
export class InversifyBridge {
  readonly #parts: ContextParts;
  /** The beans that stand for the bindings of each identifier. */
  readonly #borrowed = new Map<BeanToken, BeanEntry[]>();
  readonly #used = new Set<BeanToken>();

  constructor(parts: ContextParts) {
    this.#parts = parts;
  }

  get #container(): Inversify.Container {
    return this.#parts.factory.bindings.container;
  }

  async load(module: InversifyModule): Promise<void> {
    const counts = new Map<BeanToken, number>();
    const added = <Id>(id: Id): Id => {
      const token = id as BeanToken;
      const before = counts.get(token) ?? this.#borrowed.get(token)?.length ?? 0;
      counts.set(token, before + 1);
      return id;
    };
    const replaced = <Id>(id: Id): Id => {
      counts.set(id as BeanToken, 1);
      return id;
    };
    // A container cannot list its bindings, so they are counted as they are made.
    const counting = new (loadInversify().ContainerModule)((options) =>
      (module as Inversify.ContainerModule).load({
        ...options,
        bind: (id) => options.bind(added(id)),
        rebind: (id) => options.rebind(replaced(id)),
        rebindSync: (id) => options.rebindSync(replaced(id)),
      }),
    );
    await this.#container.load(counting);
    this.#parts.factory.disposables.add('an inversify module', () => this.#container.unload(counting));
    for (const [token, entries] of this.#borrowed) if (!counts.has(token)) counts.set(token, entries.length);
    for (const [token, bindings] of counts) this.#borrow(token, bindings);
  }

  /** Like any bean, the class is a singleton unless it says otherwise. */
  loadClass(type: Class): Promise<void> {
    const metadata = Reflect.getOwnMetadata(CLASS_METADATA_KEY, type) as { scope?: unknown } | undefined;
    return this.load(
      new (loadInversify().ContainerModule)(({ bind }) => {
        const binding = bind(type as Inversify.Newable).toSelf();
        if (metadata?.scope === undefined) binding.inSingletonScope();
      }),
    );
  }

  /** Binds each token of the beans that is still free, for inversify's classes to inject. */
  lend(entries: readonly BeanEntry[]): void {
    if (this.#borrowed.size === 0) return;
    const { registry, factory } = this.#parts;
    for (const token of new Set(entries.flatMap(tokensOf))) {
      if (this.#borrowed.has(token) || this.#container.isBound(token)) continue;
      const found = registry.find(token);
      const preferred = preferredAmong(found, { token });
      for (const entry of preferred ? [preferred] : found) {
        this.#container.bind(token).toDynamicValue(() => {
          const held = factory.obtain(entry);
          return 'bean' in held ? held.bean : held.then(({ bean }) => bean);
        });
      }
    }
  }

  #borrow(token: BeanToken, bindings: number): void {
    const { registry } = this.#parts;
    for (const entry of this.#borrowed.get(token) ?? []) registry.remove(entry);
    // A binding with a constraint, such as a name, is there only for inversify's own classes.
    const length = this.#container.isBound(token) ? bindings : 0;
    const entries = Array.from({ length }, (_, index) => registry.add(this.#entryFor(token, index)));
    this.#borrowed.set(token, entries);
  }

  #entryFor(token: BeanToken, index: number): BeanEntry {
    const name = defaultName(token);
    const resolve = bindingResolver(this.#parts.factory, token, (values) => {
      this.#closeInTurn(token, name);
      return { bean: values[index] };
    });
    return createEntry({
      name,
      source: `the inversify binding ${name}`,
      nameYields: true,
      role: 'borrowed',
      scope: 'prototype',
      ...(typeof token === 'function' ? { type: token } : { aliases: [token] }),
      create: resolve,
    });
  }

  /** From its first use, a binding has its place in the order of shutdown. */
  #closeInTurn(token: BeanToken, name: string): void {
    if (this.#used.has(token)) return;
    this.#used.add(token);
    this.#parts.factory.disposables.add(name, () => this.#container.unbind(token));
  }
}

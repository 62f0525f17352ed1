import type * as Inversify from 'inversify';
import { messageOf } from '../../support/errors';
import type { BeanEntry, Held } from './bean-entry';

/**
 * What a binding resolves to. A failure is a value, because inversify would keep a rejected singleton for good,
 * and lets the promise of a bean that `get` found to be async reject unheard.
 */
export type Outcome = Held | { readonly error: unknown; readonly chain: readonly BeanEntry[] };

export function loadInversify(): typeof Inversify {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- it is some 200 files, and the engine alone needs none
  return require('inversify') as typeof Inversify;
}

interface Binding {
  readonly id: symbol;
  readonly dependencies: symbol[];
  readonly make: (...outcomes: Outcome[]) => Outcome | Promise<Outcome>;
}

/** One inversify binding for each bean. Inversify resolves the dependencies, awaits them and keeps the singletons. */
export class BeanBindings {
  readonly container: Inversify.Container = new (loadInversify().Container)();
  readonly #bindings = new Map<BeanEntry, Binding>();
  readonly #failuresSeen = new WeakSet<Outcome>();

  /** A dependency is a bean that is already bound, or the id of another binding that resolves to a `Held`. */
  bind(entry: BeanEntry, dependencies: (BeanEntry | symbol)[], make: Binding['make']): void {
    const ids = dependencies.map((each) => (typeof each === 'symbol' ? each : this.#bindingOf(each).id));
    this.#bindings.set(entry, { id: Symbol(entry.name), dependencies: ids, make });
    this.#apply(entry, this.container.bind(this.#bindingOf(entry).id));
  }

  /** Gives nothing if the bean turns out to be async; its creation then goes on. */
  get(entry: BeanEntry): Outcome | undefined {
    try {
      return this.#forgetFailure(entry, this.container.get<Outcome>(this.#bindingOf(entry).id));
    } catch (error) {
      // Inversify exports neither the class nor the kind of this error.
      if (messageOf(error).startsWith('Unexpected asynchronous service')) return undefined;
      return { error, chain: [entry] };
    }
  }

  async getAsync(entry: BeanEntry): Promise<Outcome> {
    try {
      return this.#forgetFailure(entry, await this.container.getAsync<Outcome>(this.#bindingOf(entry).id));
    } catch (error) {
      return { error, chain: [entry] };
    }
  }

  /** A lazy singleton that failed is tried again on its next use. */
  #forgetFailure(entry: BeanEntry, outcome: Outcome): Outcome {
    if ('error' in outcome && entry.scope === 'singleton' && !this.#failuresSeen.has(outcome)) {
      this.#failuresSeen.add(outcome);
      this.#apply(entry, this.container.rebindSync(this.#bindingOf(entry).id));
    }
    return outcome;
  }

  #apply(entry: BeanEntry, syntax: Inversify.BindToFluentSyntax<unknown>): void {
    const { make, dependencies } = this.#bindingOf(entry);
    const binding = syntax.toResolvedValue(make, dependencies);
    // Inversify's own request scope is one call of `get`, not one request of a server.
    if (entry.scope === 'singleton') binding.inSingletonScope();
    else binding.inTransientScope();
  }

  #bindingOf(entry: BeanEntry): Binding {
    return this.#bindings.get(entry) as Binding;
  }
}

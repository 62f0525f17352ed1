import type * as Inversify from 'inversify';
import type { BeanEntry } from './bean-entry';
import type { Outcome } from './creations';

export function loadInversify(): typeof Inversify {
  return require('inversify') as typeof Inversify;
}

interface Binding {
  readonly id: symbol;
  readonly dependencies: symbol[];
  readonly make: (outcomes: Outcome[]) => Outcome | Promise<Outcome>;
}

interface Made {
  readonly entry: BeanEntry;
  readonly outcome: Outcome | Promise<Outcome>;
}

/** One inversify binding for each bean. Inversify resolves the dependencies, awaits them and keeps the singletons. */
export class BeanBindings {
  readonly container: Inversify.Container = new (loadInversify().Container)();
  readonly #bindings = new Map<BeanEntry, Binding>();
  readonly #failuresSeen = new WeakSet<Outcome>();
  #lastMade: Made | undefined;

  /** The dependencies must be bound already. */
  bind(entry: BeanEntry, dependencies: readonly BeanEntry[], make: Binding['make']): void {
    const ids = dependencies.map((each) => this.#bindingOf(each).id);
    this.#bindings.set(entry, { id: Symbol(entry.name), dependencies: ids, make });
    this.#apply(entry, this.container.bind(this.#bindingOf(entry).id));
  }

  /**
   * The outcome itself if all went synchronously, else a promise of it. Inversify's `get` would throw that promise
   * away, but `getAsync` too does what it can before it returns, so the outcome is read off the bean's factory.
   */
  resolve(entry: BeanEntry): Outcome | Promise<Outcome> {
    this.#takeLastMade();
    const resolving = this.container.getAsync<Outcome>(this.#bindingOf(entry).id);
    const made = this.#takeLastMade();
    if (made?.entry === entry && !('then' in made.outcome)) return this.#forgetFailure(entry, made.outcome);
    return resolving.then(
      (outcome) => this.#forgetFailure(entry, outcome),
      (error: unknown) => ({ error, chain: [entry] }),
    );
  }

  #takeLastMade(): Made | undefined {
    const made = this.#lastMade;
    this.#lastMade = undefined;
    return made;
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
    const binding = syntax.toResolvedValue((...outcomes: Outcome[]) => {
      this.#lastMade = { entry, outcome: make(outcomes) };
      return this.#lastMade.outcome;
    }, dependencies);
    // Inversify's own request scope is one call of `get`, not one request of a server.
    if (entry.scope === 'singleton') binding.inSingletonScope();
    else binding.inTransientScope();
  }

  #bindingOf(entry: BeanEntry): Binding {
    return this.#bindings.get(entry) as Binding;
  }
}

import type * as Inversify from 'inversify';
import type { BeanEntry } from './bean-entry';
import type { Outcome } from './creations';

export function loadInversify(): typeof Inversify {
  return require('inversify') as typeof Inversify;
}

/** How one bean comes about. */
export interface Recipe {
  readonly dependencies: readonly BeanEntry[];
  readonly make: (outcomes: Outcome[]) => Outcome | Promise<Outcome>;
}

interface Made {
  readonly entry: BeanEntry;
  readonly outcome: Outcome | Promise<Outcome>;
}

/** Binds each bean that it is asked for. Inversify resolves the dependencies, awaits them and keeps the singletons. */
export class BeanBindings {
  readonly #recipeOf: (entry: BeanEntry) => Recipe;
  readonly #ids = new Map<BeanEntry, symbol>();
  readonly #failuresSeen = new WeakSet<Outcome>();
  #lastMade: Made | undefined;
  #container: Inversify.Container | undefined;

  constructor(recipeOf: (entry: BeanEntry) => Recipe) {
    this.#recipeOf = recipeOf;
  }

  get container(): Inversify.Container {
    this.#container ??= new (loadInversify().Container)();
    return this.#container;
  }

  has(entry: BeanEntry): boolean {
    return this.#ids.has(entry);
  }

  /**
   * The outcome itself if all went synchronously, else a promise of it. Inversify's `get` would throw that promise
   * away, but `getAsync` too does what it can before it returns, so the outcome is read off the bean's factory.
   */
  resolve(entry: BeanEntry): Outcome | Promise<Outcome> {
    this.#takeLastMade();
    const resolving = this.container.getAsync<Outcome>(this.#idOf(entry));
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
      this.#apply(entry, this.container.rebindSync(this.#idOf(entry)));
    }
    return outcome;
  }

  #apply(entry: BeanEntry, syntax: Inversify.BindToFluentSyntax<unknown>): void {
    const { make, dependencies } = this.#recipeOf(entry);
    const ids = dependencies.map((each) => this.#idOf(each));
    const binding = syntax.toResolvedValue((...outcomes: Outcome[]) => {
      this.#lastMade = { entry, outcome: make(outcomes) };
      return this.#lastMade.outcome;
    }, ids);
    // Inversify's own request scope is one call of `get`, not one request of a server.
    if (entry.scope === 'singleton') binding.inSingletonScope();
    else binding.inTransientScope();
  }

  #idOf(entry: BeanEntry): symbol {
    let id = this.#ids.get(entry);
    if (!id) {
      id = Symbol(entry.name);
      this.#ids.set(entry, id);
      this.#apply(entry, this.container.bind(id));
    }
    return id;
  }
}

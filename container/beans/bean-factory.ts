import type { Environment } from '../environment/environment';
import { resolveValue } from '../environment/value';
import { ApplicationContextError, BeanCreationError } from '../errors';
import { log } from '../log';
import { BeanBindings, type Recipe } from './bean-bindings';
import type { BeanEntry, Held } from './bean-entry';
import type { BeanLifecycle } from './bean-lifecycle';
import type { BeanRegistry } from './bean-registry';
import { Creations, type Outcome, unwrap } from './creations';
import { Disposables, RequestScope } from './request-scope';
import { createStandIn } from './stand-in';
import { cycleError, isIndirect, type Wire, wireInOrder, type Wiring, WiringTable } from './wiring';

/** Makes the beans of a registry, each after those that it needs. */
export class BeanFactory {
  readonly bindings = new BeanBindings((entry) => this.#recipeOf(entry));
  readonly wirings = new WiringTable();
  readonly requests = new RequestScope();
  readonly disposables = new Disposables();
  readonly #registry: BeanRegistry;
  readonly #environment: Environment;
  readonly #lifecycle: BeanLifecycle;
  readonly #singletons = new Map<BeanEntry, Held>();
  /** The singletons with async set-up that inversify has not made. */
  readonly #begun = new Map<BeanEntry, Promise<Outcome>>();
  readonly #creations = new Creations();
  #closed = false;
  #syncCallers = 0;

  constructor(registry: BeanRegistry, environment: Environment, lifecycle: BeanLifecycle) {
    this.#registry = registry;
    this.#environment = environment;
    this.#lifecycle = lifecycle;
  }

  /** What making `roots` would take, in order. Throws for a missing, ambiguous or circular bean. */
  plan(roots: readonly BeanEntry[]): Wiring[] {
    return wireInOrder(this.#registry, roots, this.wirings, (entry) => this.#singletons.has(entry));
  }

  /** Settles the dependencies of `roots`, and returns the beans to make, in order. */
  settle(roots: readonly BeanEntry[]): BeanEntry[] {
    const plan = this.plan(roots);
    for (const wiring of plan) if (!this.wirings.get(wiring.entry)) this.wirings.add(wiring);
    return plan.map(({ entry }) => entry).filter((entry) => entry.scope !== 'prototype');
  }

  /** The bean, or a promise of it if its set-up is async. */
  obtain(entry: BeanEntry): Held | Promise<Held> {
    const existing = this.#existing(entry);
    if (existing) return existing;
    const steps = this.#stepsBefore(entry);
    for (const [index, step] of steps.entries()) {
      const held = this.#resolve(step, entry);
      if ('then' in held) return held.then(() => this.#obtainAfter(steps.slice(index + 1), entry));
    }
    return this.#resolve(entry, entry);
  }

  /** Whether a caller is waiting that has no use for a promise. */
  get isGettingNow(): boolean {
    return this.#syncCallers > 0;
  }

  get(entry: BeanEntry): unknown {
    let held: Held | Promise<Held>;
    this.#syncCallers++;
    try {
      held = this.obtain(entry);
    } finally {
      this.#syncCallers--;
    }
    if ('bean' in held) return held.bean;
    held.catch((error: unknown) => log.log('error', `The bean '${entry.name}' failed with nobody waiting.`, error));
    throw new BeanCreationError(
      `The bean '${entry.name}' is not ready: it, or a bean that it needs, has async set-up. ` +
        'Get it with `await context.getBeanAsync(…)`, or inject it without @Lazy.',
    );
  }

  /** Makes singletons at start-up, one at a time. */
  async start(roots: readonly BeanEntry[]): Promise<void> {
    for (const entry of this.settle(roots)) {
      if (entry.scope !== 'singleton' || this.#singletons.has(entry)) continue;
      const outcome = this.#creations.atStartUp(entry, () => this.#makeInTurn(entry));
      unwrap('then' in outcome ? await outcome : outcome, entry);
    }
  }

  async close(): Promise<void> {
    try {
      await this.disposables.dispose();
    } finally {
      this.#closed = true;
    }
  }

  /** The bean, if it is made already and is one to share. */
  #existing(entry: BeanEntry): Held | undefined {
    if (this.#closed) {
      throw new ApplicationContextError(`The bean '${entry.name}' was asked for after its context was closed.`);
    }
    return entry.scope === 'request' ? this.requests.current(entry).beans.get(entry) : this.#singletons.get(entry);
  }

  #stepsBefore(entry: BeanEntry): BeanEntry[] {
    const steps = this.settle([entry]).filter((step) => step !== entry);
    const underway = this.#creations.current();
    const again = [...steps, entry].find((step) => underway.includes(step));
    if (!again) return steps;
    throw cycleError([...underway.slice(underway.indexOf(again)), ...new Set([entry, again])]);
  }

  async #obtainAfter(steps: readonly BeanEntry[], entry: BeanEntry): Promise<Held> {
    for (const step of steps) await this.#resolve(step, entry);
    return this.#resolve(entry, entry);
  }

  #resolve(entry: BeanEntry, wanted: BeanEntry): Held | Promise<Held> {
    const pending = entry.scope === 'request' ? this.requests.current(entry).pending : undefined;
    const existing = this.#existing(entry) ?? pending?.get(entry);
    if (existing) return existing;
    const outcome = this.#creations.onDemand(entry, () => this.bindings.resolve(entry));
    if (!('then' in outcome)) return unwrap(outcome, wanted);
    const held = outcome.finally(() => pending?.delete(entry)).then((settled) => unwrap(settled, wanted));
    pending?.set(entry, held);
    return held;
  }

  /** If all that a singleton needs is there, nothing is left to resolve. A binding would cost more than the bean. */
  #makeInTurn(entry: BeanEntry): Outcome | Promise<Outcome> {
    const wiring = this.wirings.get(entry)!;
    const made = wiring.needs.map((need) => this.#singletons.get(need));
    const isReady = made.every((held) => held !== undefined) && !this.bindings.has(entry);
    if (!isReady) return this.bindings.resolve(entry);
    const outcome = this.#make(wiring, made);
    if ('then' in outcome) this.#begun.set(entry, outcome);
    return outcome;
  }

  #recipeOf(entry: BeanEntry): Recipe {
    const outcome = this.#singletons.get(entry) ?? this.#begun.get(entry);
    if (outcome) return { dependencies: [], make: () => outcome };
    const wiring = this.wirings.get(entry)!;
    const dependencies = wiring.needs.filter((need) => need.scope !== 'request');
    return { dependencies, make: (outcomes) => this.#make(wiring, outcomes) };
  }

  #make({ entry, wires }: Wiring, dependencies: Outcome[]): Outcome | Promise<Outcome> {
    const failed = dependencies.find((outcome) => 'error' in outcome);
    if (failed) return { error: failed.error, chain: [entry, ...failed.chain] };
    const fail = (error: unknown): Outcome => ({ error, chain: [entry] });
    try {
      const request = entry.scope === 'request' ? this.requests.current(entry) : undefined;
      const owner = entry.scope === 'singleton' ? this.disposables : request?.disposables;
      const keep = (held: Held): Held => {
        if (owner) (request?.beans ?? this.#singletons).set(entry, held);
        return held;
      };
      const resolved = (dependencies as Held[]).values();
      const values = wires.map((wire) => this.#valueOf(entry, wire, () => resolved.next().value?.bean));
      const made = this.#lifecycle.create(entry, values, owner);
      if ('bean' in made) return keep(made);
      const outcome = made.then(keep, fail);
      owner?.waitFor(outcome);
      return outcome;
    } catch (error) {
      return fail(error);
    }
  }

  #valueOf(entry: BeanEntry, { point, targets }: Wire, nextResolved: () => unknown): unknown {
    if (point.kind === 'value') return resolveValue(this.#environment, point.expression, point.designType, point.place);
    const beans = targets.map((target) => {
      if (isIndirect(entry, point, target)) return this.#standInFor(target);
      return target.scope === 'request' ? this.get(target) : nextResolved();
    });
    return point.kind === 'bean' && point.all ? beans : beans[0];
  }

  #standInFor(target: BeanEntry): object {
    if (target.scope === 'request') return createStandIn(target.type, () => this.get(target));
    let bean: unknown;
    return createStandIn(target.type, () => {
      bean ??= this.get(target);
      return bean;
    });
  }
}

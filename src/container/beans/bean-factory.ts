import { BeanbatisError, messageOf } from '../../support/errors';
import type { Environment } from '../environment/environment';
import { resolveValue } from '../environment/value';
import { ApplicationContextError, BeanCreationError } from '../errors';
import { BeanBindings, type Outcome } from './bean-bindings';
import type { BeanEntry, Held } from './bean-entry';
import type { BeanLifecycle } from './bean-lifecycle';
import type { BeanRegistry } from './bean-registry';
import { Disposables } from './disposables';
import { RequestScope } from './request-scope';
import { chainLine } from './select-beans';
import { createStandIn } from './stand-in';
import { cycleError, isIndirect, type Wire, wireInOrder, type Wiring } from './wiring';
import { WiringTable } from './wiring-table';

/** Makes the beans of a registry, each after those that it needs. */
export class BeanFactory {
  readonly bindings = new BeanBindings();
  readonly wirings = new WiringTable();
  readonly requests = new RequestScope();
  readonly disposables = new Disposables();
  readonly #registry: BeanRegistry;
  readonly #environment: Environment;
  readonly #lifecycle: BeanLifecycle;
  readonly #singletons = new Map<BeanEntry, Held>();
  /** Beans whose own code is running, and might ask the context for a bean that needs them. */
  readonly #underway = new Set<BeanEntry>();
  #closed = false;

  constructor(registry: BeanRegistry, environment: Environment, lifecycle: BeanLifecycle) {
    this.#registry = registry;
    this.#environment = environment;
    this.#lifecycle = lifecycle;
  }

  /** What making `roots` would take, in order. Throws for a missing, ambiguous or circular bean. */
  plan(roots: readonly BeanEntry[]): Wiring[] {
    return wireInOrder(this.#registry, roots, {
      isDone: (entry) => this.#singletons.has(entry),
      wiringOf: (entry) => this.wirings.get(entry),
    });
  }

  /** Settles the dependencies of `roots`, and returns the beans to ask inversify for, in order. */
  bind(roots: readonly BeanEntry[]): BeanEntry[] {
    const plan = this.plan(roots);
    for (const wiring of plan) if (!this.wirings.get(wiring.entry)) this.#bindOne(wiring);
    return plan.map(({ entry }) => entry).filter((entry) => entry.scope !== 'prototype');
  }

  /** The bean, if it is made already and is one to share. */
  existing(entry: BeanEntry): Held | undefined {
    if (this.#closed) {
      throw new ApplicationContextError(`The bean '${entry.name}' was asked for after its context was closed.`);
    }
    return entry.scope === 'request' ? this.requests.current(entry).beans.get(entry) : this.#singletons.get(entry);
  }

  get(entry: BeanEntry): unknown {
    const held = this.#tryGet(entry);
    if ('bean' in held) return held.bean;
    const through = held.waitsFor === entry ? '' : `, through '${held.waitsFor.name}'`;
    throw new BeanCreationError(
      `The bean '${entry.name}' has async set-up${through}, and is not made yet. ` +
        'Get it with `await context.getBeanAsync(…)`, or inject it without @Lazy.',
    );
  }

  async getAsync(entry: BeanEntry): Promise<Held> {
    const existing = this.existing(entry);
    if (existing) return existing;
    for (const step of this.#stepsBefore(entry)) await this.#resolveAsync(step, entry);
    return this.#resolveAsync(entry, entry);
  }

  /** The bean, or a promise of it if its set-up is async. */
  getNowOrLater(entry: BeanEntry): unknown {
    const held = this.#tryGet(entry);
    return 'bean' in held ? held.bean : this.getAsync(entry).then(({ bean }) => bean);
  }

  /** Makes singletons at start-up, strictly one at a time: so whoever asks for the one being made is part of it. */
  async start(roots: readonly BeanEntry[]): Promise<void> {
    for (const entry of this.bind(roots)) {
      if (entry.scope !== 'singleton' || this.#singletons.has(entry)) continue;
      const resolving = this.#resolveAsync(entry, entry);
      this.#underway.add(entry);
      await resolving.finally(() => this.#underway.delete(entry));
    }
  }

  async close(): Promise<void> {
    try {
      await this.disposables.dispose();
    } finally {
      this.#closed = true;
    }
  }

  #stepsBefore(entry: BeanEntry): BeanEntry[] {
    const steps = this.bind([entry]).filter((step) => step !== entry);
    const again = [...steps, entry].find((step) => this.#underway.has(step));
    if (!again) return steps;
    const underway = [...this.#underway];
    throw cycleError([...underway.slice(underway.indexOf(again)), ...new Set([entry, again])]);
  }

  #tryGet(entry: BeanEntry): Held | { readonly waitsFor: BeanEntry } {
    const existing = this.existing(entry);
    if (existing) return existing;
    for (const step of this.#stepsBefore(entry)) if (!this.#resolve(step, entry)) return { waitsFor: step };
    return this.#resolve(entry, entry) ?? { waitsFor: entry };
  }

  #resolve(entry: BeanEntry, wanted: BeanEntry): Held | undefined {
    const existing = this.existing(entry);
    if (existing || (entry.scope === 'request' && this.requests.current(entry).pending.has(entry))) return existing;
    const outcome = this.#whileUnderway(entry, () => this.bindings.get(entry));
    return outcome && unwrap(outcome, wanted);
  }

  async #resolveAsync(entry: BeanEntry, wanted: BeanEntry): Promise<Held> {
    const pending = entry.scope === 'request' ? this.requests.current(entry).pending : undefined;
    const existing = this.existing(entry) ?? pending?.get(entry);
    if (existing) return existing;
    const resolving = this.#whileUnderway(entry, () => this.bindings.getAsync(entry));
    const held = resolving.then((outcome) => unwrap(outcome, wanted));
    pending?.set(entry, held);
    return held.finally(() => pending?.delete(entry));
  }

  #whileUnderway<T>(entry: BeanEntry, resolve: () => T): T {
    this.#underway.add(entry);
    try {
      return resolve();
    } finally {
      this.#underway.delete(entry);
    }
  }

  #bindOne(wiring: Wiring): void {
    const { entry, wires } = wiring;
    const dependencies = wires.flatMap(({ point, targets }): (BeanEntry | symbol)[] =>
      point.kind === 'binding'
        ? [point.binding]
        : targets.filter((target) => target.scope !== 'request' && !isIndirect(entry, point, target)),
    );
    this.wirings.add(wiring);
    this.bindings.bind(entry, dependencies, (...outcomes) => this.#make(wiring, outcomes));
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
    if (point.kind === 'binding') return nextResolved();
    const beans = targets.map((target) => {
      if (isIndirect(entry, point, target)) return this.#standInFor(target);
      return target.scope === 'request' ? this.get(target) : nextResolved();
    });
    return point.kind === 'bean' && point.all ? beans : beans[0];
  }

  #standInFor(target: BeanEntry): object {
    let bean: unknown;
    return createStandIn(target.type, () =>
      target.scope === 'request' ? this.get(target) : (bean ??= this.get(target)),
    );
  }
}

function unwrap(outcome: Outcome, wanted: BeanEntry): Held {
  if ('bean' in outcome) return outcome;
  const { error, chain } = outcome;
  // Our own errors already say what is wrong and where, and callers tell them apart by their class.
  if (error instanceof BeanbatisError) throw error;
  const { name, source } = chain.at(-1) ?? wanted;
  throw new BeanCreationError(
    `The bean '${name}' (${source}) could not be created: ${messageOf(error)}${chainLine([...new Set([wanted, ...chain])])}`,
    { cause: error },
  );
}

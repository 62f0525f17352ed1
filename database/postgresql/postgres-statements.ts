import { randomBytes } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Reply } from './postgres-exchange';
import type { Plan } from './postgres-plans';
import { survives } from './postgres-spellings';
import { OID } from './postgres-values';
import type { Field, Parameter, Wire } from './postgres-wire';

/** A statement that the server has parsed, or is about to. */
export interface Prepared {
  /** The statement without a name lasts until the next one is parsed. */
  readonly name: string;
  readonly plan: Plan;
  readonly parsedAt: number;
  fields: readonly Field[] | undefined;
  /** Those that the server gave it. Until it has been described, there are none. */
  parameterTypes: readonly number[] | undefined;
  runs: number;
  spentMs: number;
}

const MAX_STATEMENTS = 256;
/** The server takes some hundred times a text's length in memory for its plan. */
const MAX_CHARACTERS = 250_000;
/** The server does not notice all that changes what a text means, such as a new table earlier in the search path. */
export const LIFETIME_MS = 10_000;
/** From its next run on, the server may give a statement one plan for all values. */
export const RUNS_WITH_OWN_PLAN = 5;
const SLOW_MS = 50;
/** One slow run among many quick ones is more likely a pause of this process. */
const SLOW_AVERAGE_MS = 2;
/** About how many statements the server plans in a millisecond. */
const PLANS_PER_MS = 10;

export function takes({ plan, parameterTypes }: Prepared, values: readonly Parameter[]): boolean {
  if (!parameterTypes) return false;
  return plan.types.every((type, at) => type !== OID.unknown || survives(values[at]!, parameterTypes[at]!));
}

/** The named statements of one connection. */
export class PostgresStatements {
  readonly #isOn: boolean;
  /** Should a pooler go unrecognised, no name stands for a stranger's statement. */
  readonly #prefix = `beanbatis_${randomBytes(4).toString('hex')}_`;
  readonly #kept = new LRUCache<Plan, Prepared>({
    max: MAX_STATEMENTS,
    maxSize: MAX_CHARACTERS,
    sizeCalculation: ({ plan }) => plan.text.length,
    dispose: ({ name }) => this.#unwanted.push(name),
  });
  #unwanted: string[] = [];
  /** What the last exchange asked for. After an error, the server skips the rest of one. */
  #closing: string[] = [];
  #count = 0;

  constructor(isOn: boolean) {
    this.#isOn = isOn;
  }

  /** A statement from an earlier exchange that can run with these values. The server may still refuse it as stale. */
  find(plan: Plan, values: readonly Parameter[], now: number): Prepared | undefined {
    const kept = this.#kept.get(plan);
    if (!kept) return undefined;
    if (now - kept.parsedAt <= LIFETIME_MS) return takes(kept, values) ? kept : undefined;
    this.#kept.delete(plan);
    return undefined;
  }

  has({ plan, name }: Prepared): boolean {
    return this.#kept.peek(plan)?.name === name;
  }

  /** Parses and describes a statement. It gets a name if that is likely to pay, and `plan` has no other. */
  prepare(wire: Wire, plan: Plan, now: number): Prepared {
    const isNamed = this.#isOn && plan.runsUntilNamed-- <= 0 && plan.text.length <= MAX_CHARACTERS;
    const name = isNamed && !this.#kept.has(plan) ? this.#prefix + ++this.#count : '';
    const prepared = { name, plan, parsedAt: now, fields: undefined, parameterTypes: undefined, runs: 0, spentMs: 0 };
    if (name) this.#kept.set(plan, prepared);
    this.#writeCloses(wire);
    wire.parse({ name, text: plan.text, types: plan.types });
    return prepared;
  }

  /** Call with the answer to a statement's first run. */
  learn(prepared: Prepared, { fields, parameterTypes }: Reply): void {
    prepared.fields = fields;
    prepared.parameterTypes = parameterTypes;
  }

  /**
   * One plan for all values can be far worse than a plan for each, and to a slow statement it saves nothing. So after a slow
   * run, the whole pool has the statement planned each time, until that has cost about as much as the run did.
   */
  noteTime(prepared: Prepared, elapsedMs: number): void {
    const { plan, runs } = prepared;
    prepared.spentMs += elapsedMs;
    const isSlow = elapsedMs >= SLOW_MS && prepared.spentMs >= runs * SLOW_AVERAGE_MS;
    if (!isSlow || runs <= RUNS_WITH_OWN_PLAN || plan.types.length === 0) return;
    plan.runsUntilNamed = elapsedMs * PLANS_PER_MS;
    this.forget(plan);
  }

  /** Call when an exchange that prepared statements has ended. */
  settle(hasFailed: boolean): void {
    if (this.#closing.length === 0) return;
    if (hasFailed) this.#unwanted = this.#unwanted.concat(this.#closing);
    this.#closing = [];
  }

  forget(plan: Plan): void {
    this.#kept.delete(plan);
  }

  forgetAll(): void {
    if (this.#kept.size > 0) this.#kept.clear();
  }

  /** It is no error to close a statement that does not exist. */
  #writeCloses(wire: Wire): void {
    for (const name of this.#unwanted.splice(0)) {
      wire.close({ type: 'S', name });
      this.#closing.push(name);
    }
  }
}

/** Binds values to the unnamed portal. A statement's first run also asks for its description. */
export function writeBind(wire: Wire, prepared: Prepared, values: readonly Parameter[]): void {
  const isFirst = prepared.runs++ === 0;
  if (isFirst && prepared.name) wire.describe({ type: 'S', name: prepared.name });
  wire.bind({ statement: prepared.name, values });
  if (isFirst && !prepared.name) wire.describe({ type: 'P' });
}

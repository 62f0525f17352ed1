import { BeanbatisError, ContextSlot, messageOf } from '../../support';
import { BeanCreationError } from '../errors';
import type { BeanEntry, Held } from './bean-entry';
import { chainLine } from './select-beans';

/** What a binding resolves to. A failure is a value, because inversify would keep a rejected singleton for good. */
export type Outcome = Held | { readonly error: unknown; readonly chain: readonly BeanEntry[] };

/** Throws for a failure. `wanted` is the bean that was asked for. */
export function unwrap(outcome: Outcome, wanted: BeanEntry): Held {
  if ('bean' in outcome) return outcome;
  const { error: cause, chain } = outcome;
  // Our own errors already say what is wrong and where, and callers tell them apart by their class.
  if (cause instanceof BeanbatisError) throw cause;
  const { name, source } = chain.at(-1) ?? wanted;
  const problem = `The bean '${name}' (${source}) could not be created: ${messageOf(cause)}`;
  throw new BeanCreationError(problem + chainLine([...new Set([wanted, ...chain])]), { cause });
}

/** The lazy singletons on whose behalf the current async call chain runs. Each leaves its set once it is made. */
const onBehalfOf = new ContextSlot<readonly Set<BeanEntry>[]>();

/** Knows which beans are waiting for the code that runs now, so that asking for one of them fails and does not hang. */
export class Creations {
  readonly #running = new Set<BeanEntry>();

  /** The outermost first. */
  current(): BeanEntry[] {
    const waiting = (onBehalfOf.get() ?? []).flatMap((entries) => [...entries]);
    return [...new Set([...waiting, ...this.#running])];
  }

  /** Start-up makes one bean at a time, so all that runs meanwhile is taken for part of it. This needs no async context. */
  atStartUp(entry: BeanEntry, make: () => Outcome | Promise<Outcome>): Outcome | Promise<Outcome> {
    const outcome = this.#whileRunning(entry, make);
    if (!('then' in outcome)) return outcome;
    this.#running.add(entry);
    return outcome.finally(() => this.#running.delete(entry));
  }

  /** Later, other callers may rightly wait for the same singleton. */
  onDemand(entry: BeanEntry, make: () => Outcome | Promise<Outcome>): Outcome | Promise<Outcome> {
    if (entry.scope !== 'singleton') return this.#whileRunning(entry, make);
    const waiting = new Set([entry]);
    const outcome = onBehalfOf.run([...(onBehalfOf.get() ?? []), waiting], make);
    if ('then' in outcome) return outcome.finally(() => waiting.clear());
    waiting.clear();
    return outcome;
  }

  #whileRunning(entry: BeanEntry, make: () => Outcome | Promise<Outcome>): Outcome | Promise<Outcome> {
    this.#running.add(entry);
    try {
      return make();
    } finally {
      this.#running.delete(entry);
    }
  }
}

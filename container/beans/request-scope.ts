import { ContextSlot, messageOf } from '../../support';
import { BeanDestructionError, ScopeNotActiveError } from '../errors';
import { log } from '../log';
import type { BeanEntry, Held } from './bean-entry';

/** What must be undone when a context or a request ends. */
export class Disposables {
  readonly #steps: { readonly name: string; readonly dispose: () => unknown }[] = [];
  readonly #pending = new Set<Promise<unknown>>();

  add(name: string, dispose: () => unknown): void {
    this.#steps.push({ name, dispose });
  }

  /** A bean that is still being made may yet add a step. Its promise must not reject. */
  waitFor(creation: Promise<unknown>): void {
    this.#pending.add(creation);
    void creation.then(() => this.#pending.delete(creation));
  }

  /** Runs every step, the last one first, whichever of them fail. */
  async dispose(): Promise<void> {
    while (this.#pending.size > 0) await Promise.all(this.#pending);
    const failures: { readonly name: string; readonly error: unknown }[] = [];
    for (let step = this.#steps.pop(); step; step = this.#steps.pop()) {
      try {
        await step.dispose();
      } catch (error) {
        failures.push({ name: step.name, error });
      }
    }
    if (failures.length === 0) return;
    const lines = failures.map(({ name, error }) => `The bean '${name}' failed to shut down: ${messageOf(error)}`);
    throw new BeanDestructionError(lines.join('\n'), { cause: failures[0]?.error });
  }
}

/** The beans of one request. */
interface Request {
  readonly beans: Map<BeanEntry, Held>;
  /** Those with async set-up under way, which callers side by side must share. */
  readonly pending: Map<BeanEntry, Promise<Held>>;
  readonly disposables: Disposables;
  ended: boolean;
}

// One slot serves all contexts, since a slot is never freed.
const slot = new ContextSlot<ReadonlyMap<RequestScope, Request>>();

/** The requests of one context. */
export class RequestScope {
  async run<R>(work: () => R): Promise<Awaited<R>> {
    const request: Request = { beans: new Map(), pending: new Map(), disposables: new Disposables(), ended: false };
    const end = async (): Promise<void> => {
      try {
        await request.disposables.dispose();
      } finally {
        request.ended = true;
      }
    };
    return await slot.run(new Map(slot.get()).set(this, request), async (): Promise<Awaited<R>> => {
      let result: Awaited<R>;
      try {
        result = await work();
      } catch (error) {
        await end().catch((failure: unknown) => log.log('error', 'A failed request did not end cleanly.', failure));
        throw error;
      }
      await end();
      return result;
    });
  }

  current(entry: BeanEntry): Request {
    const request = slot.get()?.get(this);
    if (request && !request.ended) return request;
    throw new ScopeNotActiveError(
      `The bean '${entry.name}' (${entry.source}) has request scope, but ` +
        (request
          ? 'its request has ended. The work given to runInRequestScope must not settle before the request is over.'
          : 'no request is under way. Use it inside context.runInRequestScope(() => …).'),
    );
  }
}

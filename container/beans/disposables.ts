import { messageOf } from '../../support/errors';
import { BeanDestructionError } from '../errors';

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

import { EventEmitter, once } from 'node:events';
import { messageOf } from '../../support';
import { BeanDestructionError } from '../errors';
import { hasMethod } from '../objects';

const DEFAULT_TIMEOUT_MS = 30_000;
/** Node runs a timer with a longer delay at once. */
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

async function finish(drain: () => unknown): Promise<void> {
  const result = await drain();
  // The close() of Node's servers returns the server at once, while its requests are still running.
  if (result instanceof EventEmitter && hasMethod(result, 'getConnections')) await once(result, 'close');
}

/** The work that an application must finish before its beans are shut down, such as the last HTTP requests. */
export class Drains {
  timeoutMs = DEFAULT_TIMEOUT_MS;
  readonly #waiting: (() => unknown)[] = [];
  #haveBegun = false;

  get haveBegun(): boolean {
    return this.#haveBegun;
  }

  add(drain: () => unknown): void {
    this.#waiting.push(drain);
  }

  /** Runs them side by side, so that every server stops taking requests at once. Rejects only when all have ended. */
  async run(): Promise<void> {
    this.#haveBegun = true;
    if (this.#waiting.length === 0) return;
    let timer: NodeJS.Timeout | undefined;
    const timeUp = new Promise<never>((_, reject) => {
      const problem = `It had not ended after ${this.timeoutMs} ms, which spring.lifecycle.timeout-per-shutdown-phase allows.`;
      timer = setTimeout(() => reject(new Error(problem)), Math.min(this.timeoutMs, LONGEST_TIMEOUT_MS));
    });
    const results = await Promise.allSettled(this.#waiting.map((drain) => Promise.race([finish(drain), timeUp])));
    clearTimeout(timer);

    const failures = results.flatMap((result): unknown[] => (result.status === 'rejected' ? [result.reason] : []));
    if (failures.length === 0) return;
    const lines = failures.map((failure) => `A function given to beforeClose failed: ${messageOf(failure)}`);
    throw new BeanDestructionError(lines.join('\n'), { cause: failures[0] });
  }
}

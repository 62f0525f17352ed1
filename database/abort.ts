// How the signal of `withSignal` reaches statements and transactions. It is read where the caller's code enters, and
// handed down from there: a driver's callbacks run in the async context of whoever opened the connection.
import { BeanbatisError, ContextSlot, messageOf } from '../support';

/** Carries a signal's reason, which may be anything, through callbacks that take only our errors. */
export class AbortedError extends BeanbatisError {
  readonly name: string = 'AbortedError';
  readonly code: string = 'ABORTED';

  constructor(readonly reason: unknown) {
    super(messageOf(reason), { cause: reason });
  }
}

/** What the caller gets for an error from below. */
export function outward(error: unknown): Error {
  return (error instanceof AbortedError ? error.reason : error) as Error;
}

type Listener = (error: AbortedError) => void;

/** One call of `withSignal`, and those around it. */
export class Abort {
  /** Set when its work has settled. If it had not been aborted by then, it never will be. */
  hasEnded = false;
  readonly #outer: Abort | undefined;
  readonly #listeners = new Set<Listener>();
  #error: AbortedError | undefined;

  constructor(outer: Abort | undefined) {
    this.#outer = outer?.live;
  }

  get error(): AbortedError | undefined {
    return this.#error ?? this.#outer?.error;
  }

  /** The innermost one that still has a say. */
  get live(): Abort | undefined {
    return this.hasEnded && !this.#error ? this.#outer?.live : this;
  }

  fire(reason: unknown): void {
    const error = new AbortedError(reason);
    this.#error = error;
    for (const listener of this.#listeners) listener(error);
  }

  /** Calls `listener` once, at an abort that is still to come. Gives the function that stops listening. */
  listen(listener: Listener): () => void {
    const once: Listener = (error) => {
      stop();
      listener(error);
    };
    const stopOuter = this.#outer?.listen(once);
    const stop = (): void => {
      this.#listeners.delete(once);
      stopOuter?.();
    };
    this.#listeners.add(once);
    return stop;
  }

  throwIfAborted(): void {
    if (this.error) throw outward(this.error);
  }

  /** Settles as `result` does, or with the reason if the abort comes while it has only been waiting. */
  race<T>(result: Promise<T>, isWaiting: () => boolean = () => true): Promise<T> {
    return new Promise((resolve, reject) => {
      const giveUp: Listener = (error) => {
        if (isWaiting()) reject(outward(error));
      };
      void result.then(resolve, reject).then(this.listen(giveUp));
      if (this.error) giveUp(this.error);
    });
  }
}

const aborts = new ContextSlot<Abort>();
/** Spares those who never use a signal the look into the async context. */
let isUsed = false;

export function currentAbort(): Abort | undefined {
  return isUsed ? aborts.get()?.live : undefined;
}

/** Runs `work` under this abort in place of the current one, or under none. */
export function runUnder<T>(abort: Abort | undefined, work: () => T): T {
  isUsed ||= abort !== undefined;
  return abort === currentAbort() ? work() : aborts.run(abort, work);
}

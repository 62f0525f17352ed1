import { AsyncLocalStorage } from 'node:async_hooks';

// On Node 20 every live AsyncLocalStorage slows every await in the process, so all slots share this one.
const storage = new AsyncLocalStorage<readonly unknown[]>();
let slotCount = 0;

/** Gives a function that runs work with the values that the slots have now. An empty slot keeps what it has then. */
export function rememberContext(): <R>(work: () => R) => R {
  const remembered = storage.getStore();
  return (work) => {
    const current = storage.getStore();
    if (!remembered || remembered === current) return work();
    const values = Array.from({ length: slotCount }, (_, index) => remembered[index] ?? current?.[index]);
    return storage.run(values, work);
  };
}

/** A value that follows a chain of async calls, such as the current transaction or request. */
export class ContextSlot<T> {
  readonly #index = slotCount++;

  get(): T | undefined {
    return storage.getStore()?.[this.#index] as T | undefined;
  }

  /** Calls `work`; it and everything that it starts see `value` here, and the other slots unchanged. */
  run<R>(value: T | undefined, work: () => R): R {
    const values = storage.getStore()?.slice() ?? [];
    values[this.#index] = value;
    return storage.run(values, work);
  }
}

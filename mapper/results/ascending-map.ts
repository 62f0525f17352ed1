import { newList } from '../../database/young';

/**
 * A map that does no hashing while its keys are numbers in ascending order, as the ids of sorted rows are:
 * a key above the last one is new, and one equal to it is the last.
 */
export class AscendingMap<T> {
  /** Keys and values in turn. */
  #entries = newList<unknown>();
  #last = -Infinity;
  #hashed: Map<unknown, T> | undefined;

  get(key: unknown): T | undefined {
    if (this.#isAbove(key)) return undefined;
    return !this.#hashed && key === this.#last ? (this.#entries.at(-1) as T | undefined) : this.#hash().get(key);
  }

  set(key: unknown, value: T): void {
    if (this.#isAbove(key)) {
      this.#last = key;
      this.#entries.push(key, value);
    } else this.#hash().set(key, value);
  }

  #isAbove(key: unknown): key is number {
    return typeof key === 'number' && key > this.#last && !this.#hashed;
  }

  #hash(): Map<unknown, T> {
    if (this.#hashed) return this.#hashed;
    const hashed = new Map<unknown, T>();
    for (let at = 0; at < this.#entries.length; at += 2) hashed.set(this.#entries[at], this.#entries[at + 1] as T);
    this.#entries = newList();
    this.#hashed = hashed;
    return hashed;
  }
}

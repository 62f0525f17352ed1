import type { LRUCache } from 'lru-cache';

/**
 * The store behind a `<cache>`. Keys are short strings, and values are plain data that survives `JSON.stringify`.
 * The engine decides when to put and when to clear; the store decides what to evict.
 */
export interface Cache {
  /** Gives `undefined` or `null` for a key that it does not hold. */
  get(key: string): Promise<unknown>;
  put(key: string, value: unknown): Promise<void>;
  clear(): Promise<void>;
}

/** What a `<cache>` element says. The constructor of a custom cache is given these. */
export interface CacheOptions {
  readonly namespace: string;
  readonly eviction: 'LRU' | 'FIFO' | 'SOFT' | 'WEAK';
  /** The most entries to keep. */
  readonly size: number;
  /** How long an entry lives, in milliseconds. */
  readonly flushInterval: number | undefined;
  /** Its `<property>` elements. */
  readonly properties: Readonly<Record<string, string>>;
}

/** A class that `<cache type="…">` can name. */
export type CacheClass = new (options: CacheOptions) => Cache;

/** The default store. SOFT and WEAK evict as LRU does, since JavaScript has no references that yield to memory pressure. */
export class MemoryCache implements Cache {
  readonly #entries: LRUCache<string, object>;
  readonly #isFifo: boolean;

  constructor({ eviction, size, flushInterval }: CacheOptions) {
    const library = require('lru-cache') as typeof import('lru-cache');
    // `max` would allocate every slot up front.
    this.#entries = new library.LRUCache({ maxSize: size, sizeCalculation: () => 1, ttl: flushInterval });
    this.#isFifo = eviction === 'FIFO';
  }

  get(key: string): Promise<unknown> {
    return Promise.resolve(this.#isFifo ? this.#entries.peek(key) : this.#entries.get(key));
  }

  put(key: string, value: unknown): Promise<void> {
    this.#entries.set(key, value as object);
    return Promise.resolve();
  }

  clear(): Promise<void> {
    this.#entries.clear();
    return Promise.resolve();
  }
}

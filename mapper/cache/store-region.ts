import { log } from '../log';
import type { Cache, CacheOptions } from './cache';
import type { CacheRegion, EndWrite } from './cache-region';
import type { Snapshot } from './snapshot';

/** A cache in memory or in a user's store. It knows of the writes of this process only. */
export class StoreRegion implements CacheRegion {
  readonly readOnly: boolean;
  readonly size: number;
  readonly #namespace: string;
  readonly #store: Cache;
  readonly #puts = new Set<Promise<void>>();
  #invalidatedAt = -Infinity;
  /** From an invalidation until the store has really been cleared, its entries are not to be believed. */
  #clearsOwed = 0;
  #lastClearFailed = false;

  constructor(store: Cache, options: CacheOptions, readOnly: boolean) {
    this.#store = store;
    this.#namespace = options.namespace;
    this.size = options.size;
    this.readOnly = readOnly;
  }

  async get(key: string): Promise<Snapshot | undefined> {
    if (this.#lastClearFailed && this.#clearsOwed === 0) await this.#invalidate();
    if (this.#clearsOwed > 0 || this.#lastClearFailed) return undefined;
    return ((await this.#store.get(key)) ?? undefined) as Snapshot | undefined;
  }

  async publish(key: string, snapshot: Snapshot, readAt: number): Promise<void> {
    if (readAt <= this.#invalidatedAt) return;
    const put = this.#put(key, snapshot);
    this.#puts.add(put);
    await put;
    this.#puts.delete(put);
  }

  async #put(key: string, snapshot: Snapshot): Promise<void> {
    try {
      await this.#store.put(key, snapshot);
    } catch (error) {
      log.log('error', `The cache of ${this.#namespace} refused an entry.`, error);
    }
  }

  beginWrite(): EndWrite {
    return (outcome) => (outcome === 'undone' ? Promise.resolve() : this.#invalidate());
  }

  async #invalidate(): Promise<void> {
    this.#invalidatedAt = performance.now();
    this.#clearsOwed++;
    try {
      // A put that is on its way could otherwise land after the clear.
      if (this.#puts.size > 0) await Promise.all(this.#puts);
      await this.#store.clear();
      this.#lastClearFailed = false;
    } catch (error) {
      this.#lastClearFailed = true;
      log.log('error', `The cache of ${this.#namespace} could not be cleared. It is not used until it can be.`, error);
    } finally {
      this.#clearsOwed--;
    }
  }
}

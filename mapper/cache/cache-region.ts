import { didYouMean } from '../../support/did-you-mean';
import type { CacheDefinition } from '../definitions';
import { type Origin, problemAt } from '../../support/problems';
import { log } from '../log';
import { simpleName } from '../names';
import { type Cache, type CacheClass, type CacheOptions, MemoryCache } from './cache';
import type { Snapshot } from './snapshot';

const EVICTIONS = ['LRU', 'FIFO', 'SOFT', 'WEAK'] as const;
const DEFAULT_SIZE = 1024;

/** One namespace's cache, and the rules that keep stale rows out of it. */
export class CacheRegion {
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
    if (this.#lastClearFailed && this.#clearsOwed === 0) await this.invalidate();
    if (this.#clearsOwed > 0 || this.#lastClearFailed) return undefined;
    return ((await this.#store.get(key)) ?? undefined) as Snapshot | undefined;
  }

  /**
   * Stores rows that show the database as it was at `readAt` or later, unless a write has finished since.
   * This and `invalidate` run after a commit, which their failure must not turn into an error; they log it.
   */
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

  async invalidate(): Promise<void> {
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

export function createRegion(
  namespace: string,
  definition: CacheDefinition,
  types: ReadonlyMap<string, CacheClass>,
): CacheRegion {
  const { origin, type = 'PERPETUAL', size = DEFAULT_SIZE, flushInterval, properties } = definition;
  const wanted = simpleName(definition.eviction ?? 'LRU')
    .replace(/Cache$/, '')
    .toUpperCase();
  const eviction = EVICTIONS.find((name) => name === wanted);
  if (!eviction) throw problemAt(origin, `The eviction ${definition.eviction} is none of ${EVICTIONS.join(', ')}.`);
  for (const [name, value] of Object.entries({ size, flushInterval })) {
    if (value !== undefined && !(Number.isSafeInteger(value) && value > 0)) {
      throw problemAt(origin, `A cache's ${name} must be a whole number above zero, but is ${value}.`);
    }
  }
  const Store = typeof type === 'string' ? storeNamed(type, types, origin) : type;
  const options = { namespace, eviction, size, flushInterval, properties };
  return new CacheRegion(new Store(options), options, definition.readOnly ?? false);
}

function storeNamed(name: string, types: ReadonlyMap<string, CacheClass>, origin: Origin): CacheClass {
  const short = simpleName(name);
  const store = types.get(name) ?? types.get(short) ?? (/^perpetual(cache)?$/i.test(short) ? MemoryCache : undefined);
  if (store) return store;
  const remedy = `Register a class that implements Cache with addCacheType('${short}', …).`;
  throw problemAt(origin, `The cache type ${name} is unknown. ${remedy}${didYouMean(short, types.keys())}`);
}

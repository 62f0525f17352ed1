import { isDeepStrictEqual } from 'node:util';
import { didYouMean, type Origin, problemAt, simpleName } from '../../support';
import type { CacheDefinition, MapperDefinition } from '../definitions';
import { log } from '../log';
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

function createRegion(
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

export type CacheUse = Pick<MapperDefinition, 'namespace' | 'cache' | 'cacheRef'>;

/** The caches of a configuration. They outlive its compiled statements, which are made anew when a mapper is added. */
export class CacheRegions {
  readonly types = new Map<string, CacheClass>();
  /** A namespace has several once a reload has changed its `<cache>`. */
  readonly #regions: { readonly description: { namespace: string }; readonly region: CacheRegion }[] = [];

  /** Empties every cache. None serves an entry from the moment of the call. */
  async clear(): Promise<void> {
    await Promise.all(this.#regions.map(({ region }) => region.invalidate()));
  }

  #regionFor(namespace: string, cache: CacheDefinition): CacheRegion {
    const description = { ...cache, namespace, origin: undefined };
    const own = this.#regions.filter((each) => each.description.namespace === namespace);
    const known = own.find((each) => isDeepStrictEqual(each.description, description));
    if (known) return known.region;
    const region = createRegion(namespace, cache, this.types);
    this.#regions.push({ description, region });
    return region;
  }

  /** `uses` has what each namespace says of caches. One that has both a cache and a reference uses its own. */
  regionOf(
    namespace: string,
    uses: ReadonlyMap<string, readonly CacheUse[]>,
    trail: readonly string[] = [],
  ): CacheRegion | undefined {
    const own = uses.get(namespace) ?? [];
    const [cache, second] = own.flatMap((use) => use.cache ?? []);
    if (second) {
      throw problemAt(
        second.origin,
        `${namespace} already has a cache, in ${cache!.origin.file}:${cache!.origin.line}.`,
      );
    }
    if (cache) return this.#regionFor(namespace, cache);

    const [reference] = own.flatMap((use) => use.cacheRef ?? []);
    if (!reference) return undefined;
    const region = trail.includes(namespace)
      ? undefined
      : this.regionOf(reference.namespace, uses, [...trail, namespace]);
    if (region) return region;
    const hint = didYouMean(reference.namespace, uses.keys());
    throw problemAt(
      reference.origin,
      `${namespace} shares the cache of ${reference.namespace}, which has none.${hint}`,
    );
  }
}

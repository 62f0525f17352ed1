import { isDeepStrictEqual } from 'node:util';
import { didYouMean, type Origin, problemAt, simpleName } from '../../support';
import type { CacheDefinition, MapperDefinition } from '../definitions';
import { type CacheClass, type CacheOptions, MemoryCache } from './cache';
import type { CacheRegion } from './cache-region';
import { RedisCaches } from './redis/redis-caches';
import { StoreRegion } from './store-region';

export const MYBATIS_REDIS_CACHE = 'org.mybatis.caches.redis.RedisCache';
const EVICTIONS = ['LRU', 'FIFO', 'SOFT', 'WEAK'] as const;
const DEFAULT_SIZE = 1024;

function optionsOf(namespace: string, definition: CacheDefinition): CacheOptions {
  const { origin, size = DEFAULT_SIZE, flushInterval, properties } = definition;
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
  return { namespace, eviction, size, flushInterval, properties };
}

const isMemoryType = (name: string): boolean => /^perpetual(cache)?$/i.test(simpleName(name));
const isRedisType = (name: string): boolean => name.toLowerCase() === 'redis' || name === MYBATIS_REDIS_CACHE;

/** Whether `<cache type="…">` can have this name with nothing registered. */
export function isBuiltInCacheType(name: string): boolean {
  return isMemoryType(name) || isRedisType(name);
}

export type CacheUse = Pick<MapperDefinition, 'namespace' | 'cache' | 'cacheRef'>;

/** The caches of a configuration. They outlive its compiled statements, which are made anew when a mapper is added. */
export class CacheRegions {
  readonly types = new Map<string, CacheClass>();
  readonly redis = new RedisCaches();
  /** For the commands, which compile mappers and must not connect. */
  isOffline = false;
  /** A namespace has several once a reload has changed its `<cache>`. */
  readonly #regions: { readonly description: { namespace: string }; readonly region: CacheRegion }[] = [];

  /** Empties every cache. None serves an entry from the moment of the call. */
  async clear(): Promise<void> {
    await Promise.all(this.#regions.map(({ region }) => region.beginWrite()('done')));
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

  #regionFor(namespace: string, cache: CacheDefinition): CacheRegion {
    const description = { ...cache, namespace, origin: undefined };
    const own = this.#regions.filter((each) => each.description.namespace === namespace);
    const known = own.find((each) => isDeepStrictEqual(each.description, description));
    if (known) return known.region;
    const region = this.#create(namespace, cache);
    this.#regions.push({ description, region });
    return region;
  }

  #create(namespace: string, definition: CacheDefinition): CacheRegion {
    const { origin, type = 'PERPETUAL', readOnly = false } = definition;
    const options = optionsOf(namespace, definition);
    const Store = typeof type === 'string' ? this.#storeNamed(type, origin) : type;
    if (Store === 'redis') return this.redis.createRegion(options, readOnly, origin);
    return new StoreRegion(new Store(options), options, readOnly);
  }

  #storeNamed(name: string, origin: Origin): CacheClass | 'redis' {
    const short = simpleName(name);
    const registered = this.types.get(name) ?? this.types.get(short);
    if (registered) return registered;
    if (isMemoryType(name)) return MemoryCache;
    if (isRedisType(name)) return this.isOffline ? MemoryCache : 'redis';
    const remedy = `Register a class that implements Cache with addCacheType('${short}', …).`;
    const hint = didYouMean(short, [...this.types.keys(), 'redis']);
    throw problemAt(origin, `The cache type ${name} is unknown. ${remedy}${hint}`);
  }
}

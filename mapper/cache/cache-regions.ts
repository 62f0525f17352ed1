import { didYouMean } from '../../support/did-you-mean';
import type { MapperDefinition } from '../definitions';
import { problemAt } from '../../support/problems';
import type { CacheClass } from './cache';
import { type CacheRegion, createRegion } from './cache-region';

export type CacheUse = Pick<MapperDefinition, 'namespace' | 'cache' | 'cacheRef'>;

/** The caches of a configuration. They outlive its compiled statements, which are made anew when a mapper is added. */
export class CacheRegions {
  readonly types = new Map<string, CacheClass>();
  readonly #regions = new Map<string, CacheRegion>();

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
    if (cache) {
      if (!this.#regions.has(namespace)) this.#regions.set(namespace, createRegion(namespace, cache, this.types));
      return this.#regions.get(namespace);
    }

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

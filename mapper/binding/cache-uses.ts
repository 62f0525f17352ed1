import type { CacheUse } from '../cache/cache-regions';
import type { BoundMapper } from './bind-mappers';
import { decorationsOf } from './decorations';

/** What `@CacheNamespace` and `@CacheNamespaceRef` say on a mapper. `all` are the mappers that it may refer to. */
export function cacheUseOf(
  { type, namespace, declaration: { origin } }: BoundMapper,
  all: readonly BoundMapper[],
): CacheUse {
  const { cache, cacheRef } = decorationsOf(type);
  const shared =
    typeof cacheRef === 'function'
      ? (all.find((other) => other.type === cacheRef)?.namespace ?? cacheRef.name)
      : cacheRef;
  return {
    namespace,
    cache: cache && { ...cache, origin, type: cache.implementation, properties: cache.properties ?? {} },
    cacheRef: shared === undefined ? undefined : { origin, namespace: shared },
  };
}

import type { LRUCache } from 'lru-cache';

const MAX_CHARACTERS = 4_000_000;

/** A cache whose keys hold SQL. Their total length is bounded too, since `<foreach>` makes endless, long shapes. */
export function sqlCache<T extends object | string>(max: number, dispose?: (value: T) => void): LRUCache<string, T> {
  // Any one entry must fit, or it would be dropped without being disposed of.
  const sizeCalculation = (_: T, key: string): number => Math.min(key.length + 1, MAX_CHARACTERS);
  const library = require('lru-cache') as typeof import('lru-cache');
  return new library.LRUCache<string, T>({ max, maxSize: MAX_CHARACTERS, sizeCalculation, dispose });
}

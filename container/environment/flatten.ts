import { ConfigurationError } from '../../support/errors';
import type { Property } from './property-source';

const MAX_DEPTH = 64;

function entriesOf(value: object): [unknown, unknown][] {
  if (value instanceof Map) return [...(value as Map<unknown, unknown>)];
  return Array.isArray(value) || value instanceof Set
    ? [...[...(value as unknown[])].entries()]
    : Object.entries(value);
}

/** Turns nested data into properties. `originOf` is given the keys that lead to a value. */
export function flatten(data: object, originOf: (keys: readonly unknown[]) => string): Property[] {
  function visit(value: unknown, name: string, keys: readonly unknown[]): Property[] {
    const leaf = (text: string) => [{ name, text, origin: originOf(keys) }];
    if (value === undefined) return [];
    if (value === null) return leaf('');
    if (value instanceof Date) return leaf(value.toISOString());
    if (value instanceof URL || Buffer.isBuffer(value)) return leaf(value.toString());
    if (typeof value === 'function' || typeof value === 'symbol') {
      throw new ConfigurationError(`${originOf(keys)}  ${name} is a ${typeof value}. Configuration holds only data.`);
    }
    if (typeof value !== 'object') return leaf((value as string | number | boolean | bigint).toString());
    if (keys.length > MAX_DEPTH) {
      throw new ConfigurationError(`${originOf(keys.slice(0, 1))}  ${String(keys[0])} contains itself.`);
    }

    const entries = entriesOf(value);
    // An empty list must still replace the list of a weaker source.
    if (entries.length === 0 && Array.isArray(value)) return leaf('');
    return entries.flatMap(([key, child]) =>
      visit(child, name === '' ? String(key) : `${name}.${String(key)}`, [...keys, key]),
    );
  }
  return visit(data, '', []);
}

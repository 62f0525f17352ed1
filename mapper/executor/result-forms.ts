// From a list of results to what a call returns.
import { types } from 'node:util';
import { located } from '../../support/problems';
import { TooManyResultsError } from '../errors';
import type { Statement } from '../statements/statement';

/** `undefined` when there is no row, and null for a row of NULLs. */
export function onlyResult({ id, origin }: Statement, results: readonly unknown[]): unknown {
  if (results.length <= 1) return results[0];
  const message = `${id} found ${results.length} rows where one was expected. Narrow the select, or return a list.`;
  throw new TooManyResultsError(located(origin, message));
}

function property(owner: unknown, name: string): unknown {
  if (types.isMap(owner)) return owner.get(name);
  const isData =
    typeof owner === 'object' && owner !== null && (Object.hasOwn(owner, name) || !(name in Object.prototype));
  return isData ? (owner as Record<string, unknown>)[name] : undefined;
}

/** `key` may be dotted. Of results with one key the last stays; a row of NULLs has the key null. */
export function resultsByKey(
  results: readonly unknown[],
  key: string,
  convert?: (key: unknown) => unknown,
): Map<unknown, unknown> {
  const path = key.split('.');
  return new Map(
    results.map((result) => {
      const value = path.reduce(property, result) ?? null;
      return [value === null || !convert ? value : convert(value), result];
    }),
  );
}

// From a statement's count or results to what a method is declared to return.
import { types } from 'node:util';
import type { TimeZone } from '../../database/dialect';
import type { MethodDeclaration } from '../../declarations/declared-type';
import { didYouMean, located, messageOf, problemAt } from '../../support';
import type { StatementKind } from '../definitions';
import { about, EmptyResultError, ResultMapError, type Subject, TooManyResultsError } from '../errors';
import { conversionTo } from '../types/conversion';
import { UNKNOWN } from '../types/java-types';
import type { ResultPlan } from './result-plan';

export type SelectForm = (results: unknown[], zone: TimeZone) => unknown;

export const asList: SelectForm = (results) => results;

const COUNT_FORMS: Partial<Record<string, (count: number) => unknown>> = {
  count: Number,
  number: Number,
  unknown: Number,
  bigint: BigInt,
  boolean: (count) => count !== 0,
  void: () => undefined,
};

export function countForm(
  name: string,
  { returns = 'count', row, origin }: MethodDeclaration,
  kind: StatementKind,
): (count: number) => unknown {
  const form = COUNT_FORMS[returns === 'one' || returns === 'optional' ? row.kind : returns];
  if (form) return form;
  const remedy = 'For the rows of `returning`, use a select with affectData="true".';
  throw problemAt(
    origin,
    `${name} runs an <${kind}>, so it must return Promise<number>, Promise<boolean> or Promise<void>. ${remedy}`,
  );
}

export function selectForm(
  name: string,
  method: MethodDeclaration,
  statement: Subject,
  plan: ResultPlan,
  mapKey = 'id',
): SelectForm {
  switch (method.returns) {
    case 'void':
      return () => undefined;
    case 'optional': {
      const empty = method.empty === 'null' ? null : undefined;
      return (results) => onlyResult(statement, results) ?? empty;
    }
    case 'one':
    case 'count':
    case 'boolean':
      return (results) => {
        const result = onlyResult(statement, results);
        if (result !== undefined) return result;
        throw new EmptyResultError(
          located(method.origin, `${name} found no row. If that can happen, add \`| null\` to its return type.`),
        );
      };
    case 'set':
      return (results) => new Set(results);
    case 'map':
      return keyedForm(name, method, plan, mapKey);
    default:
      return asList;
  }
}

function keyedForm(
  name: string,
  { origin, row, key: keyType = UNKNOWN }: MethodDeclaration,
  plan: ResultPlan,
  key: string,
): SelectForm {
  const [first = ''] = key.split('.');
  const known = row.kind === 'object' && !row.open ? [...row.fields.keys(), ...(row.computed ?? [])] : undefined;
  if ((known && !known.includes(first)) || plan.maps[0]?.kind === 'value') {
    throw problemAt(
      origin,
      `${name} returns a Map by ${key}, which its rows do not have. Name their key with @MapKey.${didYouMean(first, known ?? [])}`,
    );
  }
  const hasKey = (result: unknown): boolean => (types.isMap(result) ? result.has(first) : first in (result as object));
  return (results, zone) => {
    const rows = results.filter((result) => result !== null);
    if (rows.length > 0 && !rows.some(hasKey)) {
      const remedy = 'Select it, name another key with @MapKey, or declare one row as a Record.';
      throw new ResultMapError(located(origin, `${name} returns a Map by ${key}, which no row has. ${remedy}`));
    }
    try {
      return resultsByKey(results, key, conversionTo(keyType, zone));
    } catch (cause) {
      throw new ResultMapError(located(origin, `${name} cannot key its Map by ${key}: ${messageOf(cause)}.`), {
        cause,
      });
    }
  };
}

/** `undefined` when there is no row, and null for a row of NULLs. */
export function onlyResult(statement: Subject, results: readonly unknown[]): unknown {
  if (results.length <= 1) return results[0];
  const message = `found ${results.length} rows where one was expected. Narrow the select, or return a list.`;
  throw new TooManyResultsError(about(statement, message));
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

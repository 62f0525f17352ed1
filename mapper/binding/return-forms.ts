// From a statement's count or results to what a method is declared to return.
import { types } from 'node:util';
import type { TimeZone } from '../../database/dialect';
import { didYouMean } from '../../support/did-you-mean';
import { messageOf } from '../../support/errors';
import { located, problemAt } from '../../support/problems';
import { EmptyResultError, ResultMapError } from '../errors';
import { onlyResult, resultsByKey } from '../executor/result-forms';
import type { ResultPlan } from '../results/result-plan';
import type { Statement } from '../statements/statement';
import { conversionTo } from '../types/conversion';
import { UNKNOWN } from '../types/java-types';
import type { BoundMethod } from './bind-mappers';

type SelectForm = (results: unknown[], zone: TimeZone) => unknown;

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
  { returns = 'count', row, origin }: BoundMethod,
  { kind }: Statement,
): (count: number) => unknown {
  const form = COUNT_FORMS[returns === 'one' || returns === 'optional' ? row.kind : returns];
  if (form) return form;
  const remedy = 'For the rows of `returning`, use a select with affectData="true".';
  throw problemAt(
    origin,
    `${name} runs an <${kind}>, so it must return Promise<number>, Promise<boolean> or Promise<void>. ${remedy}`,
  );
}

export function selectForm(name: string, method: BoundMethod, statement: Statement, plan: ResultPlan): SelectForm {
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
    case 'map':
      return keyedForm(name, method, plan);
    default:
      return (results) => results;
  }
}

function keyedForm(
  name: string,
  { origin, row, key: keyType = UNKNOWN, decorations }: BoundMethod,
  plan: ResultPlan,
): SelectForm {
  const key = decorations?.mapKey ?? 'id';
  const [first = ''] = key.split('.');
  const known = row.kind === 'object' && !row.open ? [...row.fields.keys(), ...(row.computed ?? [])] : undefined;
  if ((known && !known.includes(first)) || plan.givesValues) {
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

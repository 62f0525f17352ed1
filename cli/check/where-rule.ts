import { keyword, tokensOf } from '../../database/sql/tokens';
import { clausesOf } from '../analysis/sql-outline';
import { type Variant, variantsOf } from '../analysis/variants';
import type { Findings } from './findings';
import type { CheckedStatement } from './subject';

/** What mappers write so that every condition can begin with `and`. */
const ALWAYS_TRUE = /^(true|1|(\S+) = \2)$/;

/** Undefined when it is neither an update nor a delete, or when a `${}` may hold its WHERE. */
function isNarrowed({ bound, guesses }: Variant): boolean | undefined {
  const tokens = tokensOf(bound.sql, bound.syntax);
  if (!/^(update|delete)$/.test(keyword(tokens[0]))) return undefined;
  const where = clausesOf(tokens).get('where')?.map(keyword).join(' ');
  if (where !== undefined && (where.includes('?') || !ALWAYS_TRUE.test(where))) return true;
  return guesses.length > 0 ? undefined : false;
}

/** Declared types are left aside here: a value that is missing against them would cost a whole table. */
export function checkWhere({ name, statement: { body, definition } }: CheckedStatement, findings: Findings): void {
  if (definition.kind === 'select') return;
  const outcomes = variantsOf(body, { extremes: true }).map(isNarrowed);
  if (!outcomes.includes(true) || !outcomes.includes(false)) return;
  const message = `${name} reaches every row when none of its conditions applies, because its WHERE then vanishes. Make one unconditional, or add <otherwise>1 = 0</otherwise> to a <choose>.`;
  findings.add('vanishing-where', definition.origin, message, '');
}

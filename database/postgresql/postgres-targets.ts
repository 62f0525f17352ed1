// Some values mean one thing or another by the type that they are bound to. For those, the server is asked.
import type { Query } from '../query';
import type { Zone } from '../time-zone';
import { isFarDate, isNotFinite, refusedParameter } from '../values';
import type { Lookup, PostgresColumns, Target } from './postgres-columns';
import type { PostgresLink } from './postgres-link';
import { bindValue } from './postgres-values';

interface Statement {
  readonly text: string;
  readonly types: readonly number[];
}

const known = new WeakMap<Statement, readonly Target[]>();

export function dependsOnTarget(value: unknown): boolean {
  return typeof value === 'object' ? Array.isArray(value) || isFarDate(value) : isNotFinite(value);
}

/** What each parameter is for. The answer lasts as long as the statement's object. */
export async function targetsOf(
  link: PostgresLink,
  query: Query,
  statement: Statement,
  columns: PostgresColumns,
  lookUp: Lookup,
): Promise<readonly Target[]> {
  let targets = known.get(statement);
  if (targets) return targets;
  const { parameterTypes = [] } = await link.ask(query, (wire) => {
    wire.parse(statement);
    wire.describe({ type: 'S' });
  });
  targets = await columns.targetsOf(parameterTypes, lookUp);
  known.set(statement, targets);
  return targets;
}

/** In most places such a value is the result of a mistake, and a text or a NUMERIC would take it without a word. */
function problemWith(value: unknown, target: Target): string | undefined {
  if (Array.isArray(value)) return value.map((item) => problemWith(item, target)).find((problem) => problem);
  if (isNotFinite(value) && target.type !== 'float') return `${String(value)}, which only a floating-point type takes`;
  if (!isFarDate(value) || target.type === 'date' || target.type === 'datetime') return undefined;
  return 'a Date outside the years 1 to 9999, which only a date or a timestamp takes';
}

function jsonOf(value: unknown): string {
  if (Array.isArray(value)) return `[${Array.from(value, jsonOf).join()}]`;
  return typeof value === 'bigint' ? String(value) : JSON.stringify(value ?? null);
}

/** As an SQL array, `[]` would be `{}`, which JSON takes for an object. */
export function bindToTargets(query: Query, targets: readonly Target[], zone: Zone): (string | Buffer | null)[] {
  return query.values.map((value, index) => {
    if (!dependsOnTarget(value)) return bindValue(value, zone);
    const target = targets[index]!;
    const problem = problemWith(value, target);
    if (problem) throw refusedParameter(query, index, problem);
    return target.type === 'json' && !target.isArray ? jsonOf(value) : bindValue(value, zone);
  });
}

// Some values mean one thing or another by the type that they are bound to. For those, the server is asked.
import type { Query } from '../query';
import type { Zone } from '../time-zone';
import { isFarDate, isNotFinite, refusedParameter } from '../values';
import type { Lookup, PostgresColumns, Target } from './postgres-columns';
import type { PostgresLink } from './postgres-link';
import type { Bound, Plan } from './postgres-plans';
import { bindValue, OID } from './postgres-values';
import type { Parameter } from './postgres-wire';

/** What the server takes a statement's parameters for. */
interface Targets {
  readonly oids: readonly number[];
  readonly targets: readonly Target[];
}

const known = new WeakMap<Plan, Targets>();

function dependsOnTarget(value: unknown, type: number | undefined): boolean {
  if (typeof value === 'boolean') return type === OID.unknown;
  return typeof value === 'object' ? Array.isArray(value) || isFarDate(value) : isNotFinite(value);
}

export function needsTargets({ values }: Query, { types }: Plan): boolean {
  return values.some((value, index) => dependsOnTarget(value, types[index]));
}

/** What each parameter is for. The answer lasts as long as the plan, or until it is forgotten. */
export async function targetsOf(
  link: PostgresLink,
  query: Query,
  plan: Plan,
  columns: PostgresColumns,
  lookUp: Lookup,
): Promise<Targets> {
  let found = known.get(plan);
  if (found) return found;
  const { parameterTypes: oids = [] } = await link.ask(query, (wire) => {
    wire.parse(plan);
    wire.describe({ type: 'S' });
  });
  found = { oids, targets: await columns.targetsOf(oids, lookUp) };
  known.set(plan, found);
  return found;
}

/** Call when the statement has failed, which a column that has changed its type can cause. */
export function forgetTargets(plan: Plan): void {
  known.delete(plan);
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

function bindToTarget(query: Query, index: number, target: Target, zone: Zone): Parameter {
  const value = query.values[index];
  const problem = problemWith(value, target);
  if (problem) throw refusedParameter(query, index, problem);
  return target.type === 'json' && !target.isArray ? jsonOf(value) : bindValue(value, zone);
}

/** In SQL's spelling, `[]` would be `{}`, which JSON takes for an object, and `true` would be the number 1. */
export function bindToTargets(query: Query, plan: Plan, { oids, targets }: Targets, zone: Zone): Bound {
  const { text, types } = plan;
  const values = query.values.map((value, index) =>
    dependsOnTarget(value, types[index]) ? bindToTarget(query, index, targets[index]!, zone) : bindValue(value, zone),
  );
  // The column may have become JSON since the server was asked. Told the type that is meant, it refuses.
  const isEmptyArray = (index: number): boolean => values[index] === '{}' && Array.isArray(query.values[index]);
  if (!values.some((_, index) => isEmptyArray(index))) return { query, plan, values };
  const meant = types.map((type, index) => (isEmptyArray(index) ? oids[index]! : type));
  return { query, plan: { text, types: meant, runsUntilNamed: Infinity, variantOf: plan }, values };
}

/** Gives nothing if the server has yet to be asked, or if a value is refused. */
export function bindToKnownTargets(query: Query, plan: Plan, zone: Zone): Bound | undefined {
  const found = known.get(plan);
  if (!found || found.targets.some((target, index) => problemWith(query.values[index], target))) return undefined;
  return bindToTargets(query, plan, found, zone);
}

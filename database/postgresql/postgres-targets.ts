// Some values mean one thing or another by the type that they are bound to. For those, the server is asked.
import type { Query } from '../query';
import type { Zone } from '../time-zone';
import { isFarDate, isNotFinite, refusedParameter } from '../values';
import type { Lookup, PostgresColumns, Target } from './postgres-columns';
import type { PostgresLink } from './postgres-link';
import { bindValue, OID } from './postgres-values';

interface Statement {
  readonly text: string;
  readonly types: readonly number[];
}

/** What the server takes a statement's parameters for. */
interface Targets {
  readonly oids: readonly number[];
  readonly targets: readonly Target[];
}

interface Bound {
  readonly statement: Statement;
  readonly values: (string | Buffer | null)[];
}

const known = new WeakMap<Statement, Targets>();

function dependsOnTarget(value: unknown, type: number | undefined): boolean {
  if (typeof value === 'boolean') return type === OID.unknown;
  return typeof value === 'object' ? Array.isArray(value) || isFarDate(value) : isNotFinite(value);
}

export function needsTargets({ values }: Query, { types }: Statement): boolean {
  return values.some((value, index) => dependsOnTarget(value, types[index]));
}

/** What each parameter is for. The answer lasts as long as the statement's object, or until it is forgotten. */
export async function targetsOf(
  link: PostgresLink,
  query: Query,
  statement: Statement,
  columns: PostgresColumns,
  lookUp: Lookup,
): Promise<Targets> {
  let found = known.get(statement);
  if (found) return found;
  const { parameterTypes: oids = [] } = await link.ask(query, (wire) => {
    wire.parse(statement);
    wire.describe({ type: 'S' });
  });
  found = { oids, targets: await columns.targetsOf(oids, lookUp) };
  known.set(statement, found);
  return found;
}

/** Call when the statement has failed, which a column that has changed its type can cause. */
export function forgetTargets(statement: Statement): void {
  known.delete(statement);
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

function bindToTarget(query: Query, index: number, target: Target, zone: Zone): string | Buffer | null {
  const value = query.values[index];
  const problem = problemWith(value, target);
  if (problem) throw refusedParameter(query, index, problem);
  return target.type === 'json' && !target.isArray ? jsonOf(value) : bindValue(value, zone);
}

/** In SQL's spelling, `[]` would be `{}`, which JSON takes for an object, and `true` would be the number 1. */
export function bindToTargets(query: Query, { text, types }: Statement, { oids, targets }: Targets, zone: Zone): Bound {
  const values = query.values.map((value, index) =>
    dependsOnTarget(value, types[index]) ? bindToTarget(query, index, targets[index]!, zone) : bindValue(value, zone),
  );
  // The column may have become JSON since the server was asked. Told the type that is meant, it refuses.
  const isEmptyArray = (index: number): boolean => values[index] === '{}' && Array.isArray(query.values[index]);
  const meant = types.map((type, index) => (isEmptyArray(index) ? oids[index]! : type));
  return { statement: { text, types: meant }, values };
}

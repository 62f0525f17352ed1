import type { TimeZone } from '../../database/dialect';
import type { Column, QueryResult } from '../../database/query';
import { lastSegment } from '../../support';
import { about } from '../errors';
import { log } from '../log';
import type { BoundSql } from '../sql/bound-sql';
import { MethodArguments } from '../sql/call-values';
import type { Output, Statement } from '../statements/statement';
import { columnOf, type Destination, outputReader, requireDestinations, setAt } from './outputs';

/** For each of a statement's key properties, the objects that get it, in the order of the rows. */
export type KeyDestinations = readonly (readonly Destination[])[];

const NONE: KeyDestinations = [];
const warned = new WeakSet<Statement>();

const isNothing = (value: unknown): boolean =>
  value === null || value === undefined || (Array.isArray(value) && value.length === 0);

export function keyDestinations(statement: Statement, parameter: unknown): KeyDestinations {
  if (statement.generatedKeys.length === 0) return NONE;
  if (parameter instanceof MethodArguments ? parameter.values.every(isNothing) : isNothing(parameter)) return NONE;
  return statement.generatedKeys.map(({ property }) => requireDestinations(statement, parameter, property));
}

/** Whether a value named like the key property is bound, so that the database will most likely not generate one. */
export function bringsOwnKey({ generatedKeys: [key] }: Statement, bound: BoundSql): boolean {
  const { values, mappings } = bound;
  if (!key) return false;
  const name = lastSegment(key.property);
  return mappings.some((mapping, at) => mapping && Boolean(values[at]) && lastSegment(mapping.property) === name);
}

/** The column of each key: by name, else by position if there is one column for each. */
function keyIndexes(keys: readonly Output[], columns: readonly Column[]): number[] | undefined {
  const named = keys.map((key) => columnOf(key, columns));
  if (!named.includes(-1)) return named;
  const isInPlace = named.every((index, at) => index < 0 || index === at);
  return isInPlace && columns.length === keys.length ? keys.map((_, at) => at) : undefined;
}

/** The write has happened by now, so keys that cannot be told are left unset with a warning, not an error. */
export function assignKeys(
  statement: Statement,
  destinations: KeyDestinations,
  { keys, count }: QueryResult,
  zone: TimeZone,
): void {
  // No rows at all mean that nothing was generated, as in a table without such a column.
  if (destinations.length === 0 || count === 0 || keys?.rows.length === 0) return;
  const indexes = keys && keyIndexes(statement.generatedKeys, keys.columns);
  if (!indexes || destinations.some((each) => each.length !== keys.rows.length)) return warnOfUnsetKeys(statement);
  statement.generatedKeys.forEach((key, position) => {
    const index = indexes[position]!;
    const read = outputReader(statement, key, keys.columns[index]!, zone);
    keys.rows.forEach((row, at) => setAt(destinations[position]![at]!, read(row[index])));
  });
}

function warnOfUnsetKeys(statement: Statement): void {
  if (warned.has(statement)) return;
  warned.add(statement);
  const properties = statement.generatedKeys.map(({ property }) => property).join(', ');
  const reason =
    'the database did not report exactly one key for each object and property. Of several columns, keyColumn picks one';
  log.log('warn', about(statement, `did not set ${properties}: ${reason}.`));
}

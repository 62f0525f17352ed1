import type { Dialect } from '../../database/dialect';
import type { Column, Query, QueryResult } from '../../database/query';
import { writesRowsInOrder } from '../../database/sql/row-order';
import { lastSegment } from '../../support';
import { about } from '../errors';
import { log } from '../log';
import type { BoundSql } from '../sql/bound-sql';
import { MethodArguments } from '../sql/call-values';
import type { Output, Statement } from '../statements/statement';
import { columnOf, type Destination, isSet, outputReader, requireDestinations, setAt } from './outputs';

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

/** @internal Which key properties have a value of their name bound, so that the database will likely generate none. */
export function ownKeysOf({ generatedKeys }: Statement, { values, mappings }: BoundSql): string {
  const isBound = (name: string): boolean =>
    mappings.some((mapping, at) => mapping && Boolean(values[at]) && lastSegment(mapping.property) === name);
  return generatedKeys.map(({ property }) => isBound(lastSegment(property))).join();
}

/** The column of each key: by name, else by position if there is one column for each. */
function keyIndexes(keys: readonly Output[], columns: readonly Column[]): number[] | undefined {
  const named = keys.map((key) => columnOf(key, columns));
  if (!named.includes(-1)) return named;
  const isInPlace = named.every((index, at) => index < 0 || index === at);
  return isInPlace && columns.length === keys.length ? keys.map((_, at) => at) : undefined;
}

const NOT_ONE_EACH =
  'the database did not report exactly one key for each object and property. Of several columns, keyColumn picks one';
const NOT_IN_ORDER =
  'the database chooses the order in which this statement writes its rows, so a key could go to the wrong object. ' +
  'List the rows in VALUES or in a plain UNION ALL, or read them with RETURNING in a select';

/** The write has happened by now, so keys that cannot be told are left unset with a warning, not an error. */
export function assignKeys(
  statement: Statement,
  destinations: KeyDestinations,
  { sql }: Query,
  { keys, keysProblem, count }: QueryResult,
  dialect: Dialect,
): void {
  if (destinations.length === 0 || count === 0) return;
  // No rows at all mean that nothing was generated. Objects that brought their own keys miss nothing.
  if (keys?.rows.length === 0) {
    if (keysProblem && !destinations.flat().every(isSet)) warnOfUnsetKeys(statement, keysProblem);
    return;
  }
  const indexes = keys && keyIndexes(statement.generatedKeys, keys.columns);
  if (!indexes || destinations.some((each) => each.length !== keys.rows.length)) {
    return warnOfUnsetKeys(statement, keysProblem ?? NOT_ONE_EACH);
  }
  if (keys.rows.length > 1 && !writesRowsInOrder(sql, dialect.syntax)) return warnOfUnsetKeys(statement, NOT_IN_ORDER);
  statement.generatedKeys.forEach((key, position) => {
    const index = indexes[position]!;
    const read = outputReader(statement, key, keys.columns[index]!, dialect.timeZone);
    keys.rows.forEach((row, at) => setAt(destinations[position]![at]!, read(row[index])));
  });
}

function warnOfUnsetKeys(statement: Statement, reason: string): void {
  if (warned.has(statement)) return;
  warned.add(statement);
  const properties = statement.generatedKeys.map(({ property }) => property).join(', ');
  log.log('warn', about(statement, `did not set ${properties}: ${reason}.`));
}

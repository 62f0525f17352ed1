// Finds the objects in a parameter that keys and OUT values go to, and sets them.
import { types } from 'node:util';
import type { TimeZone } from '../../database/dialect';
import type { Column } from '../../database/query';
import { foldName, lastSegment } from '../../support';
import { about, BindingError, type Subject } from '../errors';
import { COLLECTION_NAMES, MethodArguments, positionOf } from '../sql/call-values';
import type { Output } from '../statements/statement';
import { columnReader } from '../types/column-reader';

/** An object of the caller's, and the path in it to set. */
export interface Destination {
  readonly root: object;
  readonly path: readonly string[];
}

const isList = (value: unknown): value is Iterable<unknown> => Array.isArray(value) || types.isSet(value);
const holdsProperties = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !types.isDate(value) && !types.isUint8Array(value);

function read(owner: object, name: string): unknown {
  return types.isMap(owner) ? owner.get(name) : (owner as Record<string, unknown>)[name];
}

/** One for each item where the path leads through a list. None where the caller passed no object to set it on. */
export function destinationsOf(parameter: unknown, property: string): Destination[] {
  const path = property.split('.');
  const [first = '', ...rest] = path;
  const { names, values } = parameter instanceof MethodArguments ? parameter : new MethodArguments([], [parameter]);
  const position = names.includes(first) ? names.indexOf(first) : positionOf(first);
  if (values.length !== 1) return position >= 0 && rest.length > 0 ? spread(values[position], rest) : [];

  const [lone] = values;
  const namesLone = isList(lone)
    ? position === 0 || COLLECTION_NAMES.includes(first)
    : position === 0 && holdsProperties(lone) && read(lone, first) === undefined;
  return spread(lone, namesLone && rest.length > 0 ? rest : path);
}

function spread(root: unknown, path: readonly string[]): Destination[] {
  if (isList(root)) return [...root].flatMap((item) => spread(item, path));
  if (!holdsProperties(root) || path.includes('__proto__')) return [];
  const inner = path.length > 1 ? read(root, path[0]!) : undefined;
  return holdsProperties(inner) ? spread(inner, path.slice(1)) : [{ root, path }];
}

function nowhereToSet(statement: Subject, property: string, remedy: string): Error {
  return new BindingError(about(statement, `has no object to set ${property} on. ${remedy}`));
}

/** There may be none, but none is frozen. */
export function writableDestinations(statement: Subject, parameter: unknown, property: string): Destination[] {
  const destinations = destinationsOf(parameter, property);
  if (!destinations.some(({ root }) => Object.isFrozen(root))) return destinations;
  throw nowhereToSet(statement, property, 'The one that was passed is frozen.');
}

/** Called before the statement is sent, so that nothing is written when a value would have nowhere to go. */
export function requireDestinations(statement: Subject, parameter: unknown, property: string): Destination[] {
  const destinations = writableDestinations(statement, parameter, property);
  if (destinations.length > 0) return destinations;
  const names = parameter instanceof MethodArguments ? parameter.names : [];
  if (names.length <= 1) throw nowhereToSet(statement, property, 'Pass an object, or a list of objects.');
  const remedy = `Start it with one of the parameters ${names.join(', ')}, as in ${names[0]}.${property}.`;
  throw nowhereToSet(statement, property, remedy);
}

export function isSet({ root, path }: Destination): boolean {
  return read(root, path[0]!) != null;
}

export function setAt({ root, path }: Destination, value: unknown): void {
  const inside = path.slice(1).reduceRight((inner, name) => ({ [name]: inner }), value);
  if (types.isMap(root)) root.set(path[0], inside);
  else (root as Record<string, unknown>)[path[0]!] = inside;
}

/** The index of the column that an output names, or that is named like its property; else -1. */
export function columnOf({ column, property }: Output, columns: readonly Column[]): number {
  const name = foldName(column ?? lastSegment(property));
  return columns.findIndex(({ label }) => foldName(label) === name);
}

/** Converts a column's values to the type that is declared for an output. */
export function outputReader(
  statement: Subject,
  output: Output,
  column: Column,
  zone: TimeZone,
): (raw: unknown) => unknown {
  const convert = columnReader(column, output.target, zone, about(statement, `cannot set ${output.property}`));
  return (raw) => (raw === null || !convert ? raw : convert(raw));
}

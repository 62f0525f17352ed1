import { assignmentsOf } from './assignments';
import { type ColumnSource, type Layout, type Row, valueOf } from './layout';
import { isUnselected } from './nested-columns';
import { compileObjectFactory } from './object-factory';
import type { JoinMapping, LinkMapping, ObjectMap, ResultMap, SelectMapping, ValueMap } from './result-map';
import { rowKey, type RowKey, textKey } from './row-key';
import { warnOfMissingClass } from './shape';

export interface Join {
  readonly mapping: JoinMapping;
  /** The reader of this row's child, or nothing when its columns say that there is none. */
  readonly readerFor: (row: Row) => RowReader | undefined;
}

interface SelectReader {
  readonly mapping: SelectMapping;
  /** Null when the select is not to run. */
  readonly parameterOf: (row: Row) => unknown;
}

interface Link {
  readonly mapping: LinkMapping;
  readonly keyOf: (row: Row) => string;
}

/** Builds an object, or a single value, from the columns of one row that belong to one result map. */
export interface RowReader {
  /** Tells apart the readers of one result set. */
  readonly id: number;
  readonly map: ResultMap;
  readonly create: (row: Row, related?: readonly unknown[]) => unknown;
  /** Whether any of its own columns has a value. */
  readonly hasValues: (row: Row) => boolean;
  /** Whether its constructor is given columns or objects, when the select has them. */
  readonly hasArguments: boolean;
  readonly keyOf: RowKey;
  readonly joins: readonly Join[];
  readonly selects: readonly SelectReader[];
  readonly links: readonly Link[];
}

/** Finds a row's reader. There is more than one where a discriminator chooses. */
export type ReaderChoice = (row: Row) => RowReader;

/** The readers for one result set. Each is made when a row first needs it, since maps may nest without end. */
export class RowReaders {
  readonly layout: Layout;
  readonly #hasJoins: boolean;
  readonly #readers = new Map<ResultMap, Map<string, RowReader>>();
  #count = 0;

  constructor(layout: Layout, hasJoins: boolean) {
    this.layout = layout;
    this.#hasJoins = hasJoins;
  }

  /** `visited` are the cases chosen so far. Discriminators that lead back to one of them stop there. */
  choice(map: ResultMap, prefix: string, visited: readonly ResultMap[] = []): ReaderChoice {
    const fallback = this.#only(map, prefix);
    const { discriminator } = map;
    if (!discriminator) return fallback;

    const what = `the discriminator of ${map.id}`;
    const index = this.layout.require(prefix + discriminator.column, what);
    const source = this.layout.source(index, discriminator.target, what);
    const choices = new Map<ResultMap, ReaderChoice>();
    return (row) => {
      const option = discriminator.cases.get(String(valueOf(source, row)));
      if (!option) return fallback(row);
      if (!choices.has(option)) {
        const isLast = visited.includes(option);
        choices.set(option, isLast ? this.#only(option, prefix) : this.choice(option, prefix, [...visited, option]));
      }
      return choices.get(option)!(row);
    };
  }

  #only(map: ResultMap, prefix: string): ReaderChoice {
    let reader: RowReader | undefined;
    return () => {
      reader ??= this.#reader(map, prefix);
      return reader;
    };
  }

  #reader(map: ResultMap, prefix: string): RowReader {
    const byPrefix = this.#readers.get(map) ?? new Map<string, RowReader>();
    this.#readers.set(map, byPrefix);
    if (!byPrefix.has(prefix)) {
      const parts = map.kind === 'value' ? this.#valueParts(map, prefix) : this.#objectParts(map, prefix);
      byPrefix.set(prefix, { id: this.#count++, map, ...parts });
    }
    return byPrefix.get(prefix)!;
  }

  #valueParts(map: ValueMap, prefix: string): Omit<RowReader, 'id' | 'map'> {
    const { layout } = this;
    const index =
      map.column === undefined ? (layout.under(prefix)[0]?.index ?? 0) : layout.require(prefix + map.column, map.id);
    const source = layout.source(index, map.target, 'its result');
    return {
      create: (row) => valueOf(source, row),
      hasValues: (row) => row[index] !== null,
      hasArguments: false,
      keyOf: rowKey([index], false),
      joins: [],
      selects: [],
      links: [],
    };
  }

  #objectParts(map: ObjectMap, prefix: string): Omit<RowReader, 'id' | 'map'> {
    const { layout } = this;
    const { settings } = layout.context;
    const { callSettersOnNulls, returnInstanceForEmptyRow } = settings;
    warnOfMissingClass(map.shape);
    const assignments = assignmentsOf(map, layout, prefix, this.#hasJoins);
    const indexes = assignments.map(({ source }) => source.index);
    const relations = map.mappings.filter((mapping) => mapping.kind !== 'column');

    const identity = identityOf(map, prefix).flatMap((label) => layout.find(label) ?? []);
    const isConstructed = Boolean(map.shape.class?.constructorParameters.length);
    const isMapped = map.mappings.length + map.keyColumns.length > 0;
    return {
      create: compileObjectFactory(map.shape, assignments, relations, callSettersOnNulls),
      hasValues: returnInstanceForEmptyRow ? () => true : (row) => anyPresent(indexes, row),
      hasArguments:
        isConstructed &&
        ([...assignments, ...relations].some(({ argument }) => argument !== undefined) ||
          isUnselected(map, layout, prefix)),
      keyOf: rowKey(isMapped ? identity : indexes, returnInstanceForEmptyRow),
      joins: relations.filter((each) => each.kind === 'join').map((mapping) => this.#join(mapping, prefix)),
      selects: relations.filter((each) => each.kind === 'select').flatMap((mapping) => this.#select(mapping, prefix)),
      links: relations.filter((each) => each.kind === 'link').map((mapping) => this.#link(mapping, prefix)),
    };
  }

  #join(mapping: JoinMapping, outerPrefix: string): Join {
    const prefix = outerPrefix + mapping.columnPrefix;
    if (this.layout.under(prefix).length === 0) return { mapping, readerFor: () => undefined };
    const guards = mapping.notNullColumns
      // A space parts two names, unless it is in a column's label.
      .flatMap((name) => (this.layout.find(prefix + name) === undefined ? name.split(/\s+/) : name))
      .map((column) => this.layout.require(prefix + column, 'notNullColumn'));
    const choose = this.choice(mapping.map, prefix);
    return { mapping, readerFor: (row) => (guards.length === 0 || anyPresent(guards, row) ? choose(row) : undefined) };
  }

  #select(mapping: SelectMapping, prefix: string): SelectReader[] {
    const { layout } = this;
    if (!mapping.composite) {
      const index = layout.find(prefix + mapping.column);
      if (index === undefined) return [];
      const source = layout.plainSource(index);
      return [{ mapping, parameterOf: (row) => valueOf(source, row) }];
    }
    const parts = mapping.composite.map(([name, column]): [string, ColumnSource] => [
      name,
      layout.plainSource(layout.require(prefix + column, `the select of ${mapping.path.name}`)),
    ]);
    const indexes = parts.map(([, { index }]) => index);
    const parameterOf = (row: Row): unknown =>
      anyPresent(indexes, row) ? Object.fromEntries(parts.map(([name, source]) => [name, valueOf(source, row)])) : null;
    return [{ mapping, parameterOf }];
  }

  #link(mapping: LinkMapping, prefix: string): Link {
    const columns = mapping.columns.map((column) => prefix + column);
    return { mapping, keyOf: linkKey(this.layout, columns) };
  }
}

/** The labels that tell a map's rows apart: its ids, else all that it names. An id that is an object has its own. */
export function identityOf(map: ResultMap, prefix: string, around: readonly ResultMap[] = []): string[] {
  if (map.kind === 'value') return map.column === undefined ? [] : [prefix + map.column];
  if (around.includes(map)) return [];
  const hasIds = [...map.mappings, ...map.keyColumns].some(({ isId }) => isId);
  const counts = ({ isId }: { readonly isId: boolean }): boolean => isId || !hasIds;
  const mapped = map.mappings.filter(counts).flatMap((mapping) => {
    if (mapping.kind === 'column') return prefix + mapping.column;
    if (mapping.kind !== 'join' || !mapping.isId) return [];
    return identityOf(mapping.map, prefix + mapping.columnPrefix, [...around, map]);
  });
  return [...mapped, ...map.keyColumns.filter(counts).map(({ column }) => prefix + column)];
}

/** Both sides of a link between result sets compare their columns as text, so an INT matches a BIGINT. */
export function linkKey(layout: Layout, columns: readonly string[]): (row: Row) => string {
  const sources = columns.map((column) => layout.plainSource(layout.require(column, 'a link between result sets')));
  return (row) => textKey(sources.map((source) => valueOf(source, row)));
}

function anyPresent(indexes: readonly number[], row: Row): boolean {
  for (const index of indexes) if (row[index] !== null) return true;
  return false;
}

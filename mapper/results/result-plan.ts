import type { TimeZone } from '../../database/dialect';
import type { ResultSet } from '../../database/query';
import { newList } from '../../database/young';
import { about, BindingError } from '../errors';
import { rangeOf, type RowBounds } from '../paging';
import type { MappingContext, Row } from './layout';
import { addTo, type Collection, openCollection, setRelation } from './relations';
import { allMappings, type LinkMapping, type Mapping, type ResultMap, type SelectMapping } from './result-map';
import type { PendingLink, PendingSelect, Preloaded } from './row-merger';
import { linkKey, type RowReader } from './row-reader';
import { SetMapper } from './set-mapper';

/** The results of a statement, and the nested selects that they still wait for. */
interface MappedRows {
  readonly results: unknown[];
  readonly selects: readonly PendingSelect[];
}

/** A nested select that a row calls for. */
interface RowSelect {
  readonly row: Row;
  readonly mapping: SelectMapping;
  readonly parameter: unknown;
}

const NO_ROWS: ResultSet = { columns: [], rows: [] };
let planCount = 0;

/** How a statement's result sets become results of one declared type. */
export class ResultPlan {
  /** Tells plans apart in the keys of a session's cache. */
  readonly id = planCount++;
  /** The SQL that it was first used with, which is its only one unless the statement is dynamic. */
  firstText: string | undefined;
  readonly maps: readonly ResultMap[];
  /** One for each result map of the statement. */
  readonly mappers: readonly SetMapper[];
  /** Every mapping, at any depth. */
  readonly mappings: readonly Mapping[];
  readonly hasJoins: boolean;
  readonly hasSelects: boolean;
  readonly hasConstructorSelects: boolean;
  readonly ordered: boolean;
  readonly #context: MappingContext;
  /** The names of the statement's result sets, in order. */
  readonly #resultSets: readonly string[];
  readonly #linked = new Map<LinkMapping, SetMapper>();

  constructor(maps: readonly ResultMap[], context: MappingContext, resultSets: readonly string[], ordered: boolean) {
    this.maps = maps;
    this.mappers = maps.map((map) => new SetMapper(map, context));
    this.mappings = maps.flatMap((map) => allMappings(map, true));
    this.hasJoins = this.mappers.some(({ hasJoins }) => hasJoins);
    const selects = this.mappings.filter((mapping) => mapping.kind === 'select');
    this.hasSelects = selects.length > 0;
    this.hasConstructorSelects = selects.some(({ argument }) => argument !== undefined);
    this.ordered = ordered;
    this.#context = context;
    this.#resultSets = resultSets;
    for (const mapping of this.mappings) {
      if (mapping.kind === 'link') this.#linked.set(mapping, new SetMapper(mapping.map, context));
    }
  }

  checkBounds(bounds: RowBounds | undefined): void {
    if (!bounds || !this.hasJoins || !this.#context.settings.safeRowBoundsEnabled) return;
    throw new BindingError(
      about(this.#context, 'has nested result maps, on which safeRowBoundsEnabled forbids RowBounds.'),
    );
  }

  /** With several result maps, the results are one list for each. Bounds count results, not rows. */
  map(sets: readonly ResultSet[], zone: TimeZone, bounds?: RowBounds, preloaded?: Preloaded): MappedRows {
    const [first] = this.mappers;
    if (!first && sets.length > 0) {
      const complaint = 'gave rows, but has no resultType, resultMap or mapper method to say what they are.';
      throw new BindingError(about(this.#context, complaint));
    }
    if (first?.isFlat && this.mappers.length === 1 && !bounds) {
      return { results: first.mapRows(sets[0] ?? NO_ROWS, zone), selects: [] };
    }
    const [start, end] = rangeOf(bounds);
    const selects: PendingSelect[][] = [];
    const links: PendingLink[][] = [];
    const merge = (mapper: SetMapper, set: ResultSet, take: (result: unknown, row: Row) => void): PendingSelect[] => {
      if (set.rows.length === 0) return [];
      const merger = mapper.merger(set.columns, zone, this.ordered);
      merger.preloaded = preloaded;
      merger.addRows(set.rows, take);
      links.push(merger.links);
      return merger.selects;
    };

    const lists = this.mappers.map((mapper, index) => {
      const list = newList<unknown>();
      const pending = merge(mapper, sets[index] ?? NO_ROWS, (result) => list.push(result));
      selects.push(pending.filter(({ root }) => root >= start && root < end));
      return bounds ? list.slice(start, end) : list;
    });
    for (const [mapper, set, mapping] of this.#linkedSets(sets)) {
      const deliver = linker(mapping, links.flat());
      const keyOf = linkKey(mapper.compile(set.columns, zone).layout, mapping.foreignColumns);
      selects.push(merge(mapper, set, (result, row) => deliver(keyOf(row), result)));
    }
    return {
      results: lists.length === 1 ? lists[0]! : lists,
      selects: selects.length === 1 ? selects[0]! : selects.flat(),
    };
  }

  /** What must be selected before `map` can call the constructors. */
  constructorSelects(sets: readonly ResultSet[], zone: TimeZone): RowSelect[] {
    return this.selectsIn(sets, zone, ({ argument }) => argument !== undefined);
  }

  /** The nested selects that rows call for, found without making any object. */
  selectsIn(sets: readonly ResultSet[], zone: TimeZone, counts?: (mapping: SelectMapping) => boolean): RowSelect[] {
    const found: RowSelect[] = [];
    const visit = (reader: RowReader, row: Row, around: readonly RowReader[]): void => {
      for (const { mapping, parameterOf } of reader.selects) {
        const parameter = !counts || counts(mapping) ? parameterOf(row) : null;
        if (parameter !== null) found.push({ row, mapping, parameter });
      }
      const path = [...around, reader];
      for (const child of reader.joins.map(({ readerFor }) => readerFor(row))) {
        if (child && !path.includes(child)) visit(child, row, path);
      }
    };
    const own = this.mappers.map((mapper, index) => [mapper, sets[index] ?? NO_ROWS] as const);
    for (const [mapper, { columns, rows }] of [...own, ...this.#linkedSets(sets)]) {
      for (const row of rows) visit(mapper.compile(columns, zone).choose(row), row, []);
    }
    return found;
  }

  /** In the order of the result sets, so that a set can link into the objects of an earlier one. */
  *#linkedSets(sets: readonly ResultSet[]): Generator<[SetMapper, ResultSet, LinkMapping]> {
    for (const [index, set] of sets.entries()) {
      for (const [mapping, mapper] of this.#linked) {
        if (mapping.resultSet === this.#resultSets[index]) yield [mapper, set, mapping];
      }
    }
  }
}

/** Gives the function that hands a child to every object that waits for its key. */
function linker(mapping: LinkMapping, links: readonly PendingLink[]): (key: string, child: unknown) => void {
  const waiting = new Map<string, { object: unknown; collection: Collection | undefined }[]>();
  for (const { object, key } of links.filter((link) => link.mapping === mapping)) {
    // As in MyBatis, an undeclared collection stays null without children. A declared one must be true to its type.
    const isDeclared = mapping.collection && mapping.path.type.kind !== 'unknown';
    const collection = isDeclared ? openCollection(object, mapping) : undefined;
    if (!waiting.has(key)) waiting.set(key, []);
    waiting.get(key)!.push({ object, collection });
  }
  return (key, child) => {
    for (const owner of child === null ? [] : (waiting.get(key) ?? [])) {
      if (mapping.collection) owner.collection ??= openCollection(owner.object, mapping);
      if (owner.collection) addTo(owner.collection, child);
      else setRelation(owner.object, mapping, child);
    }
  };
}

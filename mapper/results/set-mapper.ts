import { LRUCache } from 'lru-cache';
import type { TimeZone } from '../../database/dialect';
import type { Column, ResultSet } from '../../database/query';
import { Layout, type MappingContext } from './layout';
import { allMappings, type Mapping, type ResultMap } from './result-map';
import { groupRows } from './row-groups';
import { RowMerger } from './row-merger';
import { type ReaderChoice, RowReaders } from './row-reader';

/** `${}` can give one statement any number of column lists. */
const MAX_LAYOUTS = 32;

interface Compiled {
  readonly layout: Layout;
  readonly choose: ReaderChoice;
}

/** Maps result sets with one result map, and keeps the readers that it compiled for each list of columns. */
export class SetMapper {
  readonly hasJoins: boolean;
  /** Each row is one result, complete in itself. */
  readonly isFlat: boolean;
  /** A constructor takes joined lists, so an object can only be made once all its rows are at hand. */
  readonly gathers: boolean;
  readonly #map: ResultMap;
  readonly #context: MappingContext;
  readonly #byIdentity = new WeakMap<readonly Column[], Compiled>();
  #bySignature: LRUCache<string, Compiled> | undefined;

  constructor(map: ResultMap, context: MappingContext) {
    const kinds = new Set(allMappings(map, false).map(({ kind }) => kind));
    this.hasJoins = kinds.has('join');
    this.isFlat = !this.hasJoins && !kinds.has('select') && !kinds.has('link');
    this.gathers = this.hasJoins && allMappings(map, true).some(passesJoinedRows);
    this.#map = map;
    this.#context = context;
  }

  compile(columns: readonly Column[], zone: TimeZone): Compiled {
    const known = this.#byIdentity.get(columns);
    if (known?.layout.zone === zone) return known;
    const signature = JSON.stringify(
      columns.map(({ label, type, decode, text }) => [label, type, idOf(decode), idOf(text)]),
    );
    this.#bySignature ??= new LRUCache({ max: MAX_LAYOUTS });
    let compiled = this.#bySignature.get(signature);
    if (compiled?.layout.zone !== zone) {
      const layout = new Layout(this.#context, columns, zone);
      compiled = { layout, choose: new RowReaders(layout, this.hasJoins).choice(this.#map, '') };
      this.#bySignature.set(signature, compiled);
    }
    this.#byIdentity.set(columns, compiled);
    return compiled;
  }

  /** For a map that `isFlat`. */
  mapRows({ columns, rows }: ResultSet, zone: TimeZone): unknown[] {
    if (rows.length === 0) return [];
    const { choose } = this.compile(columns, zone);
    return rows.map((row) => {
      const reader = choose(row);
      return reader.hasValues(row) ? reader.create(row) : null;
    });
  }

  merger(columns: readonly Column[], zone: TimeZone, ordered: boolean): RowMerger {
    return new RowMerger(this.compile(columns, zone).choose, this, ordered);
  }

  /** Cuts a stream of sorted rows anew, so that no result is split between two chunks. */
  async *wholeResults(chunks: AsyncIterable<ResultSet>, zone: TimeZone): AsyncGenerator<ResultSet> {
    let held: ResultSet | undefined;
    for await (const { columns, rows } of chunks) {
      const groups = groupRows([...(held?.rows ?? []), ...rows], this.compile(columns, zone).choose, true);
      held = { columns, rows: groups.pop() ?? [] };
      yield { columns, rows: groups.flat() };
    }
    if (held) yield held;
  }
}

/** Whether it is an argument that later rows could add to. */
function passesJoinedRows(mapping: Mapping): boolean {
  if (mapping.kind !== 'join' || mapping.argument === undefined) return false;
  return mapping.collection !== undefined || allMappings(mapping.map, true).some(({ kind }) => kind === 'join');
}

const decoderIds = new WeakMap<object, number>();
let decoderCount = 0;

function idOf(decode: Column['decode']): number | undefined {
  if (decode && !decoderIds.has(decode)) decoderIds.set(decode, decoderCount++);
  return decode && decoderIds.get(decode);
}

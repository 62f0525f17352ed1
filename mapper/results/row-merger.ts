import { AscendingMap } from './ascending-map';
import type { Row } from './layout';
import { addTo, asDeclared, type Collection, newCollection, setRelation } from './relations';
import type { LinkMapping, ResultMap, SelectMapping } from './result-map';
import { textKey } from './row-key';
import type { Join, ReaderChoice, RowReader } from './row-reader';

/** A nested select that an object still waits for. */
export interface PendingSelect {
  readonly object: unknown;
  readonly mapping: SelectMapping;
  readonly parameter: unknown;
  /** The position of the result that `object` is, or is part of. */
  readonly root: number;
}

/** An object that waits for rows of a later result set. */
export interface PendingLink {
  readonly object: unknown;
  readonly mapping: LinkMapping;
  readonly key: string;
}

/** The values of the nested selects that constructors take, which must have run before the rows are merged. */
export type Preloaded = ReadonlyMap<Row, ReadonlyMap<SelectMapping, unknown>>;

/** An object that later rows may add to. */
interface Node {
  readonly map: ResultMap;
  readonly parent: Node | undefined;
  readonly root: number;
  readonly branches: Branch[];
  object: unknown;
}

/** One association or collection of one object. */
interface Branch {
  readonly join: Join;
  readonly collection: Collection | undefined;
  readonly children: AscendingMap<Node>;
  /** The last child found. */
  latest: unknown;
}

/** The row added to an object that an earlier row began. */
const MERGED = Symbol('merged');
/** Stands for every object that has nothing nested in it. */
const LEAF = { branches: [] as Branch[] } as Node;

/** Merges the rows of one result set into objects: rows with one identity become one object, and so do its children. */
export class RowMerger {
  readonly selects: PendingSelect[] = [];
  readonly links: PendingLink[] = [];
  preloaded: Preloaded | undefined;
  readonly #choose: ReaderChoice;
  readonly #ordered: boolean;
  #roots: AscendingMap<Node> | undefined;
  #count = 0;

  /** Without joins, rows are never merged. With `ordered`, a result is complete once another begins. */
  constructor(choose: ReaderChoice, hasJoins: boolean, ordered: boolean) {
    this.#choose = choose;
    this.#roots = hasJoins ? new AscendingMap() : undefined;
    this.#ordered = ordered;
  }

  /** Hands over each result with the row that begins it. A row of NULLs gives null. */
  addRows(rows: readonly Row[], take: (result: unknown, row: Row) => void): void {
    for (const row of rows) {
      const reader = this.#choose(row);
      const key = this.#roots && keyOf(reader, row, true);
      if (this.#ordered && this.#roots && !this.#roots.get(key)) this.#roots = new AscendingMap();
      const result = this.#read(reader, row, key, this.#roots);
      if (result === MERGED) continue;
      this.#count++;
      take(result ?? null, row);
    }
  }

  #read(reader: RowReader, row: Row, key: unknown, known: AscendingMap<Node> | undefined, parent?: Node): unknown {
    const seen = key === undefined ? undefined : known?.get(key);
    if (seen) {
      for (const branch of seen.branches) this.#follow(branch, row, seen, false);
      return MERGED;
    }
    if (reader.joins.length + reader.selects.length + reader.links.length === 0) {
      if (!reader.hasValues(row)) return null;
      if (key !== undefined) known?.set(key, LEAF);
      return reader.create(row);
    }
    const node: Node = { map: reader.map, parent, root: parent?.root ?? this.#count, branches: [], object: undefined };
    if (!this.#build(node, reader, row)) return null;
    if (key !== undefined) known?.set(key, node);
    return node.object;
  }

  /** Says whether the row has anything for the object. */
  #build(node: Node, reader: RowReader, row: Row): boolean {
    const parameters = reader.selects.map(({ parameterOf }) => parameterOf(row));
    let found = reader.hasValues(row) || parameters.some((parameter) => parameter !== null);

    const related: unknown[] = [];
    for (const join of reader.joins) {
      const { mapping } = join;
      const collection = mapping.collection && newCollection(mapping);
      const branch = { join, collection, children: new AscendingMap<Node>(), latest: null };
      node.branches.push(branch);
      if (mapping.argument === undefined) continue;
      found = this.#follow(branch, row, node, true) || found;
      related[mapping.argument] = asDeclared(mapping, branch.collection ?? branch.latest);
    }
    for (const { mapping } of reader.selects) {
      if (mapping.argument === undefined) continue;
      related[mapping.argument] = asDeclared(mapping, this.preloaded?.get(row)?.get(mapping) ?? null);
    }
    // A constructor is not called with nothing but nulls.
    if (!found && node.map.kind === 'object' && node.map.shape.class?.constructorParameters.length) return false;

    const object = reader.create(row, related);
    node.object = object;
    for (const branch of node.branches) {
      if (branch.join.mapping.argument !== undefined) continue;
      if (branch.collection) setRelation(object, branch.join.mapping, branch.collection);
      found = this.#follow(branch, row, node, true) || found;
    }
    if (!found) return false;

    reader.selects.forEach(({ mapping }, index) => {
      const parameter = parameters[index];
      if (parameter !== null && mapping.argument === undefined) {
        this.selects.push({ object, mapping, parameter, root: node.root });
      }
    });
    for (const { mapping, keyOf } of reader.links) this.links.push({ object, mapping, key: keyOf(row) });
    return true;
  }

  /** Adds the row's child, if it has a new one, and says whether it had. */
  #follow(branch: Branch, row: Row, node: Node, isNew: boolean): boolean {
    const { mapping, readerFor } = branch.join;
    const reader = readerFor(row);
    if (!reader) return false;
    // A map that nests one of the maps around it, on the same columns, points back at that object.
    const ancestor = mapping.columnPrefix === '' ? findAncestor(node, reader.map) : undefined;
    if (ancestor) {
      if (isNew) attach(branch, node, ancestor.object ?? null);
      return false;
    }
    const key = keyOf(reader, row, reader.map !== mapping.map);
    const child = this.#read(reader, row, key, branch.children, node);
    if (child === null || child === MERGED) return false;
    attach(branch, node, child);
    return true;
  }
}

/** Rows with one id are different objects when a discriminator gave them different maps. */
function keyOf(reader: RowReader, row: Row, mayVary: boolean): unknown {
  const key = reader.keyOf(row);
  return key === undefined || !mayVary || reader.id === 0 ? key : `\0${textKey([reader.id, key])}`;
}

function findAncestor(start: Node, map: ResultMap): Node | undefined {
  if (map.kind !== 'object') return undefined;
  let node: Node | undefined = start;
  while (node && (node.map.kind !== 'object' || node.map.source !== map.source)) node = node.parent;
  return node;
}

function attach(branch: Branch, node: Node, child: unknown): void {
  const { mapping } = branch.join;
  branch.latest = child;
  if (branch.collection) addTo(branch.collection, child);
  else if (mapping.argument === undefined) setRelation(node.object, mapping, child);
}

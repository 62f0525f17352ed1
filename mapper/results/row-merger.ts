import { AscendingMap } from './ascending-map';
import type { Row } from './layout';
import { attach, Branch, childRows, findAncestor, Node, pointBack } from './merge-tree';
import { asDeclared, newCollection, openCollection } from './relations';
import type { LinkMapping, SelectMapping } from './result-map';
import { groupRows, keyOf } from './row-groups';
import type { ReaderChoice, RowReader } from './row-reader';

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
  readonly #gathers: boolean;
  #roots: AscendingMap<Node> | undefined;
  #count = 0;

  /** Without joins, rows are never merged. With `ordered`, a result is complete once another begins. */
  constructor(choose: ReaderChoice, { hasJoins, gathers }: { hasJoins: boolean; gathers: boolean }, ordered: boolean) {
    this.#gathers = gathers;
    this.#choose = choose;
    this.#roots = hasJoins ? new AscendingMap() : undefined;
    this.#ordered = ordered;
  }

  /** Hands over each result with the row that begins it. A row of NULLs gives null. */
  addRows(rows: readonly Row[], take: (result: unknown, row: Row) => void): void {
    if (!this.#gathers) return this.#add(rows, take, undefined);
    for (const group of groupRows(rows, this.#choose, this.#ordered)) this.#add(group, take, group);
  }

  #add(rows: readonly Row[], take: (result: unknown, row: Row) => void, group: readonly Row[] | undefined): void {
    for (const row of rows) {
      const reader = this.#choose(row);
      const key = this.#roots && keyOf(reader, row, true);
      if (this.#ordered && this.#roots && !this.#roots.get(key)) this.#roots = new AscendingMap();
      const result = this.#read(reader, row, key, this.#roots, group);
      if (result === MERGED) continue;
      this.#count++;
      take(result ?? null, row);
    }
  }

  #read(
    reader: RowReader,
    row: Row,
    key: unknown,
    known: AscendingMap<Node> | undefined,
    rows: readonly Row[] | undefined,
    parent?: Node,
  ): unknown {
    const seen = key === undefined ? undefined : known?.get(key);
    if (seen) {
      for (const branch of seen.branches) {
        if (branch.join.mapping.argument === undefined) this.#follow(branch, row, seen, false);
      }
      return MERGED;
    }
    if (reader.joins.length + reader.selects.length + reader.links.length === 0) {
      if (!reader.hasValues(row)) return null;
      if (key !== undefined) known?.set(key, LEAF);
      return reader.create(row);
    }
    const root = parent?.root ?? this.#count;
    const node = new Node(reader.map, parent, root, rows);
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
      const branch = new Branch(join);
      node.branches.push(branch);
      if (mapping.argument === undefined) continue;
      // An argument is complete before the constructor sees it, which may copy or freeze it.
      branch.collection = mapping.collection && newCollection(mapping);
      for (const each of node.rows ?? [row]) found = this.#follow(branch, each, node, each === row) || found;
      related[mapping.argument] = asDeclared(mapping, branch.collection ?? branch.first);
    }
    for (const { mapping } of reader.selects) {
      if (mapping.argument === undefined) continue;
      related[mapping.argument] = asDeclared(mapping, this.preloaded?.get(row)?.get(mapping) ?? null);
    }
    // A constructor is not called with nothing but nulls.
    if (!found && reader.hasArguments) return false;

    const object = reader.create(row, related);
    node.object = object;
    if (node.waiting) for (const [branch, child] of node.waiting) attach(branch, child, object);
    for (const branch of node.branches) {
      const { mapping } = branch.join;
      if (mapping.argument !== undefined) continue;
      if (mapping.collection) branch.collection = openCollection(object, mapping);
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
      if (isNew) pointBack(branch, node, ancestor);
      return false;
    }
    const key = keyOf(reader, row, reader.map !== mapping.map);
    const rows = node.rows && (key === undefined ? [row] : childRows(branch, node.rows).get(key));
    const child = this.#read(reader, row, key, branch.children, rows, node);
    if (child === null || child === MERGED) return false;
    attach(branch, node, child);
    return true;
  }
}

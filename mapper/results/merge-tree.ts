// The objects of a join while its rows are being merged.
import { newList } from '../../database/young';
import { groupBy } from '../../support';
import { AscendingMap } from './ascending-map';
import type { Row } from './layout';
import { addTo, type Collection, setRelation } from './relations';
import type { ResultMap } from './result-map';
import { keyOf } from './row-groups';
import type { Join } from './row-reader';

/** An object that later rows may add to. */
export class Node {
  readonly branches = newList<Branch>();
  /** The branches that point back at it from inside its constructor's arguments. */
  waiting: [Branch, Node][] | undefined;
  object: unknown;

  constructor(
    readonly map: ResultMap,
    readonly parent: Node | undefined,
    readonly root: number,
    /** All its rows, where a constructor takes joined lists. */
    readonly rows: readonly Row[] | undefined,
  ) {}
}

/** One association or collection of one object. */
export class Branch {
  collection: Collection | undefined;
  readonly children = new AscendingMap<Node>();
  /** The rows of each child, where its owner has its `rows`. */
  groups: Map<unknown, Row[]> | undefined;
  /** The first child found. */
  first: unknown = null;

  constructor(readonly join: Join) {}
}

export function childRows(branch: Branch, rows: readonly Row[]): Map<unknown, Row[]> {
  const { mapping, readerFor } = branch.join;
  branch.groups ??= groupBy(rows, (row) => {
    const reader = readerFor(row);
    return reader && keyOf(reader, row, reader.map !== mapping.map);
  });
  return branch.groups;
}

export function findAncestor(start: Node, map: ResultMap): Node | undefined {
  if (map.kind !== 'object') return undefined;
  let node: Node | undefined = start;
  while (node && (node.map.kind !== 'object' || node.map.source !== map.source)) node = node.parent;
  return node;
}

export function attach(branch: Branch, node: Node, child: unknown): void {
  const { mapping } = branch.join;
  branch.first ??= child;
  if (branch.collection) addTo(branch.collection, child);
  else if (mapping.argument === undefined) setRelation(node.object, mapping, child);
}

/** An ancestor that is not yet constructed is set afterwards, which is too late for an argument. */
export function pointBack(branch: Branch, node: Node, ancestor: Node): void {
  if (ancestor.object !== undefined) return attach(branch, node, ancestor.object);
  if (branch.join.mapping.argument !== undefined) return;
  ancestor.waiting ??= [];
  ancestor.waiting.push([branch, node]);
}

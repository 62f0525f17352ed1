// Data with maps and circles in it, as JSON. It is flat because types can chain further than the stack reaches.

/** A value that stands for itself, or the index of a node. */
type Cell = string | number | boolean | null | readonly [index: number];

type FlatNode = readonly [kind: 'list' | 'map' | 'object', cells: readonly Cell[]];

export type FlatGraph = readonly FlatNode[];

/** Reads every getter, nearest to the root first. Properties that are `undefined` are left out. */
export function flatten(root: object): FlatGraph {
  const indexes = new Map([[root, 0]]);
  const cellOf = (value: unknown): Cell => {
    if (typeof value !== 'object' || value === null) return value as Cell;
    if (!indexes.has(value)) indexes.set(value, indexes.size);
    return [indexes.get(value)!];
  };
  const nodes: FlatNode[] = [];
  for (const value of indexes.keys()) {
    if (Array.isArray(value)) nodes.push(['list', value.map(cellOf)]);
    else if (value instanceof Map) nodes.push(['map', [...value].flat().map(cellOf)]);
    else {
      const entries = Object.entries(value).filter(([, item]) => item !== undefined);
      nodes.push(['object', entries.flat().map(cellOf)]);
    }
  }
  return nodes;
}

const EMPTY = { list: () => [], map: () => new Map(), object: () => ({}) };

export function inflate(nodes: FlatGraph): unknown {
  const values: object[] = nodes.map(([kind]) => EMPTY[kind]());
  nodes.forEach(([, cells], index) => {
    const value = values[index]!;
    const items = cells.map((cell) => (Array.isArray(cell) ? values[cell[0] as number] : cell));
    if (Array.isArray(value)) {
      value.push(...items);
      return;
    }
    for (let at = 0; at < items.length; at += 2) {
      if (value instanceof Map) value.set(items[at], items[at + 1]);
      else Reflect.set(value, items[at] as string, items[at + 1]);
    }
  });
  return values[0];
}

// Traces a `#{}` inside a `<foreach>` back to the list that its item comes from, where its type is declared.
import type { ParameterMapping } from '../definitions';
import type { Expression } from '../expression/expression';
import type { ParsedNode } from '../sql/parsed-node';
import { textsOf } from '../sql/sql-node';

/** The path of the list behind each item name. */
type Items = ReadonlyMap<string, string>;

function pathOf(expression: Expression, items: Items): string | undefined {
  if (expression.kind === 'name') return items.get(expression.name) ?? expression.name;
  if (expression.kind === 'index') return pathOf(expression.target, items);
  if (expression.kind !== 'property') return undefined;
  const owner = pathOf(expression.target, items);
  return owner && `${owner}.${expression.name}`;
}

function itemsInside(node: ParsedNode, items: Items): Items {
  if (node.kind !== 'foreach' || !node.item) return items;
  return new Map(items).set(node.item, pathOf(node.collection.expression, items) ?? node.item);
}

function childrenOf(node: ParsedNode): readonly ParsedNode[] {
  if (node.kind === 'choose') return [...node.branches, ...node.otherwise];
  return 'children' in node ? node.children : [];
}

/** Each `#{}`, with its path from the parameters: `#{line.sku}` in a loop over `order.lines` has `order.lines.sku`. */
export function* tracedParameters(
  nodes: readonly ParsedNode[],
  items: Items = new Map(),
): Generator<[mapping: ParameterMapping, path: string]> {
  for (const node of nodes) {
    for (const part of textsOf(node).flat()) {
      if (part.kind !== 'parameter' || part.parameter.kind !== 'fixed') continue;
      const { mapping, name } = part.parameter;
      yield [mapping, (items.get(name) ?? name) + mapping.property.slice(name.length)];
    }
    yield* tracedParameters(childrenOf(node), itemsInside(node, items));
  }
}

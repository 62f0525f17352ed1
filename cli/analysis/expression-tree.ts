import { type Expression, operandsOf } from '../../mapper/expression/expression';

/** A copy of an expression in which `change` has replaced each operand. */
export function mapOperands(node: Expression, change: (operand: Expression) => Expression): Expression {
  switch (node.kind) {
    case 'literal':
    case 'name':
    case 'element':
      return node;
    case 'property':
    case 'end':
      return { ...node, target: change(node.target) };
    case 'index':
      return { ...node, target: change(node.target), index: change(node.index) };
    case 'call':
      return { ...node, target: change(node.target), args: node.args.map(change) };
    case 'static':
      return { ...node, args: node.args?.map(change) };
    case 'projection':
      return { ...node, target: change(node.target), body: change(node.body) };
    case 'list':
      return { ...node, items: node.items.map(change) };
    case 'map':
      return { ...node, entries: node.entries.map(([key, value]) => [change(key), change(value)]) };
    case 'instanceof':
    case 'unary':
      return { ...node, operand: change(node.operand) };
    case 'binary':
      return { ...node, left: change(node.left), right: change(node.right) };
    case 'conditional':
      return { ...node, test: change(node.test), whenTrue: change(node.whenTrue), whenFalse: change(node.whenFalse) };
  }
}

export type Literal = Extract<Expression, { kind: 'literal' }>['value'];

/** What `operand` is compared with in `parent`, as in `operand == 1`, `'a'.equals(operand)` or `operand in {1, 2}`. */
export function comparisonOf(
  operand: Expression | undefined,
  parent: Expression | undefined,
): { operator: string; values: Literal[] } | undefined {
  if (!parent) return undefined;
  const isEquals = parent.kind === 'call' && parent.name.startsWith('equals');
  const written = parent.kind === 'binary' ? parent.operator : '';
  const operator = isEquals ? '==' : written;
  if (!/^([=!]=|[<>]=?|(not )?in)$/.test(operator)) return undefined;
  const values = operandsOf(parent)
    .filter((other) => other !== operand)
    // Mappers write '1'.toString(), because Java takes '1' for a character.
    .flatMap((other) =>
      other.kind === 'list' || (other.kind === 'call' && other.name === 'toString') ? operandsOf(other) : [other],
    )
    .flatMap((other) => (other.kind === 'literal' ? [other.value] : []));
  return values.length > 0 ? { operator: operator.replace('not in', '!=').replace('in', '=='), values } : undefined;
}

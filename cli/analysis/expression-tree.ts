import { type Expression, operandsOf } from '../../mapper/expression/expression';

/** A copy of an expression in which `change` has replaced each operand. */
export function mapOperands(node: Expression, change: (operand: Expression) => Expression): Expression {
  const operands = new Set<unknown>(operandsOf(node));
  const copy = (part: unknown): unknown => {
    if (operands.has(part)) return change(part as Expression);
    return Array.isArray(part) ? part.map(copy) : part;
  };
  return Object.fromEntries(Object.entries(node).map(([key, part]) => [key, copy(part)])) as Expression;
}

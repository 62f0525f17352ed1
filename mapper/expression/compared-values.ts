import { type Expression, operandsOf } from './expression';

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

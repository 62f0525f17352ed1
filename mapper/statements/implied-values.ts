import type { MethodDeclaration } from '../../declarations/declared-type';
import type { StatementDefinition } from '../definitions';
import { DeclaredValues } from '../sql/declared-values';
import { Signature } from '../sql/signature';
import { UNKNOWN } from '../types/java-types';
import { reachableTypes } from '../types/type-registry';
import type { TypeSystem } from '../types/type-system';

/**
 * A value does not show which enum it is a member of, so a handler needs its type. For a statement with no method,
 * `parameterType` gives that, as if a method took this one parameter.
 */
export function impliedValues(
  { id, origin, parameterType }: StatementDefinition,
  { names, handlers }: TypeSystem,
): DeclaredValues | undefined {
  const type = parameterType === undefined ? undefined : names.resolve(parameterType, origin, UNKNOWN);
  if (type?.kind !== 'object' && type?.kind !== 'enum') return undefined;
  if (![...reachableTypes([type])].some(({ kind }) => kind === 'enum')) return undefined;
  const parameters = [{ name: '_parameter', type, optional: true }];
  const method: MethodDeclaration = { origin, name: id, declaredIn: '', parameters, empty: 'null', row: UNKNOWN };
  return new DeclaredValues(new Signature(method, [], handlers));
}

import type { DeclaredType, MethodDeclaration } from '../../declarations/declared-type';
import { COLLECTION_NAMES } from '../sql/call-values';
import { UNKNOWN } from '../types/java-types';
import { reachableTypes } from '../types/type-registry';

const itemOf = (type: DeclaredType): DeclaredType =>
  type.kind === 'array' || type.kind === 'set' ? itemOf(type.element) : type;

function follow(start: DeclaredType | undefined, segments: readonly string[]): DeclaredType | undefined {
  let type = start && itemOf(start);
  for (const segment of segments) {
    const field = type?.kind === 'object' ? type.fields.get(segment)?.type : undefined;
    type = field && itemOf(field);
  }
  return type;
}

/** The declared type behind a property path of a method's parameter; of a list, the type of its items. */
export function parameterType(method: MethodDeclaration | undefined, property: string): DeclaredType {
  const parameters = method?.parameters.filter(({ role }) => !role) ?? [];
  const segments = property.replace(/\[[^\]]*\]/g, '').split('.');
  const [first, ...rest] = segments;
  const lone = parameters.length === 1 ? parameters[0]!.type : undefined;
  const loneList = lone && itemOf(lone) !== lone && COLLECTION_NAMES.includes(first!) ? lone : undefined;
  const named = parameters.find(({ name }, index) => first === name || first === `param${index + 1}`)?.type ?? loneList;
  const direct = follow(lone, segments) ?? follow(named, rest);
  if (direct || named) return direct ?? UNKNOWN;
  if (rest.length === 0) return lone && itemOf(lone).kind === 'enum' ? itemOf(lone) : UNKNOWN;

  // The path starts at a <foreach> item. Its type is known if all lists that have such a path agree.
  const lists = [...reachableTypes(parameters.map(({ type }) => type))].filter((type) => itemOf(type) !== type);
  const [only, ...others] = new Set(lists.flatMap((list) => follow(list, rest) ?? []));
  return only && others.every(({ kind }) => kind === only.kind && kind !== 'enum') ? only : UNKNOWN;
}

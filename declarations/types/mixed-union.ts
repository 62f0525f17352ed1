// Unions of unlike types, such as `string | number`. They have no fields to follow, but still rule most values out.
import type { DeclaredType } from '../declared-type';

const ANYTHING: DeclaredType = { kind: 'unknown' };
const ANY_OBJECT: DeclaredType = { kind: 'record', element: ANYTHING };

/** The order in which a value that is none of the members is tried as each: those that take least come first. */
const ORDER = ['enum', 'boolean', 'number', 'bigint', 'string', 'date', 'buffer', 'array', 'set', 'record'];

const isStructure = (type: DeclaredType): boolean => type.kind === 'object' || 'element' in type;

/** The members of a mixed union. Any other type has none. */
export const membersOf = (type: { readonly kind: string }): readonly DeclaredType[] | undefined =>
  (type as { oneOf?: readonly DeclaredType[] }).oneOf;

/** Whether it is a mixed union with no list and no object in it. */
export const isScalarUnion = (type: { readonly kind: string }): boolean => membersOf(type)?.some(isStructure) === false;

/** A member without its objects, which could lead back to the union. */
function outlineOf(type: DeclaredType): DeclaredType {
  if (type.kind !== 'array' && type.kind !== 'set') return isStructure(type) ? ANY_OBJECT : type;
  const { kind, element } = type;
  const isPlain = element.kind === 'unknown' ? isScalarUnion(element) : !isStructure(element);
  return { kind, element: isPlain ? element : ANYTHING };
}

/** None of `types` may be `any`, `unknown` or unresolved. */
export function mixedUnion(types: readonly DeclaredType[]): DeclaredType {
  const outlines = types.flatMap((type) => membersOf(type) ?? outlineOf(type));
  const oneOf = ORDER.flatMap((kind): DeclaredType[] => {
    const alike = outlines.filter((type) => type.kind === kind);
    if (kind === 'array' || kind === 'set') return alike;
    const values = alike.flatMap((type) => (type.kind === 'enum' ? [...type.members] : []));
    return kind === 'enum' && alike.length > 0 ? [{ kind, name: '', members: new Map(values) }] : alike.slice(0, 1);
  });
  return { kind: 'unknown', oneOf };
}

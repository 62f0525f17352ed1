// Unions and intersections.
import type { DeclaredField, DeclaredType, ObjectType } from '../declared-type';
import { lazyObject, type Reading, type Shape, UNKNOWN, unknownWith } from './reading';

const isObject = (type: DeclaredType): type is ObjectType => type.kind === 'object';
const isCollection = ({ kind }: DeclaredType): boolean => ['array', 'set', 'map'].includes(kind);

/** The kind of a type's values, which for an enum is that of its members. */
function widened(type: DeclaredType): string {
  if (type.kind !== 'enum') return type.kind;
  return [...new Set([...type.members.values()].map((value) => typeof value))].join();
}

function eitherShape(variants: readonly ObjectType[]): Shape {
  const fields = new Map<string, DeclaredField>();
  for (const name of new Set(variants.flatMap((variant) => [...variant.fields.keys()]))) {
    const found = variants.flatMap((variant) => variant.fields.get(name) ?? []);
    const optional = found.length < variants.length || found.some((field) => field.optional);
    // Merging the objects in the fields too would never end for recursive types.
    const types = found.map((field) => field.type);
    fields.set(name, { type: eitherType(types, false), optional });
  }
  const computed = variants.flatMap((variant) => variant.computed ?? []);
  return { fields, open: variants.some((variant) => variant.open), madeFrom: variants, computed };
}

export function eitherType(all: readonly DeclaredType[], mergesObjects = true): DeclaredType {
  const types = [...new Set(all)];
  const [first = UNKNOWN.type] = types;
  if (types.length < 2) return first;
  if (types.every(isObject)) return mergesObjects ? lazyObject({}, () => eitherShape(types)) : UNKNOWN.type;
  if (types.every((type) => type.kind === 'enum')) {
    const name = [...new Set(types.map((type) => type.name))].join(' | ');
    return { kind: 'enum', name, members: new Map(types.flatMap((type) => [...type.members])) };
  }
  const elements = types.flatMap((type) => (type.kind === 'array' ? [type.element] : []));
  if (elements.length === types.length) return { kind: 'array', element: eitherType(elements, mergesObjects) };
  const unknown = types.find((type) => type.kind === 'unknown');
  const scalar = types.find((type) => type.kind !== 'enum' && !('element' in type));
  return unknown ?? (scalar && types.every((type) => widened(type) === scalar.kind) ? scalar : UNKNOWN.type);
}

export function union(members: readonly Reading[]): Reading {
  const orNull = members.some((member) => member.orNull);
  const orUndefined = members.some((member) => member.orUndefined || member.form?.kind === 'void');
  const present = members.filter(({ form }) => form?.kind !== 'nothing' && form?.kind !== 'void');
  const [first = unknownWith({ kind: 'nothing' })] = present;
  if (present.length < 2) return { ...first, orNull, orUndefined };
  const single = present.every(
    ({ type, form }) => form?.kind === 'single' || (!form && type.kind !== 'unknown' && !isCollection(type)),
  );
  const type = eitherType(present.map((member) => member.type));
  const mixed = type.kind === 'unknown' && present.some((member) => isCollection(member.type));
  if (!single && !mixed) return { type, orNull, orUndefined };
  return { type, orNull, orUndefined, form: { kind: single ? 'single' : 'ambiguous' } };
}

/** The fields of all the parts, the later over the earlier. A part that is no object type leaves the whole open. */
export function mergedShape(parts: readonly DeclaredType[]): Shape & { fields: Map<string, DeclaredField> } {
  const objects = parts.filter(isObject);
  return {
    fields: new Map(objects.flatMap((part) => [...part.fields])),
    open: objects.length < parts.length || objects.some((part) => part.open),
    madeFrom: objects,
    computed: objects.flatMap((part) => part.computed ?? []),
  };
}

export function intersection(members: readonly Reading[]): Reading {
  // `string & { brand: 'Sku' }` is a string.
  const branded = members.find(({ type }) => !['object', 'record', 'unknown'].includes(type.kind));
  if (branded) return { type: branded.type };
  const types = members.map((member) => member.type);
  if (!types.some(isObject)) return members[0] ?? UNKNOWN;
  return {
    type: lazyObject({}, () => ({
      ...mergedShape(types),
      // `Order & { lines: Line[] }` is still an Order.
      class: types.filter(isObject).find((part) => part.class)?.class,
    })),
  };
}

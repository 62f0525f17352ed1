// Unions and intersections.
import type { DeclaredField, DeclaredType, ObjectType } from '../declared-type';
import { doubt } from './doubts';
import { mixedUnion } from './mixed-union';
import { lazyObject, type ReadField, type Reading, type Shape, UNKNOWN, unknownWith } from './reading';

const isObject = (type: DeclaredType): type is ObjectType => type.kind === 'object';
const isCollection = ({ kind }: DeclaredType): boolean => ['array', 'set', 'map'].includes(kind);

/** The kind of a type's values, which for an enum is that of its members. */
function widened(type: DeclaredType): string {
  if (type.kind !== 'enum') return type.kind;
  return [...new Set([...type.members.values()].map((value) => typeof value))].join();
}

/** The fields of types whose keys are not just those: there are methods or hidden fields, or it is a union. */
export const notAllKeys = new WeakSet<Shape['fields']>();
const unions = new WeakSet<Shape['fields']>();

export function hasOnlyFields({ fields, open, madeFrom = [] }: ObjectType): boolean {
  return !open && !notAllKeys.has(fields) && !unions.has(fields) && madeFrom.every(hasOnlyFields);
}

export function involvesUnion({ fields, madeFrom = [] }: ObjectType): boolean {
  return unions.has(fields) || madeFrom.some(involvesUnion);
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
  unions.add(fields);
  const computed = variants.flatMap((variant) => variant.computed ?? []);
  return { fields, open: variants.some((variant) => variant.open), madeFrom: variants, computed };
}

function eitherType(all: readonly DeclaredType[], mergesObjects = true): DeclaredType {
  const types = [...new Set(all)];
  const [first = UNKNOWN.type] = types;
  if (types.length < 2) return first;
  if (types.every(isObject)) return mergesObjects ? lazyObject({}, () => eitherShape(types)) : UNKNOWN.type;
  if (types.every((type) => type.kind === 'enum')) {
    const name = [...new Set(types.map((type) => type.name))].join(' | ');
    const members = new Map(types.flatMap((type) => [...type.members]));
    return { kind: 'enum', name, members, ...(types.some((type) => type.unordered) && { unordered: true }) };
  }
  const elements = types.flatMap((type) => (type.kind === 'array' ? [type.element] : []));
  if (elements.length === types.length) return { kind: 'array', element: eitherType(elements, mergesObjects) };
  const unknown = types.find((type) => type.kind === 'unknown' && !type.oneOf);
  const scalar = types.find((type) => type.kind !== 'enum' && type.kind !== 'unknown' && !('element' in type));
  return unknown ?? (scalar && types.every((type) => widened(type) === scalar.kind) ? scalar : mixedUnion(types));
}

export function union(members: readonly Reading[]): Reading {
  const orNull = members.some((member) => member.orNull);
  const orUndefined = members.some((member) => member.orUndefined || member.form?.kind === 'void');
  const present = members.filter(({ form }) => form?.kind !== 'nothing' && form?.kind !== 'void');
  const [first = unknownWith({ kind: 'nothing' })] = present;
  if (present.length < 2) return { type: first.type, form: first.form, orNull, orUndefined };
  const single = present.every(
    ({ type, form }) => form?.kind === 'single' || (!form && type.kind !== 'unknown' && !isCollection(type)),
  );
  const type = eitherType(present.map((member) => member.type));
  const mixed = type.kind === 'unknown' && present.some((member) => isCollection(member.type));
  if (!single && !mixed) return { type, orNull, orUndefined };
  return { type, orNull, orUndefined, form: { kind: single ? 'single' : 'ambiguous' } };
}

/** `fixed` counts the elements that come before a rest element. */
export function tuple(elements: readonly Reading[], fixed = elements.length): Reading {
  const present = elements.filter(({ form }) => form?.kind !== 'nothing');
  const element = eitherType(present.map(({ type }) => type));
  const places = elements.slice(0, fixed).map(({ type }) => type);
  const isUniform = places.every((type) => type === element);
  // One row of columns, or a few rows? It may be meant as either.
  return { type: { kind: 'array', element, ...(!isUniform && { places }) }, form: { kind: 'ambiguous' } };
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

/** A field that two parts of an intersection have, as `id` in `Partial<Order> & { id: number }`. */
function bothFields(name: string, first: ReadField, second: ReadField): ReadField {
  const isScalar = Object.keys(first.type).length === 1;
  if (first.type !== second.type && !(isScalar && first.type.kind === second.type.kind)) doubt(`& ${name}`);
  if (first.optional && second.optional) return { type: second.type, optional: true };
  return first.optional ? second : first;
}

function intersectionShape(types: readonly DeclaredType[]): Shape {
  const objects = types.filter(isObject);
  const fields = new Map<string, DeclaredField>();
  for (const [name, field] of objects.flatMap((part) => [...part.fields])) {
    const earlier = fields.get(name);
    fields.set(name, earlier ? bothFields(name, earlier, field) : field);
  }
  // `Order & { lines: Line[] }` is still an Order.
  return { ...mergedShape(types), fields, class: objects.find((part) => part.class)?.class };
}

export function intersection(members: readonly Reading[]): Reading {
  const types = members.map((member) => member.type);
  // `string & { brand: 'Sku' }` is a string.
  const [branded, rival] = types.filter((type) => !['object', 'record', 'unknown'].includes(type.kind));
  const isPlain = ({ type, form, orNull, orUndefined }: Reading): boolean =>
    (type.kind !== 'unknown' || type.unresolved !== undefined) &&
    (!form || form.kind === 'single') &&
    !orNull &&
    !orUndefined;
  if (rival || !members.every(isPlain)) doubt('&');
  if (branded) return { type: branded };
  if (types.some(isObject)) return { type: lazyObject({}, () => intersectionShape(types)) };
  return members[0] ?? UNKNOWN;
}

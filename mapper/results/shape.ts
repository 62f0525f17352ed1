import type { DeclaredClass, DeclaredField, DeclaredType, ObjectType } from '../../declarations/declared-type';
import { foldName, located } from '../../support';
import { log } from '../log';
import { UNKNOWN, type ValueType } from '../types/java-types';

/** The kind of object that a row becomes: what the XML names and what TypeScript declares, taken together. */
export interface Shape {
  /** For messages. */
  readonly name: string;
  readonly fields: ReadonlyMap<string, DeclaredField>;
  /** The type of a property that is not among `fields`. Absent when auto-mapping leaves such columns out. */
  readonly rest: DeclaredType | undefined;
  /** `map` keeps labels as they are and omits NULLs; `Map` does the same in a real Map. */
  readonly style: 'bean' | 'map' | 'Map';
  readonly class: DeclaredClass | undefined;
  /** The declared class, when it is not to be had at run time. */
  readonly missingClass: ObjectType | undefined;
}

const NO_FIELDS: ReadonlyMap<string, DeclaredField> = new Map();

/** Whether a row of this type is made of several columns, rather than being one column's value. */
export function isComposite(type: ValueType): boolean {
  return type.kind === 'object' || type.kind === 'record' || type.kind === 'map';
}

/** `named` is what the XML says, if anything. Where both know a field, the declared type wins. */
export function shapeOf(named: ValueType | undefined, declared: DeclaredType = UNKNOWN): Shape {
  const objects = [named, declared].filter((type): type is ObjectType => type?.kind === 'object');
  const loose = declared.kind === 'record' || declared.kind === 'map' ? declared : undefined;
  const isMap = named?.kind === 'record' || (loose !== undefined && named === undefined);
  const [first, second] = objects;
  const plainStyle = isMap && !first ? 'map' : 'bean';
  const loaded = classOf(first?.class, second?.class);
  return {
    name: first?.name ?? second?.name ?? (named?.kind === 'unknown' ? named.unresolved : undefined) ?? 'the result',
    fields: first && second && first !== second ? mergedFields(first, second) : (first?.fields ?? NO_FIELDS),
    rest: loose?.element ?? (objects.every((type) => type.open) ? UNKNOWN : undefined),
    style: loose?.kind === 'map' ? 'Map' : plainStyle,
    class: loaded,
    missingClass: loaded ? undefined : objects.find((type) => type.class),
  };
}

/** The XML's class counts only where its instances are what was declared. */
function classOf(named: DeclaredClass | undefined, declared: DeclaredClass | undefined): DeclaredClass | undefined {
  if (!declared?.value) return named?.value && named;
  return named?.value?.prototype instanceof declared.value ? named : declared;
}

function mergedFields(named: ObjectType, declared: ObjectType): Map<string, DeclaredField> {
  const telling = [...declared.fields].filter(([name, { type }]) => type.kind !== 'unknown' || !named.fields.has(name));
  return new Map([...named.fields, ...telling]);
}

const reported = new WeakSet<ObjectType>();

/** Rows that were declared as a class and lack its methods should not come as a surprise. */
export function warnOfMissingClass({ missingClass: type }: Shape): void {
  if (!type?.origin || reported.has(type)) return;
  reported.add(type);
  const remedy = 'Export it from a module other than the entry file, or pass it in typeAliases.';
  log.log(
    'warn',
    located(type.origin, `The class ${type.name} cannot be loaded, so its rows are plain objects. ${remedy}`),
  );
}

/** A property of a shape, or of an object inside it, as in `author.contact.email`. */
export interface PropertyPath {
  /** The objects on the way, each made when it is first needed. */
  readonly parents: readonly { readonly name: string; readonly shape: Shape }[];
  readonly name: string;
  /** Without its `Promise`, if it is declared as one. */
  readonly type: DeclaredType;
  readonly isPromise: boolean;
}

export const dottedName = ({ parents, name }: PropertyPath): string => [...parents.map((p) => p.name), name].join('.');

/** The name that a column's label stands for. */
export function matchName(names: readonly string[], label: string, camelCase: boolean): string | undefined {
  if (names.includes(label)) return label;
  const lower = label.toLowerCase();
  const folded = camelCase ? foldName(label) : lower;
  return names.find((name) => name.toLowerCase() === lower) ?? names.find((name) => name.toLowerCase() === folded);
}

/**
 * Follows a dotted name through a shape. `find` gives the property that one segment stands for.
 * Gives nothing when it finds none, or when the name would reach a prototype.
 */
export function pathTo(
  root: Shape,
  dotted: string,
  find: (shape: Shape, segment: string) => string | undefined = (_, segment) => segment,
): PropertyPath | undefined {
  const segments = /^[^.()\s]+(\.[^.()\s]+)+$/.test(dotted) ? dotted.split('.') : [dotted];
  const parents: { name: string; shape: Shape }[] = [];
  for (let shape = root; ;) {
    const name = find(shape, segments[parents.length]!);
    if (name === undefined || name === '__proto__') return undefined;
    const type = shape.fields.get(name)?.type ?? shape.rest ?? UNKNOWN;
    if (parents.length === segments.length - 1) {
      const isPromise = type.kind === 'promise';
      return { parents, name, type: isPromise ? type.element : type, isPromise };
    }
    shape = shapeOf(shape.style === 'bean' ? undefined : { kind: 'record', element: UNKNOWN }, type);
    parents.push({ name, shape });
  }
}

/** The object in a property, made first if there is none. */
export function objectAt(owner: Record<string, unknown>, name: string, shape: Shape): Record<string, unknown> {
  const present = owner[name];
  if (typeof present === 'object' && present !== null) return present as Record<string, unknown>;
  const Type = shape.class?.value as (new () => Record<string, unknown>) | undefined;
  const made = Type ? new Type() : {};
  owner[name] = made;
  return made;
}

/** The object that holds the last segment of a path. */
export function ownerOf(root: unknown, path: PropertyPath): Record<string, unknown> {
  let owner = root as Record<string, unknown>;
  for (const { name, shape } of path.parents) owner = objectAt(owner, name, shape);
  return owner;
}

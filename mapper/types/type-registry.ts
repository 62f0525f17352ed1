import type { DeclaredField, DeclaredType, Gap, NamedType, ObjectType } from '../../declarations/declared-type';
import type { TypeGaps } from '../../declarations/read-exports';
import { type Class, type Origin, problemAt, simpleName } from '../../support';
import { type Alias, describeEnum } from './enum-object';
import { javaType, UNKNOWN, type ValueType } from './java-types';

/** Every type that `roots` mention, at any depth, nearest first. */
export function reachableTypes(roots: Iterable<DeclaredType>): Set<DeclaredType> {
  const found = new Set(roots);
  for (const type of found) {
    if ('element' in type) found.add(type.element);
    if (type.kind === 'array') type.places?.forEach((place) => found.add(place));
    if (type.kind !== 'object') continue;
    for (const member of [...type.fields.values(), ...(type.class?.constructorParameters ?? [])]) {
      found.add(member.type);
    }
    for (const part of type.madeFrom ?? []) found.add(part);
  }
  return found;
}

/** Resolves the type names of mapper XML. As in MyBatis, their letter case does not matter. */
export class TypeRegistry {
  readonly #aliases: ReadonlyMap<string, Class | NamedType>;
  readonly #scanned: ReadonlyMap<string, NamedType[]>;
  readonly #reachable: ReadonlyMap<string, NamedType[]>;
  readonly #scannedEnums: ReadonlyMap<string, NamedType[]>;
  readonly #classes = new Map<unknown, ObjectType>();
  readonly #incomplete: readonly TypeGaps[];
  /** The names that no declared type explains, and where each was first met. */
  readonly #sought = new Map<string, Origin>();

  /** `scanned` are the types under `type-aliases-package`; `signatures` those of the mappers' methods. */
  constructor(
    aliases: ReadonlyMap<string, Alias>,
    scanned: readonly DeclaredType[],
    signatures: DeclaredType[],
    incomplete: readonly TypeGaps[],
  ) {
    this.#incomplete = incomplete;
    const objects = scanned.filter(({ kind }) => kind !== 'enum');
    const reachable = reachableTypes([...objects, ...signatures]);
    this.#aliases = new Map(
      [...aliases].map(([name, type]) => [
        name.toLowerCase(),
        typeof type === 'function' ? type : describeEnum(type, aliases),
      ]),
    );
    this.#scanned = byName(objects);
    this.#scannedEnums = byName(scanned.filter(({ kind }) => kind === 'enum'));
    this.#reachable = byName(reachable);
    for (const type of reachable) {
      if (type.kind !== 'object' || !type.class) continue;
      // An alias supplies a class that could not be loaded, as when it is not exported.
      const alias = this.#aliases.get(type.name?.toLowerCase() ?? '');
      if (typeof alias === 'function') type.class.value ??= alias as Class<object>;
      if (type.class.value) this.#classes.set(type.class.value, type);
    }
  }

  /** `expected` is the type declared for the place. It settles which of two types with one name is meant. */
  resolve(name: string, origin: Origin, expected?: DeclaredType): ValueType {
    const short = simpleName(name).toLowerCase();
    const parts = expected?.kind === 'object' ? (expected.madeFrom ?? []) : [];
    const declared = [expected, ...parts].find(
      (type): type is NamedType => type !== undefined && 'name' in type && type.name?.toLowerCase() === short,
    );
    // A type of the user's may be called Collection or Character.
    const builtIn = declared?.name === name ? undefined : javaType(name);
    if (builtIn) return builtIn;
    const alias = this.#aliases.get(name.toLowerCase()) ?? this.#aliases.get(short);
    if (!declared && !this.#sought.has(short)) this.#sought.set(short, origin);
    if (alias) return typeof alias === 'function' ? this.#describe(alias) : alias;
    if (declared) return declared;

    const [type, rival] = this.#scanned.get(short) ?? this.#reachable.get(short) ?? this.#onlyEnum(short);
    // Between rivals, a declared type is the better guide than either.
    if (!type || (rival && expected)) return { kind: 'unknown', unresolved: name };
    if (!rival) return type;
    throw problemAt(
      origin,
      `The type ${name} could be the one in ${placeOf(type)} or the one in ${placeOf(rival)}. Rename one, or give the statement a mapper method that returns it.`,
    );
  }

  /** The scanned types that XML has named so far, and what is missing from them. */
  scannedInUse(): { types: (readonly [NamedType, Origin])[]; gaps: Gap[] } {
    const types = [...this.#sought].flatMap(([name, origin]) =>
      (this.#scanned.get(name) ?? []).map((type) => [type, origin] as const),
    );
    const incomplete = this.#incomplete.filter(({ name }) => this.#sought.has(name.toLowerCase()));
    return { types, gaps: incomplete.flatMap(({ gaps }) => gaps) };
  }

  /** A package may have many a `Status`, and the XML may mean none of them. */
  #onlyEnum(name: string): NamedType[] {
    const enums = this.#scannedEnums.get(name);
    return enums?.length === 1 ? enums : [];
  }

  #describe(type: Class): ObjectType {
    if (!this.#classes.has(type)) this.#classes.set(type, inspectClass(type));
    return this.#classes.get(type)!;
  }
}

const placeOf = (type: NamedType): string =>
  type.kind === 'object' ? `${type.origin?.file}:${type.origin?.line}` : [...type.members.keys()].join('|');

function byName(types: Iterable<DeclaredType>): Map<string, NamedType[]> {
  const groups = new Map<string, NamedType[]>();
  for (const type of types) {
    if (!('name' in type) || !type.name) continue;
    const group = groups.get(type.name.toLowerCase()) ?? [];
    // Each use of a generic type is a type of its own, but they come from one place.
    if (!group.some((other) => placeOf(other) === placeOf(type))) group.push(type);
    groups.set(type.name.toLowerCase(), group);
  }
  return groups;
}

/** What a class with no declaration shows at run time: the fields and initial values of an instance, and its setters. */
function inspectClass(type: Class): ObjectType {
  const fields = new Map<string, DeclaredField>();
  const sample = type.length === 0 ? new (type as new () => object)() : {};
  for (const [name, value] of Object.entries(sample)) fields.set(name, { type: typeOfValue(value), optional: true });
  const open = fields.size === 0;
  let prototype = type.prototype as object;
  for (; Object.getPrototypeOf(prototype); prototype = Object.getPrototypeOf(prototype) as object) {
    for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (descriptor.set) fields.set(name, { type: UNKNOWN, optional: true });
    }
  }
  const parameter = { name: '', type: UNKNOWN, optional: false };
  const constructorParameters = Array.from({ length: type.length }, () => parameter);
  const value = type as Class<object>;
  return { kind: 'object', name: type.name, fields, open, class: { constructorParameters, value } };
}

function typeOfValue(value: unknown): DeclaredType {
  const kind = typeof value;
  return kind === 'boolean' || kind === 'number' || kind === 'bigint' || kind === 'string' ? { kind } : UNKNOWN;
}

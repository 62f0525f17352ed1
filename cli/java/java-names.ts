// What a name means at a place in Java code, by the language's rules of scope.
import { simpleName } from '../../support';
import type { ClassPath } from './class-path';
import type { Annotation, Declaration, JavaClass, JavaMethod, Variable, WrittenType } from './syntax';

export interface JavaType {
  /** Its simple name, or `[]` for an array. */
  readonly name: string;
  readonly args: readonly JavaType[];
  /** Absent for a primitive, an array, a type variable and a library's class. */
  readonly source?: JavaClass | undefined;
  /** The full names that a library's class may have: a wildcard import leaves several. */
  readonly fullNames?: readonly string[];
  readonly isVariable?: boolean;
}

/** The types that type variables stand for. */
export type Bindings = ReadonlyMap<string, JavaType>;

export const OBJECT: JavaType = { name: 'Object', args: [], fullNames: ['java.lang.Object'] };

export const isPrimitive = ({ name }: Pick<JavaType, 'name'>): boolean =>
  /^(boolean|byte|short|int|long|char|float|double|void)$/.test(name);

export const isFrom = ({ fullNames = [] }: JavaType, pattern: RegExp): boolean =>
  fullNames.some((name) => pattern.test(name));

/** A class as its own body sees it. */
export function ownTypeOf(source: JavaClass): JavaType {
  const args = source.typeParameters.map(({ name }) => ({ name, args: [], isVariable: true }));
  return { name: source.name, args, source };
}

/** Not worth a search through every file of a package. */
const COMMON = /^(String|Object|Integer|Long|Short|Byte|Boolean|Double|Float|Character|List|Map|Set)$/;

const outersOf = (type: JavaClass | undefined): JavaClass[] => (type ? [type, ...outersOf(type.outer)] : []);

export class JavaNames {
  readonly #found = new Map<JavaClass, Map<string, JavaClass | undefined>>();
  readonly #lineages = new Map<JavaClass, Set<JavaClass>>();

  constructor(readonly classPath: ClassPath) {}

  /** The class that a name stands for in the body of `scope`, if the sources have it. */
  classOf(name: string, scope: JavaClass): JavaClass | undefined {
    const known = this.#found.get(scope) ?? new Map<string, JavaClass | undefined>();
    this.#found.set(scope, known);
    if (!known.has(name)) known.set(name, this.#lookUp(name, scope));
    return known.get(name);
  }

  resolve(written: WrittenType, scope: JavaClass, bindings: Bindings = new Map()): JavaType {
    const { name } = written;
    const args = written.args.map((argument) => this.resolve(argument, scope, bindings));
    const bound = bindings.get(name);
    if (bound) return bound;
    if (name === '[]' || isPrimitive(written)) return { name, args };
    if (outersOf(scope).some(({ typeParameters }) => typeParameters.some((each) => each.name === name))) return OBJECT;
    const source = this.classOf(name, scope);
    return { name: simpleName(name), args, source, fullNames: source ? [] : this.#fullNames(name, scope) };
  }

  /** A variable that has no argument stands for its bound, as in a raw type or a generic method. */
  bindingsOf({ source, args }: JavaType, method?: JavaMethod): Bindings {
    const bindings = new Map<string, JavaType>();
    if (!source) return bindings;
    for (const [index, { name, bound }] of [...source.typeParameters, ...(method?.typeParameters ?? [])].entries()) {
      const given = index < source.typeParameters.length ? args[index] : undefined;
      bindings.set(name, OBJECT);
      bindings.set(name, given ?? (bound ? this.resolve(bound, source, bindings) : OBJECT));
    }
    return bindings;
  }

  superclassOf(type: JavaType): JavaType | undefined {
    const { source } = type;
    return source?.superclass && this.resolve(source.superclass, source, this.bindingsOf(type));
  }

  /** A type and all of its supertypes, the nearest first, with their type arguments filled in. */
  ancestryOf(type: JavaType): JavaType[] {
    const found = [type];
    for (const each of found) {
      const { source } = each;
      if (!source) continue;
      const written = [...(source.superclass ? [source.superclass] : []), ...source.interfaces];
      const supertypes = written.map((supertype) => this.resolve(supertype, source, this.bindingsOf(each)));
      found.push(...supertypes.filter((next) => !next.source || !found.some((other) => other.source === next.source)));
    }
    return found;
  }

  /** The field that a name such as `TABLE` or `Sql.TABLE` stands for, with the class that declares it. */
  fieldOf(name: string, scope: JavaClass): [Variable, JavaClass] | undefined {
    const member = simpleName(name);
    const owners =
      member === name
        ? [...outersOf(scope), ...this.#importedFrom(name, scope)]
        : [this.classOf(name.slice(0, -member.length - 1), scope)];
    for (const source of owners.flatMap((owner) => (owner ? [...this.#lineage(owner)] : []))) {
      const field = source.fields.find((each) => each.name === member);
      if (field) return [field, source];
    }
    return undefined;
  }

  /** The annotations that are imported from these packages. MapStruct has a `@Mapper` too, and Spring a `@Param`. */
  annotationsOf({ annotations }: Declaration, scope: JavaClass, packages: RegExp): Annotation[] {
    return annotations.filter(({ name }) => this.#fullNames(name, scope).some((each) => packages.test(each)));
  }

  #fullNames(name: string, { file: { imports } }: JavaClass): string[] {
    const [first = '', ...rest] = name.split('.');
    const single = imports.find((each) => simpleName(each) === first);
    if (single) return [[single, ...rest].join('.')];
    if (rest.length > 0 && /^[a-z]/.test(name)) return [name];
    return [...imports.filter((each) => each.endsWith('*')), 'java.lang.*'].map((each) => each.slice(0, -1) + name);
  }

  /** The classes from which a static import may bring a member. */
  #importedFrom(member: string, { file }: JavaClass): (JavaClass | undefined)[] {
    return [member, '*'].flatMap((end) =>
      file.imports
        .filter((each) => simpleName(each) === end)
        .map((each) => this.classPath.find(each.slice(0, -end.length - 1), file.path)),
    );
  }

  /** A class and those of its supertypes that the sources have. */
  #lineage(type: JavaClass): Set<JavaClass> {
    const known = this.#lineages.get(type);
    if (known) return known;
    // Stored first, since the names in a class's header are looked up while it inherits nothing yet.
    this.#lineages.set(type, new Set([type]));
    const header = [type.superclass, ...type.interfaces].filter((written) => written !== undefined);
    const supertypes = header.flatMap(({ name }) => this.#lookUp(name, type) ?? []);
    const lineage = new Set([type, ...supertypes.flatMap((supertype) => [...this.#lineage(supertype)])]);
    this.#lineages.set(type, lineage);
    return lineage;
  }

  #member(owner: JavaClass, name: string): JavaClass | undefined {
    return [...this.#lineage(owner)].flatMap(({ nested }) => nested).find((type) => type.name === name);
  }

  #lookUp(name: string, scope: JavaClass): JavaClass | undefined {
    const [first = '', ...rest] = name.split('.');
    const start = rest.length > 0 && /^[a-z]/.test(first) ? undefined : this.#simple(first, scope);
    const member = rest.reduce((owner, part) => owner && this.#member(owner, part), start);
    return member ?? (rest.length > 0 ? this.classPath.find(name, scope.file.path) : undefined);
  }

  #simple(name: string, scope: JavaClass): JavaClass | undefined {
    const { file } = scope;
    const members = outersOf(scope).map((owner) => this.#member(owner, name));
    const near = members.find(Boolean) ?? file.classes.find((type) => type.name === name);
    if (near) return near;
    const single = file.imports.find((each) => simpleName(each) === name);
    const inPackage = file.package ? `${file.package}.${name}` : name;
    const candidates = single ? [single] : [inPackage, ...this.#fullNames(name, scope)];
    const found = candidates.map((each) => this.classPath.find(each, file.path)).find(Boolean);
    const isOfLibrary = single !== undefined || COMMON.test(name);
    return found ?? (isOfLibrary ? undefined : this.classPath.findBeside(name, file));
  }
}

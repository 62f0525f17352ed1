// The properties that MyBatis finds in a class, and the values that it stores for an enum.
import { collectProblems, simpleName } from '../../support';
import { type Attributes, evaluate } from './constants';
import { type JavaNames, type JavaType, ownTypeOf } from './java-names';
import type { Declaration, EnumConstant, JavaClass, JavaMethod, Variable } from './syntax';

export interface Property {
  readonly name: string;
  readonly type: JavaType;
  readonly owner: JavaClass;
  readonly declaration: Declaration;
  /** `alias` is the name without `is` that Lombok gives the accessors of a flag. */
  readonly via: 'field' | 'setter' | 'getter' | 'alias';
}

const known = new WeakMap<JavaClass, readonly Property[]>();
const aliases = new WeakMap<Declaration, Declaration>();
const ACCESSOR = /^(get|is|set)([A-Z_].*)$/;

const instanceFieldsOf = ({ kind, fields }: JavaClass): Variable[] =>
  kind === 'interface' ? [] : fields.filter(({ modifiers }) => !modifiers.has('static'));

export const isAnnotated = ({ annotations }: Declaration, pattern: RegExp): boolean =>
  annotations.some(({ name }) => pattern.test(simpleName(name)));

/** As for a JavaBean, `URL` stays as it is. */
const propertyName = (name: string): string => name.replace(/^.(?![A-Z])/, (first) => first.toLowerCase());

function accessorOf(method: JavaMethod): (Pick<Property, 'name' | 'via'> & Pick<Variable, 'type'>) | undefined {
  const { parameters, returns, modifiers } = method;
  const [, prefix, rest] = ACCESSOR.exec(method.name) ?? [];
  if (!rest || modifiers.has('static') || parameters.length !== (prefix === 'set' ? 1 : 0)) return undefined;
  const name = propertyName(rest);
  return parameters[0] ? { name, via: 'setter', type: parameters[0].type } : { name, via: 'getter', type: returns };
}

/** A declaration stands for its property, so an alias needs one of its own. */
function aliasOf(field: Declaration): Declaration {
  if (!aliases.has(field)) aliases.set(field, { ...field, annotations: [] });
  return aliases.get(field)!;
}

/** Those that the class itself declares. */
function ownPropertiesOf(type: JavaType, names: JavaNames): Property[] {
  const owner = type.source;
  if (!owner) return [];
  const found = new Map<string, Property>();
  const add = (property: Property): unknown =>
    found.has(property.name.toLowerCase()) || found.set(property.name.toLowerCase(), property);
  for (const field of instanceFieldsOf(owner)) {
    const resolved = names.resolve(field.type, owner, names.bindingsOf(type));
    add({ name: field.name, type: resolved, owner, declaration: field, via: 'field' });
  }
  const flags = [...found.values()].filter(({ name, type }) => type.name === 'boolean' && /^is[A-Z]/.test(name));
  for (const via of ['setter', 'getter']) {
    for (const method of owner.methods) {
      const accessor = accessorOf(method);
      if (accessor?.via !== via) continue;
      const resolved = names.resolve(accessor.type, owner, names.bindingsOf(type, method));
      add({ ...accessor, type: resolved, owner, declaration: method });
    }
  }
  for (const flag of flags) {
    add({ ...flag, declaration: aliasOf(flag.declaration), name: propertyName(flag.name.slice(2)), via: 'alias' });
  }
  return [...found.values()];
}

/** A type and its superclasses. */
export function lineageOf(type: JavaType, names: JavaNames): JavaType[] {
  const lineage = [type];
  for (const each of lineage) {
    const base = names.superclassOf(each);
    if (base && !lineage.some(({ source }) => source === base.source)) lineage.push(base);
  }
  return lineage;
}

/** With the inherited ones. An accessor of an inherited field is no property of its own. */
export function propertiesOf(type: JavaType, names: JavaNames): readonly Property[] {
  const { source, args } = type;
  if (!source) return [];
  if (args.length > 0) return findProperties(type, names);
  if (!known.has(source)) known.set(source, findProperties(type, names));
  return known.get(source)!;
}

function findProperties(type: JavaType, names: JavaNames): Property[] {
  const found = new Map<string, Property>();
  for (const property of lineageOf(type, names).flatMap((each) => ownPropertiesOf(each, names))) {
    const nearer = found.get(property.name);
    if (!nearer || (nearer.via !== 'field' && property.via === 'field')) found.set(property.name, property);
  }
  return [...found.values()];
}

/** The field of an enum that MyBatis-Plus stores in place of its name. */
function storedFieldOf(source: JavaClass, names: JavaNames): string | undefined {
  const marked = source.fields.find((field) => isAnnotated(field, /^EnumValue$/));
  if (marked || !names.ancestryOf(ownTypeOf(source)).some(({ name }) => name === 'IEnum')) return marked?.name;
  return source.methods.find(({ name }) => name === 'getValue')?.returnedField ?? 'value';
}

/** The fields that an enum constant is constructed with, as far as their values are constants. */
export function fieldValuesOf({ args, origin }: EnumConstant, source: JavaClass, names: JavaNames): Attributes {
  const fields = instanceFieldsOf(source);
  // Lombok's constructors take all of the fields, or the final ones that have no value.
  const byLombok = [fields, fields.filter(({ modifiers, value }) => modifiers.has('final') && !value)];
  const constructors = [...source.constructors, ...byLombok.map((list) => list.map(({ name }) => name))];
  const targets = constructors.find(({ length }) => length === args.length) ?? [];
  const entries = targets.map((field, at) => {
    const value = collectProblems([], () => evaluate(args[at]!, { names, scope: source, origin }));
    return [field ?? '', value] as const;
  });
  return Object.fromEntries(entries);
}

/** What is stored for each constant, or undefined if the sources do not show it. */
export function enumValuesOf(source: JavaClass, names: JavaNames): (string | number)[] | undefined {
  const field = storedFieldOf(source, names);
  if (field === undefined) return source.constants.map(({ name }) => name);
  const values = source.constants.map((constant) => fieldValuesOf(constant, source, names)[field]);
  return values.every((value) => typeof value === 'string' || typeof value === 'number') ? values : undefined;
}

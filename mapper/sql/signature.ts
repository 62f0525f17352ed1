// Follows a path through what a method declares, by the rules that a call follows through its arguments.
import type {
  DeclaredField,
  DeclaredParameter,
  DeclaredType,
  MethodDeclaration,
  ObjectType,
} from '../../declarations/declared-type';
import { isScalarUnion } from '../../declarations/types/mixed-union';
import { hasBuiltIn } from '../expression/properties';
import { kindOf } from '../expression/values';
import { COLLECTION_NAMES, positionOf } from './call-values';
import { ITEM, KEY, type Target } from './paths';
import type { Reference } from './references';
import { UNKNOWN } from '../types/java-types';
import type { TypeHandlerRegistry } from '../types/type-handler-registry';
import { didYouMean, lastSegment, type Origin } from '../../support';

/** A step of a path that leads nowhere. */
export interface DeadEnd {
  readonly step: number;
  /** Follows "…, but ". */
  readonly reason: string;
}

const ANYTHING: DeclaredField = { type: UNKNOWN, optional: true };

/** A value of the type, as far as the engine tells values apart. */
export function sampleOf(type: DeclaredType): unknown {
  if (type.kind === 'enum') return [...type.members.values()][0];
  if (type.kind === 'array' || type.kind === 'set') return [sampleOf(type.element)];
  const samples = { boolean: true, number: 1, bigint: 1n, string: '1', date: new Date(0), buffer: Buffer.alloc(1) };
  return type.kind in samples ? samples[type.kind as keyof typeof samples] : {};
}

const SCALARS = new Set(['boolean', 'number', 'bigint', 'string', 'date', 'buffer', 'enum']);

export const isScalar = ({ kind }: DeclaredType): boolean => SCALARS.has(kind);

/** A scalar, or a union of unlike scalars. */
export const isSingle = (type: DeclaredType): boolean => isScalar(type) || isScalarUnion(type);

/** The type of the items of a list, at any depth; any other type is its own. */
export const itemOf = (type: DeclaredType): DeclaredType =>
  type.kind === 'array' || type.kind === 'set' ? itemOf(type.element) : type;

/** A type, and those that it was made from, at any depth. */
export function ancestryOf(type: DeclaredType | undefined): ObjectType[] {
  const found = new Set(type?.kind === 'object' ? [type] : []);
  for (const each of found) for (const source of each.madeFrom ?? []) found.add(source);
  return [...found];
}

/** A `Pick` or an `Omit` leaves fields out on purpose. */
export function isLeftOut(type: DeclaredType | undefined, name: string): boolean {
  return ancestryOf(type).some(({ fields }) => fields.has(name));
}

function describeMember(type: DeclaredType): string {
  if (type.kind === 'enum') return [...type.members.values()].map((member) => JSON.stringify(member)).join(' or ');
  return type.kind === 'record' ? 'an object' : describeType(type);
}

export function describeType(type: DeclaredType): string {
  if (type.kind === 'object') return type.name ?? (type.madeFrom?.[0] ? describeType(type.madeFrom[0]) : 'its type');
  if (type.kind === 'unknown' && type.oneOf) return [...new Set(type.oneOf.map(describeMember))].join(' or ');
  return `${/^[aeiou]/.test(type.kind) ? 'an' : 'a'} ${type.kind}`;
}

/** Whether the engine reads such a property, `size` say, of a value that has no field of that name. */
function isBuiltIn(type: DeclaredType, name: string, inExpression: boolean): boolean {
  const kind = type.kind === 'map' ? 'map' : kindOf(sampleOf(type));
  return hasBuiltIn(kind === 'object' && inExpression ? 'map' : kind, name);
}

function fieldOf(type: ObjectType, name: string): DeclaredField | undefined {
  const field = type.fields.get(name);
  if (field) return field;
  const { computed = [] } = type;
  const isComputed = computed.includes(name) || computed.includes(name.charAt(0).toLowerCase() + name.slice(1));
  return isComputed ? ANYTHING : undefined;
}

const namesIn = (type: DeclaredType): string[] =>
  type.kind === 'object' ? [...type.fields.keys(), ...(type.computed ?? [])] : [];

export const noField = (owner: string, name: string, fields: Iterable<string>): string =>
  `${owner} has no field ${name}.${didYouMean(name, fields)}`;

export class Signature {
  readonly parameters: readonly DeclaredParameter[];
  /** The only parameter, if there is just one. */
  readonly lone: DeclaredParameter | undefined;
  readonly handlers: TypeHandlerRegistry;
  readonly origin: Origin;
  readonly #keys: readonly string[];
  /** Its lone parameter is an object that keys are set on, or a list of such. */
  readonly #takesKeys: boolean;

  /** `keys` are set on the parameter, whether or not its type has them. */
  constructor(method: MethodDeclaration, keys: readonly string[], handlers: TypeHandlerRegistry) {
    this.parameters = method.parameters.filter(({ role }) => !role);
    this.lone = this.parameters.length === 1 ? this.parameters[0] : undefined;
    this.handlers = handlers;
    this.origin = method.origin;
    this.#keys = keys;
    this.#takesKeys = this.lone !== undefined && !isScalar(itemOf(this.lone.type));
  }

  /** What is declared for a reference, if it leads anywhere. */
  declared(reference: Reference): DeclaredField | undefined {
    const found = this.follow(reference, !reference.mapping);
    return 'reason' in found ? undefined : found;
  }

  /** Whether the statement sets a property of this name. */
  isKey(name: string): boolean {
    return this.#keys.some((key) => lastSegment(key) === name);
  }

  /** What is declared for a key or an OUT parameter, which is set on each item of the lists on its way. */
  followOutput(property: string): DeclaredField | DeadEnd {
    const path = property.replace(/\[[^\]]*\]/g, '').split('.');
    const [first = ''] = path;
    const { lone } = this;
    const isField = lone?.type.kind === 'object' && lone.type.fields.has(first);
    const isList = lone !== undefined && itemOf(lone.type) !== lone.type;
    const named = isList && COLLECTION_NAMES.includes(first) ? lone : this.named(first);
    const startsAtName = named !== undefined && !isField && (path.length > 1 || !lone || isScalar(lone.type));
    let field: DeclaredField = (startsAtName ? named : lone) ?? ANYTHING;
    for (const [step, name] of path.slice(startsAtName ? 1 : 0).entries()) {
      const owner = itemOf(field.type);
      if (owner.kind !== 'object') return ANYTHING;
      const next = fieldOf(owner, name) ?? (owner.open || isLeftOut(owner, name) ? ANYTHING : undefined);
      if (!next) return { step, reason: noField(describeType(owner), name, namesIn(owner)) };
      field = next;
    }
    return field;
  }

  follow({ path, isLocal }: Target, inExpression: boolean): DeclaredField | DeadEnd {
    const root = path[0]!;
    const { lone } = this;
    if (isLocal) return ANYTHING;
    // A key with no object to go to becomes one more argument.
    if (!this.#takesKeys && this.isKey(root) && !this.named(root)) return ANYTHING;
    if (lone && isSingle(lone.type) && !inExpression) return lone;
    let field = this.#root(root, inExpression);
    if (path.length === 1) return field;
    for (const [index, name] of path.slice(1).entries()) {
      if ('reason' in field) break;
      const next = this.#step(field.type, name, inExpression);
      if (!next) {
        const described = describeType(field.type);
        const holder = path[index]!.replace(ITEM, 'the item');
        const owner = field.type.kind === 'object' ? described : `${holder}, ${described},`;
        return { step: index + 1, reason: noField(owner, name, namesIn(field.type)) };
      }
      field = { type: next.type, optional: next.optional || field.optional };
    }
    return field;
  }

  /** The parameter that a name or a position stands for. */
  named(name: string): DeclaredParameter | undefined {
    return this.parameters.find((parameter) => parameter.name === name) ?? this.parameters[positionOf(name)];
  }

  #root(name: string, inExpression: boolean): DeclaredField | DeadEnd {
    const { lone, parameters } = this;
    if (name === '_parameter') return lone ?? ANYTHING;
    const found = lone ? this.#inLone(lone, name, inExpression) : this.named(name);
    if (found) return found;
    const names = parameters.map((parameter) => parameter.name);
    if (lone?.type.kind === 'object') {
      return { step: 0, reason: noField(describeType(lone.type), name, [...namesIn(lone.type), ...names]) };
    }
    const inside = parameters.flatMap((each) => (namesIn(each.type).includes(name) ? [`${each.name}.${name}`] : []));
    const near = didYouMean(name, lone ? [...names, ...COLLECTION_NAMES] : names);
    const hint = inside.length > 0 ? ` Did you mean ${inside.join(' or ')}?` : near;
    const list = lone ? `its parameter is ${lone.name}` : `its parameters are ${names.join(', ')}`;
    return { step: 0, reason: `${names.length > 0 ? list : 'it has no parameters'}.${hint}` };
  }

  #inLone(lone: DeclaredParameter, name: string, inExpression: boolean): DeclaredField | undefined {
    const { type } = lone;
    if (type.kind === 'array' || type.kind === 'set') return COLLECTION_NAMES.includes(name) ? lone : this.named(name);
    if (isSingle(type)) return lone;
    const field = type.kind === 'object' ? fieldOf(type, name) : undefined;
    if (field) return lone.optional ? { type: field.type, optional: true } : field;
    const isWhole = this.named(name) !== undefined || this.handlers.forType(type) !== undefined;
    return isWhole ? lone : this.#step(type, name, inExpression && type.kind !== 'object');
  }

  #step(type: DeclaredType, name: string, inExpression: boolean): DeclaredField | undefined {
    if (type.kind === 'unknown' || type.kind === 'promise') return ANYTHING;
    const isList = type.kind === 'array' || type.kind === 'set';
    if (name === KEY && type.kind === 'map') return { type: type.key, optional: false };
    if (name === KEY) return { type: { kind: isList ? 'number' : 'string' }, optional: false };
    if (name === ITEM) return 'element' in type ? { type: type.element, optional: true } : ANYTHING;
    const field = type.kind === 'object' ? fieldOf(type, name) : undefined;
    if (field) return field;
    if (type.kind === 'record' || type.kind === 'map') {
      return isBuiltIn(type, name, inExpression) ? ANYTHING : { type: type.element, optional: true };
    }
    const isUndeclared = type.kind === 'object' && (type.open || this.isKey(name));
    return isUndeclared || isBuiltIn(type, name, inExpression) ? ANYTHING : undefined;
  }
}

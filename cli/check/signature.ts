// Follows a path through what a method declares, by the rules that a call follows through its arguments.
import type {
  DeclaredField,
  DeclaredParameter,
  DeclaredType,
  MethodDeclaration,
  ObjectType,
} from '../../declarations/declared-type';
import { propertyReader } from '../../mapper/expression/properties';
import { ExpressionError } from '../../mapper/expression/values';
import { COLLECTION_NAMES, positionOf } from '../../mapper/sql/call-values';
import { ITEM, KEY, type Reference } from '../../mapper/sql/references';
import { UNKNOWN } from '../../mapper/types/java-types';
import type { TypeHandlerRegistry } from '../../mapper/types/type-handler-registry';
import { didYouMean } from '../../support';
import { unlessThrown } from '../analysis/unless-thrown';

/** A step of a path that leads nowhere. */
interface DeadEnd {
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

export const isScalar = ({ kind }: DeclaredType): boolean =>
  /^(boolean|number|bigint|string|date|buffer|enum)$/.test(kind);

export function describeType(type: DeclaredType): string {
  if (type.kind === 'object') return type.name ?? (type.madeFrom?.[0] ? describeType(type.madeFrom[0]) : 'its type');
  return `${/^[aeiou]/.test(type.kind) ? 'an' : 'a'} ${type.kind}`;
}

/** Whether the engine reads such a property, `size` say, of a value that has no field of that name. */
function isBuiltIn(type: DeclaredType, name: string, inExpression: boolean): boolean {
  return unlessThrown(ExpressionError, () => propertyReader(name, inExpression)(sampleOf(type)) !== null) ?? false;
}

function fieldOf({ fields, computed = [] }: ObjectType, name: string): DeclaredField | undefined {
  const isComputed = computed.includes(name) || computed.includes(name.charAt(0).toLowerCase() + name.slice(1));
  return fields.get(name) ?? (isComputed ? ANYTHING : undefined);
}

const namesIn = (type: DeclaredType): string[] =>
  type.kind === 'object' ? [...type.fields.keys(), ...(type.computed ?? [])] : [];

export const noField = (owner: string, name: string, fields: Iterable<string>): string =>
  `${owner} has no field ${name}.${didYouMean(name, fields)}`;

export class Signature {
  readonly parameters: readonly DeclaredParameter[];
  readonly #keys: ReadonlySet<string>;
  readonly #handlers: TypeHandlerRegistry;

  /** `keys` are set on the parameter, whether or not its type has them. */
  constructor(method: MethodDeclaration, keys: readonly string[], handlers: TypeHandlerRegistry) {
    this.parameters = method.parameters.filter(({ role }) => !role);
    this.#keys = new Set(keys.map((key) => key.split('.').at(-1)!));
    this.#handlers = handlers;
  }

  get lone(): DeclaredParameter | undefined {
    return this.parameters.length === 1 ? this.parameters[0] : undefined;
  }

  /** What is declared for a reference, if it leads anywhere. */
  readonly declared = (reference: Reference): DeclaredField | undefined => {
    const found = this.follow(reference);
    return 'reason' in found ? undefined : found;
  };

  follow({ path, isLocal, mapping }: Reference): DeclaredField | DeadEnd {
    const [root = '', ...steps] = path;
    if (isLocal) return ANYTHING;
    if (this.lone && isScalar(this.lone.type) && mapping) return this.lone;
    let field = this.#root(root, !mapping);
    for (const [index, name] of steps.entries()) {
      if ('reason' in field) break;
      const next = this.#step(field.type, name, !mapping);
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
    const names = parameters.map((parameter) => parameter.name);
    const found = lone ? this.#inLone(lone, name, inExpression) : this.named(name);
    if (found) return found;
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
    if (isScalar(type)) return lone;
    const field = type.kind === 'object' ? fieldOf(type, name) : undefined;
    if (field) return { ...field, optional: field.optional || lone.optional };
    const isWhole = this.named(name) !== undefined || this.#handlers.forType(type) !== undefined;
    return isWhole ? lone : this.#step(type, name, inExpression && type.kind !== 'object');
  }

  #step(type: DeclaredType, name: string, inExpression: boolean): DeclaredField | undefined {
    if (type.kind === 'unknown' || type.kind === 'promise') return ANYTHING;
    const isList = type.kind === 'array' || type.kind === 'set';
    if (name === KEY) return { type: { kind: isList ? 'number' : 'string' }, optional: false };
    if (name === ITEM) return 'element' in type ? { type: type.element, optional: true } : ANYTHING;
    const field = type.kind === 'object' ? fieldOf(type, name) : undefined;
    if (field) return field;
    if (type.kind === 'record' || type.kind === 'map') {
      return isBuiltIn(type, name, true) ? ANYTHING : { type: type.element, optional: true };
    }
    const isUndeclared = type.kind === 'object' && (type.open || this.#keys.has(name));
    return isUndeclared || isBuiltIn(type, name, inExpression) ? ANYTHING : undefined;
  }
}

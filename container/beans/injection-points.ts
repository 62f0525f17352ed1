import { type Class, lineageOf, messageOf } from '../../support';
import { annotatedMembers, designMetadata, ownAnnotations, ownValues } from '../annotations';
import { Autowired, type AutowiredValue, Lazy, Qualifier, Value } from '../decorators/injection';
import { isClass } from '../objects';
import type { BeanToken } from './bean-definition';
import type { InjectionPoint } from './bean-entry';

/** A field or a parameter. */
interface Site {
  readonly owner: Class;
  readonly member: string | symbol | undefined;
  readonly index?: number;
  readonly place: string;
  /** Left out when the compiler recorded no types. */
  readonly design?: { readonly type: unknown };
  readonly hasDefault?: boolean;
}

/** What the compiler records for a type that is no class of the user's. */
const NOT_BEAN_TYPES: readonly unknown[] = [Object, String, Number, Boolean, BigInt, Symbol, Function, Array, Promise];

export function isBeanType(type: unknown): type is Class {
  return isClass(type) && !NOT_BEAN_TYPES.includes(type);
}

const CIRCULAR_REMEDY = 'Write @Autowired(() => TheClass), which is read once all files are loaded.';

const IMPORT_REMEDY = 'If it is a class that is imported with `import type`, remove the word "type" from the import.';

function whyNoType({ design }: Site): string {
  if (!design) {
    return (
      'has no decorator metadata, so its type is unknown. Write @Autowired(TheClass) on it, or turn on ' +
      '"emitDecoratorMetadata" (tsx and esbuild ignore that option).'
    );
  }
  if (design.type === undefined) return `has a type that a circular import left undefined. ${CIRCULAR_REMEDY}`;
  if (design.type === Array) return 'is an array. Write @Autowired([TheClass]) for all beans of a class.';
  // For a class that was imported as a type, tsc records Function, and compilers that see one file at a time Object.
  if (design.type === Object || design.type === Function) {
    const kinds = design.type === Object ? 'an interface, a union' : 'a function';
    return (
      `has a type that leaves no class at run time: ${kinds}, an \`import type\`, or a class that a circular import ` +
      `left undefined. ${IMPORT_REMEDY} Otherwise name the bean with @Autowired(() => TheClass) or @Autowired(name).`
    );
  }
  return `is a ${(design.type as Class).name}. Write @Value('\${key}') for a property, or @Autowired(name) for a bean.`;
}

function pointAt(site: Site): InjectionPoint {
  const { owner, member, index, place, design } = site;
  const field = index === undefined ? member : undefined;
  const expression = ownValues<string>(Value, owner, member, index)[0];
  if (expression !== undefined) return { kind: 'value', expression, designType: design?.type, place, field };

  const autowired = ownValues<AutowiredValue>(Autowired, owner, member, index)[0];
  const qualifier = ownValues<string>(Qualifier, owner, member, index)[0];
  const untyped = (problem: string, needsToken: boolean): InjectionPoint => {
    return { kind: 'invalid', problem, place, field, site: { owner, member, index, needsToken } };
  };
  let named: BeanToken | undefined;
  try {
    named = autowired?.token?.();
  } catch (error) {
    if (!/^\S+ is not defined$/.test(messageOf(error))) throw error;
    return untyped(`has an @Autowired whose ${messageOf(error)}. ${IMPORT_REMEDY}`, false);
  }
  if (autowired?.token && named === undefined) {
    const problem = `was given undefined as its token, most likely by a circular import. ${CIRCULAR_REMEDY}`;
    return { kind: 'invalid', problem, place, field };
  }
  const token: BeanToken | undefined = named ?? (isBeanType(design?.type) ? design.type : qualifier);
  const optional = site.hasDefault === true && !autowired && qualifier === undefined;
  if (token === undefined) {
    if (!optional) return untyped(whyNoType(site), !design);
    const mayBeClass = design?.type === Object || design?.type === Function;
    return { kind: 'default', place, field, ...(mayBeClass && { site: { owner, member, index, needsToken: false } }) };
  }
  return {
    kind: 'bean',
    token,
    qualifier: qualifier === token ? undefined : qualifier,
    required: autowired?.required ?? !optional,
    all: autowired?.all === true || (design?.type === Array && isBeanType(token)),
    lazy: ownValues(Lazy, owner, member, index).length > 0,
    place,
    field,
  };
}

/** The parameters of a constructor, or of the method `member`. `length` counts those before the first default value. */
export function parameterPoints(
  owner: Class,
  holder: object,
  length: number,
  member?: string | symbol,
): InjectionPoint[] {
  const types = designMetadata('paramtypes', holder, member) as unknown[] | undefined;
  const callee = member === undefined ? `${owner.name}'s constructor` : `${owner.name}.${String(member)}()`;
  let count = Math.max(length, types?.length ?? 0);
  for (const each of ownAnnotations(owner)) {
    if (each.member === member && each.index !== undefined) count = Math.max(count, each.index + 1);
  }
  const points: InjectionPoint[] = [];
  for (let index = 0; index < count; index++) {
    const place = `Parameter ${index + 1} of ${callee}`;
    const design = types && { type: types[index] };
    points.push(pointAt({ owner, member, index, place, design, hasDefault: index >= length }));
  }
  return points;
}

/** Without metadata only the source tells a constructor with no parameters from none at all. */
function hasEmptyConstructor(type: Class): boolean {
  const source = String(type);
  return /\bconstructor\s*\(\s*\)/.test(source) && !/\bsuper\(\.\.\.arguments\)/.test(source);
}

export function constructorPoints(type: Class): InjectionPoint[] {
  for (const owner of lineageOf(type)) {
    // A base such as EventEmitter is a plain function, whose options are not for us to fill.
    if (owner !== type && !String(owner).startsWith('class')) break;
    const points = parameterPoints(owner, owner, owner.length);
    if (owner !== type && points.length > 0 && ownAnnotations(owner).length === 0) {
      const problem = `is inherited from ${owner.name}, which has no decorator metadata. Declare a constructor in ${type.name}.`;
      return [{ kind: 'invalid', place: `${type.name}'s constructor`, problem }];
    }
    if (points.length > 0 || designMetadata('paramtypes', owner) || hasEmptyConstructor(owner)) return points;
  }
  return [];
}

export function fieldPoints(type: Class): InjectionPoint[] {
  const points = new Map<string | symbol, InjectionPoint>();
  for (const { owner, member, isStatic } of annotatedMembers(type, Autowired, Value)) {
    const prototype = owner.prototype as object;
    const place = `${owner.name}.${String(member)}`;
    const isMethod = typeof Object.getOwnPropertyDescriptor(prototype, member)?.value === 'function';
    const recorded = Reflect.hasOwnMetadata('design:type', prototype, member);
    const design = recorded ? { type: designMetadata('type', prototype, member) } : undefined;
    points.set(
      member,
      isStatic || isMethod
        ? { kind: 'invalid', place, problem: 'cannot be injected. Use an instance field, a setter or the constructor.' }
        : pointAt({ owner, member, place, design }),
    );
  }
  return [...points.values()];
}

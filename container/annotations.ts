// Compiled decorators record the types of parameters only if this is loaded before them.
import 'reflect-metadata';
import { type Class, lineageOf, noteAnnotated } from '../support';
import { BeanDefinitionError } from './errors';

/** A function such as `Service`, which is called to make a decorator. It is the key of what that decorator records. */
export type DecoratorFactory = (...args: never[]) => unknown;

/** A decorator for a class, a method or a field. */
export type ClassOrMemberDecorator = (
  target: object,
  member?: string | symbol,
  descriptor?: PropertyDescriptor,
) => void;

/** A decorator for a field or a parameter. */
export type InjectionDecorator = (target: object, member: string | symbol | undefined, index?: number) => void;

/** One use of a decorator. With no `member` it is on the class, or with an `index` on a constructor parameter. */
interface Annotation<T = unknown> {
  readonly decorator: DecoratorFactory;
  readonly owner: Class;
  readonly member: string | symbol | undefined;
  readonly index: number | undefined;
  readonly isStatic: boolean;
  readonly value: T;
}

const annotationsByClass = new WeakMap<object, Annotation[]>();
const usedDecorators = new WeakSet<DecoratorFactory>();

/** The decorator that records `value` under `decorator`, wherever it is put. */
export function annotation(
  decorator: DecoratorFactory,
  value: unknown,
): (target: object, member?: string | symbol, descriptorOrIndex?: unknown) => void {
  return (target, member, descriptorOrIndex) => {
    if (typeof member === 'object') {
      throw new BeanDefinitionError(
        'A decorator of beanbatis was compiled as a standard decorator. Set "experimentalDecorators": true in tsconfig.json.',
      );
    }
    const isStatic = typeof target === 'function';
    const owner = (isStatic ? target : target.constructor) as Class;
    const index = typeof descriptorOrIndex === 'number' ? descriptorOrIndex : undefined;
    const annotations = annotationsByClass.get(owner) ?? [];
    annotations.push({ decorator, owner, member, index, isStatic, value });
    annotationsByClass.set(owner, annotations);
    if (member !== undefined) noteAnnotated(owner, member);
    usedDecorators.add(decorator);
  };
}

/** Whether the maker of a decorator was given what the decorator of a member or a parameter is. */
export function isDecoratorCall(args: readonly unknown[]): boolean {
  return (
    args.length === 3 && (typeof args[0] === 'object' || typeof args[2] === 'object' || typeof args[2] === 'number')
  );
}

/** Java needs no parentheses. Without them a decorator here would do nothing, and tsx and esbuild check no types. */
export function checkParentheses(decorator: string, areMissing: boolean): void {
  if (areMissing) throw new BeanDefinitionError(`${decorator} needs its parentheses: write ${decorator}().`);
}

/**
 * Makes a decorator for classes and methods that only marks them, for a pointcut to select.
 *
 * @example const Audited = createAnnotation<{ action: string }>();
 */
export function createAnnotation<T = void>(): (value: T) => ClassOrMemberDecorator {
  const decorator = (value: T): ClassOrMemberDecorator => annotation(decorator, value);
  usedDecorators.add(decorator);
  return decorator;
}

export function isKnownDecorator(decorator: DecoratorFactory): boolean {
  return usedDecorators.has(decorator);
}

/** Everything recorded on this very class, its members and their parameters. */
export function ownAnnotations(type: Class): readonly Annotation[] {
  return annotationsByClass.get(type) ?? [];
}

/** The values of a decorator on this very class, or on one member or parameter of it. */
export function ownValues<T>(decorator: DecoratorFactory, type: Class, member?: string | symbol, index?: number): T[] {
  const values: T[] = [];
  for (const each of ownAnnotations(type)) {
    if (each.decorator === decorator && each.member === member && each.index === index) values.push(each.value as T);
  }
  return values;
}

/** The nearest use of a decorator on a class (or, given `member`, on that member), looking into base classes too. */
export function findAnnotation<T>(
  decorator: DecoratorFactory,
  type: Class,
  member?: string | symbol,
): { readonly value: T } | undefined {
  if (!usedDecorators.has(decorator)) return undefined;
  for (const owner of lineageOf(type)) {
    const values = ownValues<T>(decorator, owner, member);
    if (values.length > 0) return { value: values[0] as T };
  }
  return undefined;
}

/** The use of a decorator that applies to a method: its own, else that of its class. */
export function findMethodAnnotation<T>(
  decorator: DecoratorFactory,
  type: Class,
  method: string | symbol,
): { readonly value: T } | undefined {
  return findAnnotation<T>(decorator, type, method) ?? findAnnotation<T>(decorator, type);
}

/** An annotation on a field or a method. */
export interface MemberAnnotation<T> extends Annotation<T> {
  readonly member: string | symbol;
}

/** The uses of some decorators on members, those of base classes first. A member decorated again counts once. */
export function annotatedMembers<T>(type: Class, ...decorators: DecoratorFactory[]): MemberAnnotation<T>[] {
  if (!decorators.some(isKnownDecorator)) return [];
  let found: MemberAnnotation<T>[] = [];
  for (const owner of lineageOf(type)) {
    const own = ownAnnotations(owner).filter(
      ({ decorator, member, index }) =>
        member !== undefined &&
        index === undefined &&
        decorators.includes(decorator) &&
        !found.some((nearer) => nearer.member === member),
    );
    if (own.length > 0) found = [...(own as MemberAnnotation<T>[]), ...found];
  }
  return found;
}

/** What `emitDecoratorMetadata` recorded for a constructor or a member, if it was on. */
export function designMetadata(
  key: 'type' | 'paramtypes' | 'returntype',
  target: object,
  member?: string | symbol,
): unknown {
  return member === undefined
    ? Reflect.getOwnMetadata(`design:${key}`, target)
    : Reflect.getMetadata(`design:${key}`, target, member);
}

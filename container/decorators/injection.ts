import type { Class } from '../../support';
import { annotation, checkParentheses, type InjectionDecorator, isDecoratorCall } from '../annotations';
import type { BeanToken } from '../beans/bean-definition';
import { isClass } from '../objects';

/** A token, or an arrow function that gives a class which is not defined yet. */
export type BeanReference = BeanToken | (() => Class);

/** The options of `@Autowired`. */
export interface AutowiredOptions {
  /** With `false`, a missing bean leaves the field or parameter at its default value. */
  readonly required?: boolean;
}

export interface AutowiredValue extends AutowiredOptions {
  /** Left out when the declared type is the token. */
  readonly token?: () => BeanToken | undefined;
  readonly all?: boolean;
}

/** A decorator that fits a class, a method, a field or a parameter. */
type AnywhereDecorator = (target: object, member?: string | symbol, place?: number | PropertyDescriptor) => void;

export function dereference(reference: BeanReference | undefined): BeanToken | undefined {
  return typeof reference === 'function' && !isClass(reference) ? reference() : reference;
}

/** Injects a bean into a field or parameter, by its declared type. This needs `emitDecoratorMetadata`. */
export function Autowired(options?: AutowiredOptions): InjectionDecorator;
/** Injects the bean that a token finds, or with `[token]` an array of all of them. */
export function Autowired(
  token: BeanReference | readonly [BeanReference],
  options?: AutowiredOptions,
): InjectionDecorator;
export function Autowired(...args: unknown[]): InjectionDecorator {
  checkParentheses('@Autowired', isDecoratorCall(args));
  const [first, options] = args as [unknown, AutowiredOptions | undefined];
  const all = Array.isArray(first);
  // An `undefined` that was really passed is a token lost to a circular import.
  if (args.length === 0 || (typeof first === 'object' && !all)) return annotation(Autowired, first ?? {});
  const reference = (all ? first[0] : first) as BeanReference | undefined;
  return annotation(Autowired, { ...options, all, token: () => dereference(reference) } satisfies AutowiredValue);
}

/** On a field or parameter, picks the bean of this name. On a bean, adds a name, which other beans may share. */
export function Qualifier(name: string): AnywhereDecorator {
  return annotation(Qualifier, name);
}

/** On a bean, makes it only when it is needed. On a field or parameter, injects a stand-in that finds it on first use. */
export function Lazy(): AnywhereDecorator {
  checkParentheses('@Lazy', arguments.length > 0);
  return annotation(Lazy, true);
}

/** Injects a property, such as `'${server.port:8080}'`, converted to the declared type. */
export function Value(expression: string): InjectionDecorator {
  return annotation(Value, expression);
}

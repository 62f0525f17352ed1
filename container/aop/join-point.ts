import type { Class } from '../../support';
import { findMethodAnnotation } from '../annotations';

/** One call of an advised method. */
export interface JoinPoint {
  /** The bean. */
  readonly target: object;
  readonly type: Class;
  readonly method: string;
  readonly args: readonly unknown[];
  /** What was given to a decorator on this method, or else on its class. */
  getAnnotation<T>(decorator: (value: T) => unknown): T | undefined;
}

/** A call that `@Around` advice decides over. */
export interface ProceedingJoinPoint extends JoinPoint {
  /** Runs the remaining advice and the method, with other arguments if given. It may be called again. */
  proceed(args?: readonly unknown[]): unknown;
}

/** A method of a bean, as an advisor is asked about it. */
export interface AdvisedMethod {
  readonly type: Class;
  readonly name: string;
  /** It is known to return a promise. Any other method may or may not. */
  readonly isAsync: boolean;
  /** It belongs to a bean of the framework's own, which a loose pointcut is not meant to catch. */
  readonly isInfrastructure: boolean;
  /** The method as it was written. */
  readonly implementation: (...args: never[]) => unknown;
}

export type MethodInterceptor = (call: ProceedingJoinPoint) => unknown;

export type Invoker = (target: object, args: readonly unknown[]) => unknown;

/** The only object that a layer of advice allocates for a call. */
export class Invocation implements ProceedingJoinPoint {
  readonly target: object;
  readonly args: readonly unknown[];
  readonly #method: AdvisedMethod;
  readonly #next: Invoker;

  constructor(method: AdvisedMethod, next: Invoker, target: object, args: readonly unknown[]) {
    this.target = target;
    this.args = args;
    this.#method = method;
    this.#next = next;
  }

  get type(): Class {
    return this.#method.type;
  }

  get method(): string {
    return this.#method.name;
  }

  getAnnotation<T>(decorator: (value: T) => unknown): T | undefined {
    return findMethodAnnotation<T>(decorator, this.type, this.method)?.value;
  }

  proceed(args = this.args): unknown {
    return this.#next(this.target, args);
  }
}

/**
 * Advice in its plainest form, for the framework's own use. A bean of this class is asked once about each method of
 * each class of bean. Its `@Order` places it among advisors and aspects: the lowest is outermost.
 */
export abstract class Advisor {
  /** Its advice is what the tripwires on a class watch for, and what they add to a call that has missed it. */
  declare readonly disarmsTripwires?: boolean;
  /** The tripwires add its advice to a call that may have come through `super`, which on a bean has none. */
  declare readonly coversSuper?: boolean;
  /** It was chosen for one object, and stays when that becomes a bean, in place of the container's of its class. */
  declare readonly isPinned?: boolean;

  /** What to run around the method, or nothing to leave it alone. */
  abstract advise(method: AdvisedMethod): MethodInterceptor | undefined;
}

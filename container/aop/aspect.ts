import type { Class } from '../../support/class';
import { annotation, findAnnotation } from '../annotations';
import type { MemberDecorator } from '../decorators/bean';
import { component } from '../decorators/component';
import type { Pointcut } from './pointcut';

/** Makes a class a bean whose methods advise other beans. Its `@Order` places it: the lowest is outermost. */
export function Aspect(...names: (string | symbol)[]): (type: Class) => void {
  return component(Aspect, names);
}

export function isAspect(type: Class | undefined): type is Class {
  return type !== undefined && findAnnotation(Aspect, type) !== undefined;
}

/** Calls `(joinPoint)` in place of the method, which runs if the advice calls `joinPoint.proceed()`. */
export function Around(pointcut: Pointcut): MemberDecorator {
  return annotation(Around, pointcut);
}

/** Calls `(joinPoint)` before the method. If it throws, the method does not run. */
export function Before(pointcut: Pointcut): MemberDecorator {
  return annotation(Before, pointcut);
}

/** Calls `(joinPoint)` once the method has ended, in whichever way. */
export function After(pointcut: Pointcut): MemberDecorator {
  return annotation(After, pointcut);
}

/** Calls `(joinPoint, result)` once the method has returned, or its promise has resolved. */
export function AfterReturning(pointcut: Pointcut): MemberDecorator {
  return annotation(AfterReturning, pointcut);
}

/** Calls `(joinPoint, error)` once the method has thrown or rejected. The error goes on, unless the advice throws. */
export function AfterThrowing(pointcut: Pointcut): MemberDecorator {
  return annotation(AfterThrowing, pointcut);
}

import type { Class } from '../../support';
import {
  annotation,
  type DecoratorFactory,
  findAnnotation,
  findMethodAnnotation,
  isKnownDecorator,
} from '../annotations';
import { checkOptions, type MemberDecorator } from '../decorators/bean';
import { component } from '../decorators/component';
import { dereference } from '../decorators/injection';
import { AopConfigError } from '../errors';
import { log } from '../log';
import { isClass } from '../objects';
import type { AdvisedMethod } from './join-point';

type OneOrMore<T> = T | readonly T[];

/** Selects the methods for which everything that is given holds. Of a list, one item must. */
interface PointcutOptions {
  /** The bean's class or a base class. An arrow function gives one that is not defined yet. */
  readonly type?: OneOrMore<Class | (() => Class)>;
  /** The method's name, in which `*` stands for any text. */
  readonly method?: OneOrMore<string | RegExp>;
  /** A decorator on the method or its class: one of ours, or one from `createAnnotation`. */
  readonly decorator?: OneOrMore<DecoratorFactory>;
}

/** Which methods advice applies to: a method-name pattern, a class, options, or a test of your own. */
export type Pointcut = string | Class | PointcutOptions | ((type: Class, method: string) => boolean);

type Matcher = (method: AdvisedMethod) => boolean;

function typeMatcher(reference: Class | (() => Class)): Matcher {
  const wanted = dereference(reference) as Class;
  return ({ type }) => type === wanted || type.prototype instanceof wanted;
}

function nameMatcher(pattern: string | RegExp, place: string): Matcher {
  if (typeof pattern !== 'string') return ({ name }) => name.search(pattern) >= 0;
  if (!/^[\p{ID_Continue}$*]+$/u.test(pattern)) {
    throw new AopConfigError(
      `${place} has the pointcut '${pattern}', which is no method-name pattern such as 'insert*'. ` +
        'Select by class or decorator with { type, method, decorator }.',
    );
  }
  return nameMatcher(new RegExp(`^${pattern.replaceAll('$', '\\$').replaceAll('*', '.*')}$`), place);
}

function decoratorMatcher(decorator: DecoratorFactory, place: string): Matcher {
  if (!isKnownDecorator(decorator)) {
    log.log('warn', `${place} selects by a decorator that nothing carries, or that createAnnotation did not make.`);
  }
  return ({ type, name }) => findMethodAnnotation(decorator, type, name) !== undefined;
}

export function compilePointcut(pointcut: Pointcut, place: string): Matcher {
  if (typeof pointcut === 'string') return compilePointcut({ method: pointcut }, place);
  if (typeof pointcut === 'function') {
    if (isKnownDecorator(pointcut as DecoratorFactory)) return decoratorMatcher(pointcut as DecoratorFactory, place);
    if (isClass(pointcut)) return typeMatcher(pointcut);
    return (method) => !method.isInfrastructure && pointcut(method.type, method.name);
  }
  const given = Object.values(pointcut ?? {}).flat();
  if (given.length === 0 || given.includes(undefined)) {
    throw new AopConfigError(
      `${place} has a pointcut that is empty, or undefined in part. ` +
        'If a circular import hides a class, write { type: () => TheClass }.',
    );
  }
  checkOptions(`The pointcut of ${place}`, pointcut, ['type', 'method', 'decorator']);
  const groups = [
    [pointcut.type ?? []].flat().map(typeMatcher),
    [pointcut.method ?? []].flat().map((pattern) => nameMatcher(pattern, place)),
    [pointcut.decorator ?? []].flat().map((decorator) => decoratorMatcher(decorator, place)),
  ].filter((group) => group.length > 0);
  return (method) =>
    groups.every((group) => group.some((matches) => matches(method))) &&
    ('type' in pointcut || !method.isInfrastructure);
}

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

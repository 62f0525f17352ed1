import { types } from 'node:util';
import type { Class } from '../../support';
import { annotatedMembers, type DecoratorFactory } from '../annotations';
import { AopConfigError } from '../errors';
import { isDeclaredAsync, isThenable, type Method } from '../objects';
import type { AdvisedMethod, Advisor, JoinPoint, MethodInterceptor, ProceedingJoinPoint } from './join-point';
import { After, AfterReturning, AfterThrowing, Around, Before, compilePointcut, type Pointcut } from './pointcut';

type Advice = (call: JoinPoint, outcome?: unknown) => unknown;

/** Goes on with `next` once `result` is there, which for anything but a promise is now. */
function thenDo(result: unknown, next: () => unknown): unknown {
  return isThenable(result) ? Promise.resolve(result).then(next) : next();
}

function afterwards(onResult: Advice | undefined, onError: Advice | undefined): MethodInterceptor {
  const returned = (call: JoinPoint, result: unknown): unknown => thenDo(onResult?.(call, result), () => result);
  const thrown = (call: JoinPoint, error: unknown): unknown =>
    thenDo(onError?.(call, error), () => {
      throw error;
    });
  return (call: ProceedingJoinPoint) => {
    let result: unknown;
    try {
      result = call.proceed();
    } catch (error) {
      return thrown(call, error);
    }
    // A thenable that is no promise, such as a query builder, would run if it were awaited.
    if (!types.isPromise(result)) return returned(call, result);
    return result.then(
      (value) => returned(call, value),
      (error) => thrown(call, error),
    );
  };
}

/** The kinds of advice, from the outermost within one aspect to the innermost. */
const KINDS = new Map<DecoratorFactory, (advice: Advice) => MethodInterceptor>([
  [Around, (advice) => advice],
  [Before, (advice) => (call) => thenDo(advice(call), () => call.proceed())],
  [After, (advice) => afterwards(withoutOutcome(advice), withoutOutcome(advice))],
  [AfterReturning, (advice) => afterwards(advice, undefined)],
  [AfterThrowing, (advice) => afterwards(undefined, advice)],
]);

function withoutOutcome(advice: Advice): Advice {
  return (call) => advice(call);
}

function asyncAdviceError(place: string, { type, name }: AdvisedMethod): AopConfigError {
  return new AopConfigError(
    `${place} is async, but advises ${type.name}.${name}(), which is not and must stay so. ` +
      'Narrow the pointcut, make the advice synchronous, or declare the method async.',
  );
}

/** Advice that is not declared async can still return a promise, which must be neither dropped nor handed on. */
function keptSynchronous(advice: Advice, place: string, method: AdvisedMethod): Advice {
  return (call, outcome) => {
    if (isThenable(advice(call, outcome))) throw asyncAdviceError(place, method);
  };
}

/** One advisor for each piece of advice in an aspect, the outermost first. */
export function advisorsOf(aspect: object, type: Class): Advisor[] {
  const declared = annotatedMembers<Pointcut>(type, ...KINDS.keys());
  return [...KINDS].flatMap(([kind, intercept]) =>
    declared
      .filter(({ decorator }) => decorator === kind)
      .map(({ member, value: pointcut }): Advisor => {
        const place = `${type.name}.${String(member)}()`;
        const matches = compilePointcut(pointcut, place);
        const implementation = Reflect.get(aspect, member) as Method;
        const advice: Advice = implementation.bind(aspect);
        return {
          advise(method) {
            if (!matches(method)) return undefined;
            if (method.isAsync) return intercept(advice);
            if (isDeclaredAsync(aspect, member, implementation)) throw asyncAdviceError(place, method);
            return intercept(kind === Around ? advice : keptSynchronous(advice, place, method));
          },
        };
      }),
  );
}

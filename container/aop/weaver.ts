import { byOrder } from '../beans/bean-definition';
import { AopConfigError } from '../errors';
import { classOf, type Method, overrideMethod } from '../objects';
import { BeanMethod, type ClassFacts, methodsOf, type Origin } from './bean-methods';
import { type AdvisedMethod, Advisor, Invocation, type Invoker, type MethodInterceptor } from './join-point';
import { isAspect } from './pointcut';
import { advisorsOn, disguise, noteAdvisors } from './wrappers';

/** The method inside each wrapper. Advice always starts from it, so no object is advised twice. */
const originals = new WeakMap<Method, Method>();

/** The method that a function gives advice to, if it is such a wrapper. */
export function declaredBehind(wrapper: unknown): Method | undefined {
  return originals.get(wrapper as Method);
}

function compileChain(
  method: AdvisedMethod,
  implementation: Method,
  interceptors: readonly MethodInterceptor[],
): Invoker {
  return interceptors.reduceRight<Invoker>(
    (next, intercept) => (target, args) => intercept(new Invocation(method, next, target, args)),
    (target, args) => implementation.apply(target, args as unknown[]),
  );
}

/** Callers of an async method expect a promise, also from advice that throws at once or answers from a cache. */
function alwaysPromising(invoke: Invoker): Invoker {
  return (target, args) => {
    try {
      return Promise.resolve(invoke(target, args));
    } catch (error) {
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- it passes on what was thrown
      return Promise.reject(error);
    }
  };
}

function wrap(original: Method, invoke: Invoker): Method {
  const wrapper = function (this: unknown, ...args: unknown[]): unknown {
    return invoke(this as object, args);
  };
  originals.set(wrapper, original);
  return disguise(wrapper, original);
}

interface Decision {
  readonly method: BeanMethod;
  /** Left out when no advisor applies. */
  readonly wrapper?: Method;
}

function decide(method: BeanMethod, advisors: readonly Advisor[]): Decision {
  const interceptors: MethodInterceptor[] = [];
  let innermost = method.declared;
  for (const advisor of advisors) {
    const interceptor = advisor.advise(method);
    if (interceptor) interceptors.push(interceptor);
    if (interceptor && advisor.disarmsTripwires) innermost = method.implementation;
  }
  if (interceptors.length === 0) return { method };
  const invoke = compileChain(method, innermost, interceptors);
  return { method, wrapper: wrap(method.declared, method.isAsync ? alwaysPromising(invoke) : invoke) };
}

const NO_FACTS: ClassFacts = { isInfrastructure: () => false, returnsPromise: () => false };

/** A function with the advice that it would get as the method `name` of `bean`, which itself stays as it is. */
export function adviseAlone(bean: object, name: string, method: Method, advisors: readonly Advisor[]): Method {
  const origin = { name: '', type: undefined, scope: 'singleton' } as const;
  return decide(new BeanMethod(origin, bean, name, method, NO_FACTS), advisors).wrapper ?? method;
}

/**
 * Applies advice by giving the bean itself wrappers of its methods. With no second object in between, its identity,
 * prototype and #private fields stay as they are, and a call through `this` is advised.
 */
export class Weaver {
  readonly #facts: ClassFacts;
  readonly #advisors: { readonly advisor: Advisor; readonly order: number }[] = [];
  /** The beans made while advisors may still arrive: those that an aspect itself needs. */
  #early: [Origin, object][] | undefined = [];
  /** Prototype and request beans come by again and again, and share their wrappers. */
  readonly #decisions = new Map<Origin, Map<string, Decision>>();

  constructor(facts: ClassFacts) {
    this.#facts = facts;
  }

  add(advisors: readonly Advisor[], order: number): void {
    this.#advisors.push(...advisors.map((advisor) => ({ advisor, order })));
    this.#advisors.sort(byOrder);
    this.#decisions.clear();
    for (const [entry, bean] of this.#early ?? []) this.#apply(entry, bean);
  }

  /** No more advisors will come. */
  seal(): void {
    this.#early = undefined;
  }

  weave(entry: Origin, bean: unknown): void {
    if (typeof bean !== 'object' || bean === null || bean instanceof Advisor || isAspect(classOf(bean))) return;
    // Listing the members of a large array or buffer would take long, and find only data.
    if (Array.isArray(bean) || ArrayBuffer.isView(bean)) return;
    this.#early?.push([entry, bean]);
    if (this.#advisors.length > 0) this.#apply(entry, bean);
  }

  #apply(entry: Origin, bean: object): void {
    const pinned = advisorsOn(bean).filter(({ isPinned }) => isPinned);
    const advisors = this.#advisors.map(
      ({ advisor }) => pinned.find(({ constructor }) => constructor === advisor.constructor) ?? advisor,
    );
    const isShared = entry.scope !== 'singleton' && pinned.length === 0;
    const decisions = isShared ? (this.#decisions.get(entry) ?? new Map<string, Decision>()) : undefined;
    if (decisions) this.#decisions.set(entry, decisions);
    let isAdvised = false;
    for (const [name, current] of methodsOf(bean)) {
      const method = new BeanMethod(entry, bean, name, originals.get(current) ?? current, this.#facts);
      const earlier = decisions?.get(name);
      const isSame = earlier?.method.implementation === method.implementation && earlier.method.type === method.type;
      const decision = isSame ? earlier : decide(method, advisors);
      decisions?.set(name, decision);
      if (!decision.wrapper) continue;
      if (!Object.isExtensible(bean)) {
        throw new AopConfigError(
          `${method.type.name}.${name}() has advice, but its bean is frozen or sealed. Leave it open.`,
        );
      }
      overrideMethod(bean, name, decision.wrapper);
      isAdvised = true;
    }
    if (isAdvised) noteAdvisors(bean, advisors);
  }
}

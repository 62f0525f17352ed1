import { byOrder } from '../beans/bean-definition';
import type { BeanEntry } from '../beans/bean-entry';
import { AopConfigError } from '../errors';
import { classOf, isDeclaredAsync, type Method, overrideMethod } from '../objects';
import { Advisor } from './advisor';
import { isAspect } from './aspect';
import { type AdvisedMethod, Invocation, type Invoker, type MethodInterceptor } from './join-point';

/** The method inside each wrapper. Advice always starts from it, so no object is advised twice. */
const originals = new WeakMap<Method, Method>();

/** An object and its prototypes, without that of Object. */
function holdersOf(object: object): object[] {
  const prototype = Object.getPrototypeOf(object) as object | null;
  return prototype && Object.getPrototypeOf(prototype) ? [object, ...holdersOf(prototype)] : [object];
}

/** The methods of an object by name, functions in fields included. */
function methodsOf(bean: object): Map<string, Method> {
  const methods = new Map<string, Method>();
  for (const holder of holdersOf(bean).reverse()) {
    for (const name of Object.getOwnPropertyNames(holder)) {
      const value: unknown = Object.getOwnPropertyDescriptor(holder, name)?.value;
      // A class, whose `prototype` is read-only, is data.
      const isMethod =
        typeof value === 'function' && Object.getOwnPropertyDescriptor(value, 'prototype')?.writable !== false;
      if (isMethod && name !== 'constructor') methods.set(name, originals.get(value as Method) ?? (value as Method));
      else methods.delete(name);
    }
  }
  return methods;
}

function compileChain(method: AdvisedMethod, interceptors: readonly MethodInterceptor[]): Invoker {
  const implementation = method.implementation as Method;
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
  // Other libraries keep what they know about a method on the function itself.
  const properties = Object.getOwnPropertyDescriptors<object>(original) as Record<string, PropertyDescriptor>;
  for (const fixed of ['prototype', 'arguments', 'caller']) delete properties[fixed];
  Object.defineProperties(wrapper, properties);
  for (const key of Reflect.getOwnMetadataKeys(original)) {
    Reflect.defineMetadata(key, Reflect.getOwnMetadata(key, original), wrapper);
  }
  originals.set(wrapper, original);
  return wrapper;
}

interface Decision {
  readonly method: AdvisedMethod;
  /** Left out when no advisor applies. */
  readonly wrapper?: Method;
}

/**
 * Applies advice by giving the bean itself wrappers of its methods. With no second object in between, its identity,
 * prototype and #private fields stay as they are, and a call through `this` is advised.
 */
export class Weaver {
  readonly #advisors: { readonly advisor: Advisor; readonly order: number }[] = [];
  /** The beans made while advisors may still arrive: those that an aspect itself needs. */
  #early: [BeanEntry, object][] | undefined = [];
  /** Prototype and request beans come by again and again, and share their wrappers. */
  readonly #decisions = new Map<BeanEntry, Map<string, Decision>>();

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

  weave(entry: BeanEntry, bean: unknown): void {
    if (typeof bean !== 'object' || bean === null || bean instanceof Advisor || isAspect(classOf(bean))) return;
    // Listing the members of a large array or buffer would take long, and find only data.
    if (Array.isArray(bean) || ArrayBuffer.isView(bean)) return;
    this.#early?.push([entry, bean]);
    if (this.#advisors.length > 0) this.#apply(entry, bean);
  }

  #apply(entry: BeanEntry, bean: object): void {
    const type = classOf(bean) ?? entry.type ?? Object;
    const decisions = this.#decisions.get(entry) ?? new Map<string, Decision>();
    if (entry.scope !== 'singleton') this.#decisions.set(entry, decisions);
    for (const [name, implementation] of methodsOf(bean)) {
      let decision = decisions.get(name);
      if (decision?.method.implementation !== implementation || decision.method.type !== type) {
        decision = this.#decide(entry, {
          type,
          name,
          implementation,
          isAsync: isDeclaredAsync(bean, name, implementation),
        });
        decisions.set(name, decision);
      }
      if (!decision.wrapper) continue;
      if (!Object.isExtensible(bean)) {
        throw new AopConfigError(`${type.name}.${name}() has advice, but its bean is frozen or sealed. Leave it open.`);
      }
      overrideMethod(bean, name, decision.wrapper);
    }
  }

  #decide(entry: BeanEntry, declared: AdvisedMethod): Decision {
    // What a FactoryBean implements for an abstract class, as it does for a mapper, has no declaration to go by.
    const isGenerated =
      entry.role === 'product' && entry.type !== undefined && !(declared.name in entry.type.prototype);
    const method = isGenerated ? { ...declared, isAsync: true } : declared;
    const interceptors = this.#advisors.flatMap(({ advisor }) => advisor.advise(method) ?? []);
    if (interceptors.length === 0) return { method };
    const invoke = compileChain(method, interceptors);
    return {
      method,
      wrapper: wrap(method.implementation as Method, declared.isAsync ? alwaysPromising(invoke) : invoke),
    };
  }
}

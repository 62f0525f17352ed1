import type { Class } from '../../support';
import type { BeanEntry } from '../beans/bean-entry';
import { classOf, isDeclaredAsync, type Method } from '../objects';
import type { AdvisedMethod } from './join-point';
import { withoutTripwire } from './wrappers';

/** What objects that are advised alike have in common: for a bean, its entry. */
export type Origin = Readonly<Pick<BeanEntry, 'name' | 'type' | 'scope'>>;

/** What the layers above know about classes that the container cannot see for itself. */
export interface ClassFacts {
  isInfrastructure(type: Class): boolean;
  /** Whether a method that was generated, and so is not declared async, returns a promise. */
  returnsPromise(type: Class, method: string): boolean;
}

/** Most methods get no advice, so what takes work to find out is left until an advisor asks. */
export class BeanMethod implements AdvisedMethod {
  readonly type: Class;
  readonly name: string;
  readonly implementation: Method;
  /** The method as its class has it, which may be a tripwire. */
  readonly declared: Method;
  readonly #entry: Origin;
  readonly #facts: ClassFacts;

  constructor(entry: Origin, bean: object, name: string, declared: Method, facts: ClassFacts) {
    this.type = classOf(bean) ?? entry.type ?? Object;
    this.name = name;
    this.implementation = withoutTripwire(declared);
    this.declared = declared;
    this.#entry = entry;
    this.#facts = facts;
  }

  get isAsync(): boolean {
    const { type, name, implementation } = this;
    return isDeclaredAsync(type.prototype as object, name, implementation) || this.#facts.returnsPromise(type, name);
  }

  get isInfrastructure(): boolean {
    return this.#entry.name.startsWith('beanbatis.') || this.#facts.isInfrastructure(this.type);
  }
}

/** An object and its prototypes, the furthest first and without that of Object. */
function holdersOf(object: object): object[] {
  const prototype = Object.getPrototypeOf(object) as object | null;
  return prototype && Object.getPrototypeOf(prototype) ? [...holdersOf(prototype), object] : [object];
}

/** The methods of an object by name, functions in fields included. */
export function methodsOf(bean: object): Map<string, Method> {
  const methods = new Map<string, Method>();
  for (const holder of holdersOf(bean)) {
    for (const name of Object.getOwnPropertyNames(holder)) {
      const value: unknown = name === 'constructor' ? undefined : Object.getOwnPropertyDescriptor(holder, name)?.value;
      // A class, whose `prototype` is read-only, is data.
      if (typeof value === 'function' && Object.getOwnPropertyDescriptor(value, 'prototype')?.writable !== false) {
        methods.set(name, value as Method);
      } else {
        methods.delete(name);
      }
    }
  }
  return methods;
}

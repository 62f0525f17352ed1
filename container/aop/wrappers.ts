// What is known about the functions that stand in the place of methods, and about the objects that have them.
import { isObject, type Method } from '../objects';
import type { Advisor } from './join-point';

/** A property, unlike an entry of a WeakMap, also shows through a proxy of the object. */
const ADVISORS = Symbol('beanbatis.advisors');
const NONE: readonly Advisor[] = [];

const tripwires = new WeakMap<Method, () => Method>();

/** Other libraries keep what they know about a method on the function itself, so a wrapper must have it too. */
export function disguise(wrapper: Method, model: Method): Method {
  const properties = Object.getOwnPropertyDescriptors<object>(model) as Record<string, PropertyDescriptor>;
  for (const fixed of ['prototype', 'arguments', 'caller']) delete properties[fixed];
  Object.defineProperties(wrapper, properties);
  for (const key of Reflect.getOwnMetadataKeys(model)) {
    Reflect.defineMetadata(key, Reflect.getOwnMetadata(key, model), wrapper);
  }
  return wrapper;
}

/** A decorator puts a tripwire on a class, to notice the calls that miss its advice. Advised calls go around it. */
export function markTripwire(tripwire: Method, methodBehind: () => Method): void {
  tripwires.set(tripwire, methodBehind);
}

export function isTripwire(method: Method): boolean {
  return tripwires.has(method);
}

export function withoutTripwire(method: Method): Method {
  const behind = tripwires.get(method);
  return behind ? withoutTripwire(behind()) : method;
}

/** The advisors that were asked about an object, if any of them gave it advice. */
export function advisorsOn(object: unknown): readonly Advisor[] {
  return (isObject(object) && (object as { [ADVISORS]?: readonly Advisor[] })[ADVISORS]) || NONE;
}

export function noteAdvisors(object: object, advisors: readonly Advisor[]): void {
  Object.defineProperty(object, ADVISORS, { value: advisors, configurable: true });
}

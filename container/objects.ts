import { types } from 'node:util';
import type { Class } from '../support';
import { designMetadata } from './annotations';

export type Method = (this: unknown, ...args: unknown[]) => unknown;

export function isObject(value: unknown): value is object {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return hasMethod(value, 'then');
}

/** Arrow functions, which stand for a class that is not defined yet, have no prototype. */
export function isClass(value: unknown): value is Class {
  return typeof value === 'function' && value.prototype !== undefined;
}

/** The class of an instance; plain objects and primitives have none worth knowing. */
export function classOf(value: unknown): Class | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  const prototype = Object.getPrototypeOf(value) as object | null;
  // Not `=== Object.prototype`: under Jest, objects come from two realms.
  return prototype && Object.getPrototypeOf(prototype) ? (prototype.constructor as Class) : undefined;
}

export function hasMethod(value: unknown, method: string | symbol): boolean {
  return isObject(value) && typeof Reflect.get(value, method) === 'function';
}

export function callMethod(target: unknown, method: string | symbol, ...args: unknown[]): unknown {
  return (Reflect.get(target as object, method) as Method).apply(target, args);
}

/** Whether a method is `async`, or is recorded as returning a promise. */
export function isDeclaredAsync(target: object, member: string | symbol, method: unknown): boolean {
  if (types.isAsyncFunction(method)) return !types.isGeneratorFunction(method);
  return designMetadata('returntype', target, member) === Promise;
}

/** Gives an object its own version of a method, which stays as visible to `Object.keys` as it was. */
export function overrideMethod(target: object, member: string | symbol, method: Method): void {
  const enumerable = Object.getOwnPropertyDescriptor(target, member)?.enumerable ?? false;
  Object.defineProperty(target, member, { value: method, enumerable, writable: true, configurable: true });
}

/** Runs steps one after another, and is synchronous for as long as they are. */
export function inSequence(steps: readonly (() => unknown)[]): Promise<void> | undefined {
  for (const [index, step] of steps.entries()) {
    const result = step();
    if (isThenable(result)) return Promise.resolve(result).then(() => inSequence(steps.slice(index + 1)));
  }
  return undefined;
}

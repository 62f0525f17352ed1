import type { Class } from '../../support/class';
import type { Executor } from '../executor/executor';

/** What a mapper needs of the session that it belongs to. */
export interface MethodHost {
  /** The executor for a call made now. */
  executor(): Executor;
  readonly batches: boolean;
}

/** One compiled mapper method. It rejects rather than throws. */
export type MethodBody = (host: MethodHost, args: unknown[]) => unknown;

/**
 * An instance of a subclass of the mapper, with `methods` on its prototype.
 * They do not use `this`, so they can be passed around.
 */
export function createMapperProxy<T>(
  type: Class<T>,
  name: string,
  methods: ReadonlyMap<string, (...args: unknown[]) => unknown>,
): T {
  class Implementation extends (type as unknown as new () => object) {}
  Object.defineProperty(Implementation, 'name', { value: name });
  for (const [method, value] of methods) {
    Object.defineProperty(value, 'name', { value: method });
    Object.defineProperty(Implementation.prototype, method, { value, writable: true, configurable: true });
  }
  const mapper = new Implementation();
  // Some compilers emit a decorated abstract property as a field, which would hide the method.
  for (const method of methods.keys()) if (Object.hasOwn(mapper, method)) Reflect.deleteProperty(mapper, method);
  return mapper as T;
}

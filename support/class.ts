/** Any class, abstract or not, whose instances are `T`. */
export type Class<T = unknown> = abstract new (...args: never[]) => T;

/** A class and its bases, nearest first. */
export function lineageOf(type: Class): Class[] {
  const base: unknown = Object.getPrototypeOf(type);
  return typeof base === 'function' && base.prototype ? [type, ...lineageOf(base as Class)] : [type];
}

import type { Class } from '../../support';

/** An object that passes every use on to whatever `find` gives at that moment: a lazy bean, or this request's. */
export function createStandIn(type: Class | undefined, find: () => unknown): object {
  const prototype = (type?.prototype as object | undefined) ?? Object.prototype;
  const target = (): object => find() as object;
  return new Proxy(Object.create(prototype) as object, {
    get(_, key) {
      // `await` looks for `then` on whatever an async function returns, which is no reason to make the bean.
      if (key === 'then' && !(key in prototype)) return undefined;
      if (key === 'constructor') return prototype.constructor;
      const bean = target();
      const value: unknown = Reflect.get(bean, key);
      // With the stand-in as `this`, a method could not reach #private fields.
      return typeof value === 'function' && key in (Object.getPrototypeOf(bean) ?? {})
        ? (value.bind(bean) as unknown)
        : value;
    },
    set: (_, key, value) => Reflect.set(target(), key, value),
    has: (_, key) => Reflect.has(target(), key),
    deleteProperty: (_, key) => Reflect.deleteProperty(target(), key),
    ownKeys: () => Reflect.ownKeys(target()),
    getOwnPropertyDescriptor(_, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(target(), key);
      return descriptor && { ...descriptor, configurable: true };
    },
  });
}

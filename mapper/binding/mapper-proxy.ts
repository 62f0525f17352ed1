import type { Class } from '../../support';
import type { Compilation } from '../compilation';
import type { MybatisConfiguration } from '../configuration';
import { failedCursor } from '../executor/cursor';
import type { MethodBody, MethodHost } from './compile-method';

/** Implements a mapper that the configuration has. Its methods compile on first use, and again after the configuration changes. */
export function createMapperProxy<T>(type: Class<T>, configuration: MybatisConfiguration, host: MethodHost): T {
  const { declaration, methods } = configuration.compilation.mappers.get(type)!;
  class Implementation extends (type as unknown as new () => object) {}
  Object.defineProperty(Implementation, 'name', { value: declaration.name });

  methods.forEach(({ name, returns }, index) => {
    let compiledBy: Compilation | undefined;
    let body: MethodBody;
    // It does not use `this`, so it can be passed around. It rejects as `async` would, without that promise.
    const value = (...args: unknown[]): unknown => {
      try {
        if (!compiledBy?.isCurrent) {
          const { compilation } = configuration;
          const mapper = compilation.mappers.get(type)!;
          body = compilation.methodBody(mapper, mapper.methods[index]!);
          compiledBy = compilation;
        }
        return body(host, args);
      } catch (error) {
        const failure = error as Error;
        return returns === 'cursor' ? failedCursor(failure) : Promise.reject(failure);
      }
    };
    Object.defineProperty(value, 'name', { value: name });
    Object.defineProperty(Implementation.prototype, name, { value, writable: true, configurable: true });
  });

  const mapper = new Implementation();
  // Some compilers emit a decorated abstract property as a field, which would hide the method.
  for (const { name } of methods) Reflect.deleteProperty(mapper, name);
  return mapper as T;
}

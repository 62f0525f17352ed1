import type { Class } from '../../support/class';
import { createMapperProxy, type MethodBody, type MethodHost } from '../binding/mapper-proxy';
import type { Compilation } from '../compilation';
import type { MybatisConfiguration } from '../configuration';
import { openCursor } from '../executor/cursor';

/** Implements a mapper that the configuration has. Its methods compile on first use, and again after the configuration changes. */
export function mapperOf<T>(type: Class<T>, configuration: MybatisConfiguration, host: MethodHost): T {
  const { declaration, methods } = configuration.compilation.mappers.get(type)!;
  const implementations = methods.map(({ name, returns }, index) => {
    let compiledBy: Compilation | undefined;
    let body: MethodBody;
    const compileAndRun = (compilation: Compilation, args: unknown[]): unknown => {
      const mapper = compilation.mappers.get(type)!;
      body = compilation.methodBody(mapper, mapper.methods[index]!);
      compiledBy = compilation;
      return body(host, args);
    };
    const implementation = (...args: unknown[]): unknown => {
      const { compilation } = configuration;
      if (compilation === compiledBy) return body(host, args);
      // A mistake in the statement shows where the method's other errors do.
      if (returns === 'cursor') return openCursor(() => compileAndRun(compilation, args) as AsyncIterable<unknown>);
      return new Promise((resolve) => resolve(compileAndRun(compilation, args)));
    };
    return [name, implementation] as const;
  });
  return createMapperProxy(type, declaration.name, new Map(implementations));
}

import { type Class, ConfigurationError } from '../../support';

/** Nest, and `await`, look for these on every provider. */
const PROBED = new Set([
  'then',
  'onModuleInit',
  'onApplicationBootstrap',
  'onModuleDestroy',
  'beforeApplicationShutdown',
  'onApplicationShutdown',
]);

/** Takes the place of a provider that needs a database, in a test that has none. It can be injected, but not called. */
export function standIn(type: Class): object {
  const refusal = (method: string) => (): never => {
    throw new ConfigurationError(
      `${type.name}.${method} has no database, because the provider DataSource is overridden with a fake. ` +
        `Override ${type.name} too, or use createDataSource({ url: 'sqlite::memory:' }).`,
    );
  };
  // A proxy, since the abstract methods of a mapper are not there to be listed.
  return new Proxy(
    {},
    {
      get(target, key): unknown {
        const isOrdinary = typeof key === 'symbol' || key in target || PROBED.has(key);
        return isOrdinary ? Reflect.get(target, key) : refusal(key);
      },
    },
  );
}

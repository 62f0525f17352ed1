import type { FactoryProvider, ModuleMetadata, Type } from '@nestjs/common';
import { checkOptions } from '../../container/decorators/bean';
import type { DataSourceOptions } from '../../database/data-source-options';
import type { RedisOptions } from '../../mapper/cache/redis/redis-options';
import type { MybatisOptions } from '../../mapper/configuration';
import type { Interceptor } from '../../mapper/plugins/interceptor';
import type { ExecutorType } from '../../mapper/settings';
import type { TypeHandler } from '../../mapper/types/type-handler';
import { type Class, ConfigurationError } from '../../support';
import type { FlywayBlock } from './flyway-block';

/** @internal The token of the provider that gives the module its settings. */
export const OPTIONS = Symbol('the options of BeanbatisModule');

/** The keys under `mybatis`, in camel case, and the objects that a configuration file cannot hold. */
interface MybatisBlock {
  /** The default is every XML file below a folder `mapper`. */
  readonly mapperLocations?: string | readonly string[] | undefined;
  readonly configLocation?: string | undefined;
  readonly typeAliasesPackage?: string | readonly string[] | undefined;
  readonly typeHandlersPackage?: string | readonly string[] | undefined;
  readonly executorType?: ExecutorType | undefined;
  /** Reads a changed XML file again, without a restart. */
  readonly reload?: boolean | undefined;
  /** Settings, variables and type aliases. */
  readonly configuration?: MybatisOptions | undefined;
  readonly plugins?: readonly Interceptor[] | undefined;
  readonly typeHandlers?: readonly TypeHandler[] | undefined;
}

/** The settings of `BeanbatisModule`, which a factory may make. */
export interface BeanbatisOptions {
  /** What `createDataSource` takes. The default is what `spring.datasource` says. */
  readonly datasource?: DataSourceOptions | undefined;
  readonly mybatis?: MybatisBlock | undefined;
  /** Serves `<cache type="redis"/>`. The default is what `spring.data.redis` says. */
  readonly redis?: RedisOptions | undefined;
  /** Migrations: `{ enabled: true }` applies the SQL files in `db/migration`. */
  readonly flyway?: FlywayBlock | undefined;
  /** Any other configuration keys, nested or dotted, such as `spring.sql.init.mode`. */
  readonly properties?: Readonly<Record<string, unknown>> | undefined;
  /** Loads a file, for a tool with its own loader. Under Vitest: `(file) => import(file)`. */
  readonly load?: ((file: string) => Promise<unknown>) | undefined;
}

/** The options of `BeanbatisModule.forRoot`. */
export interface BeanbatisModuleOptions extends BeanbatisOptions {
  /** The mappers to provide, each under its class. */
  readonly mappers?: readonly Class[] | undefined;
}

/** What the `useClass` or `useExisting` of `BeanbatisModule.forRootAsync` names. */
export interface BeanbatisOptionsFactory {
  createBeanbatisOptions(): BeanbatisOptions | Promise<BeanbatisOptions>;
}

/** The options of `BeanbatisModule.forRootAsync`, with one of `useFactory`, `useClass` and `useExisting`. */
export interface BeanbatisModuleAsyncOptions extends Pick<ModuleMetadata, 'imports'> {
  /** The mappers to provide. They stand here, since Nest must know every provider before it calls a factory. */
  readonly mappers?: readonly Class[] | undefined;
  readonly inject?: FactoryProvider['inject'];
  readonly useFactory?: FactoryProvider<BeanbatisOptions>['useFactory'];
  readonly useClass?: Type<BeanbatisOptionsFactory>;
  readonly useExisting?: Type<BeanbatisOptionsFactory>;
}

export function checkMappers(mappers: readonly Class[]): void {
  const list: unknown = mappers;
  if (Array.isArray(list) && list.every((type) => typeof type === 'function')) return;
  throw new ConfigurationError(
    'The mappers of BeanbatisModule must be a list of classes. If one is undefined, a circular import has left it so.',
  );
}

/** `provided` are the mappers that Nest was told of. */
export function checkSettings(options: BeanbatisModuleOptions, provided: readonly Class[]): void {
  if (typeof options !== 'object' || options === null) {
    throw new ConfigurationError(
      `BeanbatisModule was given ${String(options)} for its options. Give an object, such as { datasource: { url } }.`,
    );
  }
  checkOptions('BeanbatisModule', options, [
    'datasource',
    'mybatis',
    'redis',
    'flyway',
    'properties',
    'load',
    'mappers',
  ]);
  if (options.mappers?.some((type) => !provided.includes(type))) {
    throw new ConfigurationError(
      'The factory of BeanbatisModule.forRootAsync returned mappers, but Nest must know them before it runs. ' +
        'Write forRootAsync({ mappers: […], useFactory }).',
    );
  }
}

import type { DataSource } from '../../database/data-source';
import { callerFile, type Class, ConfigurationError, loaderLike, requireResource } from '../../support';
import type { CacheClass } from '../cache/cache';
import { MybatisConfiguration, type MybatisOptions } from '../configuration';
import { prepareMappers } from '../discovery/scan-mappers';
import { SqlSessionFactory } from '../session/sql-session';
import { type EnumObject, isEnumObject } from '../types/enum-object';
import { isTypeHandlerClass } from '../types/type-handler';
import { ConfigXmlApplier, instantiate } from './apply-config-xml';
import { ConfigFile } from './config-file';
import { dataSourceOf } from './read-environment';

/** What `SqlSessionFactoryBuilder` takes beside the file. */
export interface SqlSessionFactoryBuilderOptions extends Pick<MybatisOptions, 'databaseId' | 'statics' | 'redis'> {
  /** The id of an `<environment>`, in place of the default one. */
  readonly environment?: string;
  /** Takes the place of `<environments>`. */
  readonly dataSource?: DataSource;
  /** Values for `${name}`. They win over the file's `<properties>`. */
  readonly properties?: MybatisOptions['variables'];
  /** The result types, enums, type handlers, plugins and caches that the XML names, by full or simple Java name. */
  readonly classes?: Readonly<Record<string, Class | EnumObject>>;
  /** The mapper classes. Each binds to its namespace. */
  readonly mappers?: readonly Class[];
}

function isCacheClass({ prototype }: Class): boolean {
  return ['get', 'put', 'clear'].every((method) => method in prototype);
}

/** In Java, mapper XML can name any class without the config file listing it. */
function makeKnown(configuration: MybatisConfiguration, name: string, type: Class | EnumObject): void {
  if (isEnumObject(type)) return configuration.addTypeAlias(name, type);
  if (typeof type !== 'function' || !type.prototype) {
    throw new ConfigurationError(`classes.${name} is not a class. If it is undefined, look for a circular import.`);
  }
  if (isTypeHandlerClass(type)) configuration.addTypeHandler(instantiate(type), { name, types: [] });
  else if (isCacheClass(type)) configuration.addCacheType(name, type as unknown as CacheClass);
  else configuration.addTypeAlias(name, type);
}

/** Builds the engine from a mybatis-config.xml, with no container. */
export class SqlSessionFactoryBuilder {
  /** Reads and validates everything. The data source connects on first use; end it with `factory.dataSource.close()`. */
  async build(file: string | URL, options: SqlSessionFactoryBuilderOptions = {}): Promise<SqlSessionFactory> {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it only marks a stack frame
    const caller = callerFile(SqlSessionFactoryBuilder.prototype.build);
    const { databaseId, statics, redis, properties, classes = {}, mappers = [] } = options;
    const load = loaderLike(caller ?? '');

    const configuration = new MybatisConfiguration({ databaseId, statics, redis, variables: properties });
    for (const [name, type] of Object.entries(classes)) makeKnown(configuration, name, type);
    await prepareMappers(mappers, load, caller);
    for (const type of mappers) configuration.addMapper(type);

    const config = await ConfigFile.open(requireResource(file), configuration.variables);
    const dataSource = options.dataSource ?? dataSourceOf(config.root, options.environment);
    const known = { ...Object.fromEntries(mappers.map((type) => [type.name, type])), ...classes };
    const dialect = dataSource.dialect.name;
    await new ConfigXmlApplier(configuration, config, { load, classes: known, dialect }).apply();
    try {
      configuration.validate();
    } catch (error) {
      await configuration.close();
      throw error;
    }
    await configuration.sources.caches.redis.joined();
    return new SqlSessionFactory(configuration, dataSource);
  }
}

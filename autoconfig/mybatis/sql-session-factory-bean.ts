import { dirname, resolve } from 'node:path';
import type { FactoryBean, InitializingBean } from '../../container/beans/bean-definition';
import type { RegistrarContext } from '../../container/boot/registrar';
import { checkOptions } from '../../container/decorators/bean';
import { Autowired } from '../../container/decorators/injection';
import { FileModules } from '../../container/scan/file-modules';
import { DataSource } from '../../database/data-source';
import type { RedisSettings } from '../../mapper/cache/redis/redis-settings';
import type { MybatisConfiguration, MybatisOptions } from '../../mapper/configuration';
import { interceptedPoints, Interceptor } from '../../mapper/plugins/interceptor';
import { SqlSessionFactory } from '../../mapper/session/sql-session';
import { isTypeHandlerClass, TypeHandler } from '../../mapper/types/type-handler';
import { callerFile, type Class, classpathOf, ConfigurationError } from '../../support';
import type { Location } from '../locations';
import { type ApplicationFiles, buildConfiguration } from './build-configuration';
import { type MybatisProperties, readReload } from './mybatis-properties';
import { readRedisSettings } from './redis-properties';
import type { XmlReloader } from './reload/xml-reloader';

/** What a `SqlSessionFactoryBean` takes from the application around it. */
class MybatisSupport {
  constructor(
    readonly files: ApplicationFiles,
    /** The scanned classes by name, for mybatis-config.xml. */
    readonly classes: Readonly<Record<string, Class>> = {},
    readonly plugins: readonly Interceptor[] = [],
    readonly typeHandlers: readonly TypeHandler[] = [],
    /** `mybatis.reload` holds for every factory of the application. */
    readonly reload = false,
    readonly readRedis?: () => RedisSettings,
  ) {}
}

export function registerMybatisSupport(context: RegistrarContext): void {
  const { registry, environment, modules, applicationFolder, scannedClasses } = context;
  const { settings } = environment;
  const files = { classpath: environment.classpath, modules, folder: applicationFolder };
  const classes = Object.fromEntries(scannedClasses.map((type) => [type.name, type]));
  registry.recognize(Interceptor, (type) => interceptedPoints(type) !== undefined);
  registry.recognize(TypeHandler, isTypeHandlerClass);
  registry.registerBeanDefinition({
    name: 'beanbatis.mybatisSupport',
    type: MybatisSupport,
    lazy: true,
    dependencies: [Interceptor, TypeHandler].map((token) => ({ token, all: true })),
    create: (plugins: Interceptor[], handlers: TypeHandler[]) =>
      new MybatisSupport(files, classes, plugins, handlers, readReload(settings), () => readRedisSettings(settings)),
  });
}

/** A bean of this class changes the auto-configured `MybatisConfiguration`, before the mapper XML is added to it. */
export abstract class ConfigurationCustomizer {
  /** Makes `implements` a compile error: it leaves nothing at run time, and such a customizer would never be called. */
  declare private readonly mustBeExtended: never;

  abstract customize(configuration: MybatisConfiguration): void | Promise<void>;
}

/** The options of a `SqlSessionFactoryBean`. Locations and packages are written as under `mybatis.*`. */
export interface SqlSessionFactoryBeanOptions {
  readonly dataSource: DataSource;
  readonly mapperLocations?: string | readonly string[];
  readonly configLocation?: string;
  readonly typeAliasesPackage?: string | readonly string[];
  readonly typeHandlersPackage?: string | readonly string[];
  /** Settings, variables and type aliases. */
  readonly configuration?: MybatisOptions;
  /** The default is every `Interceptor` bean. */
  readonly plugins?: readonly Interceptor[];
  /** The default is every `TypeHandler` bean. */
  readonly typeHandlers?: readonly TypeHandler[];
  readonly customizers?: readonly Pick<ConfigurationCustomizer, 'customize'>[];
  /** @internal What `mybatis.*` says, in place of the options above. */
  readonly properties?: MybatisProperties;
}

const LOCATION_OPTIONS = ['mapperLocations', 'configLocation', 'typeAliasesPackage', 'typeHandlersPackage'] as const;
const OPTIONS = ['dataSource', ...LOCATION_OPTIONS, 'configuration', 'plugins', 'typeHandlers', 'customizers'];

function propertiesOf(options: SqlSessionFactoryBeanOptions, reload: boolean): MybatisProperties {
  const locations = (option: (typeof LOCATION_OPTIONS)[number]): Location[] =>
    [options[option] ?? []].flat().map((text) => ({ text, place: `The ${option} of a SqlSessionFactoryBean` }));
  return {
    options: options.configuration ?? {},
    configLocation: locations('configLocation')[0],
    mapperLocations: locations('mapperLocations'),
    typeAliasesPackage: locations('typeAliasesPackage'),
    typeHandlersPackage: locations('typeHandlersPackage'),
    reload,
  };
}

/** For a bean that is used by hand, the file that made it stands in for the application class. */
function supportAround(file: string): MybatisSupport {
  const folder = dirname(file);
  const classpath = classpathOf(folder);
  const modules = new FileModules({ applicationFile: file, callingFile: file, projectRoot: classpath.projectRoot });
  return new MybatisSupport({ classpath, modules, folder });
}

/** Makes a `SqlSessionFactory`. Return it from a `@Bean(SqlSessionFactoryBean)` method. */
export class SqlSessionFactoryBean implements FactoryBean<SqlSessionFactory>, InitializingBean {
  /** @internal */
  @Autowired(MybatisSupport, { required: false })
  support: MybatisSupport | undefined;

  readonly #options: SqlSessionFactoryBeanOptions;
  readonly #callerFile: string;
  #factory: Promise<SqlSessionFactory> | undefined;
  #reloader: XmlReloader | undefined;
  #configuration: MybatisConfiguration | undefined;

  constructor(options: SqlSessionFactoryBeanOptions) {
    if (!(options?.dataSource instanceof DataSource)) {
      throw new ConfigurationError(
        'SqlSessionFactoryBean needs a data source: new SqlSessionFactoryBean({ dataSource }).',
      );
    }
    const { properties, ...documented } = options;
    checkOptions('SqlSessionFactoryBean', documented, OPTIONS);
    this.#options = options;
    this.#callerFile = callerFile(new.target as never) ?? resolve('index.js');
  }

  /** Reads the configuration and the mapper XML. */
  async afterPropertiesSet(): Promise<void> {
    await this.getObject();
  }

  getObject(): Promise<SqlSessionFactory> {
    this.#factory ??= this.#build();
    return this.#factory;
  }

  getObjectType(): Class<SqlSessionFactory> {
    return SqlSessionFactory;
  }

  /** @internal */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.#reloader?.close();
    await this.#configuration?.close();
  }

  async #build(): Promise<SqlSessionFactory> {
    const support = this.support ?? supportAround(this.#callerFile);
    const { dataSource, plugins = support.plugins, typeHandlers = support.typeHandlers } = this.#options;
    const { customizers = [], properties = propertiesOf(this.#options, support.reload) } = this.#options;
    const configuration = await buildConfiguration(support.files, properties, {
      dialect: dataSource.dialect.name,
      classes: support.classes,
      plugins,
      typeHandlers,
      customize: async (unfinished) => {
        this.#configuration = unfinished;
        unfinished.sources.caches.redis.readSettings ??= support.readRedis;
        for (const customizer of customizers) await customizer.customize(unfinished);
      },
    });
    if (properties.reload) {
      const { XmlReloader } = require('./reload/xml-reloader') as typeof import('./reload/xml-reloader');
      this.#reloader = new XmlReloader(configuration, support.files.classpath);
    }
    return new SqlSessionFactory(configuration, dataSource);
  }
}

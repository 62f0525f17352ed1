import { dirname, resolve } from 'node:path';
import type { FactoryBean, InitializingBean } from '../../container/beans/extension-points';
import { checkOptions } from '../../container/decorators/bean';
import { Autowired } from '../../container/decorators/injection';
import { classpathOf } from '../../support/classpath';
import { FileModules } from '../../container/scan/file-modules';
import { DataSource } from '../../database/data-source';
import type { MybatisOptions } from '../../mapper/configuration';
import type { Interceptor } from '../../mapper/plugins/interceptor';
import { SqlSessionFactory } from '../../mapper/session/sql-session-factory';
import type { TypeHandler } from '../../mapper/types/type-handler';
import { callerFile } from '../../support/call-site';
import type { Class } from '../../support/class';
import { ConfigurationError } from '../../support/errors';
import type { Location } from '../locations';
import { buildConfiguration } from './build-configuration';
import type { ConfigurationCustomizer } from './configuration-customizer';
import type { MybatisProperties } from './mybatis-properties';
import { MybatisSupport } from './mybatis-support';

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

function propertiesOf(options: SqlSessionFactoryBeanOptions): MybatisProperties {
  const locations = (option: (typeof LOCATION_OPTIONS)[number]): Location[] =>
    [options[option] ?? []].flat().map((text) => ({ text, place: `The ${option} of a SqlSessionFactoryBean` }));
  return {
    options: options.configuration ?? {},
    configLocation: locations('configLocation')[0],
    mapperLocations: locations('mapperLocations'),
    typeAliasesPackage: locations('typeAliasesPackage'),
    typeHandlersPackage: locations('typeHandlersPackage'),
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

  async #build(): Promise<SqlSessionFactory> {
    const support = this.support ?? supportAround(this.#callerFile);
    const { dataSource, plugins = support.plugins, typeHandlers = support.typeHandlers } = this.#options;
    const { customizers = [], properties = propertiesOf(this.#options) } = this.#options;
    const configuration = await buildConfiguration(support.files, properties, {
      dialect: dataSource.dialect.name,
      classes: support.classes,
      plugins,
      typeHandlers,
      async customize(unfinished) {
        for (const customizer of customizers) await customizer.customize(unfinished);
      },
    });
    return new SqlSessionFactory(configuration, dataSource);
  }
}

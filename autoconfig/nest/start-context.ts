// Behind the module runs a context that scans nothing. So a Nest application gets the checks, scripts, migrations and
// caches of any other from the same auto-configurations.
import { dirname } from 'node:path';
import { annotation } from '../../container/annotations';
import type { ApplicationContext } from '../../container/application-context';
import type { FactoryBean } from '../../container/beans/bean-definition';
import { registrar, type RegistrarContext } from '../../container/boot/registrar';
import { startApplication } from '../../container/boot/start-application';
import { BootApplication } from '../../container/decorators/application';
import type { Environment } from '../../container/environment/environment';
import { loadEnvironment } from '../../container/environment/load-environment';
import { FileModules } from '../../container/scan/file-modules';
import { createDataSource } from '../../database/create-data-source';
import { DataSource } from '../../database/data-source';
import type { MybatisConfiguration } from '../../mapper/configuration';
import { prepareMappers } from '../../mapper/discovery/scan-mappers';
import { Interceptor } from '../../mapper/plugins/interceptor';
import { TypeHandler } from '../../mapper/types/type-handler';
import { type Class, ConfigurationError } from '../../support';
import { namesDatabase } from '../data-source/data-source-properties';
import { FRAMEWORK } from '../framework';
import { registerMappers } from '../mybatis/mapper-beans';
import { ConfigurationCustomizer } from '../mybatis/sql-session-factory-bean';
import type { BeanbatisOptions } from './options';

/** What the module was told, and by which file. */
export interface Plan {
  readonly options: BeanbatisOptions;
  readonly mappers: readonly Class[];
  readonly file: string;
}

/** The product of a factory is prepared like any bean, but is left for its owner to close. */
class Lender implements FactoryBean<object> {
  constructor(readonly object: object) {}

  getObject(): object {
    return this.object;
  }

  getObjectType(): undefined {}
}

function lend({ registry }: RegistrarContext, name: string, objectType: Class, object: object): void {
  registry.registerBeanDefinition({ name, type: Lender, objectType, create: () => new Lender(object) });
}

function registerDataSource(context: RegistrarContext, { datasource }: BeanbatisOptions, override?: DataSource): void {
  const name = 'dataSource';
  if (override) return lend(context, name, DataSource, override);
  if (datasource) {
    return context.registry.registerBeanDefinition({
      name,
      type: DataSource,
      create: () => createDataSource(datasource),
    });
  }
  if (namesDatabase(context.environment.settings.at('spring.datasource'))) return;
  throw new ConfigurationError('BeanbatisModule has no database. Give it { datasource: { url } }.');
}

/** Takes out of `mybatis` what cannot be written as properties, and gives the way to register that. */
function splitMybatis({ mybatis = {}, redis }: BeanbatisOptions): [object, (context: RegistrarContext) => void] {
  const {
    plugins = [],
    typeHandlers = [],
    configuration: { typeAliases, statics, redis: innerRedis, ...settings } = {},
    ...keys
  } = mybatis;
  const customize = (configuration: MybatisConfiguration): void =>
    void configuration.configure({ typeAliases, statics, redis: redis ?? innerRedis });
  const register = (context: RegistrarContext): void => {
    lend(context, 'beanbatis.nestCustomizer', ConfigurationCustomizer, { customize });
    plugins.forEach((plugin, index) => lend(context, `beanbatis.plugin${index}`, Interceptor, plugin));
    typeHandlers.forEach((handler, index) => lend(context, `beanbatis.typeHandler${index}`, TypeHandler, handler));
  };
  return [{ ...keys, configuration: settings }, register];
}

/** `override` is what a test has put in the place of the provider `DataSource`. */
export async function startContext(
  { options, mappers, file }: Plan,
  override?: DataSource,
): Promise<ApplicationContext> {
  const folder = dirname(file);
  const [mybatis, registerMybatis] = splitMybatis(options);
  // An empty name adds nothing to the keys, and keeps a `mybatis` among the properties from being overwritten.
  const load = (flyway: object | undefined): Promise<Environment> =>
    loadEnvironment({ folder, properties: { ...options.properties, '': { mybatis, spring: { flyway } } } });
  let environment = await load(options.flyway);
  // A test that brings its own database must not migrate the real one.
  if (override && environment.settings.at('spring.flyway').isSet) {
    environment = await load({ ...options.flyway, url: '', user: '', password: '' });
  }
  const { projectRoot } = environment.classpath;
  const modules = new FileModules({ applicationFile: file, callingFile: file, projectRoot, load: options.load });

  class NestApplication {}
  annotation(BootApplication, { scan: [] })(NestApplication);
  registrar(async (context) => {
    registerDataSource(context, options, override);
    registerMybatis(context);
    await prepareMappers(mappers, modules.load, file);
    registerMappers(context.registry, { types: new Set(mappers), source: 'BeanbatisModule', lazy: false });
  })(NestApplication);

  return startApplication({
    application: { type: NestApplication, file, folder },
    environment,
    args: [],
    modules,
    framework: FRAMEWORK,
    replacements: [],
    closesOnSignal: false,
  });
}

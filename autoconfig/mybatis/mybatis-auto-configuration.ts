import type { BeanDefinitionRegistry } from '../../container/beans/bean-definition';
import { registrar, type RegistrarContext } from '../../container/boot/registrar';
import { AutoConfiguration } from '../../container/decorators/application';
import { Bean } from '../../container/decorators/bean';
import { ConditionalOnMissingBean, ConditionalOnSingleCandidate } from '../../container/decorators/conditions';
import { Autowired } from '../../container/decorators/injection';
import { Environment } from '../../container/environment/environment';
import { DataSource } from '../../database/data-source';
import { isDecoratedMapper } from '../../mapper/discovery/mapper-decorator';
import { prepareMappers } from '../../mapper/discovery/scan-mappers';
import { SqlSessionFactory } from '../../mapper/session/sql-session';
import { SqlSessionTemplate } from '../../mapper/session/sql-session-template';
import { mapperGroupsOf, MapperSessions, registerMappers } from './mapper-beans';
import { validateOnce } from './mapper-factory-bean';
import { readExecutorType, readLazyInitialization, readMybatisProperties } from './mybatis-properties';
import { ConfigurationCustomizer, registerMybatisSupport, SqlSessionFactoryBean } from './sql-session-factory-bean';

/** Without a `@MapperScan`, the mappers are the `@Mapper` classes that the application's scan has met. */
async function registerScannedMappers({ registry, environment, modules, scannedClasses }: RegistrarContext) {
  const types = scannedClasses.filter(isDecoratedMapper);
  if (types.length === 0 || mapperGroupsOf(registry).length > 0) return;
  await prepareMappers(types, modules.load);
  const lazy = readLazyInitialization(environment.settings);
  registerMappers(registry, { types: new Set(types), source: 'The scan for @Mapper classes', lazy });
}

class MybatisValidation {}

/** A factory that no mapper uses is checked too, once all mappers have been added. */
function registerValidation(registry: BeanDefinitionRegistry): void {
  registry.registerBeanDefinition({
    name: 'beanbatis.mybatisValidation',
    type: MybatisValidation,
    dependencies: [SqlSessionFactory, MapperSessions].map((token) => ({ token, all: true })),
    async create(factories: SqlSessionFactory[]) {
      for (const { configuration } of factories) validateOnce(configuration);
      await Promise.all(factories.map(({ configuration }) => configuration.sources.caches.redis.joined()));
      return new MybatisValidation();
    },
  });
}

async function registerMybatis(context: RegistrarContext): Promise<void> {
  registerMybatisSupport(context);
  await registerScannedMappers(context);
  registerValidation(context.registry);
}

@AutoConfiguration({ name: 'MybatisAutoConfiguration', after: ['DataSourceAutoConfiguration'] })
@registrar(registerMybatis)
export class MybatisAutoConfiguration {
  @Bean(SqlSessionFactoryBean)
  @ConditionalOnMissingBean(SqlSessionFactory)
  @ConditionalOnSingleCandidate(DataSource)
  sqlSessionFactory(
    @Autowired(Environment) environment: Environment,
    @Autowired(DataSource) dataSource: DataSource,
    @Autowired([ConfigurationCustomizer]) customizers: ConfigurationCustomizer[],
  ): SqlSessionFactoryBean {
    return new SqlSessionFactoryBean({ dataSource, customizers, properties: readMybatisProperties(environment) });
  }

  @Bean(SqlSessionTemplate)
  @ConditionalOnMissingBean()
  @ConditionalOnSingleCandidate(SqlSessionFactory)
  sqlSessionTemplate(
    @Autowired(Environment) { settings }: Environment,
    @Autowired(SqlSessionFactory) factory: SqlSessionFactory,
  ): SqlSessionTemplate {
    return new SqlSessionTemplate(factory, readExecutorType(settings));
  }
}

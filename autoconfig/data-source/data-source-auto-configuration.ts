import { registrar, type RegistrarContext } from '../../container/boot/registrar';
import { AutoConfiguration } from '../../container/decorators/application';
import { Bean } from '../../container/decorators/bean';
import { conditional, ConditionalOnMissingBean, type ConditionOutcome } from '../../container/decorators/conditions';
import { Autowired } from '../../container/decorators/injection';
import { Environment } from '../../container/environment/environment';
import { createDataSourceWith } from '../../database/create-data-source';
import { DataSource } from '../../database/data-source';
import { ConfigurationError } from '../../support';
import { checkDataSourceKeys, namesDatabase, readDataSourceOptions } from './data-source-properties';
import { SET_A_URL } from './missing-data-source';
import { PasswordProvider } from './password-provider';

/** Tells the auto-configured data source from one of the application's. */
const AUTO_CONFIGURED = Symbol('auto-configured');

function hasUrl({ settings }: Environment): ConditionOutcome {
  const matches = namesDatabase(settings.at('spring.datasource'));
  return { matches, reason: matches ? 'spring.datasource names a database' : `no database is named. ${SET_A_URL}` };
}

/** An application with a data source of its own may keep any keys there. */
function checkKeys({ registry, environment }: RegistrarContext): void {
  const ours = registry.getBeanDefinitions(AUTO_CONFIGURED);
  const isOurs = registry.getBeanDefinitions(DataSource).every((bean) => ours.includes(bean));
  if (isOurs) checkDataSourceKeys(environment.settings.at('spring.datasource'));
}

@AutoConfiguration({ name: 'DataSourceAutoConfiguration' })
@registrar(checkKeys)
export class DataSourceAutoConfiguration {
  @Bean({ type: DataSource, name: ['dataSource', AUTO_CONFIGURED] })
  @ConditionalOnMissingBean()
  @conditional(hasUrl)
  dataSource(
    @Autowired(Environment) { settings }: Environment,
    @Autowired(PasswordProvider, { required: false }) provider?: PasswordProvider,
  ): DataSource {
    const root = settings.at('spring.datasource');
    const options = readDataSourceOptions(root);
    try {
      return createDataSourceWith(options, provider && ((login) => provider.getPassword(login)));
    } catch (error) {
      if (!(error instanceof ConfigurationError)) throw error;
      throw root.error(`cannot be used. ${error.message}`, error);
    }
  }
}

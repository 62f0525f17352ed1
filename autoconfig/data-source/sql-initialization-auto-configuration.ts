import type { BeanDefinitionRegistry, BeanPostProcessor } from '../../container/beans/bean-definition';
import { singleCandidate } from '../../container/beans/select-beans';
import { registrar, type RegistrarContext } from '../../container/boot/registrar';
import { AutoConfiguration } from '../../container/decorators/application';
import type { Environment } from '../../container/environment/environment';
import { DataSource } from '../../database/data-source';
import { log } from '../log';
import { runSqlScripts } from './sql-scripts';

/** As a post-processor, it is done with a data source before any bean can have that, whoever defined it. */
class DataSourceInitializer implements BeanPostProcessor {
  readonly #registry: BeanDefinitionRegistry;
  readonly #environment: Environment;

  constructor(registry: BeanDefinitionRegistry, environment: Environment) {
    this.#registry = registry;
    this.#environment = environment;
  }

  postProcessAfterInitialization(bean: unknown, name: string): Promise<void> | undefined {
    return bean instanceof DataSource ? this.#initialize(bean, name) : undefined;
  }

  async #initialize(dataSource: DataSource, name: string): Promise<void> {
    await dataSource.checkConnection();
    const chosen = singleCandidate(this.#registry, DataSource);
    const init = this.#environment.settings.at('spring.sql.init');
    if (chosen?.name === name) await runSqlScripts(this.#environment, dataSource);
    if (!chosen && init.isSet) {
      log.log('warn', `${init.place} does not apply to '${name}': no data source is @Primary.`);
    }
  }
}

function registerInitializer({ registry, environment }: RegistrarContext): void {
  if (!registry.containsBean(DataSource)) return;
  registry.registerBeanDefinition({
    name: 'beanbatis.dataSourceInitializer',
    type: DataSourceInitializer,
    order: Number.MIN_SAFE_INTEGER,
    create: () => new DataSourceInitializer(registry, environment),
  });
}

/** Checks that each data source can connect, and runs the scripts of `spring.sql.init`. */
@AutoConfiguration({ name: 'SqlInitializationAutoConfiguration', after: ['DataSourceAutoConfiguration'] })
@registrar(registerInitializer)
export class SqlInitializationAutoConfiguration {}

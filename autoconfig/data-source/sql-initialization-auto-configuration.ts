import type { BeanDefinitionRegistry, BeanPostProcessor } from '../../container/beans/bean-definition';
import { singleCandidate } from '../../container/beans/select-beans';
import { registrar, type RegistrarContext } from '../../container/boot/registrar';
import { AutoConfiguration } from '../../container/decorators/application';
import type { Environment } from '../../container/environment/environment';
import { DataSource } from '../../database/data-source';
import { log } from '../log';
import { SET_A_URL } from './missing-data-source';
import { loadMigrations, migratesAtStartUp, migrationsOf } from './sql-migrations';
import { runSqlScripts } from './sql-scripts';

/** As a post-processor, it is done with a data source before any bean can have that, whoever defined it. */
class DataSourceInitializer implements BeanPostProcessor {
  readonly #registry: BeanDefinitionRegistry;
  readonly #environment: Environment;
  readonly #migrates: boolean;

  constructor(registry: BeanDefinitionRegistry, environment: Environment, migrates: boolean) {
    this.#registry = registry;
    this.#environment = environment;
    this.#migrates = migrates;
  }

  postProcessAfterInitialization(bean: unknown, name: string): Promise<void> | undefined {
    return bean instanceof DataSource ? this.#initialize(bean, name) : undefined;
  }

  async #initialize(dataSource: DataSource, name: string): Promise<void> {
    await dataSource.checkConnection();
    const chosen = singleCandidate(this.#registry, DataSource);
    const init = this.#environment.settings.at('spring.sql.init');
    if (this.#migrates && !chosen) {
      const remedy = 'Mark one @Primary, or set spring.flyway.url.';
      throw this.#environment.settings.at('spring.flyway').error(`cannot choose among the data sources. ${remedy}`);
    }
    if (this.#migrates && chosen?.name === name) {
      await loadMigrations().runMigrations(migrationsOf(this.#environment), () => dataSource);
    }
    if (chosen?.name === name) await runSqlScripts(this.#environment, dataSource);
    if (!chosen && init.isSet) {
      log.log('warn', `${init.place} does not apply to '${name}': no data source is @Primary.`);
    }
  }
}

/** Migrations that have a URL of their own wait for no bean. Resolves to whether they are still to run. */
async function migrateAhead({ registry, environment }: RegistrarContext): Promise<boolean> {
  const flyway = environment.settings.at('spring.flyway');
  if (!migratesAtStartUp(flyway)) return false;
  const { hasOwnDatabase, runMigrations } = loadMigrations();
  if (registry.containsBean(DataSource) && !hasOwnDatabase(flyway)) return true;
  await runMigrations(migrationsOf(environment), () => {
    throw flyway.at('enabled').error(`is true, but there is no data source to migrate. ${SET_A_URL}`);
  });
  return false;
}

function registerInitializer(context: RegistrarContext): void {
  const { registry, environment } = context;
  if (!registry.containsBean(DataSource) && !environment.settings.at('spring.flyway').isSet) return;
  registry.registerBeanDefinition({
    name: 'beanbatis.dataSourceInitializer',
    type: DataSourceInitializer,
    order: Number.MIN_SAFE_INTEGER,
    create: async () => new DataSourceInitializer(registry, environment, await migrateAhead(context)),
  });
}

/** Checks that each data source can connect, and runs the migrations and then the scripts of `spring.sql.init`. */
@AutoConfiguration({ name: 'SqlInitializationAutoConfiguration', after: ['DataSourceAutoConfiguration'] })
@registrar(registerInitializer)
export class SqlInitializationAutoConfiguration {}

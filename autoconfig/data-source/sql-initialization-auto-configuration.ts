import { ApplicationContext } from '../../container/application-context';
import type { BeanDefinitionRegistry, BeanPostProcessor } from '../../container/beans/bean-definition';
import { isBorrowed, isGiven } from '../../container/beans/bean-entry';
import { singleCandidate } from '../../container/beans/select-beans';
import { registrar, type RegistrarContext } from '../../container/boot/registrar';
import { AutoConfiguration } from '../../container/decorators/application';
import type { Environment } from '../../container/environment/environment';
import { BeanCurrentlyInCreationError } from '../../container/errors';
import { DataSource } from '../../database/data-source';
import { log } from '../log';
import { SET_A_URL } from './missing-data-source';
import { loadMigrations, migratesAtStartUp, migrationsOf } from './sql-migrations';
import { runSqlScripts } from './sql-scripts';

/** As a post-processor, it is done with a data source before any bean can have that, whoever defined it. */
class DataSourceInitializer implements BeanPostProcessor {
  readonly #registry: BeanDefinitionRegistry;
  readonly #environment: Environment;
  readonly #beans: ApplicationContext;
  readonly #migrates: boolean;

  constructor({ registry, environment }: RegistrarContext, beans: ApplicationContext, migrates: boolean) {
    this.#registry = registry;
    this.#environment = environment;
    this.#beans = beans;
    this.#migrates = migrates;
  }

  postProcessAfterInitialization(bean: unknown, name: string): Promise<void> | undefined {
    return bean instanceof DataSource ? this.#initialize(bean, name) : undefined;
  }

  /** A `@Primary` method may only choose among the other data sources. */
  postProcessAlias(bean: unknown, name: string): Promise<void> | undefined {
    const isChosen = bean instanceof DataSource && singleCandidate(this.#registry, DataSource)?.name === name;
    return isChosen ? this.#initialize(bean, name) : undefined;
  }

  /** A data source that inversify binds never comes by, so it is fetched. Beside a bean, it cannot be the primary one. */
  async initializeBinding(): Promise<void> {
    const all = this.#registry.getBeanDefinitions(DataSource);
    const hasWork = this.#migrates || this.#environment.settings.at('spring.sql.init').isSet;
    if (!hasWork || !all[0] || !all.every(isBorrowed)) return;
    const chosen = this.#choose(all[0].name);
    if (chosen) await this.postProcessAfterInitialization(await this.#beans.getBeanAsync(DataSource), chosen);
  }

  /** One that a test has put in does not come by either. */
  async migrateReplacement(): Promise<void> {
    const chosen = singleCandidate(this.#registry, DataSource);
    if (!this.#migrates || !chosen || !isGiven(chosen)) return;
    const bean = await this.#beans.getBeanAsync(chosen.name);
    if (bean instanceof DataSource) await loadMigrations().runMigrations(migrationsOf(this.#environment), () => bean);
  }

  async #initialize(dataSource: DataSource, name: string): Promise<void> {
    await dataSource.checkConnection();
    const chosen = this.#choose(name);
    if (chosen === name) {
      if (this.#migrates) await loadMigrations().runMigrations(migrationsOf(this.#environment), () => dataSource);
      await runSqlScripts(this.#environment, dataSource);
    } else if (this.#migrates && chosen) {
      await this.#awaitMigrated(chosen);
    }
  }

  /** The name of the data source to work on. Where there is none, it tells of what `candidate` goes without. */
  #choose(candidate: string): string | undefined {
    const chosen = singleCandidate(this.#registry, DataSource);
    if (chosen) return chosen.name;
    if (this.#migrates) {
      const remedy = 'Mark one @Primary, or set spring.flyway.url.';
      throw this.#environment.settings.at('spring.flyway').error(`cannot choose among the data sources. ${remedy}`);
    }
    const init = this.#environment.settings.at('spring.sql.init');
    if (init.isSet) log.log('warn', `${init.place} does not apply to '${candidate}': no data source is @Primary.`);
    return undefined;
  }

  /** Another data source may reach the same database, as one for reports does. */
  async #awaitMigrated(primary: string): Promise<void> {
    try {
      await this.#beans.getBeanAsync(primary);
    } catch (error) {
      // The primary one is made from this one, which therefore cannot wait for it.
      if (!(error instanceof BeanCurrentlyInCreationError)) throw error;
    }
  }
}

/** Migrations that have a URL of their own wait for no bean. Resolves to whether they are still to run. */
async function migrateAhead({ registry, environment }: RegistrarContext): Promise<boolean> {
  const flyway = environment.settings.at('spring.flyway');
  if (!migratesAtStartUp(flyway)) return false;
  const { hasOwnDatabase, runMigrations } = loadMigrations();
  if (registry.containsBean(DataSource) && !hasOwnDatabase(flyway)) {
    const chosen = singleCandidate(registry, DataSource);
    // Otherwise a failed migration would stop the first request, and not start-up.
    if (chosen) chosen.lazy = false;
    return true;
  }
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
    dependencies: [ApplicationContext],
    create: async (beans: ApplicationContext) => {
      const initializer = new DataSourceInitializer(context, beans, await migrateAhead(context));
      await initializer.initializeBinding();
      await initializer.migrateReplacement();
      return initializer;
    },
  });
}

/** Checks that each data source can connect, and runs the migrations and then the scripts of `spring.sql.init`. */
@AutoConfiguration({ name: 'SqlInitializationAutoConfiguration', after: ['DataSourceAutoConfiguration'] })
@registrar(registerInitializer)
export class SqlInitializationAutoConfiguration {}

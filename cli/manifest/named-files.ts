// The files that an application names in its configuration, under any of its profiles, and in its own factories.
import { posix } from 'node:path';
import { findAll, type Location, locationsIn } from '../../autoconfig/locations';
import { filesAt, migrationLocations } from '../../autoconfig/migrations/find-migrations';
import { modulesAt } from '../../autoconfig/mybatis/build-configuration';
import { mybatisKey } from '../../autoconfig/mybatis/mybatis-keys';
import { packagesIn } from '../../autoconfig/mybatis/mybatis-properties';
import type { Environment } from '../../container/environment/environment';
import { findResources, located, type Problem, type Resource } from '../../support';
import { locationsOf } from '../project/decorator-uses';
import type { Project } from '../project/find-project';
import { readConfigXml } from './config-xml';
import { embeddedSettings, platformsOf, profilesOf } from './embed-settings';

/** By the names that the options of a `SqlSessionFactoryBean` and the keys under `mybatis` share. */
type LocationsFor = (
  option: 'mapperLocations' | 'configLocation' | 'typeAliasesPackage' | 'typeHandlersPackage',
) => Location[];

const optional = (text: string): Location => ({ text: `optional:${text}`, place: text });

export class NamedFiles {
  /** By their paths on the classpath. */
  readonly resources = new Map<string, Uint8Array | string>();
  readonly typeFiles = new Set<string>();
  readonly handlerFiles = new Set<string>();
  /** The simple names of the classes that config XML names. */
  readonly classNames = new Set<string>();
  readonly unread: Problem[] = [];
  readonly warnings = new Set<string>();
  readonly #project: Project;

  private constructor(project: Project) {
    this.#project = project;
  }

  static async of(project: Project): Promise<NamedFiles> {
    const files = new NamedFiles(project);
    const { config, factories } = project;
    const environment = await config.environment();
    await files.#addConfigured(environment);
    for (const profile of profilesOf(config)) await files.#addConfigured(await config.environment([profile]));
    const platforms = platformsOf(config);
    for (const platform of platforms.length > 0 ? ['none', ...platforms] : []) {
      for (const profiles of [undefined, ...profilesOf(config).map((profile) => [profile])]) {
        await files.#addConfigured(await config.environment(profiles, { 'spring.main.cloud-platform': platform }));
      }
    }
    for (const call of factories) {
      await files.#addFactory(environment, (option) => locationsOf(call, option, files.unread));
    }
    for (const [name, text] of embeddedSettings(config)) files.resources.set(name, text);
    return files;
  }

  async #addConfigured(environment: Environment): Promise<void> {
    const { settings } = environment;
    await this.#addFactory(environment, (option) => {
      const setting = mybatisKey(settings, option);
      if (option === 'mapperLocations' && !setting.isSet) return [optional('mapper/**/*.xml')];
      return option.endsWith('Package') ? packagesIn(setting) : locationsIn(setting);
    });
    for (const kind of ['schema', 'data']) {
      const setting = settings.at(`spring.sql.init.${kind}-locations`);
      // The platform is often chosen where the application runs, so the scripts of every one are taken.
      const locations = setting.isSet ? locationsIn(setting) : [optional(`${kind}{,-*}.sql`)];
      for (const script of await findAll(environment, locations)) this.#embed(script);
    }
    const flyway = settings.at('spring.flyway');
    for (const { text } of flyway.isSet ? migrationLocations(flyway) : []) {
      for (const file of await filesAt(environment, text, '{mysql,mariadb,postgresql,sqlite}')) this.#embed(file);
    }
  }

  async #addFactory(environment: Environment, locationsFor: LocationsFor): Promise<void> {
    const files = { ...this.#project, classpath: environment.classpath };
    for (const xml of await findAll(files, locationsFor('mapperLocations'))) this.#embed(xml);
    for (const xml of await findAll(files, locationsFor('configLocation'))) await this.#addConfigXml(environment, xml);
    for (const file of modulesAt(files, locationsFor('typeAliasesPackage'))) this.typeFiles.add(file);
    for (const file of modulesAt(files, locationsFor('typeHandlersPackage'))) this.handlerFiles.add(file);
  }

  async #addConfigXml(environment: Environment, resource: Resource): Promise<void> {
    if (resource.name === undefined) return this.#embed(resource);
    const { text, resources, classes, warnings } = readConfigXml(resource);
    this.resources.set(resource.name, text);
    for (const name of classes) this.classNames.add(name);
    for (const warning of warnings) this.warnings.add(located(warning, warning.message));
    for (const pattern of resources.map((name) => name.replace(/^(classpath\*?:)?\/*/, ''))) {
      const onClasspath = await findResources(environment, pattern);
      for (const xml of onClasspath) this.#embed(xml);
      // A name may also start at the config file's folder, which an embedded file no longer has.
      const folder = posix.dirname(resource.name);
      const beside = onClasspath.length > 0 ? [] : await findResources(environment, posix.join(folder, pattern));
      for (const xml of beside) this.#embed({ ...xml, name: posix.relative(folder, xml.name ?? '') });
    }
  }

  #embed({ name, file, bytes }: Resource): void {
    if (name !== undefined) this.resources.set(name, bytes);
    else this.warnings.add(`${file} is not on the classpath, so it is not embedded. Deploy it with the bundle.`);
  }
}

// The steps from `mybatis.*` to a MybatisConfiguration. None of them needs a container or a database.
import { exportedClasses } from '../../container/scan/file-modules';
import type { ModuleSource } from '../../container/scan/module-source';
import type { Dialect } from '../../database/dialect';
import { ConfigXmlApplier } from '../../mapper/config-xml/apply-config-xml';
import { ConfigFile } from '../../mapper/config-xml/config-file';
import { MybatisConfiguration } from '../../mapper/configuration';
import type { Interceptor } from '../../mapper/plugins/interceptor';
import { isTypeHandlerClass, type TypeHandler } from '../../mapper/types/type-handler';
import { type Class, type Classpath, distinctResources, findResources, type Resource } from '../../support';
import { findAll, type Location } from '../locations';
import { log } from '../log';
import type { MybatisProperties } from './mybatis-properties';
import { registerTypeAliases } from './register-type-aliases';

/** Where an application's resources and modules are. */
export interface ApplicationFiles {
  readonly classpath: Classpath;
  readonly modules: Pick<ModuleSource, 'list' | 'load'>;
  /** The application class's. */
  readonly folder: string;
}

/** What a running application adds. */
interface Additions {
  /** The data source's, for `<databaseIdProvider>`. */
  readonly dialect?: Dialect['name'];
  /** The classes that mybatis-config.xml can name. */
  readonly classes?: Readonly<Record<string, Class>>;
  /** These take the place of the instances that mybatis-config.xml or `type-handlers-package` would make of their classes. */
  readonly plugins?: readonly Interceptor[];
  readonly typeHandlers?: readonly TypeHandler[];
  /** Called when all but the mapper XML is there, which is the last moment to set variables. */
  readonly customize?: (configuration: MybatisConfiguration) => void | Promise<void>;
}

const JAVA_PACKAGE = /^\w+(\.(\w+|\*\*?))+$/;

/** The modules of folders or globs. A Java package stands for the folders of its name, and need not exist. */
export function modulesAt({ modules, folder }: ApplicationFiles, locations: readonly Location[]): string[] {
  const files = locations.flatMap(({ text, place }) => {
    const isPackage = JAVA_PACKAGE.test(text) && !/\.[cm]?[jt]s$/.test(text);
    const found = modules.list(isPackage ? text.replaceAll('.', '/') : text, folder);
    if (found.length === 0) {
      log.log(isPackage ? 'debug' : 'warn', `${place} names ${text}, but ${folder} has no module there.`);
    }
    return found;
  });
  return [...new Set(files)];
}

async function scanTypeHandlers(
  files: ApplicationFiles,
  locations: readonly Location[],
): Promise<Class<TypeHandler>[]> {
  const classes: Class[] = [];
  for (const file of modulesAt(files, locations)) classes.push(...exportedClasses(await files.modules.load(file)));
  return [...new Set(classes)].filter(isTypeHandlerClass);
}

async function addMapperXml(
  configuration: MybatisConfiguration,
  { classpath }: ApplicationFiles,
  places: readonly Location[],
): Promise<void> {
  const known = new Set(configuration.sources.xml.map(({ origin }) => origin.file));
  const found = distinctResources(await findAll({ classpath }, places));
  for (const { file, bytes } of found) {
    if (!known.has(file)) configuration.addMapperXml(bytes, file);
  }
  const locations = places.map(({ text }) => text.replace(/^optional:/, ''));
  const repeat = async (): Promise<Resource[]> => {
    const each = await Promise.all(locations.map((location) => findResources({ classpath }, location)));
    return distinctResources(each.flat());
  };
  configuration.sources.searches.push({ locations, classpath, found, repeat });
}

/** Makes a configuration with everything but the mapper classes. It is not yet validated. */
export async function buildConfiguration(
  files: ApplicationFiles,
  properties: MybatisProperties,
  { dialect, classes = {}, plugins = [], typeHandlers = [], customize }: Additions = {},
): Promise<MybatisConfiguration> {
  const { load } = files.modules;
  const { variables, ...options } = properties.options;
  const configuration = new MybatisConfiguration(properties.options);

  const [configXml] = await findAll(files, properties.configLocation ? [properties.configLocation] : []);
  if (configXml) {
    const config = await ConfigFile.open(configXml, configuration.variables, files.classpath);
    const instances = [...plugins, ...typeHandlers];
    await new ConfigXmlApplier(configuration, config, { classes, instances, load, dialect }).apply();
    // A key overrides the file's <setting>.
    configuration.configure(options);
  }

  await registerTypeAliases(configuration, modulesAt(files, properties.typeAliasesPackage), load);
  for (const type of await scanTypeHandlers(files, properties.typeHandlersPackage)) {
    const isGiven = typeHandlers.some((handler) => handler.constructor === type);
    if (!isGiven) configuration.addTypeHandler(new (type as new () => TypeHandler)());
  }
  for (const handler of typeHandlers) configuration.addTypeHandler(handler);
  for (const plugin of plugins) {
    if (!configuration.sources.interceptors.includes(plugin)) configuration.addInterceptor(plugin);
  }
  await customize?.(configuration);

  await addMapperXml(configuration, files, properties.mapperLocations);
  return configuration;
}

import type { Dialect } from '../../database/dialect';
import { scanTypes } from '../../declarations/result-classes';
import { type Class, ConfigurationError, type Resource, simpleName } from '../../support';
import { parseLevel } from '../checks/rules';
import type { MybatisConfiguration } from '../configuration';
import { prepareMappers, scanMappers } from '../discovery/scan-mappers';
import type { Interceptor } from '../plugins/interceptor';
import { parseSetting } from '../settings';
import { isTypeHandlerClass, type TypeHandler } from '../types/type-handler';
import { enumName } from '../types/enum-object';
import { attribute, propertiesOf, strings } from '../xml/attributes';
import { childElements, type XmlElement } from '../xml/read-xml';
import type { XmlSearch } from '../xml/xml-search';
import { ClassFinder, type ClassFinderOptions, folderOf } from './class-finder';
import type { ConfigFile } from './config-file';

interface ConfigXmlOptions extends ClassFinderOptions {
  /** The data source's, for `<databaseIdProvider>`. */
  readonly dialect?: Dialect['name'];
  /** Plugins and type handlers that exist already, such as beans. The file uses them in place of new ones. */
  readonly instances?: readonly object[];
}

/** The names that JDBC drivers give each product. */
const PRODUCTS = { mysql: ['MySQL', 'MariaDB'], postgresql: ['PostgreSQL'], sqlite: ['SQLite'] };

const MYBATIS_HANDLERS = 'org.apache.ibatis.type.';

export function instantiate<T>(type: Class): T {
  return new (type as new () => T)();
}

/** Applies a mybatis-config.xml, apart from its `<environments>`, to a configuration that has no mapper XML yet. */
export class ConfigXmlApplier {
  readonly #configuration: MybatisConfiguration;
  readonly #config: ConfigFile;
  readonly #options: ConfigXmlOptions;
  readonly #classes: ClassFinder;
  readonly #addedFiles = new Set<string>();

  constructor(configuration: MybatisConfiguration, config: ConfigFile, options: ConfigXmlOptions) {
    this.#configuration = configuration;
    this.#config = config;
    this.#options = options;
    this.#classes = new ClassFinder(config.folders, options);
  }

  /** Throws one BuilderError with all of the file's problems. */
  async apply(): Promise<void> {
    const config = this.#config;
    this.#configuration.configure({ variables: config.variables });
    await config.forEach(config.entries('settings', 'setting'), (element) => this.#setting(element));
    await config.forEach(config.entries('typeAliases', 'package'), (element) => this.#aliasPackage(element));
    await config.forEach(config.entries('typeAliases', 'typeAlias'), (element) => this.#alias(element));
    await config.forEach(config.entries('typeHandlers', 'package'), (element) => this.#handlerPackage(element));
    await config.forEach(config.entries('typeHandlers', 'typeHandler'), (element) => this.#handler(element));
    await config.forEach(config.entries('plugins', 'plugin'), (element) => this.#plugin(element));
    await config.forEach(childElements(config.root, 'databaseIdProvider'), (element) => this.#databaseId(element));
    await config.forEach(config.entries('mappers', 'mapper'), (element) => this.#mapper(element));
    await config.forEach(config.entries('mappers', 'package'), (element) => this.#mapperPackage(element));
    config.throwIfFaulty();
  }

  #setting(element: XmlElement): void {
    const name = attribute(element, 'name');
    const value = attribute(element, 'value');
    const rule = /^rules\.(.*)/.exec(name)?.[1];
    this.#configuration.configure(rule === undefined ? parseSetting(name, value) : { rules: parseLevel(rule, value) });
  }

  async #alias(element: XmlElement): Promise<void> {
    const name = attribute(element, 'type');
    const type = await this.#classes.requireType(name);
    const ownName = typeof type === 'function' ? type.name : simpleName(name.replace('#', '.'));
    this.#configuration.addTypeAlias(strings(element, 'alias').alias ?? ownName, type);
    this.#configuration.addTypeAlias(name, type);
  }

  async #aliasPackage(element: XmlElement): Promise<void> {
    const files = await this.#modulesOf(element);
    this.#configuration.addDeclaredTypes(await scanTypes(files, this.#options.load));
  }

  async #handler(element: XmlElement): Promise<void> {
    const name = attribute(element, 'handler');
    const { javaType } = strings(element, 'javaType');
    if (name.startsWith(MYBATIS_HANDLERS)) {
      // MyBatis's own handlers are always there, and already serve the JDK's types.
      if (javaType === undefined || javaType.startsWith('java.')) return;
      return this.#configuration.sources.handlers.addDefault(name, javaType, element.origin);
    }
    const type = await this.#classes.requireClass(name);
    this.#configuration.addTypeHandler(this.#instanceOf(type), {
      name: /[/#]/.test(name) ? type.name : simpleName(name),
      types: javaType === undefined ? undefined : [this.#aliased(javaType)],
    });
  }

  /** The class behind a type name. An interface or an enum has none, and goes by the name. */
  #aliased(name: string): Class | string {
    const { aliases } = this.#configuration.sources;
    const type = aliases.get(name) ?? aliases.get(simpleName(name)) ?? name;
    return typeof type === 'object' ? enumName(type, aliases) : type;
  }

  async #handlerPackage(element: XmlElement): Promise<void> {
    const files = await this.#modulesOf(element);
    const modules = files.length > 0 ? await Promise.all(files.map(this.#options.load)) : [this.#options.classes];
    const candidates = modules.flatMap((exports) => Object.entries(exports));
    const handlers = candidates.filter(([, type]) => typeof type === 'function' && isTypeHandlerClass(type as Class));
    for (const [name, type] of handlers as [string, Class][]) {
      this.#configuration.addTypeHandler(this.#instanceOf<TypeHandler>(type), {
        name: name === 'default' ? type.name : name,
      });
    }
  }

  async #plugin(element: XmlElement): Promise<void> {
    const type = await this.#classes.requireClass(attribute(element, 'interceptor'));
    const plugin = this.#instanceOf<Interceptor>(type);
    plugin.setProperties?.(propertiesOf(element));
    this.#configuration.addInterceptor(plugin);
  }

  #databaseId(element: XmlElement): void {
    if (!/^(DB_)?VENDOR$|\.VendorDatabaseIdProvider$/i.test(attribute(element, 'type'))) {
      throw new ConfigurationError(
        'The only type of <databaseIdProvider> is DB_VENDOR. For another id, set databaseId.',
      );
    }
    if (!this.#options.dialect || this.#configuration.databaseId !== undefined) return;
    const ids = Object.entries(propertiesOf(element));
    const [databaseId] = PRODUCTS[this.#options.dialect].flatMap((product) =>
      ids.length === 0 ? [product] : ids.filter(([name]) => product.includes(name)).map(([, id]) => id),
    );
    this.#configuration.configure({ databaseId });
  }

  async #mapper(element: XmlElement): Promise<void> {
    const { class: name, resource, url } = strings(element, 'class', 'resource', 'url');
    if (name === undefined) {
      const repeat = resource ? undefined : () => this.#config.resourcesOf(element);
      return this.#addXml(resource ?? url ?? '', await this.#config.resourcesOf(element), repeat);
    }
    const type = await this.#classes.requireClass(name);
    await prepareMappers([type], this.#options.load);
    this.#configuration.addMapper(type);
    // As in Java, a mapper's XML may lie at the path of its class.
    const location = `${folderOf(name)}.xml`;
    this.#addXml(location, await this.#config.findResources(location));
  }

  async #mapperPackage(element: XmlElement): Promise<void> {
    const name = attribute(element, 'name');
    const location = `${folderOf(name)}/**/*.xml`;
    const files = await this.#config.findResources(location);
    const mappers = await scanMappers(await this.#modulesOf(element), this.#options.load);
    for (const type of mappers) this.#configuration.addMapper(type);
    if (files.length === 0 && this.#configuration.sources.mappers.size === 0) {
      throw new ConfigurationError(`No folder ${folderOf(name)} has mappers or mapper XML, and no mapper is supplied.`);
    }
    this.#addXml(location, files);
  }

  #addXml(
    location: string,
    found: readonly Resource[],
    repeat: XmlSearch['repeat'] = () => this.#config.findResources(location),
  ): void {
    const { classpath } = this.#config;
    this.#configuration.sources.searches.push({ locations: [location], classpath, found, repeat });
    for (const { file, bytes } of found) {
      if (!this.#addedFiles.has(file)) this.#configuration.addMapperXml(bytes, file);
      this.#addedFiles.add(file);
    }
  }

  #instanceOf<T>(type: Class): T {
    const existing = this.#options.instances?.find((instance) => instance.constructor === type);
    return (existing as T | undefined) ?? instantiate(type);
  }

  #modulesOf(element: XmlElement): Promise<string[]> {
    return this.#classes.modulesOf(attribute(element, 'name'));
  }
}

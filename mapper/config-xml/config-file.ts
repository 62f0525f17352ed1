import { dirname } from 'node:path';
import {
  BeanbatisError,
  BuilderError,
  type Classpath,
  ConfigurationError,
  decodeProperties,
  describeStrays,
  findNearest,
  findResources,
  foldersUpToRoot,
  type Problem,
  requireResource,
  type Resource,
} from '../../support';
import type { Variables } from '../sql/variables';
import { applyVariables, propertiesOf, strings } from '../xml/attributes';
import { checkGrammar } from '../xml/grammar';
import { childElements, readXml, type XmlElement } from '../xml/read-xml';
import { CONFIG_GRAMMAR } from './config-grammar';

function parseProperties({ bytes, file }: Resource): Variables {
  const { getProperties } = require('properties-file') as typeof import('properties-file');
  return getProperties(decodeProperties(bytes, file));
}

/** A mybatis-config.xml whose structure is sound and whose `${}` are filled in. It collects the other mistakes. */
export class ConfigFile {
  /** They stand in for Java's classpath: the file's own, and those above it in its project. A bundle has none. */
  readonly folders: readonly string[];
  readonly root: XmlElement;
  /** The application's, if there is one. */
  readonly classpath: Classpath | undefined;
  readonly #problems: Problem[];
  #variables: Variables = {};

  private constructor({ path, bytes, file }: Resource, classpath: Classpath | undefined) {
    this.folders = path === undefined ? [] : (foldersUpToRoot(dirname(path)) ?? [dirname(path)]);
    this.classpath = classpath;
    this.root = readXml(bytes, { file });
    this.#problems = checkGrammar(this.root, 'configuration', CONFIG_GRAMMAR);
  }

  /** `overrides` win over the properties file, which wins over the `<property>` elements. */
  static async open(resource: Resource, overrides: Variables, classpath?: Classpath): Promise<ConfigFile> {
    const config = new ConfigFile(resource, classpath);
    config.throwIfFaulty();
    await config.forEach(childElements(config.root, 'properties'), async (element) => {
      applyVariables(element, overrides);
      config.#variables = propertiesOf(element);
      for (const file of await config.resourcesOf(element)) {
        config.#variables = { ...config.#variables, ...parseProperties(file) };
      }
    });
    config.throwIfFaulty();
    config.#variables = { ...config.#variables, ...overrides };
    applyVariables(config.root, config.#variables);
    return config;
  }

  get variables(): Variables {
    return this.#variables;
  }

  /** The children of these names in a section, such as the `plugin`s of `plugins`. */
  entries(section: string, ...names: string[]): XmlElement[] {
    return childElements(this.root, section).flatMap((element) => childElements(element, ...names));
  }

  /** The files of a name or a glob. An application's classpath is searched before the file's own folders. */
  async findResources(name: string): Promise<Resource[]> {
    const pattern = name.replace(/^(classpath\*?:)?\/*/, '');
    const found = this.classpath ? await findResources({ classpath: this.classpath }, pattern) : [];
    return found.length > 0 ? found : (await findNearest(this.folders, pattern)).map(requireResource);
  }

  /** The files that an element names by `resource` or `url`. */
  async resourcesOf(element: XmlElement): Promise<readonly Resource[]> {
    const { resource, url } = strings(element, 'resource', 'url');
    if (!resource) return url ? [requireResource(url)] : [];
    const found = await this.findResources(resource);
    if (found.length > 0) return found;
    const folders = [...new Set([...(this.classpath?.folders ?? []), ...this.folders])];
    const places = folders.length > 0 ? ` Looked in: ${folders.join(', ')}.` : '';
    const stray = this.classpath && describeStrays(this.classpath, resource);
    throw new ConfigurationError(`The resource ${resource} is not found.${places}${stray ? ` ${stray}` : ''}`);
  }

  /** Takes the elements in order. An error of ours becomes a problem at the element's line. */
  async forEach(elements: readonly XmlElement[], apply: (element: XmlElement) => unknown): Promise<void> {
    for (const element of elements) {
      try {
        await apply(element);
      } catch (error) {
        if (!(error instanceof BeanbatisError)) throw error;
        this.#problems.push(
          ...(error instanceof BuilderError ? error.problems : [{ ...element.origin, message: error.message }]),
        );
      }
    }
  }

  throwIfFaulty(): void {
    if (this.#problems.length > 0) throw new BuilderError(this.#problems);
  }
}

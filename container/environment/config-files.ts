import { type Classpath, messageOf } from '../../support';
import { CLOUD_PLATFORM, type CloudPlatform, cloudPlatformOf } from './cloud-platform';
import { type ConfigFile, type ConfigLocation, defaultLocation, namedLocation } from './config-locations';
import { matchesProfiles } from './profiles';
import { type PropertySource, sourceOf, variableSource } from './property-source';
import { type ConfigReader, DOTENV } from './read-config-file';
import { Setting } from './setting';

interface ConfigDocument {
  readonly source: PropertySource;
  /** The document's own keys, which say when it applies and what it imports. */
  readonly root: Setting;
  imports?: ConfigLocation[];
}

/** Finds and reads the application's config files. */
export class ConfigFiles {
  readonly #classpath: Classpath;
  readonly #overrides: readonly PropertySource[];
  readonly #readFile: ConfigReader;
  readonly #name: string;
  readonly #locations: ConfigLocation[];
  /** By file, so that none is read, or run, twice. */
  readonly #documents = new Map<string, ConfigDocument[]>();
  /** It is worked out once a document has asked for it, from those that do not ask. */
  #platform: CloudPlatform | undefined;
  #needsPlatform = false;

  /** `overrides` are the sources above all files. Only they can say where the files are. */
  constructor(classpath: Classpath, overrides: readonly PropertySource[], readFile: ConfigReader) {
    const config = new Setting(overrides).at('spring.config');
    this.#classpath = classpath;
    this.#overrides = overrides;
    this.#readFile = readFile;
    this.#name = config.at('name').string() ?? 'application';
    const named = (key: string) => this.#locationsIn(config.at(key));
    this.#locations = [
      ...named('import'),
      ...named('additional-location'),
      ...(config.at('location').isSet ? named('location') : [defaultLocation(classpath, this.#name)]),
    ];
  }

  /** The documents that apply, strongest first. Until the profiles are known, those that need none. */
  async sources(profiles?: readonly string[]): Promise<PropertySource[]> {
    const sources = await this.#sourcesAt(this.#locations, profiles, new Set());
    if (!this.#needsPlatform || this.#platform) return sources;
    this.#platform = cloudPlatformOf(new Setting([...this.#overrides, ...sources]));
    return this.sources(profiles);
  }

  #fitsPlatform(document: Setting): boolean {
    const platform = document.at('spring.config.activate.on-cloud-platform').as(CLOUD_PLATFORM);
    this.#needsPlatform ||= platform !== undefined;
    return platform === undefined || platform === this.#platform;
  }

  #locationsIn(list: Setting, importer?: ConfigFile): ConfigLocation[] {
    return list
      .items()
      .map((item) => namedLocation(item, this.#classpath, this.#name, importer?.resource))
      .reverse();
  }

  async #sourcesAt(
    locations: readonly ConfigLocation[],
    profiles: readonly string[] | undefined,
    seen: Set<string>,
  ): Promise<PropertySource[]> {
    const suffixes = [...(profiles ?? []).map((profile) => `-${profile}`).reverse(), ''];
    const sources: PropertySource[] = [];
    for (const file of locations.flatMap((location) => suffixes.flatMap(location))) {
      const id = file.resource.path ?? file.resource.file;
      if (seen.has(id)) continue;
      seen.add(id);
      const documents = this.#documents.get(id) ?? (await this.#read(file));
      this.#documents.set(id, documents);

      for (const document of documents.filter(({ root }) => this.#fitsPlatform(root) && fitsProfiles(root, profiles))) {
        document.imports ??= this.#locationsIn(document.root.at('spring.config.import'), file);
        sources.push(...(await this.#sourcesAt(document.imports, profiles, seen)), document.source);
      }
    }
    return sources;
  }

  async #read({ resource, extension }: ConfigFile): Promise<ConfigDocument[]> {
    const toSource = extension.toLowerCase() === DOTENV ? variableSource : sourceOf;
    const sources = (await this.#readFile(resource, extension)).map(toSource).reverse();
    return sources.map((source) => ({ source, root: new Setting([source], [], [...this.#overrides, ...sources]) }));
  }
}

function fitsProfiles(document: Setting, profiles: readonly string[] | undefined): boolean {
  // Before Spring Boot 2.4 the condition was `spring.profiles` itself.
  const old = document.at('spring.profiles');
  const condition = old.isList || old.text() ? old : document.at('spring.config.activate.on-profile');
  const expressions = condition.strings();
  if (expressions.length === 0) return true;
  try {
    return profiles !== undefined && expressions.some((expression) => matchesProfiles(expression, profiles));
  } catch (error) {
    throw condition.error(`cannot be read. ${messageOf(error)}`);
  }
}

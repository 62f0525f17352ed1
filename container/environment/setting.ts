import { ConfigurationError, didYouMean, foldKey } from '../../support';
import { resolvePlaceholders } from './placeholders';
import { isIndex, keyOf, lettersOf, pathOf, type Property, type PropertySource, wordsAfter } from './property-source';
import { BOOLEAN, type TextFormat } from './text-formats';

const SECRET = /pass|pwd|secret|token|credential|key\b|ur[li]\b/i;

/**
 * A key of the configuration, whether set or not, with everything below it.
 * Placeholders are resolved only when a value is read, so a secret is needed only by what uses it.
 */
export class Setting {
  readonly #path: readonly string[];
  readonly #sources: readonly PropertySource[];
  readonly #allSources: readonly PropertySource[];

  /** The first of `sources` wins. They are fewer than `allSources`, which placeholders see, only inside a list. */
  constructor(sources: readonly PropertySource[], path: readonly string[] = [], allSources = sources) {
    this.#path = path;
    this.#sources = sources;
    this.#allSources = allSources;
  }

  at(key: string): Setting {
    return this.#descendant(pathOf(key));
  }

  /** Of several keys that mean the same, the one that the strongest source gives a value. On a tie, the first. */
  strongest(...keys: [string, ...string[]]): Setting {
    const settings = keys.map((key) => this.at(key)).filter((setting) => setting.#property()?.text);
    for (const source of this.#sources) {
      const found = settings.find((setting) => source.get(setting.#path)?.text);
      if (found) return found;
    }
    return this.at(keys[0]);
  }

  /** This key as each source has it by itself, the strongest first. */
  inEachSource(): Setting[] {
    return this.#sources.map((source) => this.#descendant([], [source]));
  }

  /** A setting that holds `property` alone, and whose placeholders see this configuration. */
  holding(property: Property): Setting {
    const source = { isEnvironment: false, get: () => property, below: () => [] };
    return new Setting([source], [property.name], this.#allSources);
  }

  get key(): string {
    return keyOf(this.#path);
  }

  /** Whether it, or anything below it, has a value. */
  get isSet(): boolean {
    return this.#sources.some((source) => this.#isSetIn(source));
  }

  /** Whether the strongest source that sets it gives numbered items. */
  get isList(): boolean {
    const below = this.#sources.find((source) => this.#isSetIn(source))?.below(this.#path) ?? [];
    return below.length > 0 && below.every(({ rest }) => isIndex(rest[0] ?? ''));
  }

  /** Variables do not count: the shell's MAIL has nothing to do with the block `mail`. */
  get isWrittenAsValue(): boolean {
    return this.#sources.some((source) => !source.isEnvironment && source.get(this.#path)?.text);
  }

  /** How a message about it opens: `application.yml:4  server.port`. */
  get place(): string {
    const property = this.#property() ?? this.#sources.flatMap((source) => source.below(this.#path))[0]?.property;
    return property ? `${property.origin}  ${this.key}` : this.key;
  }

  error(problem: string, cause?: unknown): ConfigurationError {
    return new ConfigurationError(`${this.place} ${problem}`, cause === undefined ? undefined : { cause });
  }

  /** The value exactly as given, or undefined when the key itself has none. */
  text(): string | undefined {
    const property = this.#property();
    return property && resolvePlaceholders(property, this.#allSources);
  }

  /** The trimmed value. A blank one counts as not set. */
  string(): string | undefined {
    const text = this.text();
    if (text === undefined && this.#sources.some((source) => !source.isEnvironment && this.#isSetIn(source))) {
      throw this.error('must be a single value, but it has a list or keys below it.');
    }
    return text?.trim() || undefined;
  }

  as<T>(format: TextFormat<T>): T | undefined {
    const text = this.string();
    if (text === undefined) return undefined;
    const value = format.parse(text);
    if (value !== undefined) return value;
    if (SECRET.test(`${this.key} ${this.#property()?.text}`)) throw this.error(`must be ${format.expected}.`);
    throw this.error(`must be ${format.expected}, but it is "${text}".${didYouMean(text, format.choices ?? [])}`);
  }

  boolean(): boolean | undefined {
    return this.as(BOOLEAN);
  }

  /**
   * The items of a list, or the parts of a value with commas. A list replaces those of weaker sources whole,
   * except that an environment variable such as `HOSTS_1_PORT` changes only the item that it names.
   */
  items(): Setting[] {
    const indexes = new Set<number>();
    const sources: PropertySource[] = [];
    for (const source of this.#sources.filter((candidate) => this.#isSetIn(candidate))) {
      const whole = source.get(this.#path);
      if (whole) return indexes.size > 0 ? this.#itemsAt(indexes, sources) : this.#split(whole);
      sources.push(source);
      for (const { rest } of source.below(this.#path)) {
        if (isIndex(rest[0] ?? '')) indexes.add(Number(rest[0]));
        else if (!source.isEnvironment) throw this.error('must be a list, but it has keys below it.');
      }
      if (!source.isEnvironment) break;
    }
    return this.#itemsAt(indexes, sources);
  }

  /** The values of a list, without the blank ones. */
  strings(): string[] {
    return this.items().flatMap((item) => item.string() ?? []);
  }

  /** The keys right below, spelt as in `known` or else as written. `known` also tells where PAGE_SIZE_MAX divides. */
  children(known: readonly string[] = []): Map<string, Setting> {
    const spellings = new Map(known.map((name) => [foldKey(name), name]));
    const children = new Map<string, Setting>();
    const filesFirst = this.#sources.toSorted((a, b) => Number(a.isEnvironment) - Number(b.isEnvironment));
    for (const source of filesFirst) {
      for (const { rest } of source.below(this.#path)) {
        const isSpelt = (name: string): boolean => wordsAfter(rest, lettersOf(name)) !== undefined;
        const spelt = source.isEnvironment ? [...spellings.values()].filter(isSpelt) : [];
        const written = spelt.sort((a, b) => b.length - a.length)[0] ?? rest[0] ?? '';
        const name = spellings.get(foldKey(written)) ?? written;
        spellings.set(foldKey(name), name);
        children.set(name, this.#descendant([name]));
      }
    }
    return children;
  }

  /** Every value below, by the rest of its key: for maps whose names may hold dots. */
  leaves(): Map<string, Setting> {
    const leaves = new Map<string, Setting>();
    for (const [name, child] of this.children()) {
      if (child.#property()) leaves.set(name, child);
      for (const [rest, leaf] of child.leaves()) leaves.set(`${name}.${rest}`, leaf);
    }
    return leaves;
  }

  #descendant(rest: readonly string[], sources = this.#sources): Setting {
    return new Setting(sources, [...this.#path, ...rest], this.#allSources);
  }

  #property(): Property | undefined {
    return this.#sources.find((source) => source.get(this.#path))?.get(this.#path);
  }

  #isSetIn(source: PropertySource): boolean {
    return source.get(this.#path) !== undefined || source.below(this.#path).length > 0;
  }

  #itemsAt(indexes: ReadonlySet<number>, sources: readonly PropertySource[]): Setting[] {
    return [...indexes].sort((a, b) => a - b).map((index) => this.#descendant([String(index)], sources));
  }

  #split(whole: Property): Setting[] {
    // A comma inside braces belongs to a glob: {a,b}/*.xml.
    const parts = resolvePlaceholders(whole, this.#allSources).split(/,(?![^{]*\})/);
    return parts
      .map((part) => part.trim())
      .filter((text) => text !== '')
      .map((text) => this.holding({ name: this.key, text, origin: whole.origin, literal: true }));
  }
}

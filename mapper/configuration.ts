import type { ScannedTypes } from '../declarations/result-classes';
import {
  BuilderError,
  callerFile,
  type Class,
  collectProblems,
  ConfigurationError,
  located,
  type Origin,
  type Problem,
} from '../support';
import type { CacheClass } from './cache/cache';
import { CacheRegions } from './cache/cache-regions';
import type { RedisOptions } from './cache/redis/redis-options';
import { redisSettingsOf } from './cache/redis/redis-settings';
import type { RuleLevels } from './checks/rule-levels';
import { type Levels, parseLevels } from './checks/rules';
import type { Compilation, Sources } from './compilation';
import { declarationOf } from './discovery/declaration-of';
import { ExpressionFunctions } from './expression/expression-functions';
import { log } from './log';
import { type Interceptor, pointsOf } from './plugins/interceptor';
import { DEFAULT_SETTINGS, type MybatisSettings, parseSetting } from './settings';
import type { MappedStatement } from './statements/mapped-statement';
import { type EnumObject, isEnumObject } from './types/enum-object';
import type { TypeHandler } from './types/type-handler';
import { type TypeHandlerOptions, TypeHandlerRegistry } from './types/type-handler-registry';
import { parseMapperXml } from './xml/parse-mapper-xml';

/** The settings of a `MybatisConfiguration`, and what its mappers can refer to by name. */
export interface MybatisOptions extends Partial<MybatisSettings> {
  /** Values for `${name}` in mapper XML. They must be set before the XML is added. */
  readonly variables?: Readonly<Record<string, string | number | boolean>>;
  /** Picks the statements and fragments that have this `databaseId`. */
  readonly databaseId?: string | undefined;
  readonly typeAliases?: Readonly<Record<string, Class | EnumObject>>;
  /** The functions and constants that `@com.acme.Util@member` reaches in an expression, by class name. */
  readonly statics?: Readonly<Record<string, object>>;
  /** Turns rules of `validate()` and of `beanbatis check` off or up, by their names. */
  readonly rules?: Readonly<Record<string, 'off' | 'warn' | 'error'>>;
  /** Serves `<cache type="redis"/>`. */
  readonly redis?: RedisOptions | undefined;
}

/** @internal The new content of a mapper file, or none where it is deleted. */
export interface XmlChange {
  readonly file: string;
  readonly bytes: Uint8Array | undefined;
}

const loadEngine = (): typeof import('./engine') => require('./engine') as typeof import('./engine');

/** The mappers, settings, types and plugins of one engine. Things can be added in any order. */
export class MybatisConfiguration {
  /** @internal */
  readonly sources: Sources = {
    settings: DEFAULT_SETTINGS,
    databaseId: undefined,
    variables: {},
    xml: [],
    unreadable: [],
    searches: [],
    mappers: new Map(),
    aliases: new Map(),
    declaredTypes: [],
    incompleteTypes: [],
    handlers: new TypeHandlerRegistry(),
    functions: new ExpressionFunctions(),
    interceptors: [],
    caches: new CacheRegions(),
  };
  readonly #warned = new Set<string>();
  #rules: Levels = {};
  #compilation: Compilation | undefined;

  constructor(options: MybatisOptions = {}) {
    this.configure(options);
  }

  get settings(): MybatisSettings {
    return this.sources.settings;
  }

  get databaseId(): string | undefined {
    return this.sources.databaseId;
  }

  get variables(): Readonly<Record<string, string>> {
    return this.sources.variables;
  }

  /** @internal */
  get compilation(): Compilation {
    if (this.#compilation?.isCurrent) return this.#compilation;
    const { Compilation } = loadEngine();
    this.#compilation = new Compilation(this.sources);
    return this.#compilation;
  }

  /** @internal */
  ruleLevels(): RuleLevels {
    const { RuleLevels } = loadEngine();
    return new RuleLevels(this.sources, this.compilation, this.#rules);
  }

  /** The sources, for a change that outdates whatever was compiled from them. */
  #edit(): Sources {
    if (this.#compilation) this.#compilation.isCurrent = false;
    return this.sources;
  }

  /** Changes settings, and adds variables, aliases, statics and the levels of rules. */
  configure({
    variables = {},
    databaseId,
    typeAliases = {},
    statics = {},
    rules = {},
    redis,
    ...settings
  }: MybatisOptions): void {
    const sources = this.#edit();
    const changes = Object.entries(settings).map(([key, value]) =>
      value === undefined ? {} : parseSetting(key, value),
    );
    const texts = Object.entries(variables).map(([name, value]) => [name, String(value)] as const);
    if (texts.length > 0 && sources.xml.length > 0) {
      throw new ConfigurationError(
        'Variables are put into mapper XML as it is added, so they must be set before that.',
      );
    }
    if (redis !== undefined) {
      const redisSettings = redisSettingsOf(redis);
      sources.caches.redis.readSettings = () => redisSettings;
    }
    this.#rules = { ...this.#rules, ...parseLevels(Object.entries(rules)) };
    sources.settings = Object.freeze(Object.assign({}, sources.settings, ...changes) as MybatisSettings);
    sources.variables = Object.freeze({ ...sources.variables, ...Object.fromEntries(texts) });
    sources.databaseId = databaseId ?? sources.databaseId;
    for (const [name, type] of Object.entries(typeAliases)) this.addTypeAlias(name, type);
    for (const [name, members] of Object.entries(statics)) {
      sources.functions.register(name, members as Record<string, unknown>);
    }
  }

  /** `file` is the name that messages use. What is wrong in it is reported by `validate()`, or when it is needed. */
  addMapperXml(source: string | Uint8Array, file: string): void {
    const { xml, unreadable, variables } = this.#edit();
    collectProblems(unreadable, () => xml.push(parseMapperXml(source, file, variables)));
  }

  /**
   * @internal Takes the files as they now are if all mappers are valid with them, and otherwise throws a `BuilderError`.
   * A call that has begun keeps the statements that it began with.
   */
  replaceMapperXml(changes: readonly XmlChange[]): void {
    const { Compilation, inOrder } = loadEngine();
    const stays = (origin: Origin): boolean => !changes.some(({ file }) => file === origin.file);
    const xml = this.sources.xml.filter(({ origin }) => stays(origin));
    const malformed: Problem[] = [];
    for (const { file, bytes } of changes) {
      if (bytes) collectProblems(malformed, () => xml.push(parseMapperXml(bytes, file, this.variables)));
    }
    // Whatever refers to such a file would be reported too, and hide the cause.
    if (malformed.length > 0) throw new BuilderError(inOrder(malformed));
    const next = { ...this.sources, xml, unreadable: this.sources.unreadable.filter(stays) };
    const compilation = new Compilation(next);
    this.#validate(next, compilation);
    Object.assign(this.#edit(), next);
    this.#compilation = compilation;
    void this.sources.caches.clear();
  }

  /** Reads the class's declaration now, from its source or its `@Mapper({ methods })`. Adding it again does nothing. */
  addMapper(type: Class): void {
    if (this.hasMapper(type)) return;
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it only marks a stack frame
    const declaration = declarationOf(type, callerFile(MybatisConfiguration.prototype.addMapper));
    this.#edit().mappers.set(type, declaration);
  }

  hasMapper(type: Class): boolean {
    return this.sources.mappers.has(type);
  }

  /** Lets XML name a class or an enum, by `name` or by any dotted name that ends in it. */
  addTypeAlias(name: string, type: Class | EnumObject): void {
    if (typeof type !== 'function' && !isEnumObject(type)) {
      throw new ConfigurationError(`The type alias ${name} must be a class or an enum, but is ${String(type)}.`);
    }
    this.#edit().aliases.set(name, type);
  }

  /** @internal The classes, interfaces and enums under `type-aliases-package`. */
  addDeclaredTypes({ types, incomplete }: ScannedTypes): void {
    this.#edit().declaredTypes.push(...types);
    this.#edit().incompleteTypes.push(...incomplete);
  }

  addTypeHandler(handler: TypeHandler, options?: TypeHandlerOptions): void {
    this.#edit().handlers.add(handler, options);
  }

  /** The plugin that is added last is the outermost. */
  addInterceptor(interceptor: Interceptor): void {
    pointsOf(interceptor);
    this.#edit().interceptors.push(interceptor);
  }

  /** Lets `<cache type="…">` name a store, by `name` or by any dotted name that ends in it. */
  addCacheType(name: string, type: CacheClass): void {
    this.#edit().caches.types.set(name, type);
  }

  /**
   * Compiles everything, and throws one `BuilderError` with every problem. Otherwise each statement compiles on first use.
   * Warnings are logged once each; under `strict`, or where their rule is at `error`, they are problems too.
   */
  validate(): void {
    this.#validate(this.sources, this.compilation);
  }

  #validate(sources: Sources, compilation: Compilation): void {
    const { findProblems, findWarnings, inOrder, RuleLevels } = loadEngine();
    const levels = new RuleLevels(sources, compilation, this.#rules);
    const errors = [...findProblems(sources, compilation), ...levels.problems];
    const warnings: Problem[] = [];
    for (const { level, file, line, message } of findWarnings(compilation, levels)) {
      (level === 'error' ? errors : warnings).push({ file, line, message });
    }
    if (errors.length > 0) throw new BuilderError(inOrder(errors));
    for (const warning of inOrder(warnings)) {
      const text = located(warning, warning.message);
      if (!this.#warned.has(text)) log.log('warn', text);
      this.#warned.add(text);
    }
  }

  /** Ends the connection of the caches in Redis, if there is one. Selects then go to the database. */
  close(): Promise<void> {
    return this.sources.caches.redis.close();
  }

  getMappedStatement(id: string): MappedStatement {
    return this.compilation.statement(id);
  }
}

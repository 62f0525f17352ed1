import type { DeclaredType, MapperDeclaration, MethodDeclaration } from '../declarations/declared-type';
import type { TypeGaps } from '../declarations/read-exports';
import {
  BuilderError,
  type Class,
  didYouMean,
  groupBy,
  lastSegment,
  located,
  type Problem,
  problemAt,
} from '../support';
import {
  bindMappers,
  type BoundMapper,
  type BoundMethod,
  cacheUseOf,
  tableDefinitionsOf,
} from './binding/bind-mappers';
import { compileMethod, flushMethod, type MethodBody } from './binding/compile-method';
import type { CacheRegions } from './cache/cache-regions';
import type { MapperDefinition } from './definitions';
import { mapperOptionsOf } from './discovery/mapper-decorator';
import { BindingError } from './errors';
import type { ExpressionFunctions } from './expression/expression-functions';
import { COUNT_SUFFIX, type PagingParts } from './paging/select-page';
import type { Interceptor } from './plugins/interceptor';
import { PluginChain } from './plugins/plugin-chain';
import { ResultMapResolver } from './results/result-map-resolver';
import type { MybatisSettings } from './settings';
import { Catalog, type Whereabouts } from './statements/catalog';
import { compileStatement } from './statements/compile-statement';
import type { CompileContext, Statement } from './statements/statement';
import type { Alias } from './types/enum-object';
import type { TypeHandlerRegistry } from './types/type-handler-registry';
import { TypeRegistry } from './types/type-registry';
import { TypeSystem } from './types/type-system';
import { tableMethodBody } from './table/table-methods';
import type { TableModel } from './table/table-model';
import { isTableMethod, isTableStatement, tableMethodsOf } from './table/table-statements';
import { MissingXml } from './xml/missing-xml';
import type { XmlSearch } from './xml/xml-search';

/** All that has been added to a configuration. */
export interface Sources {
  settings: MybatisSettings;
  databaseId: string | undefined;
  variables: Readonly<Record<string, string>>;
  readonly xml: MapperDefinition[];
  /** The problems of files that could not be read. */
  readonly unreadable: Problem[];
  readonly searches: XmlSearch[];
  readonly mappers: Map<Class, MapperDeclaration>;
  readonly aliases: Map<string, Alias>;
  readonly declaredTypes: DeclaredType[];
  readonly incompleteTypes: TypeGaps[];
  readonly handlers: TypeHandlerRegistry;
  readonly functions: ExpressionFunctions;
  readonly interceptors: Interceptor[];
  readonly caches: CacheRegions;
}

function catalogOf({ xml, databaseId }: Sources, mappers: readonly BoundMapper[], whereabouts: Whereabouts): Catalog {
  const definitions = [...xml, ...mappers.flatMap((mapper) => mapper.definitions)];
  const written = new Catalog(definitions, databaseId, whereabouts);
  const ofTables = mappers.flatMap((mapper) => tableDefinitionsOf(mapper, written));
  return ofTables.length === 0 ? written : new Catalog([...definitions, ...ofTables], databaseId, whereabouts);
}

/** A configuration's mappers, linked to each other. Statements and methods compile on first use. */
export class Compilation {
  /** False once the configuration has changed. */
  isCurrent = true;
  readonly mappers: ReadonlyMap<Class, BoundMapper>;
  readonly context: CompileContext;
  readonly #unreadable: readonly Problem[];
  readonly #xmlNamespaces: ReadonlySet<string>;
  readonly #missingXml: MissingXml;
  /** The first method that is bound to each statement. */
  readonly #methodOf = new Map<string, MethodDeclaration>();
  readonly #statements = new Map<string, Statement>();
  readonly #paging = new Map<Statement, PagingParts>();
  readonly #bodies = new Map<BoundMethod, MethodBody>();

  constructor(sources: Sources) {
    const { settings, databaseId, variables, xml, handlers, functions, interceptors, caches } = sources;
    const mappers = bindMappers(sources.mappers, xml, sources);
    const whereabouts: Whereabouts = (id) => this.#whereabouts(id);
    const catalog = catalogOf(sources, mappers, whereabouts);
    const signatures = mappers.flatMap(({ methods }) =>
      methods.flatMap(({ row, parameters }) => [row, ...parameters.map(({ type }) => type)]),
    );
    const names = new TypeRegistry(sources.aliases, sources.declaredTypes, signatures, sources.incompleteTypes);
    const types = new TypeSystem(names, handlers, settings.defaultEnumTypeHandler);
    const cacheUses = groupBy(
      [...xml, ...mappers.map((mapper) => cacheUseOf(mapper, mappers, variables))],
      ({ namespace }) => namespace,
    );

    this.mappers = new Map(mappers.map((mapper) => [mapper.type, mapper]));
    this.#unreadable = sources.unreadable;
    this.#xmlNamespaces = new Set(xml.map(({ namespace }) => namespace));
    this.#missingXml = new MissingXml(sources.searches);
    this.context = {
      settings,
      catalog,
      types,
      resultMaps: new ResultMapResolver(types, (...reference) => catalog.resultMaps.require(...reference)),
      plugins: interceptors.length > 0 ? new PluginChain(interceptors) : undefined,
      sql: {
        databaseId,
        variables,
        settings,
        functions,
        expressions: new Map(),
        findFragment: (id) => catalog.fragments.find(id)?.definition,
        fragmentIds: () => catalog.fragments.ids(),
        whereabouts,
        isScalar: (value) => handlers.forValue(value) !== undefined,
      },
      regionOf: (namespace) => (settings.cacheEnabled ? caches.regionOf(namespace, cacheUses) : undefined),
      nested: ({ id, origin }) => this.statement(catalog.statements.require(id, '', origin).id),
    };
    for (const mapper of mappers) {
      // A table's statement keeps its types where the class implements the method itself.
      const ofTable = mapper.table ? tableMethodsOf(mapper.table.origin, mapper.table) : [];
      for (const method of [...mapper.methods, ...ofTable]) {
        const id = this.statementIdOf(mapper, method);
        if (id !== undefined && !this.#methodOf.has(id)) this.#methodOf.set(id, method);
      }
    }
  }

  statementIdOf({ namespaces }: BoundMapper, { name }: Pick<MethodDeclaration, 'name'>): string | undefined {
    return namespaces.map((namespace) => `${namespace}.${name}`).find((id) => this.context.catalog.statements.has(id));
  }

  /** As in MyBatis, an id needs no namespace when only one namespace has it. */
  statement(id: string): Statement {
    let statement = this.#statements.get(id);
    if (!statement) {
      const entry = this.context.catalog.statements.find(id);
      const counted = id.endsWith(COUNT_SUFFIX) ? this.#methodOf.get(id.slice(0, -COUNT_SUFFIX.length)) : undefined;
      statement = entry
        ? compileStatement(this.context, { method: this.#methodOf.get(id), counted, ...entry })
        : this.statement(this.#fullId(id));
      this.#statements.set(id, statement);
    }
    return statement;
  }

  #fullId(id: string): string {
    const ids = this.context.catalog.statements.ids();
    const matches = ids.filter((full) => lastSegment(full) === id);
    if (matches.length === 1) return matches[0]!;
    if (matches.length > 1) {
      throw new BindingError(`The statement id ${id} could be ${matches.join(' or ')}. Give it in full.`);
    }
    const unread = this.#unreadable.map((problem) => `\n${located(problem, problem.message)}`).join('');
    const hint = unread
      ? ` It may be in a file that could not be read:${unread}`
      : didYouMean(id, ids) + this.#whereabouts(id);
    throw new BindingError(`There is no statement ${id}.${hint}`);
  }

  #whereabouts(id: string): string {
    const namespace = id.slice(0, Math.max(0, id.lastIndexOf('.')));
    if (!namespace || this.#xmlNamespaces.has(namespace)) return '';
    const [unread] = this.#unreadable;
    return unread ? ` It may be in ${unread.file}, which could not be read.` : this.#missingXml.explain(namespace);
  }

  pagingOf(statement: Statement): PagingParts {
    let parts = this.#paging.get(statement);
    if (!parts) {
      const { statements } = this.context.catalog;
      const countId = statement.id + COUNT_SUFFIX;
      const counter = statements.has(countId) ? this.statement(countId) : undefined;
      const { definition } = statements.find(statement.id)!;
      // A table's selectPage writes its key into its own order.
      const key = isTableStatement(definition) && definition.id !== 'selectPage' ? definition.table.key : [];
      parts = { counter, countPlan: (counter ?? statement).planForCount(), key: key.map(({ field }) => field) };
      this.#paging.set(statement, parts);
    }
    return parts;
  }

  methodBody(mapper: BoundMapper, method: BoundMethod): MethodBody {
    if (!this.#bodies.has(method)) this.#bodies.set(method, this.#compileMethod(mapper, method));
    return this.#bodies.get(method)!;
  }

  #compileMethod(mapper: BoundMapper, method: BoundMethod): MethodBody {
    if (mapper.problems.length > 0) throw new BuilderError(mapper.problems);
    if (method.decorations?.flush) return flushMethod(method);
    const id = this.statementIdOf(mapper, method);
    if (id === undefined) throw this.#noStatement(mapper, method);
    const { statements } = this.context.catalog;
    // Mappers that inherit one statement each have types of their own for it.
    const statement =
      this.#methodOf.get(id) === method
        ? this.statement(id)
        : compileStatement(this.context, { ...statements.find(id)!, method });
    const isTyped = !mapperOptionsOf(mapper.type)?.methods;
    const name = `${mapper.declaration.name}.${method.name}`;
    const body = compileMethod({ name, method, isTyped, statement, findPaging: () => this.pagingOf(statement) });
    return mapper.table && isTableMethod(method.name) ? this.#onTable(mapper, mapper.table, method.name, body) : body;
  }

  #onTable(mapper: BoundMapper, table: TableModel, method: string, body: MethodBody): MethodBody {
    const idOf = (name: string): string => this.statementIdOf(mapper, { name })!;
    const isReplaced = !isTableStatement(this.context.catalog.statements.find(idOf(method))!.definition);
    const statementOf = (name: string): Statement => this.statement(idOf(name));
    return tableMethodBody({ table, mapper: mapper.declaration.name, statementOf, isReplaced }, method, body);
  }

  #noStatement(mapper: BoundMapper, method: BoundMethod): BuilderError {
    const { declaration, namespace } = mapper;
    const { statements } = this.context.catalog;
    const own = statements.idsIn(namespace);
    const hasXml = this.#xmlNamespaces.has(namespace);
    // Its statements are most likely in a file that could not be read.
    if (!hasXml && this.#unreadable.length > 0) return new BuilderError(this.#unreadable);
    const namespaces = statements.ids().map((id) => id.split('.').at(-2)!);
    const detail =
      own.length > 0
        ? `Add one with the id ${method.name} to the namespace ${namespace}, or give the method a decorator such as @Select.${didYouMean(method.name, own)}`
        : `No mapper XML that was loaded has a namespace that is, or ends in, ${namespace}.${didYouMean(namespace, namespaces)}`;
    // It is long, and would be the same for each of the mapper's methods.
    const isFirst = method === mapper.methods.find((each) => !each.decorations && !this.statementIdOf(mapper, each));
    const whereabouts = isFirst && !hasXml ? this.#namesake(method) + this.#missingXml.explain(namespace) : '';
    return problemAt(method.origin, `${declaration.name}.${method.name} has no statement. ${detail}${whereabouts}`);
  }

  /** A sentence about a statement of the method's name whose namespace belongs to no mapper, if there is one. */
  #namesake({ name }: BoundMethod): string {
    const { statements } = this.context.catalog;
    const taken = new Set([...this.mappers.values()].flatMap(({ namespaces }) => namespaces));
    const free = [...this.#xmlNamespaces].find((each) => !taken.has(each) && statements.has(`${each}.${name}`));
    if (free === undefined) return '';
    const { file } = statements.find(`${free}.${name}`)!.definition.origin;
    return ` ${file} has a statement ${name}, but its namespace, ${free}, is that of no mapper.`;
  }
}

// Decides which namespace each mapper class belongs to, and gathers what its decorators define there.
import type { MapperDeclaration, MethodDeclaration } from '../../declarations/declared-type';
import { type Class, collectProblems, groupBy, lineageOf, type Problem, simpleName } from '../../support';
import type { CacheUse } from '../cache/cache-regions';
import type { MapperDefinition } from '../definitions';
import { mapperOptionsOf } from '../discovery/mapper-decorator';
import { substituteVariables, type Variables } from '../sql/variables';
import { UNKNOWN } from '../types/java-types';
import { type DecoratedMembers, decoratedMembers, decorationsOf, type MemberDecorations } from './decorator-options';
import { defineMember } from './define-member';
import type { Catalog } from '../statements/catalog';
import { type TableContext, type TableModel, tableOf } from '../table/table-model';
import { tableDefinitionOf, tableMethodsOf } from '../table/table-statements';

export interface BoundMethod extends MethodDeclaration {
  readonly decorations: MemberDecorations | undefined;
}

export interface BoundMapper {
  readonly type: Class;
  readonly declaration: MapperDeclaration;
  readonly namespace: string;
  /** Where a method's statement is looked for: its own namespace, then those of its bases. */
  readonly namespaces: readonly string[];
  readonly methods: readonly BoundMethod[];
  readonly definitions: readonly MapperDefinition[];
  /** Set for a BaseMapper. */
  readonly table: TableModel | undefined;
  /** They spoil the whole mapper. */
  readonly problems: readonly Problem[];
}

export function bindMappers(
  declarations: ReadonlyMap<Class, MapperDeclaration>,
  xml: readonly MapperDefinition[],
  context: TableContext,
): BoundMapper[] {
  const claimed = new Set([...declarations.values()].map(({ namespace }) => namespace));
  const free = groupBy(new Set(xml.map(({ namespace }) => namespace).filter((name) => !claimed.has(name))), simpleName);
  const unnamed = groupBy(
    [...declarations.values()].filter(({ namespace }) => namespace === undefined),
    ({ name }) => name,
  );
  const statementIds = new Set(
    xml.flatMap(({ namespace, statements }) => statements.map(({ id }) => `${namespace}.${id}`)),
  );

  return [...declarations].map(([type, declaration]) => {
    const { name, origin } = declaration;
    const problems: Problem[] = [];
    const candidates = declaration.namespace === undefined ? (free.get(name) ?? []) : [declaration.namespace];
    const namespace = candidates[0] ?? name;
    const twin =
      declaration.namespace === undefined ? unnamed.get(name)!.find((other) => other !== declaration) : undefined;
    if (twin || candidates.length > 1) {
      const rivals = twin
        ? `shares its name with the mapper in ${twin.origin.file}`
        : `fits the namespaces ${candidates.join(' and ')}`;
      problems.push({
        ...origin,
        message: `The mapper ${name} ${rivals}. Name its namespace, as in @Mapper('${namespace}').`,
      });
    }
    const inherited = lineageOf(type)
      .slice(1)
      .flatMap(
        (base, index) => mapperOptionsOf(base)?.namespace ?? free.get(declaration.bases[index] ?? base.name) ?? [],
      );

    const members = decoratedMembers(type);
    const table = collectProblems(problems, () => tableOf(type, declaration, context));
    const methods = methodsOf(type, withTableMethods(type, declaration, table), members, problems);
    const definitions = methods.flatMap(({ name: id, origin: place, decorations }) => {
      // XML of the mapper's own overrides what a base class's decorator says.
      if (!decorations || (members.get(id)!.owner !== type && statementIds.has(`${namespace}.${id}`))) return [];
      return collectProblems(problems, () => defineMember(namespace, id, decorations, place, type)) ?? [];
    });
    return {
      type,
      declaration,
      namespace,
      namespaces: [namespace, ...inherited],
      methods,
      definitions,
      table,
      problems,
    };
  });
}

/** A class that declares one of BaseMapper's methods again, or implements it, has its own. */
function withTableMethods(
  type: Class,
  declaration: MapperDeclaration,
  table: TableModel | undefined,
): MapperDeclaration {
  const { origin, methods, tableRow } = declaration;
  if (!tableRow) return declaration;
  const isOwn = (name: string): boolean => name in type.prototype || methods.some((method) => method.name === name);
  return { ...declaration, methods: [...methods, ...tableMethodsOf(origin, table).filter(({ name }) => !isOwn(name))] };
}

/** The statements of a BaseMapper that nothing in `written` replaces. */
export function tableDefinitionsOf(mapper: BoundMapper, written: Catalog): MapperDefinition[] {
  const { table, declaration, namespace, namespaces } = mapper;
  const isReplaced = (id: string): boolean => namespaces.some((each) => written.statements.has(`${each}.${id}`));
  return table ? [tableDefinitionOf(table, { name: declaration.name, namespace }, isReplaced)] : [];
}

function methodsOf(
  type: Class,
  declaration: MapperDeclaration,
  members: DecoratedMembers,
  problems: Problem[],
): BoundMethod[] {
  const { origin } = declaration;
  const methods: BoundMethod[] = declaration.methods.map((method) => ({
    decorations: members.get(method.name),
    ...method,
  }));
  for (const [name, decorations] of members) {
    const hasBody = name in type.prototype;
    const isImplementedBelow = hasBody && !Object.hasOwn(decorations.owner.prototype as object, name);
    if (isImplementedBelow || methods.some((method) => method.name === name)) continue;
    if (mapperOptionsOf(type)?.methods && !hasBody) {
      const declaredIn = declaration.name;
      methods.push({ origin, name, declaredIn, parameters: [], empty: 'null', row: UNKNOWN, decorations });
    } else {
      const remedy = `Declare it as \`abstract ${name}: (…) => Promise<…>\`.`;
      problems.push({
        ...origin,
        message: `${declaration.name}.${name} has a mapper decorator, but is not abstract. ${remedy}`,
      });
    }
  }
  return methods;
}

/** What `@CacheNamespace` and `@CacheNamespaceRef` say on a mapper. `all` are the mappers that it may refer to. */
export function cacheUseOf(
  { type, namespace, declaration: { origin } }: BoundMapper,
  all: readonly BoundMapper[],
  variables: Variables,
): CacheUse {
  const { cache, cacheRef } = decorationsOf(type);
  const shared =
    typeof cacheRef === 'function'
      ? (all.find((other) => other.type === cacheRef)?.namespace ?? cacheRef.name)
      : cacheRef;
  const properties = Object.entries(cache?.properties ?? {}).map(
    ([name, value]) => [name, typeof value === 'string' ? substituteVariables(value, variables) : value] as const,
  );
  return {
    namespace,
    cache: cache && { ...cache, origin, type: cache.implementation, properties: Object.fromEntries(properties) },
    cacheRef: shared === undefined ? undefined : { origin, namespace: shared },
  };
}

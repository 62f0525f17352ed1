import type { DeclaredType } from '../../declarations/declared-type';
import { didYouMean, problemAt, qualify, splitList } from '../../support';
import type { MappingDefinition, ResultMapDefinition } from '../definitions';
import { javaType, UNKNOWN } from '../types/java-types';
import type { TypeSystem } from '../types/type-system';
import { isArgument, type MapUser, type Scoped } from './inheritance';
import type { Mapping, ObjectMap, Relation, ResultMap } from './result-map';
import { pathTo, type PropertyPath } from './shape';

type ResolveInner = (map: string | ResultMapDefinition, user: MapUser, declared: DeclaredType) => ResultMap;

/** Resolves the `<id>`, `<result>`, `<association>`, `<collection>` and `<arg>` elements of one map. */
export function resolveMappings(
  map: ObjectMap,
  definitions: readonly Scoped<MappingDefinition>[],
  types: TypeSystem,
  resolveInner: ResolveInner,
): Mapping[] {
  const args = definitions.map(({ definition }) => definition).filter(isArgument);
  return definitions.map(({ namespace, definition }) => {
    const { origin, element, column } = definition;
    const { path, argument } = isArgument(definition)
      ? placeArgument(map, definition, args)
      : { path: propertyPath(map, definition, definition.property), argument: undefined };
    const common = { origin, path, argument, column, isId: element === 'id' || element === 'idArg' };
    if (definition.select !== undefined || definition.resultMap !== undefined) {
      return resolveRelation(map, { namespace, definition }, common, resolveInner);
    }
    if (column === undefined) throw problemAt(origin, `In ${map.id}, ${path.name} needs a column.`);
    return { ...common, kind: 'column', column, target: types.targetFor(definition, path.type) };
  });
}

function propertyPath(map: ObjectMap, { origin, element }: MappingDefinition, property?: string): PropertyPath {
  if (property === undefined) throw problemAt(origin, `In ${map.id}, this <${element}> needs a property.`);
  const path = pathTo(map.shape, property);
  if (!path) throw problemAt(origin, `In ${map.id}, ${property} cannot be the name of a property.`);
  const owner = path.parents.at(-1)?.shape ?? map.shape;
  const isPassed = owner.class?.constructorParameters.some(({ name }) => name === path.name);
  if (!isPassed && hasOnlyGetter(owner.class?.value?.prototype as object | undefined, path.name)) {
    throw problemAt(
      origin,
      `In ${map.id}, ${owner.name}.${path.name} has only a getter. Add a setter, or map a field.`,
    );
  }
  return path;
}

function hasOnlyGetter(prototype: object | null | undefined, name: string): boolean {
  if (!prototype) return false;
  const descriptor = Object.getOwnPropertyDescriptor(prototype, name);
  if (descriptor) return descriptor.get !== undefined && descriptor.set === undefined;
  return hasOnlyGetter(Object.getPrototypeOf(prototype) as object | null, name);
}

/** Where the type is no class, as for a Java record that became an interface, each argument is a property. */
function placeArgument(
  map: ObjectMap,
  definition: MappingDefinition,
  args: readonly MappingDefinition[],
): { path: PropertyPath; argument: number | undefined } {
  const { fields, class: type, name: typeName } = map.shape;
  const position = args.indexOf(definition);
  if (!type) {
    const byPosition = fields.size === args.length ? [...fields.keys()][position] : undefined;
    return {
      path: propertyPath(map, definition, definition.property ?? byPosition ?? definition.column),
      argument: undefined,
    };
  }
  const names = type.constructorParameters.map(({ name }) => name);
  const byName = definition.property !== undefined && names.some(Boolean);
  const argument = byName ? names.indexOf(definition.property) : position;
  if (argument < 0 || argument >= names.length) {
    const missing = byName ? `no parameter ${definition.property}.` : `only ${names.length} parameters.`;
    const hint = byName ? didYouMean(definition.property, names) : '';
    throw problemAt(definition.origin, `In ${map.id}, the constructor of ${typeName} has ${missing}${hint}`);
  }
  const parameter = type.constructorParameters[argument]!;
  const isPromise = parameter.type.kind === 'promise';
  const name = parameter.name || (definition.property ?? `argument ${argument + 1}`);
  return {
    path: { parents: [], name, type: isPromise ? parameter.type.element : parameter.type, isPromise },
    argument,
  };
}

function resolveRelation(
  map: ObjectMap,
  { namespace, definition }: Scoped<MappingDefinition>,
  common: Pick<Relation, 'origin' | 'path' | 'argument' | 'column' | 'isId'>,
  resolveInner: ResolveInner,
): Relation {
  const { origin, path } = common;
  const fail = (complaint: string): Error => problemAt(origin, `In ${map.id}, ${path.name} ${complaint}.`);
  if (map.shape.style === 'Map') throw fail('cannot be nested in a row that is declared as a Map. Declare a Record');
  const collection = collectionOf(definition, path.type);
  const element = 'element' in path.type ? path.type.element : UNKNOWN;
  const row = collection ? element : path.type;

  if (definition.select !== undefined) {
    if (definition.resultMap !== undefined) throw fail('has both a select and a resultMap');
    if (definition.column === undefined) throw fail('needs a column, whose value goes to its select');
    const composite = compositeColumn(definition.column);
    if (composite?.some((pair) => pair.length !== 2)) throw fail('has a column that is not like {name=column,…}');
    return {
      ...common,
      kind: 'select',
      collection,
      column: composite ? undefined : definition.column,
      select: { origin, id: qualify(namespace, definition.select), row: row.kind === 'unknown' ? undefined : row },
      composite: composite as [string, string][] | undefined,
      lazy: path.isPromise && definition.fetchType !== 'eager' && common.argument === undefined,
    };
  }

  const inner = resolveInner(definition.resultMap!, { id: `${map.id}.${path.name}`, namespace, origin }, row);
  if (definition.resultSet === undefined) {
    const columnPrefix = definition.columnPrefix ?? '';
    const notNullColumns = splitList(definition.notNullColumn);
    // `<collection column="tag" ofType="string"/>` means that column, not the first.
    const child = inner.kind === 'value' ? { ...inner, column: inner.column ?? definition.column } : inner;
    return { ...common, kind: 'join', collection, map: child, columnPrefix, notNullColumns };
  }
  const columns = splitList(definition.column);
  const foreignColumns = splitList(definition.foreignColumn);
  if (columns.length !== foreignColumns.length) throw fail('needs as many columns as foreignColumns');
  if (common.argument !== undefined) throw fail('comes from a later result set, too late for a constructor');
  return { ...common, kind: 'link', collection, map: inner, resultSet: definition.resultSet, columns, foreignColumns };
}

/** As in MyBatis, the property's type decides, whichever element was used. */
function collectionOf(definition: MappingDefinition, declared: DeclaredType): Relation['collection'] {
  const { kind } = declared.kind === 'unknown' ? (javaType(definition.javaType ?? '') ?? UNKNOWN) : declared;
  if (kind === 'array' || kind === 'set') return kind;
  return declared.kind === 'unknown' && definition.element === 'collection' ? 'array' : undefined;
}

function compositeColumn(column: string): string[][] | undefined {
  if (!/[=,]/.test(column)) return undefined;
  return splitList(column.replace(/[{}]/g, '')).map((pair) => pair.split('=').map((part) => part.trim()));
}

import type { DeclaredType } from '../../declarations/declared-type';
import { problemAt, qualify, splitList } from '../../support';
import type { MappingDefinition, ResultMapDefinition } from '../definitions';
import { javaType, UNKNOWN } from '../types/java-types';
import type { TypeSystem } from '../types/type-system';
import { isArgument, type MapUser, onlyIdentifies, type Scoped } from './inheritance';
import { parameterFor, propertyFor } from './place-argument';
import type { Mapping, ObjectMap, Relation, ResultMap } from './result-map';
import { pathTo, type PropertyPath } from './shape';

type ResolveInner = (
  map: string | ResultMapDefinition,
  user: MapUser,
  declared: DeclaredType,
  isArgument: boolean,
) => ResultMap;

export function keyColumnsOf(definitions: readonly Scoped<MappingDefinition>[]): ObjectMap['keyColumns'] {
  return definitions.flatMap(({ definition }) => {
    const { column, element } = definition;
    return onlyIdentifies(definition) && column !== undefined ? [{ column, isId: element === 'id' }] : [];
  });
}

/** Resolves the `<id>`, `<result>`, `<association>`, `<collection>` and `<arg>` elements that fill something. */
export function resolveMappings(
  map: ObjectMap,
  definitions: readonly Scoped<MappingDefinition>[],
  types: TypeSystem,
  resolveInner: ResolveInner,
): Mapping[] {
  const all = definitions.map(({ definition }) => definition);
  const filling = definitions.filter(({ definition }) => !onlyIdentifies(definition));
  return filling.map(({ namespace, definition }) => {
    const { origin, element, column } = definition;
    const { path, argument } = placeOf(map, definition, all);
    const common = { origin, path, argument, column, isId: element === 'id' || element === 'idArg' };
    if (definition.select !== undefined || definition.resultMap !== undefined) {
      return resolveRelation(map, { namespace, definition }, common, resolveInner);
    }
    if (column === undefined) throw problemAt(origin, `In ${map.id}, ${path.name} needs a column.`);
    return { kind: 'column', ...common, column, target: types.targetFor(definition, path.type) };
  });
}

function placeOf(
  map: ObjectMap,
  definition: MappingDefinition,
  all: readonly MappingDefinition[],
): Pick<Mapping, 'path' | 'argument'> {
  if (isArgument(definition) && map.shape.class) return parameterFor(map, definition, all);
  const property = isArgument(definition) ? propertyFor(map, definition, all) : definition.property;
  return { path: propertyPath(map, definition, property), argument: undefined };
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

  const user = { id: `${map.id}.${path.name}`, namespace, origin };
  const inner = resolveInner(definition.resultMap!, user, row, isArgument(definition));
  if (definition.resultSet === undefined) {
    const columnPrefix = definition.columnPrefix ?? '';
    const notNullColumns = splitList(definition.notNullColumn?.replace(/[{}]/g, ''));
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

// Decides which column goes to which property or constructor argument: by the map's mappings, then by auto-mapping.
import { didYouMean } from '../../support';
import { about } from '../errors';
import { log } from '../log';
import type { MybatisSettings } from '../settings';
import { constructorColumns } from './constructor-columns';
import type { ColumnSource, Layout, NamedColumn } from './layout';
import { isNested, isUnselected } from './nested-columns';
import type { ObjectMap } from './result-map';
import { dottedName, matchName, pathTo, type PropertyPath, type Shape } from './shape';

export interface Assignment {
  readonly path: PropertyPath;
  readonly source: ColumnSource;
  /** The position among the constructor's arguments, when it is one. */
  readonly argument: number | undefined;
}

/** Whether columns that no mapping names fill a map's properties. `hasJoins` is said of the statement's outermost map. */
export function autoMaps(
  { autoMapping, isArgument }: Partial<Pick<ObjectMap, 'autoMapping' | 'isArgument'>>,
  hasJoins: boolean,
  { autoMappingBehavior }: MybatisSettings,
): boolean {
  return autoMapping ?? (hasJoins && !isArgument ? autoMappingBehavior === 'FULL' : autoMappingBehavior !== 'NONE');
}

/** `prefix` goes before every column that the map names. */
export function assignmentsOf(map: ObjectMap, layout: Layout, prefix: string, hasJoins: boolean): Assignment[] {
  const { settings, types } = layout.context;
  const explicit = map.mappings.flatMap((mapping) => {
    if (mapping.kind !== 'column') return [];
    const { path, argument, target } = mapping;
    const label = prefix + mapping.column;
    const index = argument === undefined ? layout.find(label) : layout.require(label, `new ${map.shape.name}()`);
    return index === undefined ? [] : [{ path, argument, source: layout.source(index, target, nameIn(map, path)) }];
  });
  const free = freeColumns(map, layout, prefix, hasJoins);

  const parameters = map.shape.class?.constructorParameters ?? [];
  if (parameters.length === 0) return [...explicit, ...autoMap(map, layout, free)];
  if (hasJoins && free.length === 0 && isUnselected(map, layout, prefix)) return [];

  const mapped = parameters.map(({ name }) =>
    explicit.find(({ path, argument }) => argument === undefined && dottedName(path) === name),
  );
  const indexes = constructorColumns(map, layout, {
    columns: layout.under(prefix),
    free,
    mapped: mapped.map((assignment) => assignment?.source.index),
    maySearch: autoMaps(map, false, settings),
    mayCount: !hasJoins || prefix !== '' || map.mappings.some(({ kind }) => kind === 'join'),
  });
  const args = parameters.flatMap(({ name, type }, argument): Assignment[] => {
    const index = indexes[argument];
    if (index === undefined) return [];
    if (mapped[argument]) return [{ ...mapped[argument], argument }];
    const path = { parents: [], name, type, isPromise: false };
    const target = types.targetFor({ origin: map.origin }, type);
    return [{ path, argument, source: layout.source(index, target, nameIn(map, path)) }];
  });
  const remaining = free.filter(({ index }) => !indexes.includes(index));
  // A parameter property has its value from the constructor, which may have refined it.
  const passed = new Set(args.map(({ path }) => path.name));
  const properties = [...explicit, ...autoMap(map, layout, remaining)];
  return [...args, ...properties.filter(({ path }) => !passed.has(dottedName(path)))];
}

/** The columns that are left to auto-mapping. */
function freeColumns(map: ObjectMap, layout: Layout, prefix: string, hasJoins: boolean): NamedColumn[] {
  const { settings } = layout.context;
  if (!autoMaps(map, hasJoins, settings)) return [];
  const claimed = new Set([...map.mappings, ...map.keyColumns].map(({ column }) => column?.toLowerCase()));
  const unclaimed = layout.under(prefix).filter(({ name }) => !claimed.has(name.toLowerCase()));
  if (!map.shape.rest || autoMaps({ autoMapping: map.autoMapping }, hasJoins, settings)) return unclaimed;
  // It is an argument whose fields are unknown, so only a prefix tells its columns from those of its owner.
  return prefix === '' && map.mappings.length > 0 ? [] : unclaimed.filter((column) => !isNested(map, column));
}

const nameIn = (map: ObjectMap, path: PropertyPath): string =>
  `${map.shape.name}.${dottedName(path)}`.replace('the result.', '');

function autoMap(map: ObjectMap, layout: Layout, columns: readonly NamedColumn[]): Assignment[] {
  const { settings, types } = layout.context;
  const nameKey = (name: string): string => (map.shape.style === 'bean' ? name.toLowerCase() : name);
  const mapped = new Set(map.mappings.map(({ path }) => nameKey(dottedName(path))));
  return columns.flatMap(({ index, name }) => {
    if (name.split('.').includes('__proto__')) throw layout.error(`has a column ${name}, which cannot be a property.`);
    const path = pathTo(map.shape, name, (shape, part) => propertyFor(shape, part, settings.mapUnderscoreToCamelCase));
    if (!path) reportUnknownColumn(map.shape, layout, name);
    if (!path || mapped.has(nameKey(dottedName(path)))) return [];
    const target = types.targetFor({ origin: map.origin }, path.type);
    return [{ path, argument: undefined, source: layout.source(index, target, nameIn(map, path)) }];
  });
}

function propertyFor(shape: Shape, label: string, camelCase: boolean): string | undefined {
  const known = matchName([...shape.fields.keys()], label, camelCase);
  if (known !== undefined || !shape.rest) return known;
  return camelCase && shape.style === 'bean' ? toCamelCase(label) : label;
}

function toCamelCase(label: string): string {
  if (!/^[\p{L}\p{N}_$]+$/u.test(label)) return label;
  const words = (label === label.toUpperCase() ? label.toLowerCase() : label).split('_').filter(Boolean);
  if (words.length < 2) return words[0] ?? label;
  return words.map((word, at) => (at === 0 ? word[0]!.toLowerCase() : word[0]!.toUpperCase()) + word.slice(1)).join('');
}

function reportUnknownColumn(shape: Shape, layout: Layout, label: string): void {
  const behaviour = layout.context.settings.autoMappingUnknownColumnBehavior;
  if (behaviour === 'NONE') return;
  const complaint = `has a column ${label}, but ${shape.name} has no such field.${didYouMean(label, shape.fields.keys())}`;
  if (behaviour === 'FAILING') throw layout.error(complaint);
  log.log('warn', about(layout.context, complaint));
}

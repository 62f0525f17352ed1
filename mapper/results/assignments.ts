// Decides which column goes to which property or constructor argument: by the map's mappings, then by auto-mapping.
import { didYouMean, foldName } from '../../support';
import { about } from '../errors';
import { log } from '../log';
import type { MybatisSettings } from '../settings';
import type { ColumnSource, Layout } from './layout';
import type { ObjectMap } from './result-map';
import { pathTo, type PropertyPath, type Shape } from './shape';

export interface Assignment {
  readonly path: PropertyPath;
  readonly source: ColumnSource;
  /** The position among the constructor's arguments, when it is one. */
  readonly argument: number | undefined;
}

interface FreeColumn {
  readonly index: number;
  readonly name: string;
}

export const dottedName = ({ parents, name }: PropertyPath): string => [...parents.map((p) => p.name), name].join('.');

/** Whether columns that no mapping names fill a map's properties. `hasJoins` is said of the statement's outermost map. */
export function autoMaps(
  { autoMapping }: { readonly autoMapping?: boolean | undefined },
  hasJoins: boolean,
  { autoMappingBehavior }: MybatisSettings,
): boolean {
  return autoMapping ?? (hasJoins ? autoMappingBehavior === 'FULL' : autoMappingBehavior !== 'NONE');
}

/** `prefix` goes before every column that the map names. */
export function assignmentsOf(map: ObjectMap, layout: Layout, prefix: string, automatically: boolean): Assignment[] {
  const explicit = map.mappings.flatMap((mapping) => {
    if (mapping.kind !== 'column') return [];
    const { path, argument, target } = mapping;
    const label = prefix + mapping.column;
    const index = argument === undefined ? layout.find(label) : layout.require(label, `new ${map.shape.name}()`);
    return index === undefined ? [] : [{ path, argument, source: layout.source(index, target, nameIn(map, path)) }];
  });
  const claimed = new Set(map.mappings.map(({ column }) => column?.toLowerCase()));
  const free = automatically ? layout.under(prefix).filter(({ name }) => !claimed.has(name.toLowerCase())) : [];

  const hasConstructorMapping = map.mappings.some(({ argument }) => argument !== undefined);
  const args = hasConstructorMapping ? [] : constructorArguments(map, layout, explicit, free);
  const taken = new Set(args.map(({ source }) => source.index));
  const remaining = free.filter(({ index }) => !taken.has(index));
  const automatic = autoMap(map, layout, remaining);
  // A parameter property has its value from the constructor, which may have refined it.
  const passed = new Set(args.map(({ path }) => path.name));
  return [...args, ...explicit.filter(({ path }) => !passed.has(dottedName(path))), ...automatic];
}

const nameIn = (map: ObjectMap, path: PropertyPath): string =>
  `${map.shape.name}.${dottedName(path)}`.replace('the result.', '');

function autoMap(map: ObjectMap, layout: Layout, columns: readonly FreeColumn[]): Assignment[] {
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

function matchName(names: readonly string[], label: string, camelCase: boolean): string | undefined {
  if (names.includes(label)) return label;
  const lower = label.toLowerCase();
  const folded = camelCase ? foldName(label) : lower;
  return names.find((name) => name.toLowerCase() === lower) ?? names.find((name) => name.toLowerCase() === folded);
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

/** Fills the constructor of a class that has no `<constructor>` mapping: by name or, as MyBatis does, by position. */
function constructorArguments(
  map: ObjectMap,
  layout: Layout,
  explicit: readonly Assignment[],
  free: readonly FreeColumn[],
): Assignment[] {
  const { settings, types } = layout.context;
  const parameters = map.shape.class?.constructorParameters ?? [];
  const named = parameters.map(({ name }) => {
    const mapped = explicit.find(({ path }) => dottedName(path) === name);
    return mapped ?? free.find((column) => matchName([name], column.name, settings.mapUnderscoreToCamelCase));
  });
  const unfilled = parameters.filter(
    ({ name, optional }, at) => !optional && !named[at] && !map.mappings.some(({ path }) => dottedName(path) === name),
  );
  const byPosition = unfilled.length > 0;
  // A column that is named like one parameter is not meant for another.
  const isInOrder = free.length >= parameters.length && named.every((match, at) => !match || match === free[at]);
  if (byPosition && (settings.argNameBasedConstructorAutoMapping || map.mappings.length > 0 || !isInOrder)) {
    const names = unfilled.map(({ name }) => name || '?').join(', ');
    throw layout.error(
      `has no column for the parameters ${names} of new ${map.shape.name}(). Select them, or add a <constructor>.`,
    );
  }
  return parameters.flatMap(({ name, type }, argument): Assignment[] => {
    const match = byPosition ? free[argument] : named[argument];
    if (!match) return [];
    if ('source' in match) return [{ ...match, argument }];
    const path = { parents: [], name, type, isPromise: false };
    const target = types.targetFor({ origin: map.origin }, type);
    return [{ path, argument, source: layout.source(match.index, target, nameIn(map, path)) }];
  });
}

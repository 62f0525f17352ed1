// Finds columns for the parameters of a constructor that no mapping fills.
import type { DeclaredParameter } from '../../declarations/declared-type';
import type { Layout, NamedColumn } from './layout';
import { isNested } from './nested-columns';
import type { Mapping, ObjectMap } from './result-map';
import { dottedName, matchName } from './shape';

export interface ColumnChoice {
  /** The columns that are the map's own: those with its prefix. */
  readonly columns: readonly NamedColumn[];
  /** Of those, the ones that fill properties by their names. */
  readonly free: readonly NamedColumn[];
  /** The column that a mapping gives to the property of each parameter's name. */
  readonly mapped: readonly (number | undefined)[];
  /** Whether a parameter that must have a value may look among all the `columns`. */
  readonly maySearch: boolean;
  /** Whether the first of the `columns` can be meant for this map, and not for one around it. */
  readonly mayCount: boolean;
}

const isRequired = ({ optional, required, rest }: DeclaredParameter): boolean => required ?? !(optional || rest);

/** The index of the column for each parameter that gets one: by name or, as MyBatis does, by position. */
export function constructorColumns(map: ObjectMap, layout: Layout, choice: ColumnChoice): (number | undefined)[] {
  const { mapUnderscoreToCamelCase, argNameBasedConstructorAutoMapping } = layout.context.settings;
  const { columns, free, mapped, maySearch, mayCount } = choice;
  const parameters = map.shape.class?.constructorParameters ?? [];
  const isExplicit = map.mappings.some(({ argument }) => argument !== undefined);
  const mappingOf = (at: number): Mapping | undefined =>
    map.mappings.find(({ path, argument }) =>
      argument === undefined ? dottedName(path) === parameters[at]!.name : argument === at,
    );
  const byName = (among: readonly NamedColumn[]): (number | undefined)[] =>
    parameters.map(({ name }, at) => {
      if (mappingOf(at)) return mapped[at];
      return among.find((column) => matchName([name], column.name, mapUnderscoreToCamelCase))?.index;
    });
  const unfilledBy = (found: readonly (number | undefined)[]): DeclaredParameter[] =>
    parameters.filter((parameter, at) => {
      const mapping = mappingOf(at);
      const comesOtherwise = mapping && (mapping.kind !== 'column' || mapping.argument !== undefined);
      // Plain JavaScript does not say which parameters can be left out, so there the map's author decides.
      const isLeftOut = (isExplicit || mapping) && parameter.type.kind === 'unknown';
      return isRequired(parameter) && found[at] === undefined && !comesOtherwise && !isLeftOut;
    });

  const nearest = byName(free);
  if (unfilledBy(nearest).length === 0) return isExplicit ? nearest.map(onlyRequired(parameters)) : nearest;
  const named = maySearch ? byName(columns) : nearest;
  const unfilled = unfilledBy(named);
  if (unfilled.length === 0) return named;

  const leading = columns.slice(0, parameters.length);
  // A column that is named like one parameter, or that belongs to a nested object, is not meant for another.
  const isInOrder =
    leading.length === parameters.length &&
    leading.every((column, at) =>
      named[at] === undefined ? !mappingOf(at) && !isNested(map, column) : named[at] === column.index,
    );
  if (isInOrder && maySearch && mayCount && !isExplicit && !argNameBasedConstructorAutoMapping) {
    return leading.map(({ index }) => index);
  }
  const names = unfilled.map(({ name }) => name || '?').join(', ');
  const remedy = isExplicit ? 'Add an <arg> for each' : 'Select them, or add a <constructor>';
  throw layout.error(`has no column for the parameters ${names} of new ${map.shape.name}(). ${remedy}.`);
}

/** What a `<constructor>` leaves out keeps its default. */
function onlyRequired(parameters: readonly DeclaredParameter[]) {
  return (index: number | undefined, at: number): number | undefined =>
    isRequired(parameters[at]!) ? index : undefined;
}

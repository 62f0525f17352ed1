// A result map with its references, its base maps and its types resolved. It does not know the columns yet.
import type { DeclaredType } from '../../declarations/declared-type';
import type { Origin } from '../../support';
import type { ValueTarget } from '../types/column-reader';
import type { PropertyPath, Shape } from './shape';

export type ResultMap = ValueMap | ObjectMap;

interface CommonParts {
  /** For messages. */
  readonly id: string;
  readonly origin: Origin;
  discriminator?: Discriminator;
}

/** Each row gives one column's value: the named one, else the first. */
export interface ValueMap extends CommonParts {
  readonly kind: 'value';
  readonly column: string | undefined;
  readonly target: ValueTarget;
}

export interface ObjectMap extends CommonParts {
  readonly kind: 'object';
  /** The same for all uses of one `<resultMap>`, whatever type they declare. */
  readonly source: object;
  readonly shape: Shape;
  readonly autoMapping: boolean | undefined;
  /** It gives the value of an `<arg>`, so it is auto-mapped as if the statement had no joins. */
  readonly isArgument: boolean;
  readonly mappings: Mapping[];
  /** Of each `<id>` and `<result>` that has no property: these only tell rows apart. */
  readonly keyColumns: readonly { readonly column: string; readonly isId: boolean }[];
}

export interface Discriminator {
  readonly column: string;
  readonly target: ValueTarget;
  readonly cases: ReadonlyMap<string, ResultMap>;
}

export type Mapping = ColumnMapping | Relation;
export type Relation = JoinMapping | SelectMapping | LinkMapping;

interface MappingParts {
  readonly origin: Origin;
  /** The property. For a constructor argument, only its name and type count. */
  readonly path: PropertyPath;
  /** The position among the constructor's arguments, when it is one. */
  readonly argument: number | undefined;
  /** The column that auto-mapping must leave alone. */
  readonly column: string | undefined;
  readonly isId: boolean;
}

interface ColumnMapping extends MappingParts {
  readonly kind: 'column';
  readonly column: string;
  readonly target: ValueTarget;
}

interface RelationParts extends MappingParts {
  /** Absent for a property that holds one object. */
  readonly collection: 'array' | 'set' | undefined;
}

/** Filled from other columns of the same rows. */
export interface JoinMapping extends RelationParts {
  readonly kind: 'join';
  readonly map: ResultMap;
  readonly columnPrefix: string;
  readonly notNullColumns: readonly string[];
}

/** A statement that a result map calls, and the type declared for its rows. */
export interface NestedSelect {
  readonly origin: Origin;
  readonly id: string;
  readonly row: DeclaredType | undefined;
}

/** Filled by another select. */
export interface SelectMapping extends RelationParts {
  readonly kind: 'select';
  readonly select: NestedSelect;
  /** For `column="{a=x,b=y}"`: the column behind each property of the select's parameter. */
  readonly composite: readonly (readonly [property: string, column: string])[] | undefined;
  readonly lazy: boolean;
}

/** Filled from a later result set of the same call. */
export interface LinkMapping extends RelationParts {
  readonly kind: 'link';
  readonly map: ResultMap;
  readonly resultSet: string;
  readonly columns: readonly string[];
  readonly foreignColumns: readonly string[];
}

/** The mappings of a map and of its discriminator's cases; with `deep`, also of the maps that they nest. */
export function allMappings(root: ResultMap, deep: boolean): Mapping[] {
  const maps = new Set([root]);
  const mappings: Mapping[] = [];
  for (const map of maps) {
    for (const option of map.discriminator?.cases.values() ?? []) maps.add(option);
    for (const mapping of map.kind === 'object' ? map.mappings : []) {
      mappings.push(mapping);
      if (deep && 'map' in mapping) maps.add(mapping.map);
    }
  }
  return mappings;
}

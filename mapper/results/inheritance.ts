import { type Origin, problemAt } from '../../support';
import type { MappingDefinition, ResultMapDefinition } from '../definitions';

/** A definition, with the namespace in which its short references resolve. */
export interface Scoped<T> {
  readonly namespace: string;
  readonly definition: T;
}

export interface NamedResultMap extends Scoped<ResultMapDefinition> {
  readonly id: string;
}

/** The statement or mapping that uses a result map. */
export interface MapUser {
  readonly id: string;
  readonly namespace: string;
  readonly origin: Origin;
}

/** Throws when there is no such map. */
export type FindResultMap = (reference: string, namespace: string, origin: Origin) => NamedResultMap;

export const isArgument = ({ element }: MappingDefinition): boolean => element === 'arg' || element === 'idArg';

/** An `<id>` or a `<result>` with no property tells rows apart, and fills nothing. */
export const onlyIdentifies = ({ element, property }: MappingDefinition): boolean =>
  property === undefined && (element === 'id' || element === 'result');

/** A map's own mappings after those that it inherits through `extends`, or as a `<case>` from `enclosing`. */
export function mappingsOf(
  map: NamedResultMap,
  find: FindResultMap,
  enclosing: readonly Scoped<MappingDefinition>[] = [],
): Scoped<MappingDefinition>[] {
  const chain = [map];
  let last = map;
  while (last.definition.extends !== undefined) {
    const base = find(last.definition.extends, last.namespace, last.definition.origin);
    if (chain.some(({ definition }) => definition === base.definition)) {
      const circle = [...chain, base].map(({ id }) => id).join(' → ');
      throw problemAt(map.definition.origin, `Result maps extend each other in a circle: ${circle}.`);
    }
    chain.push(base);
    last = base;
  }
  return chain.reduceRight(override, [...enclosing]);
}

function override(inherited: Scoped<MappingDefinition>[], map: NamedResultMap): Scoped<MappingDefinition>[] {
  const own = map.definition.mappings;
  const properties = new Set(own.map(({ property }) => property));
  const hasConstructor = own.some(isArgument);
  const kept = inherited.filter(
    ({ definition }) =>
      !(hasConstructor && isArgument(definition)) &&
      (definition.property === undefined || !properties.has(definition.property)),
  );
  return [...kept, ...own.map((definition) => ({ namespace: map.namespace, definition }))];
}

import { type Origin, problemAt } from '../../support';
import type { DiscriminatorDefinition, MappingDefinition, ResultMapDefinition } from '../definitions';
import type { ArgOptions, MemberDecorations, ResultOptions, TypeDiscriminatorOptions } from './decorator-options';

/** The result map that `@Results`, `@ConstructorArgs` and `@TypeDiscriminator` make together, if a method has any. */
export function defineResultMap(
  method: string,
  { results, constructorArgs, discriminator }: MemberDecorations,
  origin: Origin,
): (ResultMapDefinition & { readonly id: string }) | undefined {
  if (!results && !constructorArgs && !discriminator) return undefined;
  return {
    origin,
    id: results?.id ?? `${method}-results`,
    mappings: defineMappings(origin, constructorArgs, results?.entries),
    discriminator: discriminator && defineDiscriminator(discriminator, origin),
  };
}

function defineMappings(
  origin: Origin,
  args: readonly ArgOptions[] = [],
  results: readonly ResultOptions[] = [],
): MappingDefinition[] {
  return [
    ...args.map((entry) => defineArgument(entry, origin)),
    ...results.map((entry) => defineMapping(entry, origin)),
  ];
}

function defineArgument({ id, name, ...attributes }: ArgOptions, origin: Origin): MappingDefinition {
  return { ...attributes, origin, property: name, element: id ? 'idArg' : 'arg' };
}

function defineMapping({ id, one, many, ...attributes }: ResultOptions, origin: Origin): MappingDefinition {
  const relation = one ?? many;
  if (!relation) return { ...attributes, origin, element: id ? 'id' : 'result' };
  if (relation.select === undefined && relation.resultMap === undefined) {
    throw problemAt(origin, `In @Results, ${attributes.property} needs a select or a resultMap.`);
  }
  return { ...attributes, ...relation, origin, element: many ? 'collection' : 'association' };
}

function defineDiscriminator(
  { cases = [], ...attributes }: TypeDiscriminatorOptions,
  origin: Origin,
): DiscriminatorDefinition {
  return {
    ...attributes,
    origin,
    cases: cases.map(({ value, type, constructArgs, results }) => {
      if (type !== undefined && typeof type !== 'string') {
        throw problemAt(origin, `In @TypeDiscriminator, the type of the case ${value} must be a name, in quotes.`);
      }
      return {
        value: String(value),
        resultMap: { origin, type, mappings: defineMappings(origin, constructArgs, results) },
      };
    }),
  };
}

// Decides what an `<arg>` fills: a parameter of a class's constructor, or a property of a type that has none.
import { didYouMean, problemAt } from '../../support';
import type { MappingDefinition } from '../definitions';
import { isArgument } from './inheritance';
import type { ObjectMap } from './result-map';
import type { PropertyPath } from './shape';

export function parameterFor(
  { id, shape }: ObjectMap,
  definition: MappingDefinition,
  all: readonly MappingDefinition[],
): { path: PropertyPath; argument: number } {
  const parameters = shape.class!.constructorParameters;
  const names = parameters.map(({ name }) => name);
  const byName = definition.property !== undefined && names.some(Boolean);
  const argument = byName ? names.indexOf(definition.property) : all.filter(isArgument).indexOf(definition);
  const parameter = parameters[argument];
  if (!parameter) {
    const missing = byName ? `no parameter ${definition.property}.` : `only ${names.length} parameters.`;
    const hint = byName ? didYouMean(definition.property, names) : '';
    throw problemAt(definition.origin, `In ${id}, the constructor of ${shape.name} has ${missing}${hint}`);
  }
  const isPromise = parameter.type.kind === 'promise';
  const name = parameter.name || (definition.property ?? `argument ${argument + 1}`);
  return {
    path: { parents: [], name, type: isPromise ? parameter.type.element : parameter.type, isPromise },
    argument,
  };
}

/** Its column, unless that is a key which another argument has taken; else as Java calls a parameter with no name. */
export function argumentName(definition: MappingDefinition, all: readonly MappingDefinition[]): string {
  const { column, select, resultMap } = definition;
  const args = all.filter(isArgument);
  const byPlace = `arg${args.indexOf(definition)}`;
  if (column === undefined) return byPlace;
  const isShared = args.some((other) => other !== definition && other.column === column);
  return (select ?? resultMap) !== undefined && (isShared || /[=,]/.test(column)) ? byPlace : column;
}

/** For a type that is no class, as a Java record that became an interface, or a Java class that was not ported. */
export function propertyFor(
  { id, shape }: ObjectMap,
  definition: MappingDefinition,
  all: readonly MappingDefinition[],
): string {
  const { property, column, origin, element } = definition;
  if (property !== undefined) return property;
  const args = all.filter(isArgument);
  const position = args.indexOf(definition);
  const fields = [...shape.fields.keys()];
  const name = argumentName(definition, all);
  if (fields.length === args.length) return fields[position]!;
  if (name === column || shape.fields.has(name)) return name;

  const unmapped = fields.filter((field) => !all.some((other) => !isArgument(other) && other.property === field));
  if (unmapped.length === args.length) return unmapped[position]!;
  if (shape.rest) return name;
  throw problemAt(origin, `In ${id}, this <${element}> needs a name: the field of ${shape.name} that it fills.`);
}

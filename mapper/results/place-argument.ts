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

/** For a type that is no class, as a Java record that became an interface, or a Java class that was not ported. */
export function propertyFor(
  { id, shape }: ObjectMap,
  definition: MappingDefinition,
  all: readonly MappingDefinition[],
): string {
  const { property, column, origin } = definition;
  if (property !== undefined) return property;
  const args = all.filter(isArgument);
  const position = args.indexOf(definition);
  const fields = [...shape.fields.keys()];
  if (fields.length === args.length) return fields[position]!;

  // The column of a nested select or map is often the owner's key, which another argument has taken.
  const isShared = args.some((other) => other !== definition && other.column === column);
  const isRelation = definition.select !== undefined || definition.resultMap !== undefined;
  if (column !== undefined && !(isRelation && (isShared || /[=,]/.test(column)))) return column;

  const unmapped = fields.filter((name) => !all.some((other) => !isArgument(other) && other.property === name));
  if (unmapped.length === args.length) return unmapped[position]!;
  // As Java calls a parameter whose name was not compiled in.
  if (shape.rest) return `arg${position}`;
  throw problemAt(
    origin,
    `In ${id}, this <${definition.element}> needs a name: the field of ${shape.name} that it fills.`,
  );
}

// Lists mappers from source text alone: no code runs, and no class has its run-time value.
import type { MapperDeclaration } from '../../declarations/declared-type';
import { type ClassSource, draftMapper } from '../../declarations/read-mapper';
import { type MapperReading, settleMappers } from '../../declarations/settle-mappers';
import { classesOf, decoratorsOf, type DecoratorUse } from '../../declarations/static-decorators';
import { openModule, readSource } from '../../declarations/syntax/open-module';
import { isFullyStatic } from '../../declarations/syntax/static-value';
import { ConfigurationError, type Problem } from '../../support';
import { checkMapperOptions, declareMethods, type MapperOptions } from './mapper-decorator';
import { abstractClassesOf } from './scan-mappers';

export interface StaticMapper {
  readonly source: ClassSource;
  /** Without the methods that have `problems`. */
  readonly declaration: MapperDeclaration;
  /** What start-up would reject. */
  readonly problems: readonly Problem[];
  /** Those of the class itself, and those of its members, inherited ones included. */
  readonly decorators: readonly DecoratorUse[];
  /** Its methods come from `@Mapper({ methods })`. */
  readonly hasMethods: boolean;
  /** False when the argument of `@Mapper` is not constant, so that the namespace or the methods may be others. */
  readonly certain: boolean;
}

export const isMapperUse = ({ name, member }: DecoratorUse): boolean => name === 'Mapper' && member === undefined;

function optionsOf(use: DecoratorUse | undefined, problems: Problem[]): MapperOptions {
  const [argument = {}] = use?.arguments ?? [];
  if (!use || !isFullyStatic(argument)) return {};
  const options = typeof argument === 'string' ? { namespace: argument } : argument;
  try {
    checkMapperOptions(options);
    return options as MapperOptions;
  } catch (error) {
    if (!(error instanceof ConfigurationError)) throw error;
    problems.push({ ...use.origin, message: error.message });
    return {};
  }
}

function staticMapperOf(source: ClassSource, reading: MapperReading): StaticMapper {
  const decorators: DecoratorUse[] = [];
  for (const owner of reading.lineage) {
    const overridden = new Set(decorators.map((use) => use.member));
    const applies = ({ member }: DecoratorUse): boolean =>
      owner.node === source.node || (member !== undefined && !overridden.has(member));
    decorators.push(...decoratorsOf(owner).filter(applies));
  }
  const use = decorators.find(isMapperUse);
  const problems: Problem[] = [];
  const { namespace, methods } = optionsOf(use, problems);
  const declaration = { ...reading.declaration, namespace };
  if (methods) declaration.methods = declareMethods(methods, declaration.name, declaration.origin);
  else problems.push(...reading.problems);
  const certain = isFullyStatic(use?.arguments);
  return { source, declaration, problems, decorators, hasMethods: methods !== undefined, certain };
}

/** The classes of a file that are marked `@Mapper`, generic bases aside. */
export function decoratedMappersOf(file: string): ClassSource[] {
  if (!/\bMapper\b/.test(readSource(file))) return [];
  return classesOf(openModule(file)).filter(
    (source) => !source.node.typeParameters && decoratorsOf(source).some(isMapperUse),
  );
}

/** The classes that `@MapperScan` takes from a file. */
export function scannedMappersOf(file: string): ClassSource[] {
  return [...abstractClassesOf(file), ...decoratedMappersOf(file)];
}

// A command comes to one mapper by several ways, and only the first has all the mappers in one batch.
const known = new WeakMap<ClassSource['node'], StaticMapper>();

/** Reads each of the classes once. */
export function readStaticMappers(sources: readonly ClassSource[]): StaticMapper[] {
  const distinct = [...new Map(sources.map((source) => [source.node, source])).values()];
  const unread = distinct.filter(({ node }) => !known.has(node));
  const readings = settleMappers(unread.map(draftMapper));
  unread.forEach((source, index) => known.set(source.node, staticMapperOf(source, readings[index]!)));
  return distinct.map(({ node }) => known.get(node)!);
}

export function readStaticMapper(source: ClassSource): StaticMapper {
  return readStaticMappers([source])[0]!;
}

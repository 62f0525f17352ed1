// Which interfaces are mappers, and the methods that each has.
import { readFileSync } from 'node:fs';
import { simpleName } from '../../support';
import { attributesOf, textOf } from './constants';
import { isFrom, type JavaNames, type JavaType, ownTypeOf } from './java-names';
import type { Annotation, JavaClass, JavaMethod, Variable } from './syntax';

export const MYBATIS = /^org\.apache\.ibatis\./;
export const MYBATIS_PLUS = /^com\.baomidou\./;
export const STATEMENT_ANNOTATION = /^(Select|Insert|Update|Delete)(Provider)?(\.List)?$/;

/** Spares the parser the files that cannot have a mapper. */
const MAY_HAVE_MAPPER = /\binterface\s+[^{;]*\bextends\b|(ibatis|baomidou)[^]*\binterface\s/;

export interface MapperParameter {
  /** That of its `@Param`, else its own. */
  readonly name: string;
  readonly type: JavaType;
  readonly declaration: Variable;
}

/** A method as a mapper has it, with the type arguments of its bases filled in. */
export interface MapperMethod {
  readonly declaration: JavaMethod;
  readonly owner: JavaClass;
  readonly parameters: readonly MapperParameter[];
  readonly returns: JavaType;
  /** Those of MyBatis. */
  readonly annotations: readonly Annotation[];
}

/** `Select`, however it was qualified. */
export const annotationName = ({ name }: Annotation): string => name.replace(/^([a-z]\w*\.)+/, '');

export const namespaceOf = ({ outer, name, fullName }: JavaClass): string =>
  outer ? `${namespaceOf(outer)}$${name}` : fullName;

/** MyBatis-Plus's, or that of MyBatis-Plus-Join, which extends it. */
export const isBaseMapper = (type: JavaType): boolean =>
  isFrom(type, /^com\.baomidou\..*\.BaseMapper$|^com\.github\.yulichang\..*\.MPJBaseMapper$/);

function isMapper(source: JavaClass, names: JavaNames): boolean {
  if (source.kind !== 'interface' || source.typeParameters.length > 0) return false;
  if (names.annotationsOf(source, source, MYBATIS).some(({ name }) => simpleName(name) === 'Mapper')) return true;
  const hasStatements = (owner: JavaClass): boolean =>
    owner.methods
      .flatMap((method) => names.annotationsOf(method, owner, MYBATIS))
      .some((annotation) => STATEMENT_ANNOTATION.test(annotationName(annotation)));
  return names
    .ancestryOf(ownTypeOf(source))
    .some((type) => (type.source ? hasStatements(type.source) : isBaseMapper(type)));
}

/** The interfaces in these files that show by themselves, without XML, that they are mappers. */
export function findMappers(paths: readonly string[], names: JavaNames): JavaClass[] {
  return paths
    .filter((path) => MAY_HAVE_MAPPER.test(readFileSync(path, 'latin1')))
    .flatMap((path) => names.classPath.classesIn(path))
    .filter((source) => isMapper(source, names));
}

/** Throws a BuilderError if the value of a `@Param` is not known. */
export function resolveMethod(declaration: JavaMethod, type: JavaType, names: JavaNames): MapperMethod {
  const owner = type.source!;
  const bindings = names.bindingsOf(type, declaration);
  const parameters = declaration.parameters.map((parameter) => {
    const param = names.annotationsOf(parameter, owner, MYBATIS).find(({ name }) => simpleName(name) === 'Param');
    return {
      name: param ? textOf(attributesOf(param, owner, names).value) : parameter.name,
      type: names.resolve(parameter.type, owner, bindings),
      declaration: parameter,
    };
  });
  const returns = names.resolve(declaration.returns, owner, bindings);
  return { declaration, owner, parameters, returns, annotations: names.annotationsOf(declaration, owner, MYBATIS) };
}

/** Each with the supertype that declares it. A method that a nearer interface declares again is left out. */
export function methodsOf(source: JavaClass, names: JavaNames): [JavaMethod, JavaType][] {
  const found = new Map<string, [JavaMethod, JavaType]>();
  for (const type of names.ancestryOf({ name: source.name, args: [], source })) {
    for (const method of type.source?.methods ?? []) {
      const bindings = names.bindingsOf(type, method);
      const types = method.parameters.map((each) => names.resolve(each.type, type.source!, bindings));
      const erased = types.map(({ name, args }) => (name === '[]' ? `${args[0]!.name}[]` : name));
      const key = `${method.name}(${erased.join()})`;
      if (!found.has(key)) found.set(key, [method, type]);
    }
  }
  return [...found.values()];
}

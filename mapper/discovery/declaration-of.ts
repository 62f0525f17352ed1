import type { MapperDeclaration, MethodDeclaration } from '../../declarations/declared-type';
import { exportSitesOf } from '../../declarations/loaded-modules';
import { type ClassSource, draftMapper, type MapperDraft } from '../../declarations/read-mapper';
import { loadClasses, requireClasses, signatureTypes } from '../../declarations/result-classes';
import { type MapperReading, settleMappers } from '../../declarations/settle-mappers';
import {
  BuilderError,
  type Class,
  collectProblems,
  lineageOf,
  type ModuleLoader,
  type Problem,
  problemAt,
} from '../../support';
import { captureTrail } from './call-trail';
import { findClass } from './find-class';
import { declareMethods, mapperOptionsOf } from './mapper-decorator';
import { restoreDecorators } from './restore-decorators';

/** Reaches past the engine and a few helpers to the code that named the class. */
const TRAIL_DEPTH = 30;

export const REMEDIES =
  'Export the class, compile with "declaration": true and deploy the .d.ts files beside the .js files; ' +
  'or run the .ts files; or, for a bundle, pass the output of `beanbatis manifest`; ' +
  'or list the methods in @Mapper({ methods }).';

const declarations = new WeakMap<Class, MapperDeclaration>();

/** The declaration that `methods` gives, with those of the bases that the class neither repeats nor implements. */
function fromMethods(type: Class): MapperDeclaration {
  const lineage = lineageOf(type);
  const methods = new Map<string, MethodDeclaration>();
  const originOf = (owner: Class): { file: string } => ({ file: mapperOptionsOf(owner)?.trail.files[0] ?? owner.name });
  for (const owner of lineage.toReversed()) {
    for (const name of Object.getOwnPropertyNames(owner.prototype)) methods.delete(name);
    const own = declareMethods(mapperOptionsOf(owner)?.methods ?? {}, owner.name, originOf(owner));
    for (const method of own) methods.set(method.name, method);
  }
  const bases = lineage.slice(1).map((base) => base.name);
  return { origin: originOf(type), name: type.name, bases, methods: [...methods.values()] };
}

function sourceOf(type: Class, callerFile: string | undefined): ClassSource {
  const [site] = exportSitesOf(type);
  const current = captureTrail(TRAIL_DEPTH);
  const files = callerFile ? [...new Set([...current.files, callerFile])] : current.files;
  const source = findClass(type, [{ ...current, files }]);
  if (source) return source;
  const file = site?.file ?? mapperOptionsOf(type)?.trail.files[0] ?? files[0] ?? type.name;
  throw problemAt(
    { file },
    `The declaration of the mapper ${type.name} cannot be found, and abstract methods leave no trace at run time. ${REMEDIES}`,
  );
}

function accepted(type: Class, { declaration, problems: unreadable, lineage }: MapperReading): MapperDeclaration {
  const problems = [...unreadable, ...restoreDecorators(type, lineage)];
  if (problems.length > 0) throw new BuilderError(problems);
  return declaration;
}

/** Makes this the class's declaration, so that no source is read for it. */
export function setDeclaration(type: Class, declaration: MapperDeclaration): MapperDeclaration {
  const decoration = mapperOptionsOf(type);
  const methods = decoration?.methods ? fromMethods(type).methods : declaration.methods;
  const complete = { ...declaration, methods, namespace: decoration?.namespace };
  declarations.set(type, complete);
  return complete;
}

function withoutSource(type: Class): MapperDeclaration | undefined {
  if (typeof type !== 'function') {
    const message = `A mapper must be a class, not ${String(type)}. If it is undefined, look for a circular import.`;
    throw problemAt({ file: captureTrail(TRAIL_DEPTH).files[0] ?? 'mapper' }, message);
  }
  return declarations.get(type) ?? (mapperOptionsOf(type)?.methods && setDeclaration(type, fromMethods(type)));
}

/**
 * What a mapper declares: by `methods`, else by the manifest, else by its .ts or .d.ts file.
 * `callerFile` has the class in hand, which helps to find an undecorated one.
 */
export function declarationOf(type: Class, callerFile?: string): MapperDeclaration {
  const known = withoutSource(type);
  if (known) return known;
  const source = sourceOf(type, callerFile);
  const declaration = accepted(type, settleMappers([draftMapper(source)])[0]!);
  requireClasses(signatureTypes(declaration), source.entity.scope.source.loaded);
  return setDeclaration(type, declaration);
}

/** Reads the declarations of mappers, given with their sources where those are known, and loads their result classes. */
export async function prepareDeclarations(
  mappers: ReadonlyMap<Class, ClassSource | undefined>,
  load: ModuleLoader,
  callerFile?: string,
): Promise<void> {
  const problems: Problem[] = [];
  const drafts = new Map<Class, MapperDraft>();
  for (const [type, source] of mappers) {
    collectProblems(problems, () => {
      if (!withoutSource(type)) drafts.set(type, draftMapper(source ?? sourceOf(type, callerFile)));
    });
  }
  const readings = settleMappers([...drafts.values()]);
  const found = new Map<Class, MapperDeclaration>();
  for (const [index, type] of [...drafts.keys()].entries()) {
    collectProblems(problems, () => found.set(type, accepted(type, readings[index]!)));
  }
  if (problems.length > 0) throw new BuilderError(problems);
  await loadClasses([...found.values()].flatMap(signatureTypes), load);
  for (const [type, declaration] of found) setDeclaration(type, declaration);
}

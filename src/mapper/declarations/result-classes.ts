// Gives declared classes their run-time values, so that rows can be instances.
import { createRequire } from 'node:module';
import type { Class } from '../../support/class';
import { messageOf } from '../../support/errors';
import { BuilderError } from '../errors';
import type { DeclaredClass, DeclaredType, MapperDeclaration, ObjectType } from './declared-type';
import { type ExportSite, type ModuleExports, readExport, requiredModule } from './loaded-modules';
import { isFile, isJavaScript } from './syntax/module-files';

/** Loads a module in the way that the application itself was loaded. */
export type LoadModule = (file: string) => Promise<ModuleExports>;

/** The types that a mapper's signatures name. */
export function signatureTypes({ methods }: MapperDeclaration): DeclaredType[] {
  return methods.flatMap(({ row, parameters }) => [row, ...parameters.map((parameter) => parameter.type)]);
}

/** The object types among these and inside them, except those to `skip`. */
export function reachableObjects(roots: readonly DeclaredType[], skip?: WeakSet<ObjectType>): ObjectType[] {
  const objects = new Set<ObjectType>();
  const pending = [...roots];
  for (const type of pending) {
    if ('element' in type) pending.push(type.element);
    if (type.kind !== 'object' || objects.has(type) || skip?.has(type)) continue;
    objects.add(type);
    const members = [...type.fields.values(), ...(type.class?.constructorParameters ?? [])];
    pending.push(...members.map((member) => member.type), ...(type.madeFrom ?? []));
  }
  return [...objects];
}

interface UnloadedClass extends ExportSite {
  readonly declared: DeclaredClass;
}

/** Types whose classes are all loaded. Entities tend to reach each other, so each mapper would walk them all again. */
const complete = new WeakSet<ObjectType>();

function unloadedClasses(roots: readonly DeclaredType[]): UnloadedClass[] {
  const objects = reachableObjects(roots, complete);
  const unloaded = objects.flatMap(({ class: declared }) =>
    declared?.exportedAs && !declared.value && isFile(declared.exportedAs.file)
      ? [{ ...declared.exportedAs, declared }]
      : [],
  );
  if (unloaded.length === 0) for (const object of objects) complete.add(object);
  return unloaded;
}

function assign({ declared, name }: UnloadedClass, exports: unknown): void {
  const value = readExport(exports, name);
  if (typeof value === 'function') declared.value = value as Class<object>;
}

function loadFailure({ file, name }: ExportSite, cause: unknown): BuilderError {
  const message = `A mapper uses the class ${name}, but this file fails to load: ${messageOf(cause)}`;
  return new BuilderError([{ file, message }], { cause });
}

export async function loadClasses(roots: readonly DeclaredType[], load: LoadModule): Promise<void> {
  for (const unloaded of unloadedClasses(roots)) {
    try {
      assign(unloaded, await load(unloaded.file));
    } catch (error) {
      throw loadFailure(unloaded, error);
    }
  }
}

/** An ES module that is still running, or that awaits at its top level, cannot be had at once. */
const NOT_YET = ['ERR_REQUIRE_CYCLE_MODULE', 'ERR_REQUIRE_ASYNC_MODULE', 'ERR_REQUIRE_ESM'];

/** Loads the classes that can be had without waiting. `mapperFile` is a module that the application has loaded. */
export function requireClasses(roots: readonly DeclaredType[], mapperFile: string): void {
  for (const unloaded of unloadedClasses(roots)) {
    const { file } = unloaded;
    // Where a tool imports TypeScript as ES modules, `require` would fail, or would make a second copy of the class.
    if (!isJavaScript(file) && (isJavaScript(mapperFile) || !requiredModule(mapperFile))) continue;
    try {
      assign(unloaded, requiredModule(file)?.exports ?? createRequire(mapperFile)(file));
    } catch (error) {
      if (!NOT_YET.includes((error as NodeJS.ErrnoException).code ?? '')) throw loadFailure(unloaded, error);
    }
  }
}

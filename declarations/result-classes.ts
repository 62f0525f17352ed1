// Gives declared classes their run-time values, so that rows can be instances.
import { createRequire } from 'node:module';
import { BuilderError, type Class, isFile, messageOf, type ModuleLoader } from '../support';
import type { DeclaredClass, DeclaredType, MapperDeclaration, NamedType, ObjectType } from './declared-type';
import { type ExportSite, readExport, requiredModule, splitBundled } from './loaded-modules';
import { exportedTypes, type TypeGaps } from './read-exports';
import { isJavaScript } from './syntax/module-files';
import { reachableObjects } from './types/read-through';

/** The types that a mapper's signatures name. */
export function signatureTypes({ methods, tableRow }: MapperDeclaration): DeclaredType[] {
  const types = methods.flatMap(({ row, parameters }) => [row, ...parameters.map((parameter) => parameter.type)]);
  return tableRow ? [tableRow, ...types] : types;
}

interface UnloadedClass extends ExportSite {
  readonly declared: DeclaredClass;
}

/** Types that need no more loading. Entities tend to reach each other, so each mapper would walk them all again. */
const complete = new WeakSet<ObjectType>();

function unloadedClasses(roots: readonly DeclaredType[]): UnloadedClass[] {
  const objects = reachableObjects(roots, complete);
  const unloaded = objects.flatMap(({ class: declared }) => {
    const site = declared?.value ? undefined : declared?.exportedAs;
    return declared && site && isFile(site.file) ? [{ ...site, declared }] : [];
  });
  if (unloaded.length === 0) for (const object of objects) complete.add(object);
  return unloaded;
}

function assign({ declared, file, name }: UnloadedClass, exports: unknown): void {
  // A loader gives no exports for the entry file, which is still running.
  const value = readExport(exports, name) ?? readExport(requiredModule(file)?.exports, name);
  if (typeof value === 'function') declared.value = value as Class<object>;
}

function loadFailure({ file, name }: ExportSite, cause: unknown): BuilderError {
  const message = `A mapper uses the class ${name}, but this file fails to load: ${messageOf(cause)}`;
  return new BuilderError([{ file, message }], { cause });
}

export async function loadClasses(roots: readonly DeclaredType[], load: ModuleLoader): Promise<void> {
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

function requireNow(site: ExportSite, mapperFile: string): unknown {
  // Where a tool imports TypeScript as ES modules, `require` would fail, or would make a second copy of the class.
  const isSameLoader = isJavaScript(site.file) || (!isJavaScript(mapperFile) && requiredModule(mapperFile));
  try {
    return isSameLoader ? (requiredModule(site.file)?.exports ?? createRequire(mapperFile)(site.file)) : undefined;
  } catch (error) {
    if (NOT_YET.includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw loadFailure(site, error);
  }
}

/** Loads the classes that can be had without waiting. `mapperFile` is a module that the application has loaded. */
export function requireClasses(roots: readonly DeclaredType[], mapperFile: string): void {
  for (const unloaded of unloadedClasses(roots)) assign(unloaded, requireNow(unloaded, mapperFile));
}

export interface ScannedTypes {
  readonly types: readonly NamedType[];
  readonly incomplete: readonly TypeGaps[];
}

/** For `type-aliases-package`: the exported types of these files, with their classes loaded. */
export async function scanTypes(files: readonly string[], load: ModuleLoader): Promise<ScannedTypes> {
  const { bundled, onDisk } = splitBundled(files);
  const incomplete: TypeGaps[] = [];
  const types = [...exportedTypes(onDisk, incomplete).values()].flat();
  await loadClasses(types, load);
  return { types: [...new Set([...bundled.flatMap((file) => file.types), ...types])], incomplete };
}

// What the CommonJS loader (Node's, or Jest's) has loaded. ES modules keep no such list.
import { createRequire } from 'node:module';
import type { Class, ModuleExports } from '../support';
import type { NamedType } from './declared-type';
import { isInPackage } from './syntax/module-files';

/** One export of a loaded module. */
export interface ExportSite {
  readonly file: string;
  readonly name: string;
}

const indexed = new WeakSet<object>();
const sites = new WeakMap<object, ExportSite[]>();

const moduleCache = (): NodeJS.Dict<NodeJS.Module> => createRequire(process.execPath).cache;

/** An export, or nothing while its module has not yet got to it. */
export function readExport(exports: unknown, name: string): unknown {
  try {
    const module = exports as ModuleExports | undefined;
    return module?.[name] ?? (module?.default as ModuleExports | undefined)?.[name];
  } catch (error) {
    if ((error as Error).name === 'ReferenceError') return undefined;
    throw error;
  }
}

export function requiredModule(file: string): NodeJS.Module | undefined {
  return moduleCache()[file];
}

function indexModules(): void {
  for (const module of Object.values(moduleCache())) {
    if (!module?.loaded || indexed.has(module)) continue;
    indexed.add(module);
    // A package's exports are often getters that load more of it, or warn.
    if (!module.filename || isInPackage(module.filename)) continue;
    for (const name of Object.keys((module.exports as object | undefined) ?? {})) {
      const value = readExport(module.exports, name);
      if (typeof value === 'function') sites.set(value, [...(sites.get(value) ?? []), { file: module.filename, name }]);
    }
  }
}

/** The loaded modules that export this very class. */
export function exportSitesOf(type: object): readonly ExportSite[] {
  if (!sites.has(type)) indexModules();
  return sites.get(type) ?? [];
}

/** What a scan would find in a file that a bundle has taken in, and that is no longer there to be read. */
interface BundledFile {
  readonly exports: object;
  readonly mappers: readonly Class[];
  readonly types: readonly NamedType[];
}

const files = new Map<string, BundledFile>();

export function setBundledFile(file: string, contents: BundledFile): void {
  files.set(file, contents);
}

/** What the modules of a bundle export under a name. */
export function bundledExports(name: string): unknown[] {
  return [...new Set([...files.values()].flatMap(({ exports }) => readExport(exports, name) ?? []))];
}

export function splitBundled(paths: readonly string[]): { bundled: BundledFile[]; onDisk: string[] } {
  return { bundled: paths.flatMap((path) => files.get(path) ?? []), onDisk: paths.filter((path) => !files.has(path)) };
}

import { pathToFileURL } from 'node:url';

export type ModuleExports = Record<string, unknown>;

/** Runs a file, unless it has run already, and gives its exports. */
export type ModuleLoader = (file: string) => Promise<ModuleExports>;

/** Loads files in the way that `applicationFile` was loaded. The other way would make a second copy of each class. */
export function loaderLike(applicationFile: string): ModuleLoader {
  // A bundle that is an ES module may have no `require`, or one with no cache.
  const cache = typeof require === 'function' ? (require.cache as typeof require.cache | undefined) : undefined;
  const wasRequired = cache !== undefined && applicationFile in cache;
  return async (file) => {
    const useRequire = wasRequired ? !/\.m[jt]s$/.test(file) : cache !== undefined && /\.c[jt]s$/.test(file);
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- under Jest and tsx, this is their loader
    return (useRequire ? require(file) : await import(pathToFileURL(file).href)) as ModuleExports;
  };
}

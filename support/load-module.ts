import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ConfigurationError } from './errors';
import { Logger } from './logger';

export type ModuleExports = Record<string, unknown>;

/** Runs a file, unless it has run already, and gives its exports. */
export type ModuleLoader = (file: string) => Promise<ModuleExports>;

const log = new Logger('beanbatis.container');

const PATIENCE_MS = 5000;
const DEADLOCK =
  'A file that imports the entry file, directly or not, waits for its top-level `await runApplication(…)`, which ' +
  'waits for that file. Move what is imported out of the entry file, or write runApplication(…).then(…).';

/** How to reject each import that is under way. One listener serves all, however many run side by side. */
const pending = new Set<() => void>();

function failPending(): void {
  for (const fail of pending) fail();
}

/** An import that is pending when the process has nothing left to do is stuck. Until then, that is only a suspicion. */
function importOrFail(file: string): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => log.log('warn', `${file} is still loading. ${DEADLOCK}`), PATIENCE_MS).unref();
    const stopWatching = (): void => {
      clearTimeout(timer);
      if (pending.delete(fail) && pending.size === 0) process.off('beforeExit', failPending);
    };
    const fail = (): void => {
      stopWatching();
      reject(new ConfigurationError(`The import of ${basename(file)} never ends. ${DEADLOCK}`));
    };
    if (pending.add(fail).size === 1) process.on('beforeExit', failPending);
    import(pathToFileURL(file).href).finally(stopWatching).then(resolve, reject);
  });
}

/** Loads files in the way that `applicationFile` was loaded. The other way would make a second copy of each class. */
export function loaderLike(applicationFile: string): ModuleLoader {
  // A bundle that is an ES module may have no `require`, or one with no cache.
  const cache = typeof require === 'function' ? (require.cache as typeof require.cache | undefined) : undefined;
  const wasRequired = cache !== undefined && applicationFile in cache;
  return async (file) => {
    const useRequire = wasRequired ? !/\.m[jt]s$/.test(file) : cache !== undefined && /\.c[jt]s$/.test(file);
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- under Jest and tsx, this is their loader
    return (useRequire ? require(file) : await importOrFail(file)) as ModuleExports;
  };
}

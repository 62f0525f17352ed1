import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import type Picomatch from 'picomatch';
import type { Class, ModuleLoader } from '../../support';

/** An application's modules: the files on disk, or those that a bundle's manifest holds. */
export interface ModuleSource {
  /** A bundle lists only the modules that matter, so a location may rightly have none. */
  readonly isBundle: boolean;
  /** The modules at a location, sorted: a folder, a file or a glob, relative to `folder`. Tests are left out. */
  list(location: string, folder: string): string[];
  readonly load: ModuleLoader;
  /** Loads those of the files that declare beans, and gives the classes that they declare or export. */
  classesIn(files: readonly string[]): Promise<Class[]>;
  /** The components that are declared in the application class's own file, which is never loaded again. */
  classesBeside(applicationFile: string): readonly Class[];
  /** The folder of a class's module, given the file that was running when it was decorated. */
  folderOf(type: Class, runningFile: string): string;
  /** The modules with the auto-configurations of dependencies. */
  starters(): string[];
}

/** A location as the folder or file that it starts from, and a test for what is below that. */
interface Location {
  readonly root: string;
  readonly includes: (file: string) => boolean;
}

export function parseLocation(location: string, folder: string): Location {
  const segments = location.split(/[/\\]/);
  const firstGlob = segments.findIndex((segment) => /[*?{]/.test(segment));
  // The fixed part is kept out of the glob, where the parentheses of a folder's name would have a meaning.
  const root = resolve(folder, firstGlob < 0 ? location : segments.slice(0, firstGlob).join('/'));
  if (firstGlob < 0) {
    const stem = withoutExtension(root);
    return { root, includes: (file) => file.startsWith(join(root, sep)) || withoutExtension(file) === stem };
  }
  const picomatch = require('picomatch') as typeof Picomatch;
  // A pattern is written once, and must fit both the sources and what they compile to. It may also name folders.
  const glob = withoutExtension(segments.slice(firstGlob).join('/'));
  const matches = picomatch([glob, `${glob}/**`]);
  return {
    root,
    includes: (file) => {
      const path = relative(root, file).replaceAll(sep, '/');
      return !isAbsolute(path) && (matches(withoutExtension(path)) || matches(path));
    },
  };
}

export function withoutExtension(path: string): string {
  return path.replace(/\.[cm]?[jt]sx?$/, '');
}

export function isTestFile(file: string): boolean {
  return /[.-](test|spec)\.[cm]?[jt]sx?$/.test(file) || /[/\\]__tests__[/\\]/.test(file);
}

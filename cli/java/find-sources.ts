import { existsSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { globSync } from 'tinyglobby';
import { ConfigurationError, isFile, isFolder } from '../../support';

const BUILD_FILES = ['pom.xml', 'build.gradle', 'build.gradle.kts', 'settings.gradle', 'settings.gradle.kts'];

const isModule = (folder: string): boolean => BUILD_FILES.some((name) => isFile(join(folder, name)));

function foldersAround(path: string): string[] {
  const parent = dirname(path);
  return parent === path ? [path] : [path, ...foldersAround(parent)];
}

/** The Maven or Gradle modules around a path, from the nearest to the root of its build. */
function modulesAround(path: string): string[] {
  const folders = foldersAround(path);
  const end = folders.findIndex((folder) => existsSync(join(folder, '.git')));
  return folders.slice(0, end < 0 ? undefined : end + 1).filter(isModule);
}

const isWithin = (path: string, folder: string): boolean => (path + sep).startsWith(join(folder, sep));

function javaFilesIn(folder: string): string[] {
  const names = globSync('**/*.java', { cwd: folder, ignore: ['**/node_modules', '**/src/test'] });
  return names.sort().map((name) => join(folder, name));
}

export interface SourceFiles {
  /** Those in which mappers count even if they have no XML. */
  readonly own: readonly string[];
  /** Those, and the rest of their builds, where the classes that they name may be. */
  readonly all: readonly string[];
}

/** `given` are the folders that the user named. Without any, the modules around `xmlPaths` stand for them. */
export function findSources(given: readonly string[], xmlPaths: readonly string[]): SourceFiles {
  const missing = given.find((folder) => !isFolder(folder));
  if (missing !== undefined) throw new ConfigurationError(`There is no folder ${missing}.`);
  const modules = xmlPaths.flatMap((path) => modulesAround(resolve(path)).slice(0, 1));
  const named = given.map((folder) => resolve(folder));
  const homes = [...new Set(given.length > 0 ? named : modules)];
  const roots = [...new Set([...homes, ...modules].map((folder) => modulesAround(folder).at(-1) ?? folder))];
  const all = [...new Set([...roots, ...named].flatMap(javaFilesIn))];
  const empty = given.find((folder) => !all.some((file) => isWithin(file, resolve(folder))));
  if (empty !== undefined) throw new ConfigurationError(`${empty} has no Java files.`);
  return { own: all.filter((file) => homes.some((folder) => isWithin(file, folder))), all };
}

import { existsSync, readFileSync } from 'node:fs';
import { basename, isAbsolute, posix, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type Picomatch from 'picomatch';
import { type Classpath, isFile, isFolder } from './classpath';
import { ConfigurationError, messageOf } from './errors';

export interface Resource {
  /** For messages: relative to the working directory where it is inside it. */
  readonly file: string;
  /** Its path on the classpath, under which a bundle embeds it. Undefined for a `file:` location. */
  readonly name: string | undefined;
  /** Where it is on disk. Undefined when it is embedded. */
  readonly path: string | undefined;
  readonly bytes: Uint8Array;
}

export function displayPath(path: string): string {
  const fromHere = relative(process.cwd(), path);
  return fromHere.startsWith('..') || isAbsolute(fromHere) ? path : fromHere || '.';
}

/** The file at `path`, or undefined when there is none. */
export function readResource(path: string, name?: string): Resource | undefined {
  try {
    return isFile(path) ? { file: displayPath(path), name, path, bytes: readFileSync(path) } : undefined;
  } catch (error) {
    throw new ConfigurationError(`${displayPath(path)}  This file cannot be read: ${messageOf(error)}`, {
      cause: error,
    });
  }
}

/** The file at a path or a `file:` URL, which must be there. */
export function requireResource(location: string | URL): Resource {
  const text = String(location);
  let resource: Resource | undefined;
  try {
    resource = readResource(text.startsWith('file:') ? fileURLToPath(text) : resolve(text));
  } catch (cause) {
    if (cause instanceof ConfigurationError) throw cause;
    throw new ConfigurationError(`${text} cannot be read: ${messageOf(cause)}`, { cause });
  }
  if (!resource) throw new ConfigurationError(`${text} cannot be read: there is no such file.`);
  return resource;
}

export function embeddedResource({ embedded }: Classpath, name: string): Resource | undefined {
  const bytes = embedded.get(name);
  return bytes && { file: name, name, path: undefined, bytes };
}

/** A location with no prefix is on the classpath, unless it is absolute. */
export function parseLocation(location: string): { onClasspath: boolean; pattern: string } {
  const text = location.trim().replaceAll('\\', '/');
  if (text.startsWith('file://')) return { onClasspath: false, pattern: fileURLToPath(text).replaceAll('\\', '/') };
  if (text.startsWith('file:') || isAbsolute(text)) return { onClasspath: false, pattern: text.replace(/^file:/, '') };
  return { onClasspath: true, pattern: posix.normalize(text.replace(/^classpath\*?:\/*/, '')) };
}

/** The paths that `pattern` may mean, sorted, as seen from `folder`. */
async function expand(pattern: string, folder: string): Promise<string[]> {
  const firstWildcard = pattern.search(/[*?{]/);
  if (firstWildcard < 0) return [pattern];
  // The fixed part is kept out of the glob, where the parentheses of "Program Files (x86)" would have a meaning.
  const fixed = pattern.slice(0, pattern.lastIndexOf('/', firstWildcard) + 1);
  const { glob } = require('tinyglobby') as typeof import('tinyglobby');
  const options = { cwd: resolve(folder, fixed), ignore: ['**/node_modules/**'], expandDirectories: false };
  return (await glob(pattern.slice(fixed.length), options)).map((match) => fixed + match).sort();
}

/** The paths of the files that a name or a glob means, in the first of `folders` that has any. */
export async function findNearest(folders: readonly string[], pattern: string): Promise<string[]> {
  for (const folder of folders) {
    const paths = (await expand(pattern, folder)).map((name) => resolve(folder, name));
    const files = paths.filter((path) => existsSync(path) && !isFolder(path));
    if (files.length > 0) return files;
  }
  return [];
}

function findEmbedded(classpath: Classpath, pattern: string): Resource[] {
  if (classpath.embedded.size === 0) return [];
  const matches = (require('picomatch') as typeof Picomatch)(pattern);
  const names = [...classpath.embedded.keys()].filter((name) => matches(name));
  return names.sort().flatMap((name) => embeddedResource(classpath, name) ?? []);
}

/** Leaves out repeats: one name in two folders, one file under two names, or a build's copy of a file. */
export function distinctResources(resources: readonly Resource[]): Resource[] {
  const names = new Set<string>();
  const byBasename = new Map<string, Resource[]>();
  return resources.filter((resource) => {
    const namesakes = byBasename.get(basename(resource.file)) ?? [];
    if (names.has(resource.name ?? resource.file)) return false;
    if (namesakes.some(({ bytes }) => Buffer.compare(bytes, resource.bytes) === 0)) return false;
    names.add(resource.name ?? resource.file);
    byBasename.set(basename(resource.file), [...namesakes, resource]);
    return true;
  });
}

/** The files at a `classpath:`, `classpath*:` or `file:` location, which may be a glob. None is not an error. */
export async function findResources(
  { classpath }: { readonly classpath: Classpath },
  location: string,
): Promise<Resource[]> {
  const { onClasspath, pattern } = parseLocation(location);
  const embedded = onClasspath ? findEmbedded(classpath, pattern) : [];
  if (embedded.length > 0) return embedded;

  const found: Resource[] = [];
  for (const folder of onClasspath ? classpath.folders : [process.cwd()]) {
    for (const name of await expand(pattern, folder)) {
      const resource = readResource(resolve(folder, name), onClasspath ? name : undefined);
      if (resource) found.push(resource);
    }
  }
  return distinctResources(found);
}

/** A sentence for the error about a location that matches nothing. */
export function describeSearch(classpath: Classpath, location: string): string {
  const { onClasspath, pattern } = parseLocation(location);
  if (!onClasspath) return `It stands for ${resolve(pattern)}.`;
  const manifest = classpath.embedded.size > 0 ? ['the manifest'] : [];
  return `Looked in: ${[...manifest, ...classpath.folders].join(', ')}.`;
}

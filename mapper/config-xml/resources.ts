import { readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type * as Tinyglobby from 'tinyglobby';
import { ConfigurationError, messageOf } from '../../support/errors';
import { foldersUpToRoot } from '../../support/project-root';

export interface Resource {
  /** The name that messages use. */
  readonly file: string;
  /** Where it is on disk; a bundle's resources are nowhere. */
  readonly path?: string | undefined;
  readonly bytes: Uint8Array;
}

/** Reads a path or a `file:` URL. */
export function readResource(location: string | URL): Resource {
  try {
    const path = /^file:/.test(String(location)) ? fileURLToPath(location) : resolve(String(location));
    const fromHere = relative(process.cwd(), path);
    return {
      file: fromHere.startsWith('..') || isAbsolute(fromHere) ? path : fromHere,
      path,
      bytes: readFileSync(path),
    };
  } catch (error) {
    throw new ConfigurationError(`${String(location)} cannot be read: ${messageOf(error)}`, { cause: error });
  }
}

/** The folders that stand in for Java's classpath: the config file's own, and those above it within its package. */
export function rootsOf({ path }: Resource): string[] {
  if (path === undefined) return [];
  return foldersUpToRoot(dirname(path)) ?? [dirname(path)];
}

/** The files of a name or a glob, from the first root that has any. */
export function findFiles(roots: readonly string[], pattern: string): string[] {
  for (const cwd of roots) {
    const path = resolve(cwd, pattern);
    if (statSync(path, { throwIfNoEntry: false })?.isFile()) return [path];
    if (!pattern.includes('*')) continue;
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use
    const { globSync } = require('tinyglobby') as typeof Tinyglobby;
    const matches = globSync(pattern, { cwd, absolute: true, ignore: ['**/node_modules/**'] });
    if (matches.length > 0) return matches.map((match) => resolve(match)).sort();
  }
  return [];
}

/** `com.acme.shop` is the folder `com/acme/shop`. A path stays as it is. */
export function folderOf(packageName: string): string {
  return packageName.includes('/') ? packageName.replace(/\/$/, '') : packageName.replaceAll('.', '/');
}

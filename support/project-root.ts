import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** A folder and those above it, nearest first. */
export function foldersUpFrom(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersUpFrom(parent)];
}

function isProjectRoot(folder: string): boolean {
  if (existsSync(join(folder, 'node_modules'))) return true;
  const packageFile = join(folder, 'package.json');
  // Builds leave a package.json in dist/ that only says which kind of module is there.
  return existsSync(packageFile) && !/^\s*\{\s*"type"\s*:\s*"\w+"\s*\}\s*$/.test(readFileSync(packageFile, 'utf8'));
}

/**
 * The folders from `start` up to its project's root, which has a package.json, a node_modules or `otherMarker`.
 * Undefined where nothing marks one.
 */
export function foldersUpToRoot(start: string, otherMarker?: string): string[] | undefined {
  const folders = foldersUpFrom(start);
  const hasOtherMarker = (folder: string): boolean =>
    otherMarker !== undefined && existsSync(join(folder, otherMarker));
  const root = folders.findIndex((folder) => isProjectRoot(folder) || hasOtherMarker(folder));
  return root < 0 ? undefined : folders.slice(0, root + 1);
}

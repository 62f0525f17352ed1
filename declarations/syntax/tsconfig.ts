// What tsconfig.json says of where modules are: `paths`, and the way between sources and `outDir`.
import { readFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import type { TsConfigJsonResolved } from 'get-tsconfig';
import { foldersUpFrom, isFile, messageOf } from '../../support';
import { log } from '../log';
import { isInPackage, sourceName } from './module-files';

interface BuildPaths {
  /** The folder of the tsconfig.json. */
  readonly folder: string;
  readonly config: TsConfigJsonResolved;
  readonly matchPaths: ((specifier: string) => string[]) | null;
  readonly outDir: string | undefined;
  /** The folders that `outDir` may mirror. Without `rootDir` that depends on the compiler's version. */
  readonly rootDirs: readonly string[];
}

const layouts = new Map<string, BuildPaths | undefined>();

function readLayout(path: string): BuildPaths | undefined {
  const { createPathsMatcher, parseTsconfig } = require('get-tsconfig') as typeof import('get-tsconfig');
  try {
    const config = parseTsconfig(path);
    const { outDir, rootDir } = config.compilerOptions ?? {};
    const included = (config.include ?? []).map((pattern) => pattern.replace(/\*.*/, ''));
    return {
      folder: dirname(path),
      config,
      matchPaths: createPathsMatcher({ path, config }),
      outDir: outDir && resolve(dirname(path), outDir),
      rootDirs: (rootDir ? [rootDir] : [...included, 'src', '.']).map((folder) => resolve(dirname(path), folder)),
    };
  } catch (error) {
    // A deployed tsconfig.json often extends a development package that is not installed there.
    log.log('warn', `${path} cannot be read, so its "paths" are not followed: ${messageOf(error)}`);
    return undefined;
  }
}

/** What the nearest tsconfig.json says. */
export function layoutOf(folder: string): BuildPaths | undefined {
  if (!layouts.has(folder)) {
    const path = join(folder, 'tsconfig.json');
    const [, parent] = foldersUpFrom(folder);
    if (isFile(path)) layouts.set(folder, readLayout(path));
    else layouts.set(folder, parent === undefined ? undefined : layoutOf(parent));
  }
  return layouts.get(folder);
}

/** Where the compiler puts what it makes of the sources in a folder. */
export function outDirOf(folder: string): string | undefined {
  return layoutOf(folder)?.outDir;
}

function moved(path: string, from: string, to: string): string[] {
  const inside = relative(from, path);
  return inside.startsWith('..') || isAbsolute(inside) ? [] : [join(to, inside)];
}

/** Where `paths` and `baseUrl` send an import. For compiled code, the same places under `outDir` come first. */
export function mappedPaths(specifier: string, importer: string, compiled: boolean): string[] {
  const layout = isInPackage(importer) ? undefined : layoutOf(dirname(importer));
  const paths = layout?.matchPaths?.(specifier) ?? [];
  const outDir = layout?.outDir;
  if (!compiled || !outDir) return paths;
  return [...paths.flatMap((path) => layout.rootDirs.flatMap((root) => moved(path, root, outDir))), ...paths];
}

function sourceInMap(file: string): string[] {
  if (!isFile(`${file}.map`)) return [];
  const map = JSON.parse(readFileSync(`${file}.map`, 'utf8')) as { sourceRoot?: string; sources?: string[] };
  return map.sources?.length === 1 ? [resolve(dirname(file), map.sourceRoot ?? '', ...map.sources)] : [];
}

/** The TypeScript file that a JavaScript file was compiled from, if it is still there. */
export function compiledFrom(file: string): string | undefined {
  const { outDir, rootDirs = [] } = layoutOf(dirname(file)) ?? {};
  const mirrored = outDir ? rootDirs.flatMap((root) => moved(file, outDir, root)) : [];
  return [file, ...sourceInMap(file), ...mirrored].map(sourceName).find(isFile);
}

// The declarations that hold in a project though nothing imports them.
import { dirname, join, sep } from 'node:path';
import type * as Globber from 'tinyglobby';
import { foldersUpFrom, isFile } from '../../support';
import { isDeclarationFile, isJavaScript, isTypeScript, javaScriptName } from '../syntax/module-files';
import { readSource } from '../syntax/open-module';
import { layoutOf } from '../syntax/tsconfig';

interface Globals {
  readonly files: readonly string[];
  /** The packages that `types` in tsconfig.json names. */
  readonly packages: readonly string[];
}

const EVERYTHING = '**/*';

/** The nearest folder with a tsconfig.json or a package.json; else the file's own. */
export function projectFolderOf(file: string): string {
  const folders = foldersUpFrom(dirname(file));
  const isMarked = (folder: string): boolean =>
    isFile(join(folder, 'tsconfig.json')) || isFile(join(folder, 'package.json'));
  // An image may have the project at the root of its file system, which is too much to search.
  const belowRoot = folders.slice(0, -1);
  return belowRoot.find(isMarked) ?? (isMarked(folders.at(-1)!) ? belowRoot.at(-1) : undefined) ?? dirname(file);
}

function typeScriptFiles(cwd: string, patterns: readonly string[], excluded: readonly string[] = []): string[] {
  if (patterns.length === 0 || dirname(cwd) === cwd) return [];
  const { globSync } = require('tinyglobby') as typeof Globber;
  const ignore = ['**/node_modules/**', ...excluded];
  const found = globSync([...patterns], { cwd, ignore, absolute: true, followSymbolicLinks: false });
  return found.filter(isTypeScript).map((file) => file.replaceAll('/', sep));
}

/** Picks the files that are worth the compiler's reading. One too many costs only time. */
function mayDeclareGlobals(file: string): boolean {
  const text = readSource(file);
  return /\bdeclare\s+(global|module)\b/.test(text) || !/^\s*(import|export)\b/m.test(text);
}

const isEmitted = (file: string): boolean => isDeclarationFile(file) && isFile(javaScriptName(file));

/** `kind` says which of the project's files run: its sources, or what was compiled from them. */
export function globalsOf(folder: string, kind: 'sources' | 'compiled'): Globals {
  const layout = layoutOf(folder);
  const { files = [], include = layout?.config.files ? [] : [EVERYTHING], exclude } = layout?.config ?? {};
  const included = typeScriptFiles(layout?.folder ?? folder, [...files, ...include], exclude);
  const candidates =
    kind === 'sources'
      ? included.filter((file) => !isEmitted(file))
      : [...included, ...typeScriptFiles(layout?.outDir ?? folder, [EVERYTHING])].filter(isDeclarationFile);
  return {
    files: [...new Set(candidates)].filter(mayDeclareGlobals).sort(),
    packages: layout?.config.compilerOptions?.types ?? [],
  };
}

export const kindOfModule = (loaded: string): 'sources' | 'compiled' => (isJavaScript(loaded) ? 'compiled' : 'sources');

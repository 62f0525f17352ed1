import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { foldersUpFrom, messageOf } from '../../support';
import { BeanDefinitionError } from '../errors';

interface PackageJson {
  readonly dependencies?: object;
  readonly optionalDependencies?: object;
  readonly peerDependencies?: object;
  readonly beanbatis?: { readonly autoConfigurations?: unknown };
}

/** The folder of the package that `name` is imported from. `require.resolve` would be stopped by its `exports`. */
export function findInstalledPackage(name: string, from: string): string | undefined {
  const packageName = name.split('/', name.startsWith('@') ? 2 : 1).join('/');
  const folder = foldersUpFrom(from)
    .map((parent) => join(parent, 'node_modules', packageName))
    .find((candidate) => existsSync(join(candidate, 'package.json')));
  return folder && realpathSync(folder);
}

function readPackage(folder: string): PackageJson {
  const file = join(folder, 'package.json');
  try {
    return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) as PackageJson) : {};
  } catch (cause) {
    throw new BeanDefinitionError(`${file}  This file cannot be read: ${messageOf(cause)}`, { cause });
  }
}

/** Whether `name` is an installed package, and not a path alias, that cannot be passing on exports of ours. */
export function isUnrelatedPackage(name: string, from: string): boolean {
  const folder = findInstalledPackage(name, from);
  if (folder === undefined) return false;
  const { dependencies, peerDependencies } = readPackage(folder);
  // A package of the same workspace is linked from outside node_modules, and need not list what it uses.
  return folder.includes('node_modules') && !('beanbatis' in { ...dependencies, ...peerDependencies });
}

/**
 * The files that a project's dependencies list under `beanbatis.autoConfigurations` in their package.json.
 * The dependencies of such a starter are searched too.
 */
export function findStarterFiles(projectRoot: string, seen = new Set<string>()): string[] {
  const { dependencies, optionalDependencies } = readPackage(projectRoot);
  return Object.keys({ ...dependencies, ...optionalDependencies }).flatMap((name) => {
    const folder = findInstalledPackage(name, projectRoot);
    if (folder === undefined || seen.has(folder)) return [];
    seen.add(folder);
    const files = readPackage(folder).beanbatis?.autoConfigurations;
    if (files === undefined) return [];
    if (!Array.isArray(files) || !files.every((file) => typeof file === 'string')) {
      throw new BeanDefinitionError(
        `${join(folder, 'package.json')}  beanbatis.autoConfigurations must be a list of files, such as ["./dist/auto.js"].`,
      );
    }
    return [...findStarterFiles(folder, seen), ...files.map((file) => resolve(folder, file))];
  });
}

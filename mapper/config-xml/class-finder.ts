import { posix } from 'node:path';
import { bundledExports } from '../../declarations/loaded-modules';
import {
  type Class,
  ConfigurationError,
  didYouMean,
  findNearest,
  kebabCase,
  type ModuleLoader,
  simpleName,
} from '../../support';
import { type Alias, isEnumObject } from '../types/enum-object';

const EXTENSIONS = ['js', 'cjs', 'mjs', 'ts', 'cts', 'mts'];
const MODULE_PATH = /^(.+\.[cm]?[jt]s)(?:#(.+))?$/;

/** `com.acme.shop` is the folder `com/acme/shop`. A path stays as it is. */
export function folderOf(packageName: string): string {
  return packageName.includes('/') ? packageName.replace(/\/$/, '') : packageName.replaceAll('.', '/');
}

export interface ClassFinderOptions {
  /** By full or simple Java name. */
  readonly classes: Readonly<Record<string, Alias>>;
  readonly load: ModuleLoader;
}

/** Finds the classes that a config file names. */
export class ClassFinder {
  readonly #folders: readonly string[];
  readonly #options: ClassFinderOptions;

  /** The config file's own folder is the first. */
  constructor(folders: readonly string[], options: ClassFinderOptions) {
    this.#folders = folders;
    this.#options = options;
  }

  /** The modules in a package's folder and below it. Of a source and its compiled form, only the latter counts. */
  async modulesOf(packageName: string): Promise<string[]> {
    const files = await findNearest(this.#folders, `${folderOf(packageName)}/**/*.{${EXTENSIONS.join()}}`);
    return files.filter(
      (file) =>
        !/\.(d|test|spec)\.\w+$/.test(file) && !(file.endsWith('ts') && files.includes(file.replace(/ts$/, 'js'))),
    );
  }

  async requireClass(name: string): Promise<Class> {
    const type = await this.requireType(name);
    if (typeof type !== 'function') throw new ConfigurationError(`${name} is an enum, where a class is needed.`);
    return type;
  }

  /** A given class or enum by its full, then its simple name; else what a module of that name, or at that path, exports. */
  async requireType(name: string): Promise<Alias> {
    const [, path, exportName] = MODULE_PATH.exec(name) ?? [];
    if (path !== undefined) {
      const [file] = await findNearest(this.#folders, path);
      if (file === undefined) throw new ConfigurationError(`The module ${path} is not found beside this file.`);
      return this.#exported(file, exportName ?? 'default');
    }
    const { classes } = this.#options;
    const short = simpleName(name);
    const key = [name, short].find((candidate) => Object.hasOwn(classes, candidate));
    if (key !== undefined) return classes[key]!;

    // A bundle has no file beside this one, and an enum is not among the classes, since it does not know its name.
    const [bundled, rival] = bundledExports(short).filter(isEnumObject);
    if (rival) throw new ConfigurationError(`The bundle exports several enums named ${short}. Rename all but one.`);
    if (bundled) return bundled;

    const kebab = kebabCase(short);
    const stems = [posix.dirname(folderOf(name)), '.'].flatMap((folder) => [
      `${folder}/${short}`,
      `${folder}/${kebab}`,
    ]);
    for (const candidate of stems.flatMap((stem) => EXTENSIONS.map((extension) => `${stem}.${extension}`))) {
      const [file] = await findNearest(this.#folders.slice(0, 1), candidate);
      if (file !== undefined) return this.#exported(file, short);
    }
    throw new ConfigurationError(
      `The class ${name} is unknown.${didYouMean(short, Object.keys(classes))} Supply a class named ${short}, ` +
        `export it from ${kebab}.js beside this file, or name its module, as in ./lib/file.js#${short}.`,
    );
  }

  async #exported(file: string, name: string): Promise<Alias> {
    const exports = await this.#options.load(file);
    const named = exports[name];
    if (isEnumObject(named)) return named;
    const type = [exports[name], exports.default, exports].find((candidate) => typeof candidate === 'function');
    if (!type) throw new ConfigurationError(`${file} exports no class as ${name}.`);
    return type as Class;
  }
}

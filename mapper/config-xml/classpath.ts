import { posix } from 'node:path';
import type { Class } from '../../support/class';
import { didYouMean } from '../../support/did-you-mean';
import { ConfigurationError } from '../../support/errors';
import type { ModuleLoader } from '../../support/load-module';
import { simpleName } from '../names';
import { findFiles, folderOf, readResource, type Resource, rootsOf } from './resources';
import { kebabCase } from '../../support/names';

const EXTENSIONS = ['js', 'cjs', 'mjs', 'ts', 'cts', 'mts'];
const MODULE_PATH = /^(.+\.[cm]?[jt]s)(?:#(.+))?$/;

export interface ClasspathOptions {
  /** By full or simple Java name. */
  readonly classes: Readonly<Record<string, Class>>;
  readonly load: ModuleLoader;
  /** Looks a name or a glob up in the application's own resources, before the config file's folders are tried. */
  readonly findResources?: ((pattern: string) => Promise<readonly Resource[]>) | undefined;
}

/** Finds the classes and the files that a config file names. */
export class Classpath {
  readonly #options: ClasspathOptions;
  readonly #roots: readonly string[];

  constructor(config: Resource, options: ClasspathOptions) {
    this.#options = options;
    this.#roots = rootsOf(config);
  }

  async findResources(name: string): Promise<readonly Resource[]> {
    const pattern = name.replace(/^(classpath\*?:)?\/*/, '');
    const own = (await this.#options.findResources?.(pattern)) ?? [];
    return own.length > 0 ? own : findFiles(this.#roots, pattern).map(readResource);
  }

  async requireResources(name: string): Promise<readonly Resource[]> {
    const resources = await this.findResources(name);
    if (resources.length > 0) return resources;
    const places = this.#roots.length > 0 ? ` Looked in: ${this.#roots.join(', ')}.` : '';
    throw new ConfigurationError(`The resource ${name} is not found.${places}`);
  }

  /** The modules in a package's folder and below it. Of a source and its compiled form, only the latter counts. */
  modulesOf(packageName: string): string[] {
    const files = findFiles(this.#roots, `${folderOf(packageName)}/**/*.{${EXTENSIONS.join()}}`);
    return files.filter(
      (file) =>
        !/\.(d|test|spec)\.\w+$/.test(file) && !(file.endsWith('ts') && files.includes(file.replace(/ts$/, 'js'))),
    );
  }

  /** A given class by its full, then its simple name; else what a module of that name, or at that path, exports. */
  async requireClass(name: string): Promise<Class> {
    const [, path, exportName] = MODULE_PATH.exec(name) ?? [];
    if (path !== undefined) {
      const [file] = findFiles(this.#roots, path);
      if (file === undefined) throw new ConfigurationError(`The module ${path} is not found beside this file.`);
      return this.#exported(file, exportName ?? 'default');
    }
    const { classes } = this.#options;
    const short = simpleName(name);
    const key = [name, short].find((candidate) => Object.hasOwn(classes, candidate));
    if (key !== undefined) return classes[key] as Class;

    const kebab = kebabCase(short);
    const stems = [posix.dirname(folderOf(name)), '.'].flatMap((folder) => [
      `${folder}/${short}`,
      `${folder}/${kebab}`,
    ]);
    const [file] = stems.flatMap((stem) =>
      EXTENSIONS.flatMap((extension) => findFiles(this.#roots.slice(0, 1), `${stem}.${extension}`)),
    );
    if (file !== undefined) return this.#exported(file, short);
    throw new ConfigurationError(
      `The class ${name} is unknown.${didYouMean(short, Object.keys(classes))} Supply a class named ${short}, ` +
        `export it from ${kebab}.js beside this file, or name its module, as in ./lib/file.js#${short}.`,
    );
  }

  async #exported(file: string, name: string): Promise<Class> {
    const exports = await this.#options.load(file);
    const type = [exports[name], exports.default, exports].find((candidate) => typeof candidate === 'function');
    if (!type) throw new ConfigurationError(`${file} exports no class as ${name}.`);
    return type as Class;
  }
}

import { dirname, resolve, sep } from 'node:path';
import type { Class, ModuleExports, ModuleLoader } from '../../support';
import { ownValues } from '../annotations';
import { Import, isAutoConfiguration } from '../decorators/application';
import { componentsDeclaredIn } from '../decorators/component';
import { isClass } from '../objects';
import { exportedClasses } from './file-modules';
import { type ModuleSource, parseLocation } from './module-source';

interface BundledModule {
  readonly exports: object;
  /** The names that its exported classes have in the source, by export name. */
  readonly classes: Readonly<Record<string, string>>;
}

/** The modules of a manifest, in a tree like the project's, so that `../src/mappers` means what it did there. */
export class BundledModules implements ModuleSource {
  readonly isBundle = true;
  readonly #exports = new Map<string, ModuleExports>();
  readonly #files = new Map<Class, string>();
  readonly #bundleFolder: string;
  readonly #sourceFolder: string;

  /** The paths of the modules, and the `folder` of the application class among them, start at `root`. */
  constructor(
    root: string,
    { modules, folder }: { modules: Readonly<Record<string, BundledModule>>; folder: string },
    bundleFolder: string,
  ) {
    this.#bundleFolder = bundleFolder;
    this.#sourceFolder = resolve(root, folder);
    for (const [path, { exports, classes }] of Object.entries(modules)) {
      const file = resolve(root, path);
      this.#exports.set(file, exports as ModuleExports);
      for (const [exportName, name] of Object.entries(classes)) {
        const type: unknown = Reflect.get(exports, exportName);
        if (!isClass(type)) continue;
        this.#files.set(type, file);
        // Bean names, messages and join points all go by the name, which a minifier has changed.
        if (type.name !== name) Object.defineProperty(type, 'name', { value: name, configurable: true });
      }
    }
  }

  list(location: string, folder: string): string[] {
    const { root, includes } = parseLocation(location, folder === this.#bundleFolder ? this.#sourceFolder : folder);
    const isInPackage = (file: string): boolean => file.slice(root.length).includes(`${sep}node_modules${sep}`);
    return [...this.#exports.keys()].filter((file) => includes(file) && !isInPackage(file)).sort();
  }

  readonly load: ModuleLoader = (file) => Promise.resolve(this.#exports.get(file) ?? {});

  classesIn(files: readonly string[]): Promise<Class[]> {
    return Promise.resolve(files.flatMap((file) => exportedClasses(this.#exports.get(file))));
  }

  /**
   * In a bundle every component shares that file. The manifest speaks for those that it holds, and auto-configurations
   * and imported classes arrive in their own way.
   */
  classesBeside(applicationFile: string): readonly Class[] {
    const classes = componentsDeclaredIn(applicationFile);
    const imported = new Set(classes.flatMap((type) => ownValues<unknown[]>(Import, type).flat()));
    return classes.filter((type) => !this.#files.has(type) && !imported.has(type) && !isAutoConfiguration(type));
  }

  folderOf(type: Class, runningFile: string): string {
    return dirname(this.#files.get(type) ?? runningFile);
  }

  starters(): string[] {
    return [...this.#exports]
      .filter(([, exports]) => exportedClasses(exports).some(isAutoConfiguration))
      .map(([file]) => file);
  }
}

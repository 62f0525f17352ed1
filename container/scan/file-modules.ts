import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  BeanbatisError,
  type Class,
  isFolder,
  loaderLike,
  messageOf,
  type ModuleExports,
  type ModuleLoader,
} from '../../support';
import { componentsDeclaredIn } from '../decorators/component';
import { BeanDefinitionError } from '../errors';
import { isClass } from '../objects';
import { BEAN_DECORATORS, callsOneOf, wrappersIn } from './declares-beans';
import { isTestFile, type ModuleSource, parseLocation, withoutExtension } from './module-source';
import { findStarterFiles } from './packages';

const TYPESCRIPT = /(?<!\.d)\.[cm]?tsx?$/;
const JAVASCRIPT = /\.[cm]?jsx?$/;
const SKIPPED_FOLDERS = /^(node_modules|__tests__|__mocks__)$/;
/** Skipped only beside a package.json: deeper down they may be the application's own subject. */
const SKIPPED_PROJECT_FOLDERS = /^(tests?|coverage)$/;

/** The files below a folder, by their real paths, which is how Node knows a module. */
function walk(folder: string, visited = new Set<string>()): string[] {
  if (visited.has(folder)) return [];
  visited.add(folder);
  const entries = readdirSync(folder, { withFileTypes: true });
  const isProject = entries.some(({ name }) => name === 'package.json');
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name.startsWith('.') || SKIPPED_FOLDERS.test(entry.name)) return [];
    if (isProject && SKIPPED_PROJECT_FOLDERS.test(entry.name)) return [];
    if (!entry.isSymbolicLink()) return entry.isDirectory() ? walk(path, visited) : [path];
    if (!existsSync(path)) return [];
    return statSync(path).isDirectory() ? walk(realpathSync(path), visited) : [realpathSync(path)];
  });
}

export function exportedClasses(exports: unknown): Class[] {
  return [exports, ...Object.values((exports ?? {}) as ModuleExports)].filter(isClass);
}

interface FileModulesOptions {
  readonly applicationFile: string;
  /** The file that called `runApplication`. */
  readonly callingFile: string | undefined;
  readonly projectRoot: string;
  readonly load?: ((file: string) => Promise<unknown>) | undefined;
}

/** The modules on disk. */
export class FileModules implements ModuleSource {
  readonly isBundle = false;
  readonly #options: FileModulesOptions;
  readonly #load: (file: string) => Promise<unknown>;
  /** Sources and their compiled copies are never mixed. */
  readonly #language: RegExp;
  /** They are running now, perhaps inside a top-level await that an import of them would wait for. No extensions. */
  readonly #entryFiles: Set<string>;

  constructor(options: FileModulesOptions) {
    const { applicationFile, callingFile, load } = options;
    const [, script] = process.argv;
    const entryFiles = [applicationFile, callingFile, script, script && existsSync(script) && realpathSync(script)];
    this.#options = options;
    this.#load = load ?? loaderLike(applicationFile);
    this.#language = TYPESCRIPT.test(applicationFile) ? TYPESCRIPT : JAVASCRIPT;
    this.#entryFiles = new Set(entryFiles.flatMap((file) => (file ? [withoutExtension(file)] : [])));
  }

  list(location: string, folder: string): string[] {
    const { root, includes } = parseLocation(location, folder);
    const isWhole = isFolder(root) && !/[*?{]/.test(location);
    const start = isFolder(root) ? root : dirname(root);
    const files = isFolder(start) ? walk(isWhole ? realpathSync(start) : start) : [];
    // A file that was found through a link may lie outside the folder.
    const isTest = (file: string): boolean => isTestFile(file.replace(start, ''));
    return files.filter((file) => this.#language.test(file) && !isTest(file) && (isWhole || includes(file))).sort();
  }

  /** An entry file is not loaded again, and has no exports here. */
  readonly load: ModuleLoader = async (file) => {
    if (this.#entryFiles.has(withoutExtension(file))) return {};
    try {
      return ((await this.#load(file)) ?? {}) as ModuleExports;
    } catch (cause) {
      const problem = `${file}  This file could not be loaded: ${messageOf(cause)}`;
      throw new BeanDefinitionError(problem + this.#remedyFor(cause), { cause });
    }
  };

  async classesIn(files: readonly string[]): Promise<Class[]> {
    const loaded = new Map<string, ModuleExports>();
    const known: string[] = [];
    // A loaded file may export decorators that wrap ours, such as @UseCase, and so call for another round.
    for (let decorators = BEAN_DECORATORS; decorators.length > 0;) {
      const declaresBeans = callsOneOf(decorators);
      for (const file of files) {
        if (loaded.has(file) || !declaresBeans(readFileSync(file, 'utf8'), file)) continue;
        loaded.set(file, await this.load(file));
      }
      known.push(...decorators);
      const wrappers = [...loaded].flatMap(([file, exports]) => wrappersIn(file, exports, known));
      decorators = wrappers.filter((name) => !known.includes(name));
    }
    return files.flatMap((file) => [...componentsDeclaredIn(file), ...exportedClasses(loaded.get(file))]);
  }

  /** A test file may hold several applications, each with beans of its own. */
  classesBeside(applicationFile: string): readonly Class[] {
    return isTestFile(applicationFile) ? [] : componentsDeclaredIn(applicationFile);
  }

  folderOf(_: Class, runningFile: string): string {
    return dirname(runningFile);
  }

  starters(): string[] {
    return findStarterFiles(this.#options.projectRoot);
  }

  #remedyFor(cause: unknown): string {
    if (/^Cannot access '.*' before initialization/.test(messageOf(cause))) {
      return (
        '. This comes from a circular import, in which a decorator or its metadata reads a class too early.\n' +
        '  Write @Autowired(() => TheClass), and declare the type as InstanceType<typeof TheClass>, which has no metadata.'
      );
    }
    const missing = /^(\p{Lu}\S*) is not defined$/u.exec(messageOf(cause))?.[1];
    if (missing) {
      return `. If ${missing} is imported with \`import type\`, remove the word "type": @Autowired(${missing}) needs the class.`;
    }
    const needsLoader = process.env.VITEST !== undefined && !this.#options.load && !(cause instanceof BeanbatisError);
    return needsLoader ? '\n  Under Vitest, pass { load: (file) => import(file) } to runApplication.' : '';
  }
}

import { basename, dirname, extname, join, posix, resolve } from 'node:path';
import {
  type Classpath,
  describeSearch,
  embeddedResource,
  isFolder,
  Logger,
  parseLocation,
  readResource,
  type Resource,
} from '../../support';
import { CONFIG_EXTENSIONS, DOTENV } from './read-config-file';
import type { Setting } from './setting';
import { subfolders } from './wildcard-folders';

const log = new Logger('beanbatis.config');

export interface ConfigFile {
  readonly resource: Resource;
  readonly extension: string;
}

/** Lists the files of a place, strongest first: the plain ones for '', a profile's for '-dev'. */
export type ConfigLocation = (suffix: string) => ConfigFile[];

/** Gives the file of a name, from one folder on disk or in a bundle. */
type FileFinder = (name: string) => Resource | undefined;

function diskFolder(folder: string): FileFinder {
  return (name) => readResource(resolve(folder, name));
}

function classpathFolders(classpath: Classpath): FileFinder[] {
  return [...classpath.folders.map(diskFolder), (name) => embeddedResource(classpath, name)];
}

function filesIn(folders: readonly FileFinder[], stem: string, extensions: readonly string[]): ConfigLocation {
  return (suffix) =>
    folders.flatMap((folder) =>
      extensions.flatMap((extension) => {
        const resource = folder(stem + suffix + extension);
        return resource ? [{ resource, extension }] : [];
      }),
    );
}

/** The working directory, then the classpath, each with its config/ folder first; last, package.json. */
export function defaultLocation(classpath: Classpath, name: string): ConfigLocation {
  const cwd = process.cwd();
  // Starting from a folder of the project must not change which file wins.
  const folders = classpath.folders.includes(cwd) ? classpath.folders : [cwd, ...classpath.folders];
  const finders = folders.flatMap((folder) => {
    // Among the resources, config/dev/ and config/prod/ are alternatives, which Spring does not search either.
    const isOutermost = folder === cwd || folder === classpath.projectRoot;
    const config = join(folder, 'config');
    return [...(isOutermost ? subfolders(config) : []), config, folder].map(diskFolder);
  });
  const embedded = ['config/', ''].map(
    (folder): FileFinder =>
      (file) =>
        embeddedResource(classpath, folder + file),
  );
  const files = filesIn([...finders, ...embedded], name, CONFIG_EXTENSIONS);
  const packageFile = readResource(join(classpath.projectRoot, 'package.json'));
  return (suffix) => [
    ...files(suffix),
    ...(suffix === '' && packageFile ? [{ resource: packageFile, extension: '.json' }] : []),
  ];
}

/** A star stands for the last folder, or for the end of its name. */
const WILDCARD = /^([^*]*\/)?([^*/]*)\*\/([^*/]*)$/;

function problemOf(location: string, pattern: string, isOnDisk: boolean): string | undefined {
  if (/^(?!classpath|file)\w{2,}:/.test(location)) {
    return `names a ${location.split(':')[0]}: location, but only classpath: and file: can be read.`;
  }
  if (!pattern.includes('*')) return undefined;
  if (!isOnDisk) return `names ${location}, but a wildcard cannot search the classpath. Use a file: location.`;
  if (WILDCARD.test(pattern)) return undefined;
  return `names ${location}, but a location takes one *, for its last folder: config/*/ or config/*/db.yml.`;
}

/** `.env` and `.env.local` are files of variables, though neither has that extension. */
function formatOf(pattern: string): string | undefined {
  const isDotenv = /^\.env(?:$|[.-])/.test(basename(pattern));
  return isDotenv && !pattern.endsWith('/') && !CONFIG_EXTENSIONS.includes(extname(pattern)) ? DOTENV : undefined;
}

/** A folder, if `pattern` is empty or ends in a slash, else a file. */
function filesAt(folders: readonly FileFinder[], pattern: string, name: string): ConfigLocation {
  if (pattern === '' || pattern.endsWith('/')) return filesIn(folders, pattern + name, CONFIG_EXTENSIONS);
  const extension = extname(pattern);
  return filesIn(folders, pattern.slice(0, pattern.length - extension.length), [extension]);
}

/** What an item of `spring.config.location` or `import` names: a file, or a folder if it ends in a slash. */
export function namedLocation(item: Setting, classpath: Classpath, name: string, importer?: Resource): ConfigLocation {
  const [, optional, location = '', hint] = /^(optional:)?(.*?)(?:\[(\.\w+)\])?$/s.exec(item.string() ?? '') ?? [];
  const { onClasspath, pattern } = parseLocation(location);
  const hasPrefix = /^(classpath\*?|file):/.test(location);
  const namesClasspath = hasPrefix && onClasspath;
  // A path with no prefix starts at the file that names it, else at the working directory.
  const from = hasPrefix ? undefined : importer;
  const start = from ? from.path && dirname(from.path) : process.cwd();

  const problem = problemOf(location, pattern, !namesClasspath && start !== undefined);
  if (problem) {
    if (!optional) throw item.error(problem);
    log.log('warn', `${item.place} ${problem} It is left out.`);
    return () => [];
  }

  const [wildcard, parent = '', prefix, rest = pattern] = WILDCARD.exec(pattern) ?? [];
  const folders = findFolders();
  const files = filesAt(folders, rest, name);
  const isEmptyFolder = (): boolean =>
    pattern.endsWith('/') && (wildcard ? folders.length > 0 : namesClasspath || isFolder(pattern));
  if (!optional && files('').length === 0 && !isEmptyFolder()) {
    const search = hasPrefix ? ` ${describeSearch(classpath, location)}` : '';
    throw item.error(
      `names ${location}, which does not exist.${search} Write optional: before it if it may be absent.`,
    );
  }
  const format = hint ?? formatOf(pattern);
  return (suffix) => files(suffix).map((file) => ({ ...file, extension: format ?? file.extension }));

  function findFolders(): FileFinder[] {
    if (namesClasspath) return classpathFolders(classpath);
    if (start !== undefined) return (wildcard ? subfolders(resolve(start, parent), prefix) : [start]).map(diskFolder);
    return [(relative) => embeddedResource(classpath, posix.join(posix.dirname(from!.file), relative))];
  }
}

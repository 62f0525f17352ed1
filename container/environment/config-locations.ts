import { dirname, extname, join, posix, resolve } from 'node:path';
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
import { CONFIG_EXTENSIONS } from './read-config-file';
import type { Setting } from './setting';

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

function filesIn(
  folders: readonly FileFinder[],
  stems: readonly string[],
  extensions: readonly string[],
): ConfigLocation {
  return (suffix) =>
    folders.flatMap((folder) =>
      stems.flatMap((stem) =>
        extensions.flatMap((extension) => {
          const resource = folder(stem + suffix + extension);
          return resource ? [{ resource, extension }] : [];
        }),
      ),
    );
}

/** The working directory, then the classpath, each with its config/ folder first; last, package.json. */
export function defaultLocation(classpath: Classpath, name: string): ConfigLocation {
  // Starting from a folder of the project must not change which file wins.
  const outside = classpath.folders.includes(process.cwd()) ? [] : [diskFolder(process.cwd())];
  const files = filesIn([...outside, ...classpathFolders(classpath)], [`config/${name}`, name], CONFIG_EXTENSIONS);
  const packageFile = readResource(join(classpath.projectRoot, 'package.json'));
  return (suffix) => [
    ...files(suffix),
    ...(suffix === '' && packageFile ? [{ resource: packageFile, extension: '.json' }] : []),
  ];
}

/** What an item of `spring.config.location` or `import` names: a file, or a folder if it ends in a slash. */
export function namedLocation(item: Setting, classpath: Classpath, name: string, importer?: Resource): ConfigLocation {
  const [, optional, location = '', format] = /^(optional:)?(.*?)(?:\[(\.\w+)\])?$/s.exec(item.string() ?? '') ?? [];
  if (/^(?!classpath|file)\w{2,}:/.test(location)) {
    const problem = `names a ${location.split(':')[0]}: location, but only classpath: and file: can be read.`;
    if (!optional) throw item.error(problem);
    log.log('warn', `${item.place} ${problem} It is left out.`);
    return () => [];
  }

  const { onClasspath, pattern } = parseLocation(location);
  const hasPrefix = /^(classpath\*?|file):/.test(location);
  const namesClasspath = hasPrefix && onClasspath;
  const folders = namesClasspath ? classpathFolders(classpath) : [folderOf(hasPrefix ? undefined : importer)];
  const isFolderName = pattern.endsWith('/');
  const extension = extname(pattern);
  const files = isFolderName
    ? filesIn(folders, [pattern + name], CONFIG_EXTENSIONS)
    : filesIn(folders, [pattern.slice(0, pattern.length - extension.length)], [extension]);

  const isEmptyFolder = (): boolean => isFolderName && (namesClasspath || isFolder(pattern));
  if (!optional && files('').length === 0 && !isEmptyFolder()) {
    const search = hasPrefix ? ` ${describeSearch(classpath, location)}` : '';
    throw item.error(
      `names ${location}, which does not exist.${search} Write optional: before it if it may be absent.`,
    );
  }
  return (suffix) => files(suffix).map((file) => ({ ...file, extension: format ?? file.extension }));

  /** A path with no prefix starts at the file that names it, else at the working directory. */
  function folderOf(file: Resource | undefined): FileFinder {
    if (!file) return diskFolder(process.cwd());
    if (file.path !== undefined) return diskFolder(dirname(file.path));
    return (relative) => embeddedResource(classpath, posix.join(posix.dirname(file.file), relative));
  }
}

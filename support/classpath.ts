import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { foldersUpFrom, foldersUpToRoot } from './project-root';

/** Files that travel inside a bundle, by their path on the classpath: `mapper/OrderMapper.xml`. */
export type EmbeddedResources = Readonly<Record<string, string | Uint8Array>>;

/** Where `classpath:` looks. */
export interface Classpath {
  /** The first that has a file wins. */
  readonly folders: readonly string[];
  readonly projectRoot: string;
  readonly embedded: ReadonlyMap<string, Uint8Array>;
}

export function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOTDIR') return false;
    throw error;
  }
}

export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

export function classpathOf(applicationFolder: string, embedded: EmbeddedResources = {}): Classpath {
  // Where nothing marks a root, the folder is taken for a deployed dist/.
  const parents = foldersUpToRoot(applicationFolder) ?? foldersUpFrom(applicationFolder).slice(0, 2);
  const folders = parents.flatMap((folder) => [folder, join(folder, 'resources'), join(folder, 'src/main/resources')]);
  return {
    folders: [...new Set(folders)].filter(isFolder),
    projectRoot: parents.at(-1) ?? applicationFolder,
    embedded: new Map(Object.entries(embedded).map(([name, content]) => [name, Buffer.from(content)])),
  };
}

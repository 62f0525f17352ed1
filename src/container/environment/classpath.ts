import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Files that travel inside a bundle, by their path on the classpath: `mapper/OrderMapper.xml`. */
export type EmbeddedResources = Readonly<Record<string, string | Uint8Array>>;

/** Where `classpath:` looks. */
export interface Classpath {
  /** The first that has a file wins. */
  readonly folders: readonly string[];
  readonly projectRoot: string;
  readonly embedded: ReadonlyMap<string, Uint8Array>;
}

function isProjectRoot(folder: string): boolean {
  if (existsSync(join(folder, 'node_modules'))) return true;
  const packageFile = join(folder, 'package.json');
  // Builds leave a package.json in dist/ that only says which kind of module is there.
  return existsSync(packageFile) && !/^\s*\{\s*"type"\s*:\s*"\w+"\s*\}\s*$/.test(readFileSync(packageFile, 'utf8'));
}

/** From `folder` up to the project's root. Where nothing marks one, `folder` is taken for a deployed dist/. */
function foldersUpToRoot(folder: string): string[] {
  const folders = [folder];
  for (let current = folder; !isProjectRoot(current); folders.push(current)) {
    if (dirname(current) === current) return folders.slice(0, 2);
    current = dirname(current);
  }
  return folders;
}

export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

export function classpathOf(applicationFolder: string, embedded: EmbeddedResources = {}): Classpath {
  const parents = foldersUpToRoot(applicationFolder);
  const folders = parents.flatMap((folder) => [folder, join(folder, 'resources'), join(folder, 'src/main/resources')]);
  return {
    folders: [...new Set(folders)].filter(isFolder),
    projectRoot: parents.at(-1) ?? applicationFolder,
    embedded: new Map(Object.entries(embedded).map(([name, content]) => [name, Buffer.from(content)])),
  };
}

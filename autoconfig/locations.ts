import type { Setting } from '../container/environment/setting';
import {
  type Classpath,
  ConfigurationError,
  describeSearch,
  describeStrays,
  findResources,
  type Resource,
} from '../support';

/** A path or a glob, and how a message about it opens. */
export interface Location {
  readonly text: string;
  readonly place: string;
}

export function locationsIn(list: Setting): Location[] {
  return list.items().flatMap((item) => {
    const text = item.string();
    return text === undefined ? [] : [{ text, place: item.place }];
  });
}

/** The files at each location in turn. One that matches none is an error, unless it starts with `optional:`. */
export async function findAll(
  files: { readonly classpath: Classpath },
  locations: readonly Location[],
): Promise<Resource[]> {
  const resources: Resource[] = [];
  for (const { text, place } of locations) {
    const location = text.replace(/^optional:/, '');
    const found = await findResources(files, location);
    if (found.length === 0 && location === text) {
      const search = describeSearch(files.classpath, location);
      const remedy =
        describeStrays(files.classpath, location) ??
        'Deploy its files with the build, correct it, or write optional: before it.';
      throw new ConfigurationError(`${place} names ${location}, which matches no file. ${search} ${remedy}`);
    }
    resources.push(...found);
  }
  return resources;
}

import { resolve } from 'node:path';
import type { Setting } from '../../container/environment/setting';
import type { FoundFile } from '../../database/migrations/file-names';
import { type Classpath, ConfigurationError, describeSearch, findResources, parseLocation } from '../../support';
import { type Location, locationsIn } from '../locations';
import { log } from '../log';

interface Files {
  readonly classpath: Classpath;
}

export function migrationLocations(flyway: Setting): Location[] {
  const given = flyway.at('locations');
  return given.isSet ? locationsIn(given) : [{ text: 'classpath:db/migration', place: given.place }];
}

/** The files in a folder and below it, with `{vendor}` filled in. */
export async function filesAt(files: Files, location: string, vendor: string): Promise<FoundFile[]> {
  const folder = plainLocation(location).replaceAll('{vendor}', vendor);
  const { onClasspath, pattern } = parseLocation(folder);
  // The history names a file from the last folder before any wildcard.
  const base = pattern.replace(/(?:^|\/)[^/]*[*?{].*$/, '').replace(/^\.$/, '');
  const baseLength = (onClasspath ? base : resolve(base)).length;
  return (await findResources(files, `${folder}/**/*`)).map((resource) => {
    const path = (resource.name ?? resource.path!).replaceAll('\\', '/');
    return { ...resource, script: path.slice(baseLength).replace(/^\//, '') };
  });
}

function plainLocation(location: string): string {
  return location
    .replace(/^optional:/, '')
    .replace(/^filesystem:/, 'file:')
    .replace(/[/\\]+$/, '');
}

/** The files at `spring.flyway.locations`. `{vendor}` is the first of `vendors` that has any. */
export async function findMigrationFiles(
  files: Files,
  flyway: Setting,
  vendors: readonly string[],
): Promise<FoundFile[]> {
  const all: FoundFile[] = [];
  const complaints: string[] = [];
  for (const { text, place } of migrationLocations(flyway)) {
    let found: FoundFile[] = [];
    for (const vendor of vendors) if (found.length === 0) found = await filesAt(files, text, vendor);
    all.push(...found);
    if (found.length > 0 || text.startsWith('optional:')) continue;
    const folder = plainLocation(text).replaceAll('{vendor}', vendors[0]!);
    complaints.push(`${place} names ${folder}, which holds no file. ${describeSearch(files.classpath, folder)}`);
  }
  if (complaints.length > 0 && all.length === 0 && files.classpath.embedded.size > 0) {
    throw new ConfigurationError(
      `${complaints[0]} Set spring.flyway.enabled in a config file, and run beanbatis manifest.`,
    );
  }
  if (complaints.length > 0 && flyway.at('fail-on-missing-locations').boolean()) {
    throw new ConfigurationError(`${complaints[0]} Correct it, or write optional: before it.`);
  }
  for (const complaint of complaints) log.log('warn', complaint);
  return all;
}

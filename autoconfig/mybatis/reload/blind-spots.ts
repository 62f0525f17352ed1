// Warnings about the edits that a reload will never see.
import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import type { XmlSearch } from '../../../mapper/xml/xml-search';
import { type Classpath, displayPath, filesInProject, type Resource } from '../../../support';
import { log } from '../../log';

const COPY_REMEDY =
  'Have your build copy the file on each change, or point mybatis.mapper-locations at the sources with a file: location.';

/** A file that has a loaded one's name on the classpath, in a folder where people write. */
function sourceOf({ name, path }: Resource, others: readonly string[], { projectRoot }: Classpath): string | undefined {
  const isSource = (file: string): boolean =>
    ['src', 'resources'].some((folder) => file.startsWith(join(projectRoot, folder, '/')));
  if (name === undefined || path === undefined || isSource(realpathSync(path))) return undefined;
  return others.find((other) => isSource(other) && other.endsWith(join('/', name)));
}

export function warnOfBlindSpots(searches: readonly XmlSearch[], classpath: Classpath): void {
  const loaded = searches.flatMap(({ found }) => found);
  if (classpath.embedded.size > 0) {
    const remedy = 'Run the application from its files, or name the XML by a file: location.';
    log.log('warn', `mybatis.reload cannot reload the mapper XML that is inside a bundle. ${remedy}`);
    return;
  }
  const inProject = filesInProject(classpath, '.xml');
  for (const copy of loaded) {
    const source = sourceOf(copy, inProject, classpath);
    if (source === undefined) continue;
    const problem = `mybatis.reload watches ${copy.file}, which is in use, and not ${displayPath(source)}.`;
    log.log('warn', `${problem} ${COPY_REMEDY}`);
    // The others are most likely copied by the same step.
    return;
  }
}

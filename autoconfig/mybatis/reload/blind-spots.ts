// Warnings about the edits that a reload will never see.
import { readFileSync, realpathSync } from 'node:fs';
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
  const copies = loaded.flatMap((copy) => {
    const source = sourceOf(copy, inProject, classpath);
    return source === undefined ? [] : [{ copy, source, isStale: !readFileSync(source).equals(copy.bytes) }];
  });
  // One is enough, since the same step copies them all. While they are fresh, that step may well be watching too.
  const example = copies.find(({ isStale }) => isStale) ?? copies[0];
  if (!example) return;
  const { copy, source, isStale } = example;
  const problem = `mybatis.reload watches ${copy.file}, which is in use, and not ${displayPath(source)}.`;
  log.log(isStale ? 'warn' : 'info', `${problem} ${COPY_REMEDY}`);
}

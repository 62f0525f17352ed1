// The search for a file that is in the project, but not where the running application looks.
import { dirname, join, posix, sep } from 'node:path';
import type Picomatch from 'picomatch';
import type { Classpath } from './classpath';
import { displayPath, parseLocation } from './resources';

/** Where nothing marks a project's root, it may be a large folder. */
const MAX_DEPTH = 12;

/** The files of the whole project that have this extension. It is slow, and only for messages. */
export function filesInProject({ projectRoot }: Classpath, extension: string): string[] {
  if (dirname(projectRoot) === projectRoot) return [];
  const { globSync } = require('tinyglobby') as typeof import('tinyglobby');
  const options = { cwd: projectRoot, ignore: ['**/node_modules'], deep: MAX_DEPTH, followSymbolicLinks: false };
  return globSync(`**/*${extension}`, options)
    .sort()
    .map((path) => join(projectRoot, path));
}

/** Whether a `classpath:` location would match the file, if one of the folders above it were searched. */
export function wouldMatch(location: string, path: string): boolean {
  const { onClasspath, pattern } = parseLocation(location);
  const { isMatch } = require('picomatch') as typeof Picomatch;
  return onClasspath && isMatch(path.replaceAll(sep, '/'), `**/${pattern}`, { dot: true });
}

/** What to do about a file that has the right name, in a folder that is not searched. */
export function describeStray({ embedded, folders, projectRoot }: Classpath, path: string): string {
  const file = displayPath(path);
  if (embedded.size > 0) return `${file} exists, but is not in the manifest. Run beanbatis manifest, and bundle again.`;
  const build = displayPath(folders[0] ?? projectRoot);
  const resources = displayPath(join(projectRoot, 'resources'));
  return (
    `${file} exists, but not beside the build: a compiler copies no ${posix.extname(file)} files. ` +
    `Keep such files under ${resources}, or have your build copy them to ${build}.`
  );
}

/** A sentence about the files that a location just misses, if there are any. */
export function describeStrays(classpath: Classpath, location: string): string | undefined {
  const extension = /\.\w+$/.exec(location)?.[0];
  const stray = extension && filesInProject(classpath, extension).find((path) => wouldMatch(location, path));
  return stray && describeStray(classpath, stray);
}

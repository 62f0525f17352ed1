import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { ConfigurationError, isFile } from '../support';

/** The text of a file that a command has written, on whichever system it was checked out. */
export function writtenText(file: string): string | undefined {
  return isFile(file) ? readFileSync(file, 'utf8').replaceAll('\r\n', '\n') : undefined;
}

/** Writes all of the files or, if one would replace other content and `force` is not set, none. */
export function writeFiles(files: ReadonlyMap<string, string>, force: boolean): void {
  const changed = [...files.keys()].filter((file) => writtenText(file) !== files.get(file));
  const inTheWay = changed.filter((file) => existsSync(file));
  if (inTheWay.length > 0 && !force) {
    const heading = 'Nothing was written, because these files exist. Pass --force to replace them.';
    throw new ConfigurationError([heading, ...inTheWay].join('\n  '));
  }
  for (const file of changed) mkdirSync(dirname(file), { recursive: true });
  for (const file of changed) writeFileSync(file, files.get(file)!);
}

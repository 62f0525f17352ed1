import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { isFile } from '../../declarations/syntax/module-files';
import { ConfigurationError } from '../../support/errors';
import { holdsEsModules } from '../project/module-kind';

/** What relative imports must end in. In a package of ES modules, Node finds no file without it. */
export function importExtensionIn(folder: string): string {
  return holdsEsModules(folder) ? '.js' : '';
}

/** Writes all of the files or, if one would replace other content and `force` is not set, none. */
export function writeFiles(files: ReadonlyMap<string, string>, force: boolean): void {
  const isSame = (file: string): boolean =>
    isFile(file) && readFileSync(file, 'utf8').replaceAll('\r\n', '\n') === files.get(file);
  const changed = [...files.keys()].filter((file) => !isSame(file));
  const inTheWay = changed.filter((file) => existsSync(file));
  if (inTheWay.length > 0 && !force) {
    throw new ConfigurationError(
      `Nothing was written, because these files exist. Pass --force to replace them.${inTheWay.map((file) => `\n  ${file}`).join('')}`,
    );
  }
  for (const file of changed) mkdirSync(dirname(file), { recursive: true });
  for (const file of changed) writeFileSync(file, files.get(file)!);
}

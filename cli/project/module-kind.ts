import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isFile } from '../../declarations/syntax/module-files';
import { foldersUpFrom } from '../../support/project-root';

/** Whether Node takes the .js files of a folder for ES modules. The nearest package.json decides, root or not. */
export function holdsEsModules(folder: string): boolean {
  const packageFile = foldersUpFrom(folder)
    .map((each) => join(each, 'package.json'))
    .find(isFile);
  return packageFile !== undefined && /"type"\s*:\s*"module"/.test(readFileSync(packageFile, 'utf8'));
}

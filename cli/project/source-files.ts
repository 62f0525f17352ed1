import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { isTestFile } from '../../container/scan/module-source';
import { isDeclarationFile, isTypeScript } from '../../declarations/syntax/module-files';
import { readSource } from '../../declarations/syntax/open-module';
import { outDirOf } from '../../declarations/syntax/tsconfig';
import { foldersUpFrom, foldersUpToRoot, isFile } from '../../support';

export const MANIFEST_NAME = 'beanbatis.manifest';

const SKIPPED = ['**/node_modules', '**/__mocks__', 'dist', 'build', 'out', 'coverage', 'test', 'tests'];

/** Sources have a tsconfig.json of their own where several share a package. With no root, it is `start` itself. */
export function projectRootOf(start: string): string {
  return foldersUpToRoot(start, 'tsconfig.json')?.at(-1) ?? start;
}

/** A project's own code, sorted, without tests and build output. TypeScript and JavaScript are listed apart. */
export function sourceFilesOf(root: string): { typeScript: string[]; javaScript: string[] } {
  const outDir = outDirOf(root);
  const isOutput = (file: string): boolean =>
    outDir !== undefined && outDir !== root && file.startsWith(join(outDir, '/'));
  const files = globSync('**/*.{ts,mts,cts,tsx,js,mjs,cjs,jsx}', {
    cwd: root,
    ignore: [...SKIPPED, `**/${MANIFEST_NAME}.*`],
  })
    .filter((path) => !isTestFile(`/${path}`) && !isDeclarationFile(path))
    .map((path) => join(root, path))
    .filter((file) => !isOutput(file))
    .sort();
  return { typeScript: files.filter(isTypeScript), javaScript: files.filter((file) => !isTypeScript(file)) };
}

/** Whether Node takes the .js files of a folder for ES modules. The nearest package.json decides, root or not. */
export function holdsEsModules(folder: string): boolean {
  const packageFile = foldersUpFrom(folder)
    .map((each) => join(each, 'package.json'))
    .find(isFile);
  return packageFile !== undefined && /"type"\s*:\s*"module"/.test(readSource(packageFile));
}

import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { globSync } from 'tinyglobby';
import { isTestFile } from '../../../container/scan/module-source';
import { isDeclarationFile, isTypeScript } from '../../../mapper/declarations/syntax/module-files';
import { outDirOf } from '../../../mapper/declarations/syntax/tsconfig';

export const MANIFEST_NAME = 'beanbatis.manifest';

const SKIPPED = ['**/node_modules', '**/__mocks__', 'dist', 'build', 'out', 'coverage', 'test', 'tests'];

/** The nearest folder with a package.json or a tsconfig.json, else `start` itself. */
export function projectRootOf(start: string): string {
  for (let folder = start; dirname(folder) !== folder; folder = dirname(folder)) {
    if (['package.json', 'tsconfig.json'].some((name) => existsSync(join(folder, name)))) return folder;
  }
  return start;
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

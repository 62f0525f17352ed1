// How the files of one module are named: its source, what the compiler made of it, and its declarations.
import { join } from 'node:path';
import { isFile } from '../../support';

const EXTENSION = /(?:\.d)?\.([cm]?)[jt]sx?$/;

export const isJavaScript = (file: string): boolean => /\.[cm]?jsx?$/.test(file);
export const isTypeScript = (file: string): boolean => /\.[cm]?tsx?$/.test(file);
export const isDeclarationFile = (file: string): boolean => /\.d\.[cm]?ts$/.test(file);
export const isInPackage = (file: string): boolean => /[\\/]node_modules[\\/]/.test(file);

export const javaScriptName = (file: string): string => file.replace(EXTENSION, '.$1js');
export const sourceName = (file: string): string => file.replace(EXTENSION, '.$1ts');
export const declarationName = (file: string): string => file.replace(EXTENSION, '.d.$1ts');

/** The text that declares a module's types, and the file that the program loads for it. */
export interface ModuleFile {
  readonly file: string;
  /** The same file, or the JavaScript that was compiled from it. */
  readonly loaded: string;
}

export function moduleFileOf(file: string): ModuleFile {
  return { file, loaded: isDeclarationFile(file) ? javaScriptName(file) : file };
}

/** The file that an import of `path` means. Compiled code means its compiled neighbour, even where a source lies beside it. */
export function findModuleFile(path: string, compiled: boolean): string | undefined {
  const names = [...(EXTENSION.test(path) ? [path] : []), `${path}.js`, join(path, 'index.js')];
  return names
    .flatMap((name) => {
      const sources = [sourceName(name), `${sourceName(name)}x`];
      const declarations = declarationName(name);
      return [...(compiled ? [declarations, ...sources] : [...sources, declarations]), javaScriptName(name)];
    })
    .find(isFile);
}

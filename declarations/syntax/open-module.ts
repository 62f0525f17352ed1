import { readFileSync, realpathSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, resolve } from 'node:path';
import type * as Parser from '@babel/parser';
import type { Comment, File } from '@babel/types';
import { BuilderError, isFile, messageOf } from '../../support';
import { log } from '../log';
import { LexicalScope } from './lexical-scope';
import {
  declarationName,
  findModuleFile,
  isDeclarationFile,
  isInPackage,
  isJavaScript,
  isTypeScript,
  type ModuleFile,
  moduleFileOf,
} from './module-files';
import { typesInPackage } from './package-types';
import { compiledFrom, mappedPaths } from './tsconfig';

function parseWith(decorators: Parser.ParserPlugin, text: string, file: string): File {
  const { parse } = require('@babel/parser') as typeof Parser;
  const plugins: Parser.ParserPlugin[] = [
    ['typescript', { dts: isDeclarationFile(file) }],
    decorators,
    'decoratorAutoAccessors',
    'deferredImportEvaluation',
  ];
  if (file.endsWith('x')) plugins.push('jsx');
  // Judging the program is the compiler's job, so whatever the parser can read past is let through.
  return parse(text, { sourceType: 'module', errorRecovery: true, attachComment: false, plugins });
}

/** Parses TypeScript or JavaScript. */
function parseFile(text: string, file: string): File {
  try {
    return parseWith('decorators-legacy', text, file);
  } catch (error) {
    try {
      // TypeScript also takes `export @Decorator class`, which only this grammar has.
      return parseWith('decorators', text, file);
    } catch {
      const line = (error as { loc?: { line: number } }).loc?.line;
      const message = `This file cannot be parsed: ${messageOf(error).replace(/\.? \(\d+:\d+\)$/, '')}.`;
      throw new BuilderError([{ file, line, message }], { cause: error });
    }
  }
}

/** Few files are asked for their comments, so none are kept, and this parses again. */
export function commentsOf(text: string, file: string): Comment[] {
  return parseFile(text, file).comments ?? [];
}

// Bounded by the program's own files. Keeping them is what makes a type one object, whichever mapper names it.
const modules = new Map<string, LexicalScope>();
const imports = new WeakMap<object, Map<string, LexicalScope | undefined>>();

/** Reads a source file as the compiler does: a comment in another encoding is no mistake. */
export function readSource(file: string): string {
  const bytes = readFileSync(file);
  return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
}

/** The top-level scope of a file, which is parsed once. `loaded` is the file that runs in its place. */
export function openModule(path: string, loaded?: string): LexicalScope {
  const file = realpathSync(path);
  const runs = loaded ?? moduleFileOf(file).loaded;
  const key = `${file}\0${runs}`;
  if (!modules.has(key)) {
    const text = readSource(file);
    const source = { file, text, loaded: runs };
    modules.set(key, new LexicalScope(source, parseFile(text, file).program));
  }
  return modules.get(key)!;
}

/** The file that declares the types of a loaded one: itself if it is TypeScript, else the .d.ts beside it. */
export function declarationFileOf(loaded: string): string | undefined {
  return [isTypeScript(loaded) ? loaded : declarationName(loaded)].find((file) => isTypeScript(file) && isFile(file));
}

/** The source of a compiled file, read in its place. */
export function openCompiledSource(loaded: string): LexicalScope | undefined {
  const source = compiledFrom(loaded);
  return source === undefined ? undefined : openModule(source, loaded);
}

function findInPackage(specifier: string, importer: string): string | undefined {
  const finder = createRequire(importer).resolve;
  let entry: string | undefined;
  try {
    entry = declarationFileOf(finder(specifier));
  } catch {
    // It has only types, or only an `import` condition, or is not installed: its package.json tells which.
  }
  return entry ?? typesInPackage(specifier, finder.paths(specifier) ?? []);
}

/** A package's declarations are not the user's to correct, so those that do not parse are only not followed. */
function openInPackage(file: string): LexicalScope | undefined {
  try {
    return openModule(file);
  } catch (error) {
    if (!(error instanceof BuilderError)) throw error;
    log.log('warn', `${error.message} Its types are not followed.`);
    return undefined;
  }
}

/** What a relative import, or one that tsconfig.json maps, leads to. */
export function findOwnImport(specifier: string, importer: ModuleFile): ModuleFile | undefined {
  const compiled = isJavaScript(importer.loaded);
  const paths = specifier.startsWith('.')
    ? [importer.loaded, importer.file].map((file) => resolve(dirname(file), specifier))
    : mappedPaths(specifier, importer.file, compiled);
  let file: string | undefined;
  for (const path of paths) file ??= findModuleFile(path, compiled);
  if (file === undefined) return undefined;
  const readsSources = compiled && isTypeScript(importer.file) && !isDeclarationFile(importer.file);
  const source = readsSources && isJavaScript(file) && !isInPackage(file) ? compiledFrom(file) : undefined;
  return source === undefined ? moduleFileOf(realpathSync(file)) : { file: realpathSync(source), loaded: file };
}

function findImport(specifier: string, { source }: LexicalScope): LexicalScope | undefined {
  const own = findOwnImport(specifier, source);
  const file = own?.file ?? (specifier.startsWith('.') ? undefined : findInPackage(specifier, source.file));
  if (file === undefined) return undefined;
  return isInPackage(file) ? openInPackage(file) : openModule(file, own?.loaded);
}

/** The module that an import names. Node's modules and ours are known by name, and never read. */
export function openImport(specifier: string, importer: LexicalScope): LexicalScope | undefined {
  if (specifier === 'beanbatis' || isBuiltin(specifier)) return undefined;
  const known = imports.get(importer.source) ?? new Map<string, LexicalScope | undefined>();
  imports.set(importer.source, known);
  if (!known.has(specifier)) known.set(specifier, findImport(specifier, importer));
  return known.get(specifier);
}

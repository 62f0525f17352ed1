// TypeScript 6, of which the build puts a copy in dist/compiler. As a dependency, under whatever name, npm would link
// its `tsc` into the user's node_modules/.bin, at times in place of their own.
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type * as TypeScript from 'typescript';
import { isFile } from '../../support';
import { log } from '../log';

let loaded: typeof TypeScript | undefined;

const runsFromSource = (): boolean => __filename.endsWith('.ts');

/** The compiler's file. An application's bundle has none, and as an ES module no `__filename` either. */
export function compilerFile(): string | undefined {
  if (typeof __filename === 'undefined') return undefined;
  if (runsFromSource()) return createRequire(__filename).resolve('typescript');
  return [join(__dirname, '../compiler/typescript.js')].find(isFile);
}

/** Loads the compiler on first use, in a way that no bundler follows. */
export function compiler(): typeof TypeScript {
  if (!loaded) {
    log.log('debug', "Loading TypeScript's checker.");
    loaded = createRequire(__filename)(compilerFile()!) as typeof TypeScript;
  }
  return loaded;
}

/** The files that decide what the answers are like: our code, and the version of the compiler. */
export function ownFiles(): string[] {
  if (!runsFromSource()) return [__filename, join(__dirname, '../compiler/version.txt')];
  const layer = dirname(__dirname);
  const names = readdirSync(layer, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'));
  return [...names.map((name) => join(layer, name)), join(compilerFile()!, '../../package.json')];
}

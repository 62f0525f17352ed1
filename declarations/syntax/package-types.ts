import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type * as Resolver from 'resolve.exports';
import { isFile } from '../../support';
import { findModuleFile, isTypeScript } from './module-files';

/** The compiler finds a `types` condition even behind others, where Node would stop at the first. */
function typesFirst(_key: string, value: { types?: unknown } | null): unknown {
  return value?.types ? { types: value.types, ...value } : value;
}

function exportedTargets(json: Resolver.Package, entry: string): string[] {
  const resolver = require('resolve.exports') as typeof Resolver;
  return [false, true].flatMap((isCommonJs) => {
    try {
      return resolver.exports(json, entry, { conditions: ['types'], require: isCommonJs }) ?? [];
    } catch {
      // That is how it says that the entry is not exported under these conditions.
      return [];
    }
  });
}

/** For packages that `require` cannot find, or whose declarations are not beside their code. */
export function typesInPackage(specifier: string, folders: readonly string[]): string | undefined {
  const [, name = '', subpath = ''] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier) ?? [];
  const file = folders.map((folder) => join(folder, name, 'package.json')).find(isFile);
  if (file === undefined) return undefined;
  const text = new TextDecoder().decode(readFileSync(file));
  const json = JSON.parse(text, typesFirst) as Resolver.Package & { types?: string; typings?: string };
  const unlisted = subpath ? `.${subpath}` : (json.types ?? json.typings ?? '.');
  const targets = [...exportedTargets(json, `.${subpath}`), unlisted];
  const found = targets.flatMap((target) => findModuleFile(resolve(dirname(file), target), true) ?? []);
  return found.find(isTypeScript) ?? found[0];
}

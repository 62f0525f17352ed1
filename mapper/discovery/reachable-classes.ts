import { asClass, type ClassSource } from '../../declarations/read-mapper';
import type { LexicalScope } from '../../declarations/syntax/lexical-scope';
import { isInPackage } from '../../declarations/syntax/module-files';
import { openImport, openModule } from '../../declarations/syntax/open-module';
import { isFile } from '../../support';

const reachable = new WeakMap<LexicalScope, Map<string, ClassSource[]>>();

/** The classes of all the program's modules that a file leads to, by name. */
export function classesReachableFrom(start: LexicalScope): Map<string, ClassSource[]> {
  const known = reachable.get(start);
  if (known) return known;
  const classes = new Map<string, ClassSource[]>();
  const modules = new Set([start]);
  for (const module of modules) {
    const specifiers = [...module.reexported];
    for (const binding of [...module.locals.values(), ...module.exports.values()]) {
      if (typeof binding === 'string') continue;
      const found = asClass(binding);
      if (found) classes.set(binding.name, [...(classes.get(binding.name) ?? []), found]);
      if (binding.kind === 'imported') specifiers.push(binding.specifier);
    }
    for (const next of specifiers.flatMap((specifier) => openImport(specifier, module) ?? [])) {
      if (!isInPackage(next.source.file)) modules.add(next);
    }
    // A .d.ts drops the imports that only its code needs.
    if (isFile(module.source.loaded)) modules.add(openModule(module.source.loaded));
  }
  reachable.set(start, classes);
  return classes;
}

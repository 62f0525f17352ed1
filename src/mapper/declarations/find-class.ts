// Finds the declaration of a class that is in hand. JavaScript does not say where a class comes from.
import type { Class } from '../../support/class';
import { problemAt } from '../errors';
import type { CallTrail } from './call-trail';
import { exportSitesOf, readExport, requiredModule } from './loaded-modules';
import { asClass, type ClassSource } from './read-mapper';
import { isFile, isInPackage, isJavaScript } from './syntax/module-files';
import { spansLine } from './syntax/nodes';
import { declarationFileOf, openCompiledSource, openImport, openModule } from './syntax/open-module';
import { exportOf, follow } from './syntax/resolve-name';
import type { Scope } from './syntax/scope';
import { exportedAs } from './types/object-shape';

/** The class that a loaded module exports under a name. */
export function exportedClass(file: string, name: string): ClassSource | undefined {
  const declarations = declarationFileOf(file);
  return declarations === undefined ? undefined : asClass(exportOf(openModule(declarations), name));
}

/** Whether a file's JavaScript exports the class, in which case its .d.ts would have it. */
function exportsName(javaScript: Scope, name: string): boolean {
  const assigned = new RegExp(`\\bexports\\.[\\w$]+ = ${name.replaceAll('$', '\\$')}\\b`);
  return javaScript.exportNameOf(name) !== undefined || assigned.test(javaScript.source.text);
}

/** The files in which to look for a class that a loaded file has in hand. */
function scopesOf(file: string, name: string): Scope[] {
  const loaded = openModule(file);
  if (!isJavaScript(file)) return [loaded];
  const declarations = declarationFileOf(file);
  const declared = declarations === undefined ? undefined : openModule(declarations);
  if (declared?.locals.has(name)) return [declared];
  // A .d.ts leaves out what is not exported, so only the source has such a class.
  const isPrivate = loaded.source.text.includes(`class ${name}`) && !exportsName(loaded, name);
  return [(isPrivate ? openCompiledSource(file) : undefined) ?? loaded];
}

function scopeAt(scope: Scope, line: number): Scope {
  const inner = scope.children.find((child) => spansLine(child.node, line));
  return inner ? scopeAt(inner, line) : scope;
}

const classNamed = (name: string, scope: Scope): ClassSource[] =>
  [asClass(follow(scope.lookUp(name), scope))].filter((found) => found !== undefined);

/** The classes that `name` means on the running lines; if `spelt`, only where the running statement has the name in it. */
function visibleClasses(name: string, module: Scope, trail: CallTrail, spelt: boolean): ClassSource[] {
  return trail.linesIn(module.source.file).flatMap((line) => {
    const scope = scopeAt(module, line);
    const mentions = scope.node.body.some((node) => spansLine(node, line) && scope.textOf(node).includes(name));
    return mentions || !spelt ? classNamed(name, scope) : [];
  });
}

function classesInFile(name: string, module: Scope): ClassSource[] {
  return [...module.all()].flatMap((scope) => (scope.locals.has(name) ? classNamed(name, scope) : []));
}

const reachable = new WeakMap<Scope, Map<string, ClassSource[]>>();

/** The classes of all the program's modules that a file leads to, by name. */
function classesReachableFrom(start: Scope): Map<string, ClassSource[]> {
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

/** False for a namesake: JavaScript with no declarations, a class with another base, or an export that is another class. */
function mayBe(type: Class, { entity, node }: ClassSource): boolean {
  if (isJavaScript(entity.scope.source.file)) return false;
  if (Boolean(node.superClass) !== (Object.getPrototypeOf(type.prototype) !== Object.prototype)) return false;
  const site = exportedAs(entity);
  const module = site && requiredModule(site.file);
  const value = module?.loaded && site ? readExport(module.exports, site.name) : undefined;
  return value === undefined || value === type;
}

function findByName(type: Class, name: string, trail: CallTrail): ClassSource | undefined {
  const modules = trail.files.filter(isFile).flatMap((file) => scopesOf(file, name));
  const searches: ((module: Scope) => ClassSource[])[] = [
    (module) => visibleClasses(name, module, trail, true),
    (module) => visibleClasses(name, module, trail, false),
    (module) => classesInFile(name, module),
    (module) => classesReachableFrom(module).get(name) ?? [],
  ];
  for (const search of searches) {
    const found = modules.flatMap(search).filter((candidate) => mayBe(type, candidate));
    const [first, ...others] = new Map(found.map((candidate) => [candidate.node, candidate])).values();
    if (!first) continue;
    if (others.length === 0) return first;
    const places = others.map(({ entity, node }) => `${entity.scope.source.file}:${node.loc?.start.line}`);
    throw problemAt(
      first.entity.scope.originOf(first.node),
      `The mapper ${name} may be this class or the one at ${places.join(' or ')}. Mark it @Mapper(), or rename one.`,
    );
  }
  return undefined;
}

/** Looks among the exports of loaded modules, then in the code that each trail shows to have had the class in hand. */
export function findClass(type: Class, trails: Iterable<CallTrail>): ClassSource | undefined {
  for (const { file, name } of exportSitesOf(type)) {
    const found = exportedClass(file, name);
    if (found) return found;
  }
  // Compilers rename a class that shadows another, or that refers to itself: Order2, _Order.
  const names = new Set([type.name, type.name.replace(/^_/, '').replace(/_?\d+$/, '')]);
  for (const trail of trails) {
    for (const name of names) {
      const found = findByName(type, name, trail);
      if (found) return found;
    }
  }
  return undefined;
}

// Finds the declaration of a class that is in hand. JavaScript does not say where a class comes from.
import { exportSitesOf, readExport, requiredModule } from '../../declarations/loaded-modules';
import { asClass, type ClassSource } from '../../declarations/read-mapper';
import { decoratorsOf } from '../../declarations/static-decorators';
import type { LexicalScope } from '../../declarations/syntax/lexical-scope';
import { isJavaScript } from '../../declarations/syntax/module-files';
import { spansLine } from '../../declarations/syntax/nodes';
import { declarationFileOf, openCompiledSource, openModule } from '../../declarations/syntax/open-module';
import { follow, resolveExport } from '../../declarations/syntax/resolve-name';
import { isStaticObject, NotStatic } from '../../declarations/syntax/static-value';
import { exportedAs } from '../../declarations/types/object-shape';
import { type Class, isFile, problemAt } from '../../support';
import type { CallTrail } from './call-trail';
import { mapperOptionsOf } from './mapper-decorator';
import { classesReachableFrom } from './reachable-classes';

/** The class that a loaded module exports under a name. */
export function exportedClass(file: string, name: string): ClassSource | undefined {
  const declarations = declarationFileOf(file);
  return declarations === undefined ? undefined : asClass(resolveExport(openModule(declarations), name));
}

/** Whether a file's JavaScript exports the class, in which case its .d.ts would have it. */
function exportsName(javaScript: LexicalScope, name: string): boolean {
  const assigned = new RegExp(`\\bexports\\.[\\w$]+ = ${name.replaceAll('$', '\\$')}\\b`);
  return javaScript.exportNameOf(name) !== undefined || assigned.test(javaScript.source.text);
}

/** The files in which to look for a class that a loaded file has in hand. */
function scopesOf(file: string, name: string): LexicalScope[] {
  const loaded = openModule(file);
  if (!isJavaScript(file)) return [loaded];
  const declarations = declarationFileOf(file);
  const declared = declarations === undefined ? undefined : openModule(declarations);
  if (declared?.locals.has(name)) return [declared];
  // A .d.ts leaves out what is not exported, so only the source has such a class.
  const isPrivate = loaded.source.text.includes(`class ${name}`) && !exportsName(loaded, name);
  return [(isPrivate ? openCompiledSource(file) : undefined) ?? loaded];
}

function scopeAt(scope: LexicalScope, line: number): LexicalScope {
  const inner = scope.children.find((child) => spansLine(child.node, line));
  return inner ? scopeAt(inner, line) : scope;
}

function classNamed(name: string, scope: LexicalScope): ClassSource[] {
  const found = asClass(follow(scope.lookUp(name), scope));
  return found ? [found] : [];
}

/** The class that `name` means on a line, if the statement there has the name in it. */
function speltAt(name: string, module: LexicalScope, line: number): ClassSource[] {
  const scope = scopeAt(module, line);
  const isSpelt = scope.node.body.some((node) => spansLine(node, line) && scope.textOf(node).includes(name));
  return isSpelt ? classNamed(name, scope) : [];
}

/** The class that `name` means on a line, unless a function near it has a namesake that may have been handed out. */
function visibleAt(name: string, module: LexicalScope, line: number): ClassSource[] {
  const visible = classNamed(name, scopeAt(module, line));
  return visible.filter(({ entity }) => classesInFile(name, entity.scope).length === 1);
}

function classesInFile(name: string, module: LexicalScope): ClassSource[] {
  return [...module.all()].flatMap((scope) => (scope.locals.has(name) ? classNamed(name, scope) : []));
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

/** Of several namesakes, those whose `@Mapper` is written as the class in hand was given it, if there are any. */
function decoratedAlike(type: Class, candidates: ClassSource[]): ClassSource[] {
  const decoration = mapperOptionsOf(type);
  const alike = candidates.filter((candidate) => {
    const use = decoratorsOf(candidate).find(({ name }) => name === 'Mapper');
    const [argument] = use?.arguments ?? [];
    const namespace = isStaticObject(argument) ? argument.namespace : argument;
    if (Boolean(use) !== Boolean(decoration)) return false;
    return namespace instanceof NotStatic || namespace === decoration?.namespace;
  });
  return alike.length > 0 ? alike : candidates;
}

function findByName(
  type: Class,
  name: string,
  files: readonly string[],
  trails: readonly CallTrail[],
): ClassSource | undefined {
  const modules = files.filter(isFile).flatMap((file) => scopesOf(file, name));
  const decoratedAt = ({ source }: LexicalScope): number[] =>
    [mapperOptionsOf(type)?.trail.mappedLineIn(source.file) ?? []].flat();
  const running = ({ source }: LexicalScope): number[] => trails.flatMap((trail) => trail.linesIn(source.file));
  const searches: ((module: LexicalScope) => ClassSource[])[] = [
    (module) => decoratedAt(module).flatMap((line) => speltAt(name, module, line)),
    (module) => running(module).flatMap((line) => speltAt(name, module, line)),
    (module) => running(module).flatMap((line) => visibleAt(name, module, line)),
    (module) => classesInFile(name, module),
    (module) => classesReachableFrom(module).get(name) ?? [],
  ];
  for (const search of searches) {
    const found = modules.flatMap(search).filter((candidate) => mayBe(type, candidate));
    const distinct = [...new Map(found.map((candidate) => [candidate.node, candidate])).values()];
    const [first, ...others] = distinct.length > 1 ? decoratedAlike(type, distinct) : distinct;
    if (!first) continue;
    if (others.length === 0) return first;
    const places = others.map(({ entity, node }) => `${entity.scope.source.file}:${node.loc?.start.line}`);
    throw problemAt(
      first.entity.scope.originOf(first.node),
      `The mapper ${name} may be this class or the one at ${places.join(' or ')}. Rename one of them.`,
    );
  }
  return undefined;
}

/** Looks among the exports of loaded modules, then where the class was decorated, then in the code that is running. */
export function findClass(type: Class, trails: readonly CallTrail[]): ClassSource | undefined {
  for (const { file, name } of exportSitesOf(type)) {
    const found = exportedClass(file, name);
    if (found) return found;
  }
  // Compilers rename a class that shadows another, or that refers to itself: Order2, _Order.
  const names = new Set([type.name, type.name.replace(/^_/, '').replace(/_?\d+$/, '')]);
  const decoratedIn = mapperOptionsOf(type)?.trail.files ?? [];
  const further = [...decoratedIn.slice(1), ...trails.flatMap((trail) => trail.files)];
  for (const files of [decoratedIn.slice(0, 1), further]) {
    for (const name of names) {
      const found = findByName(type, name, files, trails);
      if (found) return found;
    }
  }
  return undefined;
}

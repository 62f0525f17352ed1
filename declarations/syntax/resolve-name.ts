// Follows a name through imports, re-exports and namespaces to its declaration.
import type { Declared, Imported, LexicalScope } from './lexical-scope';
import { openImport } from './open-module';

/** What a name stands for. It stays `imported` when its module is not read. */
export type Entity = Declared | Imported | { readonly kind: 'module'; readonly scope: LexicalScope };

/** The exports being looked for, which ends a circle of re-exports. */
type Trail = readonly (readonly [LexicalScope, string])[];

/** Follows an import as far as its modules can be read. */
export function follow(
  binding: Declared | Imported | undefined,
  scope: LexicalScope,
  trail: Trail = [],
): Entity | undefined {
  if (binding?.kind !== 'imported') return binding;
  const module = openImport(binding.specifier, scope);
  if (!module) return binding;
  return binding.name === '*' ? { kind: 'module', scope: module } : resolveExport(module, binding.name, trail);
}

const starredNames = new WeakMap<LexicalScope, Map<string, string>>();

/** For each name that a module's `export *` lines pass on, the line's specifier. An index file may have hundreds. */
function starredNamesOf(module: LexicalScope): Map<string, string> {
  let names = starredNames.get(module);
  if (names) return names;
  names = new Map();
  const seen = new Set([module]);
  for (const specifier of module.reexported) {
    const pending = [openImport(specifier, module)];
    for (const next of pending) {
      if (!next || seen.has(next)) continue;
      seen.add(next);
      for (const name of next.exports.keys()) if (!names.has(name)) names.set(name, specifier);
      pending.push(...next.reexported.map((further) => openImport(further, next)));
    }
  }
  starredNames.set(module, names);
  return names;
}

export function resolveExport(module: LexicalScope, name: string, trail: Trail = []): Entity | undefined {
  if (trail.some(([scope, wanted]) => scope === module && wanted === name)) return undefined;
  const further: Trail = [...trail, [module, name]];
  const target = module.exports.get(name);
  if (target !== undefined) return follow(typeof target === 'string' ? module.lookUp(target) : target, module, further);
  if (name === 'default') return undefined;
  const known = starredNamesOf(module).get(name);
  let unread: Entity | undefined;
  for (const specifier of known === undefined ? module.reexported : [known]) {
    const found = follow({ kind: 'imported', specifier, name }, module, further);
    if (ownName(found) !== undefined || (found && found.kind !== 'imported')) return found;
    unread ??= found;
  }
  return unread;
}

/** What a module exports, re-exports included. */
export function exportsOf(module: LexicalScope, seen = new Set<LexicalScope>()): Declared[] {
  if (seen.has(module)) return [];
  seen.add(module);
  const named = [...module.exports.keys()].map((name) => resolveExport(module, name));
  const starred = module.reexported.flatMap((specifier) => openImport(specifier, module) ?? []);
  return [
    ...named.filter((entity) => entity?.kind === 'declared'),
    ...starred.flatMap((next) => exportsOf(next, seen)),
  ];
}

function memberOf(owner: Entity, name: string): Entity | undefined {
  if (owner.kind === 'module') return resolveExport(owner.scope, name);
  if (owner.kind === 'imported') return ['*', 'default'].includes(owner.name) ? { ...owner, name } : undefined;
  const blocks: unknown[] = owner.nodes.flatMap((node) => (node.type === 'TSModuleDeclaration' ? [node.body] : []));
  if (blocks.length === 0) return undefined;
  const scope = owner.scope.children.find((child) => blocks.includes(child.node) && child.locals.has(name));
  return scope && follow(scope.locals.get(name), scope);
}

/** An entity, and the names after it that are no declarations: an enum's member, a constant's property. */
export interface Resolution {
  readonly entity: Entity;
  readonly rest: readonly string[];
}

export function descend(entity: Entity | undefined, path: readonly string[]): Resolution | undefined {
  if (!entity) return undefined;
  const [name, ...rest] = path;
  const member = name === undefined ? undefined : memberOf(entity, name);
  return member ? descend(member, rest) : { entity, rest: path };
}

export function resolvePath([name = '', ...rest]: readonly string[], scope: LexicalScope): Resolution | undefined {
  return descend(follow(scope.lookUp(name), scope), rest);
}

/** The name under which this package exports the entity, if it does. */
export function ownName(entity: Entity | undefined): string | undefined {
  return entity?.kind === 'imported' && entity.specifier === 'beanbatis' ? entity.name : undefined;
}

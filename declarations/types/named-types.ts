// References to classes, interfaces, aliases and enums.
import type * as t from '@babel/types';
import type { DeclaredType } from '../declared-type';
import { type Declared, nodeOf } from '../syntax/lexical-scope';
import { pathOf } from '../syntax/nodes';
import { descend, follow, type Resolution, resolvePath } from '../syntax/resolve-name';
import { enumMembers } from '../syntax/static-value';
import { builtInType } from './built-in-types';
import { declaredShape } from './object-shape';
import { type Doubted, relyOn, withDoubts } from './doubts';
import { aliased, type Context, lazyObject, type Reading, UNKNOWN, unknownWith } from './reading';
import { signatureOf, withTypeArguments } from './signatures';

/** Ends types that grow as they recur, such as `interface Nest<T> { inner: Nest<T[]> }`. */
const MAX_DEPTH = 8;

const instances = new WeakMap<Declared, Map<string, Doubted<Reading | undefined>>>();
const identities = new WeakMap<object, number>();
let identityCount = 0;

function identity(value: object): number {
  if (!identities.has(value)) identities.set(value, identityCount++);
  return identities.get(value) ?? 0;
}

function typeKey(type: DeclaredType): string {
  if (type.kind === 'object') return `#${identity(type)}`;
  if (type.kind === 'enum') return JSON.stringify([...type.members]);
  if (type.kind === 'unknown') return `?${type.unresolved ?? ''}(${type.oneOf?.map(typeKey).join() ?? ''})`;
  if (type.kind === 'array' && type.places) return `[${[...type.places, type.element].map(typeKey).join()}]`;
  if (type.kind === 'map') return `map<${typeKey(type.key)},${typeKey(type.element)}>`;
  return 'element' in type ? `${type.kind}<${typeKey(type.element)}>` : type.kind;
}

function readingKey({ type, orNull = false, orUndefined = false, form }: Reading): string {
  const key = `${typeKey(type)} ${orNull} ${orUndefined} ${form?.kind}`;
  if (form?.kind === 'function') return `${key}(${identity(form)})`;
  return form && 'of' in form ? `${key}(${readingKey(form.of)})` : key;
}

function readEnum(entity: Declared, only: string | undefined): Reading | undefined {
  const members = new Map<string, string | number>();
  for (const node of entity.nodes) {
    for (const [name, value] of node.type === 'TSEnumDeclaration' ? enumMembers(node, entity.scope) : []) {
      if (typeof value !== 'string' && typeof value !== 'number') return undefined;
      if (only === undefined || only === name) members.set(name, value);
    }
  }
  return members.size > 0 ? { type: { kind: 'enum', name: entity.name, members } } : undefined;
}

function readAlias(entity: Declared, node: t.TSTypeAliasDeclaration, context: Context): Reading {
  const reading = context.read(node.typeAnnotation, context);
  const { type } = reading;
  // `type Nullable<T> = T | null` and `type Row = Order` make no new type.
  const isRenaming = node.typeAnnotation.type === 'TSTypeReference' && !node.typeAnnotation.typeParameters;
  if (isRenaming || [...context.typeArguments.values()].some((argument) => argument.type === type)) return reading;
  // A type handler for an enum also serves a part of it, such as `Exclude<Status, Status.New>`.
  if (type.kind === 'enum' && node.typeAnnotation.type === 'TSTypeReference') return reading;
  return aliased(reading, { name: entity.name, origin: entity.scope.originOf(node) });
}

function instantiate(entity: Declared, given: readonly Reading[], outer: Context): Reading | undefined {
  const alias = nodeOf(entity, 'TSTypeAliasDeclaration');
  const node = alias ?? nodeOf(entity, 'ClassDeclaration') ?? nodeOf(entity, 'TSInterfaceDeclaration');
  if (!node) return undefined;
  const depth = given.length > 0 ? outer.depth + 1 : 0;
  if (depth > MAX_DEPTH) return undefined;
  const start = { scope: entity.scope, typeArguments: new Map(), depth, read: outer.read };
  const context = withTypeArguments(node.typeParameters, given, start);
  if (alias) return readAlias(entity, alias, context);
  const calls = node.type === 'TSInterfaceDeclaration' ? callSignatures(node.body.body, context) : undefined;
  const named = { name: entity.name, origin: entity.scope.originOf(node) };
  return calls ?? { type: lazyObject(named, () => declaredShape(entity, context)) };
}

/** The function type that members such as `(id: number): Promise<Order>` make. */
export function callSignatures(members: readonly t.TSTypeElement[], context: Context): Reading | undefined {
  const calls = members.filter((member) => member.type === 'TSCallSignatureDeclaration');
  const signatures = calls.map((call) => signatureOf(call, context));
  return calls.length > 0 ? unknownWith({ kind: 'function', signatures }) : undefined;
}

/** The type that a declaration has with these type arguments; the same object each time. */
export function readDeclared(entity: Declared, given: readonly Reading[], context: Context): Reading | undefined {
  if (nodeOf(entity, 'TSEnumDeclaration')) return readEnum(entity, undefined);
  const known = instances.get(entity) ?? new Map<string, Doubted<Reading | undefined>>();
  instances.set(entity, known);
  const key = given.map(readingKey).join(';');
  if (known.has(key)) return relyOn(known.get(key)!);
  // An alias such as `type Json = string | Json[]` meets itself before it has a reading.
  known.set(key, { value: UNKNOWN, doubts: new Set() });
  let instance: Doubted<Reading | undefined> | undefined;
  try {
    instance = withDoubts(() => instantiate(entity, given, context));
    return relyOn(instance);
  } finally {
    if (instance?.value) known.set(key, instance);
    else known.delete(key);
  }
}

export function readTypeArguments(node: t.Node | null | undefined, context: Context): Reading[] {
  return node?.type === 'TSTypeParameterInstantiation' ? node.params.map((type) => context.read(type, context)) : [];
}

function readResolved(found: Resolution | undefined, given: readonly Reading[], context: Context): Reading | undefined {
  const { entity, rest = [] } = found ?? {};
  if (entity?.kind === 'imported') return builtInType(entity.specifier, entity.name, given);
  if (entity?.kind !== 'declared') return undefined;
  if (rest.length === 0) return readDeclared(entity, given, context);
  return nodeOf(entity, 'TSEnumDeclaration') && readEnum(entity, rest[0]);
}

/** The type that a name stands for, if it can be followed. */
export function readReference(
  name: t.Node,
  typeArguments: t.Node | null | undefined,
  context: Context,
): Reading | undefined {
  const path = pathOf(name);
  if (!path) return undefined;
  const [first = ''] = path;
  const bound = context.typeArguments.get(first);
  if (bound) return bound;
  const given = readTypeArguments(typeArguments, context);
  if (context.scope.lookUp(first)) return readResolved(resolvePath(path, context.scope), given, context);
  return builtInType(undefined, path.join('.').replace(/^globalThis\./, ''), given);
}

/** `import('./order').Order` */
export function readImportType(node: t.TSImportType, context: Context): Reading | undefined {
  const module = follow({ kind: 'imported', specifier: node.argument.value, name: '*' }, context.scope);
  const found = descend(module, (node.qualifier && pathOf(node.qualifier)) ?? []);
  return readResolved(found, readTypeArguments(node.typeParameters, context), context);
}

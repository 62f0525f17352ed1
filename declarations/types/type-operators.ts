// `typeof`, `keyof` and `T[K]`, in the forms that plain types use. The rest is for the checker.
import type * as t from '@babel/types';
import type { DeclaredType } from '../declared-type';
import { nodeOf } from '../syntax/lexical-scope';
import { annotated, pathOf } from '../syntax/nodes';
import { resolvePath } from '../syntax/resolve-name';
import { isStaticList, isStaticObject, type StaticValue, staticValue } from '../syntax/static-value';
import { keysOf } from './built-in-types';
import { hasOnlyFields, tuple, union } from './combine';
import { readDeclared } from './named-types';
import { type Context, literals, type Reading, readField, type ReadField } from './reading';
import { isAsConst } from './type-of-value';

export function readKeyOf({ type }: Reading): Reading | undefined {
  if (type.kind !== 'object' || !hasOnlyFields(type) || type.fields.size === 0) return undefined;
  return { type: literals(`keyof ${type.name ?? 'object'}`, type.fields.keys()) };
}

export function readIndexedAccess(node: t.TSIndexedAccessType, context: Context): Reading | undefined {
  const { type } = context.read(node.objectType, context);
  if (type.kind === 'array') {
    return node.indexType.type === 'TSNumberKeyword' && type.element.kind === 'enum'
      ? { type: type.element }
      : undefined;
  }
  if (type.kind !== 'object') return undefined;
  const keys = keysOf(context.read(node.indexType, context).type);
  const fields: ReadonlyMap<string, ReadField> = type.fields;
  const readings = keys?.map((key) => fields.get(key)?.reading);
  return readings?.every((reading) => reading !== undefined) ? union(readings) : undefined;
}

function objectOf(members: readonly (readonly [string, Reading])[], name?: string): Reading {
  const fields = new Map(members.map(([key, reading]) => [key, readField(reading)]));
  return { type: { kind: 'object', name, fields, open: false } };
}

function enumObject(type: DeclaredType | undefined): Reading | undefined {
  if (type?.kind !== 'enum') return undefined;
  const members = [...type.members].map(
    (member) => [member[0], { type: { ...type, members: new Map([member]) } }] as const,
  );
  return objectOf(members, type.name);
}

/** A list or an object of literals, under `as const`. */
function typeOfLiterals(value: StaticValue): Reading | undefined {
  if (!isStaticList(value) && !isStaticObject(value)) return undefined;
  const members: [string, Reading][] = [];
  for (const [key, item] of Object.entries(value)) {
    if (typeof item !== 'string' && typeof item !== 'number') return undefined;
    members.push([key, { type: literals(JSON.stringify(item), [item]) }]);
  }
  return isStaticList(value) ? tuple(members.map(([, reading]) => reading)) : objectOf(members);
}

/** `typeof STATUSES`, which is how constants are turned into unions of literals. */
export function readTypeQuery(node: t.TSTypeQuery, outer: Context): Reading | undefined {
  const { entity, rest = [] } = resolvePath(pathOf(node.exprName) ?? [], outer.scope) ?? {};
  if (entity?.kind !== 'declared' || rest.length > 0) return undefined;
  const context = { ...outer, scope: entity.scope, typeArguments: new Map() };
  if (nodeOf(entity, 'TSEnumDeclaration')) return enumObject(readDeclared(entity, [], context)?.type);
  const { id, init } = nodeOf(entity, 'VariableDeclarator') ?? {};
  const annotation = id?.type === 'Identifier' ? annotated(id.typeAnnotation) : undefined;
  // These two are how a .d.ts spells such a constant.
  if (annotation?.type === 'TSTypeLiteral' || annotation?.type === 'TSTypeOperator') {
    return context.read(annotation, context);
  }
  return !annotation && init && isAsConst(init) ? typeOfLiterals(staticValue(init, entity.scope)) : undefined;
}

// `typeof`, `keyof`, `T[K]` and mapped types.
import type * as t from '@babel/types';
import type { DeclaredField, DeclaredType } from '../declared-type';
import { nodeOf } from '../syntax/lexical-scope';
import { annotated, pathOf } from '../syntax/nodes';
import { resolvePath } from '../syntax/resolve-name';
import { keysOf } from './built-in-types';
import { union } from './combine';
import { readDeclared } from './named-types';
import { type Context, fieldOf, lazyObject, literals, type Reading, readOrUnknown } from './reading';
import { typeOfValue } from './type-of-value';

export function readKeyOf({ type }: Reading): Reading | undefined {
  if (type.kind === 'record') return { type: { kind: 'string' } };
  return type.kind === 'object' ? { type: literals(`keyof ${type.name ?? 'object'}`, type.fields.keys()) } : undefined;
}

function fieldsAt(type: DeclaredType, keys: readonly string[] | undefined): Reading | undefined {
  if (type.kind === 'array' || type.kind === 'record') return { type: type.element };
  const fields = type.kind === 'object' ? keys?.map((key) => type.fields.get(key)) : undefined;
  if (!fields?.every((field) => field !== undefined)) return undefined;
  return union(fields.map((field) => ({ type: field.type, orNull: field.optional })));
}

export function readIndexedAccess(node: t.TSIndexedAccessType, context: Context): Reading | undefined {
  return fieldsAt(context.read(node.objectType, context).type, keysOf(context.read(node.indexType, context).type));
}

const querying = new Set<t.Node>();

/** `typeof STATUSES`, which is how constants are turned into unions of literals. */
export function readTypeQuery(node: t.TSTypeQuery, outer: Context): Reading | undefined {
  const { entity, rest = [] } = resolvePath(pathOf(node.exprName) ?? [], outer.scope) ?? {};
  if (entity?.kind !== 'declared' || querying.has(node)) return undefined;
  const context = { ...outer, scope: entity.scope };
  const constant = nodeOf(entity, 'VariableDeclarator');
  const annotation = constant?.id.type === 'Identifier' ? annotated(constant.id.typeAnnotation) : undefined;
  let reading: Reading | undefined;
  querying.add(node);
  try {
    if (annotation) reading = context.read(annotation, context);
    else if (constant?.init) reading = typeOfValue(constant.init, context, constant.init.type.endsWith('Literal'));
    else reading = enumObject(readDeclared(entity, [], context)?.type);
  } finally {
    querying.delete(node);
  }
  for (const key of rest) reading &&= fieldsAt(reading.type, [key]);
  return reading?.type.kind === 'unknown' ? undefined : reading;
}

function enumObject(type: DeclaredType | undefined): Reading | undefined {
  if (type?.kind !== 'enum') return undefined;
  const fields = new Map<string, DeclaredField>();
  for (const member of type.members) fields.set(member[0], fieldOf({ type: { ...type, members: new Map([member]) } }));
  return { type: { kind: 'object', name: type.name, fields, open: false } };
}

export function readMappedType(node: t.TSMappedType, context: Context): Reading | undefined {
  const { name, constraint } = node.typeParameter;
  if (node.nameType || !constraint) return undefined;
  const over = constraint.type === 'TSTypeOperator' ? context.read(constraint.typeAnnotation, context) : undefined;
  // Mapping over the keys of a scalar or an array gives a scalar or an array.
  if (over && over.type.kind !== 'object') return over;
  const valueAt = (key: Reading): Reading =>
    readOrUnknown(node.typeAnnotation, { ...context, typeArguments: new Map(context.typeArguments).set(name, key) });
  const keyType = over ? undefined : context.read(constraint, context);
  if (keyType && keyType.type.kind !== 'enum') return { type: { kind: 'record', element: valueAt(keyType).type } };
  const type = lazyObject({}, () => {
    const fields = new Map<string, DeclaredField>();
    for (const key of keysOf(context.read(constraint, context).type) ?? []) {
      const value = valueAt({ type: literals(key, [key]) });
      fields.set(key, node.optional === '-' ? { type: value.type, optional: false } : fieldOf(value, !!node.optional));
    }
    const madeFrom = over?.type.kind === 'object' ? [over.type] : [];
    return { fields, open: madeFrom.some((source) => source.open), madeFrom };
  });
  return { type };
}

// Works out the value of an expression without running any code.
import type * as t from '@babel/types';
import { type Declared, type LexicalScope, nodeOf } from './lexical-scope';
import { annotated, keyOf, nameOf, pathOf } from './nodes';
import { type Entity, resolvePath } from './resolve-name';

/** Stands for an expression whose value only running the program would tell. */
export class NotStatic {
  constructor(
    readonly text: string,
    /** What the expression names, if it is just a name: a class, say. */
    readonly entity?: Entity,
  ) {}
}

export type StaticValue =
  | string
  | number
  | bigint
  | boolean
  | null
  | undefined
  | NotStatic
  | readonly StaticValue[]
  | { readonly [key: string]: StaticValue };

type StaticObject = Readonly<Record<string, StaticValue>>;

export const isStaticList = (value: StaticValue): value is readonly StaticValue[] => Array.isArray(value);

export function isStaticObject(value: StaticValue): value is StaticObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof NotStatic);
}

export function isFullyStatic(value: StaticValue): boolean {
  if (value instanceof NotStatic) return false;
  return typeof value !== 'object' || value === null || Object.values(value).every(isFullyStatic);
}

const isText = (value: StaticValue): value is string | number => typeof value === 'string' || typeof value === 'number';

const ARITHMETIC: Partial<Record<string, (left: number, right: number) => number>> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '|': (left, right) => left | right,
  '&': (left, right) => left & right,
  '<<': (left, right) => left << right,
};

const evaluating = new Set<t.Node>();

/** The value of an expression. Each part that is not constant is a `NotStatic`. */
export function staticValue(
  node: t.Node,
  scope: LexicalScope,
  siblings?: ReadonlyMap<string, StaticValue>,
): StaticValue {
  if (evaluating.has(node)) return new NotStatic(scope.textOf(node));
  evaluating.add(node);
  try {
    const sibling = node.type === 'Identifier' ? siblings?.get(node.name) : undefined;
    if (sibling !== undefined) return sibling;
    if (node.type === 'NullLiteral') return null;
    if (node.type === 'Identifier' && node.name === 'undefined') return undefined;
    return evaluate(node, scope, (part) => staticValue(part, scope, siblings)) ?? new NotStatic(scope.textOf(node));
  } finally {
    evaluating.delete(node);
  }
}

type ValueOf = (node: t.Node) => StaticValue;

function evaluate(node: t.Node, scope: LexicalScope, valueOf: ValueOf): StaticValue {
  switch (node.type) {
    case 'StringLiteral':
    case 'NumericLiteral':
    case 'BooleanLiteral':
      return node.value;
    case 'BigIntLiteral':
      return BigInt(node.value);
    case 'TemplateLiteral': {
      const values = node.expressions.map(valueOf);
      if (!values.every(isText)) return undefined;
      return node.quasis.map((quasi, index) => `${quasi.value.cooked}${values[index] ?? ''}`).join('');
    }
    case 'UnaryExpression': {
      const value = valueOf(node.argument);
      return node.operator === '-' && (typeof value === 'number' || typeof value === 'bigint') ? -value : undefined;
    }
    case 'BinaryExpression': {
      const left = valueOf(node.left);
      const right = valueOf(node.right);
      if (typeof left === 'number' && typeof right === 'number') return ARITHMETIC[node.operator]?.(left, right);
      return node.operator === '+' && isText(left) && isText(right) ? `${left}${right}` : undefined;
    }
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSTypeAssertion':
    case 'TSNonNullExpression':
      return valueOf(node.expression);
    case 'ArrayExpression':
      return listValue(node.elements, valueOf);
    case 'ObjectExpression':
      return objectValue(node, valueOf);
    case 'CallExpression':
      return joinedValue(node, valueOf);
    default:
      return namedValue(node, scope);
  }
}

function listValue(elements: t.ArrayExpression['elements'], valueOf: ValueOf): StaticValue {
  const list: StaticValue[] = [];
  for (const element of elements) {
    const values = element?.type === 'SpreadElement' ? valueOf(element.argument) : [element && valueOf(element)];
    if (!isStaticList(values)) return undefined;
    list.push(...values);
  }
  return list;
}

function objectValue({ properties }: t.ObjectExpression, valueOf: ValueOf): StaticValue {
  const entries: [string, StaticValue][] = [];
  for (const property of properties) {
    if (property.type === 'SpreadElement') {
      const spread = valueOf(property.argument);
      if (!isStaticObject(spread)) return undefined;
      entries.push(...Object.entries(spread));
    } else {
      const key = keyOf(property);
      if (key === undefined) return undefined;
      entries.push([key, valueOf(property.type === 'ObjectProperty' ? property.value : property)]);
    }
  }
  return Object.fromEntries(entries);
}

/** `['id', 'name'].join(', ')`, which is how column lists and long statements are often written. */
function joinedValue({ callee, arguments: [separator] }: t.CallExpression, valueOf: ValueOf): StaticValue {
  if (callee.type !== 'MemberExpression' || nameOf(callee.property) !== 'join') return undefined;
  const list = valueOf(callee.object);
  const glue = separator ? valueOf(separator) : ',';
  return isStaticList(list) && list.every(isText) && typeof glue === 'string' ? list.join(glue) : undefined;
}

function namedValue(node: t.Node, scope: LexicalScope): StaticValue {
  const path = pathOf(node);
  const { entity, rest = [] } = (path && resolvePath(path, scope)) ?? {};
  if (!entity) return undefined;
  let value = entity.kind === 'declared' ? declaredValue(entity) : undefined;
  if (value === undefined && rest.length === 0) return new NotStatic(scope.textOf(node), entity);
  for (const key of rest) value = isStaticObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  return value;
}

function declaredValue(entity: Declared): StaticValue {
  const enumeration = nodeOf(entity, 'TSEnumDeclaration');
  if (enumeration) return Object.fromEntries(enumMembers(enumeration, entity.scope));
  const constant = nodeOf(entity, 'VariableDeclarator');
  // A .d.ts gives the value of a constant either as its initialiser or as its type.
  const type = constant?.id.type === 'Identifier' ? annotated(constant.id.typeAnnotation) : undefined;
  const value = constant?.init ?? (type?.type === 'TSLiteralType' ? type.literal : undefined);
  return value ? staticValue(value, entity.scope) : undefined;
}

export function enumMembers(node: t.TSEnumDeclaration, scope: LexicalScope): Map<string, StaticValue> {
  const members = new Map<string, StaticValue>();
  let previous: StaticValue = -1;
  for (const { id, initializer } of node.members) {
    const next: StaticValue = typeof previous === 'number' ? previous + 1 : new NotStatic(scope.textOf(id));
    previous = initializer ? staticValue(initializer, scope, members) : next;
    members.set(nameOf(id) ?? '', previous);
  }
  return members;
}

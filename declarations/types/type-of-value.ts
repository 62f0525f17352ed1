import type * as t from '@babel/types';
import type { DeclaredField } from '../declared-type';
import { nodeOf } from '../syntax/lexical-scope';
import { annotated, keyOf, nameOf, pathOf } from '../syntax/nodes';
import { resolvePath } from '../syntax/resolve-name';
import { staticValue } from '../syntax/static-value';
import { eitherType } from './combine';
import { type Context, fieldOf, literals, type Reading, UNKNOWN, unknownWith } from './reading';

/** The type of a constant expression: its one value if `exact`, else its kind. */
export function typeOfConstant(node: t.Node, context: Context, exact: boolean): Reading {
  const value = staticValue(node, context.scope);
  if (exact && (typeof value === 'string' || typeof value === 'number')) {
    return { type: literals(JSON.stringify(value), [value]) };
  }
  const kind = typeof value;
  return kind === 'string' || kind === 'number' || kind === 'boolean' || kind === 'bigint'
    ? { type: { kind } }
    : UNKNOWN;
}

function typeOfObject({ properties }: t.ObjectExpression, context: Context, exact: boolean): Reading {
  const fields = new Map<string, DeclaredField>();
  for (const property of properties) {
    if (property.type !== 'ObjectProperty') continue;
    const name = keyOf(property);
    if (name !== undefined) fields.set(name, fieldOf(typeOfValue(property.value, context, exact)));
  }
  return { type: { kind: 'object', fields, open: fields.size === 0 || fields.size < properties.length } };
}

function typeOfName(node: t.Node, context: Context, exact: boolean): Reading {
  const { entity, rest } = resolvePath(pathOf(node) ?? [], context.scope) ?? {};
  if (entity?.kind === 'declared') {
    const isEnumMember = node.type === 'MemberExpression' && nodeOf(entity, 'TSEnumDeclaration');
    if (isEnumMember) return context.read(node.object, context);
    const id = nodeOf(entity, 'VariableDeclarator')?.id;
    const annotation = id?.type === 'Identifier' && rest?.length === 0 ? annotated(id.typeAnnotation) : undefined;
    if (annotation) return context.read(annotation, { ...context, scope: entity.scope });
  }
  return typeOfConstant(node, context, exact);
}

/** The type that the compiler would infer from a simple value. `exact` is the effect of `as const`. */
export function typeOfValue(node: t.Node, context: Context, exact = false): Reading {
  switch (node.type) {
    case 'TSAsExpression':
    case 'TSTypeAssertion': {
      const type = node.typeAnnotation;
      const isConst = type.type === 'TSTypeReference' && nameOf(type.typeName) === 'const';
      return isConst ? typeOfValue(node.expression, context, true) : context.read(type, context);
    }
    case 'TSSatisfiesExpression':
      return typeOfValue(node.expression, context, exact);
    case 'NewExpression':
      return context.read(node, context);
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
      return unknownWith({ kind: 'function', signatures: [] });
    case 'TemplateLiteral':
      return exact ? typeOfConstant(node, context, exact) : { type: { kind: 'string' } };
    case 'ArrayExpression': {
      const elements = node.elements.map((element) => (element ? typeOfValue(element, context, exact) : UNKNOWN).type);
      return { type: { kind: 'array', element: eitherType(elements) } };
    }
    case 'ObjectExpression':
      return typeOfObject(node, context, exact);
    case 'Identifier':
    case 'MemberExpression':
      return typeOfName(node, context, exact);
    default:
      return typeOfConstant(node, context, exact);
  }
}

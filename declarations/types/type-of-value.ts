import type * as t from '@babel/types';
import { nodeOf } from '../syntax/lexical-scope';
import { annotated, nameOf, pathOf } from '../syntax/nodes';
import { resolvePath } from '../syntax/resolve-name';
import { staticValue } from '../syntax/static-value';
import { doubt } from './doubts';
import { type Context, KEYWORDS, literals, type Reading, UNKNOWN, unknownWith } from './reading';

export function isAsConst(node: t.Node): boolean {
  const type = node.type === 'TSAsExpression' ? node.typeAnnotation : undefined;
  return type?.type === 'TSTypeReference' && nameOf(type.typeName) === 'const';
}

/** The type of a constant expression: its one value if `exact`, else its kind. */
export function typeOfConstant(node: t.Node, context: Context, exact: boolean): Reading | undefined {
  const value = staticValue(node, context.scope);
  if (exact && (typeof value === 'string' || typeof value === 'number')) {
    return { type: literals(JSON.stringify(value), [value]) };
  }
  if (value === null) return KEYWORDS.null;
  const kind = typeof value;
  return kind === 'string' || kind === 'number' || kind === 'boolean' || kind === 'bigint' ? KEYWORDS[kind] : undefined;
}

function typeOfName(node: t.Node, context: Context): Reading | undefined {
  const { entity, rest = [] } = resolvePath(pathOf(node) ?? [], context.scope) ?? {};
  if (entity?.kind !== 'declared') return undefined;
  if (node.type === 'MemberExpression' && nodeOf(entity, 'TSEnumDeclaration')) {
    return context.read(node.object, context);
  }
  const { id, init } = nodeOf(entity, 'VariableDeclarator') ?? {};
  if (rest.length > 0 || id?.type !== 'Identifier') return undefined;
  const annotation = annotated(id.typeAnnotation);
  if (annotation) return context.read(annotation, { ...context, scope: entity.scope });
  return init?.type.endsWith('Literal') ? typeOfConstant(node, context, false) : undefined;
}

function typeOfSimpleValue(node: t.Node, context: Context): Reading | undefined {
  switch (node.type) {
    case 'TSAsExpression':
    case 'TSTypeAssertion':
      return isAsConst(node) ? undefined : context.read(node.typeAnnotation, context);
    case 'NewExpression': {
      const reading = context.read(node, context);
      const mayInferArguments = node.arguments.length > 0 && !node.typeParameters && reading.type.kind !== 'date';
      return mayInferArguments ? undefined : reading;
    }
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
      return unknownWith({ kind: 'function', signatures: [] });
    case 'TemplateLiteral':
      return KEYWORDS.string;
    case 'ArrayExpression':
      return node.elements.length === 0 ? { type: { kind: 'array', element: UNKNOWN.type } } : undefined;
    case 'Identifier':
    case 'MemberExpression':
      return typeOfName(node, context);
    default:
      return typeOfConstant(node, context, false);
  }
}

/** The type that the compiler would infer from an initial value. */
export function typeOfValue(node: t.Node, context: Context): Reading {
  const reading = typeOfSimpleValue(node, context);
  if (!reading) doubt(context.scope.textOf(node));
  return reading ?? UNKNOWN;
}

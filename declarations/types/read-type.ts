import type * as t from '@babel/types';
import type { LexicalScope } from '../syntax/lexical-scope';
import { annotated } from '../syntax/nodes';
import { intersection, tuple, union } from './combine';
import { callSignatures, readImportType, readReference } from './named-types';
import { shapeOf } from './object-shape';
import {
  type Context,
  KEYWORDS,
  lazyObject,
  type Reading,
  readOrUnknown,
  UNKNOWN,
  unknownWith,
  unresolved,
} from './reading';
import { signatureOf } from './signatures';
import { typeOfConstant } from './type-of-value';
import { readIndexedAccess, readKeyOf, readTypeQuery } from './type-operators';

const BY_KEYWORD: Partial<Record<t.Node['type'], Reading>> = {
  TSBooleanKeyword: KEYWORDS.boolean,
  TSNumberKeyword: KEYWORDS.number,
  TSBigIntKeyword: KEYWORDS.bigint,
  TSStringKeyword: KEYWORDS.string,
  TSObjectKeyword: KEYWORDS.object,
  TSAnyKeyword: UNKNOWN,
  TSUnknownKeyword: UNKNOWN,
  TSSymbolKeyword: UNKNOWN,
  TSVoidKeyword: KEYWORDS.void,
  TSNeverKeyword: KEYWORDS.never,
  TSNullKeyword: KEYWORDS.null,
  TSUndefinedKeyword: KEYWORDS.undefined,
};

/** With only unions of literals in it, a template is a union too. */
function readTemplate(parts: readonly t.Node[]): Reading | undefined {
  const isEndless = parts.some(({ type }) => type === 'TSStringKeyword' || type === 'TSNumberKeyword');
  return isEndless ? KEYWORDS.string : undefined;
}

function readObjectLiteral({ members }: t.TSTypeLiteral, context: Context): Reading {
  const [first] = members;
  if (first?.type === 'TSIndexSignature' && members.length === 1) {
    return { type: { kind: 'record', element: readOrUnknown(annotated(first.typeAnnotation), context).type } };
  }
  return callSignatures(members, context) ?? { type: lazyObject({}, () => shapeOf(members, [], context)) };
}

function readTuple({ elementTypes }: t.TSTupleType, context: Context): Reading {
  const elements = elementTypes.map((node) =>
    readType(node.type === 'TSNamedTupleMember' ? node.elementType : node, context),
  );
  return tuple(elements);
}

function tryRead(node: t.Node, context: Context): Reading | undefined {
  switch (node.type) {
    case 'TSTypeReference':
      return readReference(node.typeName, node.typeParameters, context);
    case 'TSExpressionWithTypeArguments':
      return readReference(node.expression, node.typeParameters, context);
    case 'NewExpression':
      return readReference(node.callee, node.typeParameters as t.Node | undefined, context);
    case 'ClassDeclaration':
      return node.superClass ? readReference(node.superClass, node.superTypeParameters, context) : undefined;
    case 'Identifier':
    case 'MemberExpression':
      return readReference(node, undefined, context);
    case 'TSImportType':
      return readImportType(node, context);
    case 'TSArrayType':
      return { type: { kind: 'array', element: readType(node.elementType, context).type } };
    case 'TSTupleType':
      return readTuple(node, context);
    case 'TSUnionType':
      return union(node.types.map((member) => readType(member, context)));
    case 'TSIntersectionType':
      return intersection(node.types.map((member) => readType(member, context)));
    case 'TSLiteralType':
      if (node.literal.type === 'TemplateLiteral' && node.literal.expressions.length > 0) {
        return readTemplate(node.literal.expressions);
      }
      return typeOfConstant(node.literal, context, true);
    case 'TSTypeLiteral':
      return readObjectLiteral(node, context);
    case 'TSFunctionType':
      return unknownWith({ kind: 'function', signatures: [signatureOf(node, context)] });
    case 'TSParenthesizedType':
      return readType(node.typeAnnotation, context);
    case 'TSTypeOperator': {
      const operand = readType(node.typeAnnotation, context);
      return node.operator === 'keyof' ? readKeyOf(operand) : operand;
    }
    case 'TSIndexedAccessType':
      return readIndexedAccess(node, context);
    case 'TSTypeQuery':
      return readTypeQuery(node, context);
    default:
      return BY_KEYWORD[node.type];
  }
}

function readType(node: t.Node, context: Context): Reading {
  return tryRead(node, context) ?? unresolved(node, context);
}

/** The context in which to read the types that are written directly in a scope. */
export function contextOf(scope: LexicalScope): Context {
  return { scope, typeArguments: new Map(), depth: 0, read: readType };
}

import type * as t from '@babel/types';
import type { ScalarKind } from '../declared-type';
import type { LexicalScope } from '../syntax/lexical-scope';
import { annotated } from '../syntax/nodes';
import { eitherType, intersection, union } from './combine';
import { callSignatures, readImportType, readReference } from './named-types';
import { shapeOf } from './object-shape';
import { type Context, lazyObject, type Reading, readOrUnknown, UNKNOWN, unknownWith, unresolved } from './reading';
import { signatureOf } from './signatures';
import { typeOfConstant } from './type-of-value';
import { readIndexedAccess, readKeyOf, readMappedType, readTypeQuery } from './type-operators';

const scalar = (kind: ScalarKind): Reading => ({ type: { kind } });
const NOTHING = unknownWith({ kind: 'nothing' });

const KEYWORDS: Partial<Record<t.Node['type'], Reading>> = {
  TSBooleanKeyword: scalar('boolean'),
  TSNumberKeyword: scalar('number'),
  TSBigIntKeyword: scalar('bigint'),
  TSStringKeyword: scalar('string'),
  TSTemplateLiteralType: scalar('string'),
  TSObjectKeyword: { type: { kind: 'record', element: UNKNOWN.type } },
  TSAnyKeyword: UNKNOWN,
  TSUnknownKeyword: UNKNOWN,
  TSVoidKeyword: unknownWith({ kind: 'void' }),
  TSNeverKeyword: NOTHING,
  TSNullKeyword: { ...NOTHING, orNull: true },
  TSUndefinedKeyword: { ...NOTHING, orUndefined: true },
};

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
  // One row of columns, or a few rows? It may be meant as either.
  return {
    type: { kind: 'array', element: eitherType(elements.map(({ type }) => type)) },
    form: { kind: 'ambiguous' },
  };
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
      if (node.literal.type === 'TemplateLiteral' && node.literal.expressions.length > 0) return scalar('string');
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
    case 'TSMappedType':
      return readMappedType(node, context);
    default:
      return KEYWORDS[node.type];
  }
}

function readType(node: t.Node, context: Context): Reading {
  return tryRead(node, context) ?? unresolved(node, context);
}

/** The context in which to read the types that are written directly in a scope. */
export function contextOf(scope: LexicalScope): Context {
  return { scope, typeArguments: new Map(), depth: 0, read: readType };
}

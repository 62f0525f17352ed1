import type * as t from '@babel/types';
import type { DeclaredParameter } from '../declared-type';
import { annotated } from '../syntax/nodes';
import { type CallSignature, type Context, fieldOf, type Reading, readOrUnknown } from './reading';
import { typeOfValue } from './type-of-value';

type Callable =
  t.ClassMethod | t.TSDeclareMethod | t.TSMethodSignature | t.TSFunctionType | t.TSCallSignatureDeclaration;

export function signatureOf(node: Callable, context: Context): CallSignature {
  const [parameters, returned] =
    'params' in node ? [node.params, node.returnType] : [node.parameters, node.typeAnnotation];
  return { parameters, returnType: annotated(returned), typeParameters: node.typeParameters, context };
}

/** The context inside a generic declaration. A parameter that is given no argument is its default, else its constraint. */
export function withTypeArguments(
  declared: t.Node | null | undefined,
  given: readonly Reading[],
  outer: Context,
): Context {
  if (declared?.type !== 'TSTypeParameterDeclaration') return outer;
  const typeArguments = new Map(outer.typeArguments);
  const context = { ...outer, typeArguments };
  declared.params.forEach((parameter, index) => {
    // A copy, so that a constraint which names its own parameter does not lead back to itself.
    const before = { ...outer, typeArguments: new Map(typeArguments) };
    typeArguments.set(parameter.name, given[index] ?? readOrUnknown(parameter.default ?? parameter.constraint, before));
  });
  return context;
}

export interface ParameterReading {
  readonly parameter: DeclaredParameter;
  /** It has `undefined` in it if the parameter can be left out. */
  readonly reading: Reading;
}

interface ParameterSyntax {
  readonly name: string;
  /** It has a `?` or a default. */
  readonly isMarked: boolean;
  readonly isRest: boolean;
}

export function parameterOf(declared: Reading, { name, isMarked, isRest }: ParameterSyntax): ParameterReading {
  const reading = isMarked ? { ...declared, orUndefined: true } : declared;
  const kind = reading.form?.kind;
  const parameter: DeclaredParameter = {
    name,
    ...fieldOf(reading),
    ...(isRest && { rest: true }),
    ...((kind === 'rowBounds' || kind === 'resultHandler' || kind === 'pageRequest') && { role: kind }),
  };
  return { parameter, reading };
}

export function constructorParameter({ parameter, reading }: ParameterReading): DeclaredParameter {
  return parameter.optional && !reading.orUndefined ? { ...parameter, required: true } : parameter;
}

function readParameter(node: t.Node, index: number, context: Context): ParameterReading {
  const written = node.type === 'TSParameterProperty' ? node.parameter : node;
  const initial = written.type === 'AssignmentPattern' ? written.right : undefined;
  const target = written.type === 'AssignmentPattern' ? written.left : written;
  const named = target.type === 'RestElement' ? target.argument : target;
  const annotation = 'typeAnnotation' in target ? annotated(target.typeAnnotation) : undefined;
  const reading = initial && !annotation ? typeOfValue(initial, context) : readOrUnknown(annotation, context);
  return parameterOf(reading, {
    name: named.type === 'Identifier' ? named.name : `param${index + 1}`,
    isMarked: initial !== undefined || ('optional' in target && target.optional === true),
    isRest: target.type === 'RestElement',
  });
}

export function readParameters(nodes: readonly t.Node[], context: Context): ParameterReading[] {
  return nodes
    .filter((node) => node.type !== 'Identifier' || node.name !== 'this')
    .map((node, index) => readParameter(node, index, context));
}

import { ARITHMETIC, UNARY } from './arithmetic';
import { COMPARISONS } from './comparison';
import { type Expression, operandsOf } from './expression';
import type { ExpressionFunctions } from './expression-functions';
import { typeTest } from './java-types';
import { methodCaller } from './methods';
import { propertyReader, readIndex } from './properties';
import { elementsOf, ExpressionError, isTrue, resultOf, unwrap } from './values';

/** Gives null, never undefined, for no value. `element` is the one in hand in a projection. */
type Evaluator<Scope> = (scope: Scope, element?: unknown) => unknown;

export interface Environment<Scope> {
  readonly functions: ExpressionFunctions;
  nameReader(name: string): Evaluator<Scope>;
  /** May put a check around the evaluator of any part. */
  guard?(node: Expression, evaluate: Evaluator<Scope>): Evaluator<Scope>;
}

type Of<Kind> = Extract<Expression, { kind: Kind }>;

const OPERATIONS = { ...COMPARISONS, ...ARITHMETIC };

function compileAll<S>(expressions: readonly Expression[], environment: Environment<S>) {
  const evaluators = expressions.map((expression) => compileExpression(expression, environment));
  return (scope: S, element: unknown): unknown[] => evaluators.map((evaluate) => evaluate(scope, element));
}

function compileUnary<S>(
  operand: Expression,
  apply: (value: unknown) => unknown,
  environment: Environment<S>,
): Evaluator<S> {
  const evaluate = compileExpression(operand, environment);
  return (scope, element) => apply(evaluate(scope, element));
}

function isNull(expression: Expression): boolean {
  return expression.kind === 'literal' && expression.value === null;
}

function compileNullTest<S>(operand: Expression, wanted: boolean, environment: Environment<S>): Evaluator<S> {
  // `page.size != null` asks whether an optional field is there, not how many fields there are.
  const evaluate =
    operand.kind === 'property'
      ? compileUnary(operand.target, propertyReader(operand.name, false), environment)
      : compileExpression(operand, environment);
  return (scope, element) => (evaluate(scope, element) === null) === wanted;
}

function compileBinary<S>(node: Of<'binary'>, environment: Environment<S>): Evaluator<S> {
  const { operator } = node;
  if ((operator === '==' || operator === '!=') && (isNull(node.left) || isNull(node.right))) {
    return compileNullTest(isNull(node.left) ? node.right : node.left, operator === '==', environment);
  }
  const left = compileExpression(node.left, environment);
  const right = compileExpression(node.right, environment);
  if (operator === '&&' || operator === '||') {
    const decisive = operator === '||';
    return (scope, element) => {
      const value = left(scope, element);
      return isTrue(value) === decisive ? value : right(scope, element);
    };
  }
  const apply = OPERATIONS[operator];
  return (scope, element) => apply(left(scope, element), right(scope, element));
}

function findStatic({ className, name, args }: Of<'static'>, functions: ExpressionFunctions): unknown {
  const member = functions.find(className, name);
  if ((typeof member === 'function') === (args !== undefined)) return member;
  throw new ExpressionError(`@${className}@${name} is ${args ? 'not a function' : 'a function: call it'}.`);
}

function compileStatic<S>(node: Of<'static'>, environment: Environment<S>): Evaluator<S> {
  const { name, args } = node;
  const member = findStatic(node, environment.functions);
  if (!args) return () => member ?? null;
  const call = member as (...args: unknown[]) => unknown;
  const evaluateArgs = compileAll(args, environment);
  return (scope, element) => resultOf(name, call(...evaluateArgs(scope, element).map(unwrap)));
}

function compileProjection<S>(node: Of<'projection'>, environment: Environment<S>): Evaluator<S> {
  const target = compileExpression(node.target, environment);
  const body = compileExpression(node.body, environment);
  return (scope, outer) => {
    const collection = target(scope, outer);
    if (collection === null) return null;
    if (node.mode === 'map') return elementsOf(collection).map((element) => body(scope, element));
    const matches = elementsOf(collection).filter((element) => isTrue(body(scope, element)));
    if (node.mode === 'all') return matches;
    return node.mode === 'first' ? matches.slice(0, 1) : matches.slice(-1);
  };
}

/** Throws what compiling the expression would. */
export function checkExpression(node: Expression, functions: ExpressionFunctions): void {
  if (node.kind === 'static') findStatic(node, functions);
  if (node.kind === 'instanceof') typeTest(node.className);
  for (const operand of operandsOf(node)) checkExpression(operand, functions);
}

export function compileExpression<S>(node: Expression, environment: Environment<S>): Evaluator<S> {
  const evaluate = compileNode(node, environment);
  return environment.guard?.(node, evaluate) ?? evaluate;
}

function compileNode<S>(node: Expression, environment: Environment<S>): Evaluator<S> {
  const compile = (child: Expression): Evaluator<S> => compileExpression(child, environment);
  switch (node.kind) {
    case 'literal':
      return () => node.value;
    case 'name':
      return environment.nameReader(node.name);
    case 'element':
      return (_, element) => element ?? null;
    case 'property':
      return compileUnary(node.target, propertyReader(node.name, true), environment);
    case 'index': {
      const [target, index] = [compile(node.target), compile(node.index)];
      return (scope, element) => readIndex(target(scope, element), unwrap(index(scope, element)));
    }
    case 'end':
      return compileUnary(
        node.target,
        (list) => elementsOf(list).at(node.end === 'first' ? 0 : -1) ?? null,
        environment,
      );
    case 'call': {
      const [target, args, call] = [compile(node.target), compileAll(node.args, environment), methodCaller(node.name)];
      return (scope, element) => call(target(scope, element), args(scope, element).map(unwrap));
    }
    case 'static':
      return compileStatic(node, environment);
    case 'projection':
      return compileProjection(node, environment);
    case 'list':
      return compileAll(node.items, environment);
    case 'map': {
      const entries = node.entries.map((entry) => compileAll(entry, environment));
      return (scope, element) => new Map(entries.map((entry) => entry(scope, element) as [unknown, unknown]));
    }
    case 'instanceof':
      return compileUnary(node.operand, typeTest(node.className), environment);
    case 'unary':
      return compileUnary(node.operand, UNARY[node.operator], environment);
    case 'binary':
      return compileBinary(node, environment);
    case 'conditional': {
      const [test, whenTrue, whenFalse] = [compile(node.test), compile(node.whenTrue), compile(node.whenFalse)];
      return (scope, element) => (isTrue(test(scope, element)) ? whenTrue : whenFalse)(scope, element);
    }
  }
}

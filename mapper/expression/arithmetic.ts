import type { ArithmeticOperator, UnaryOperator } from './expression';
import { ExpressionError, isTrue, kindOf, narrow, type Numeric, toNumeric, toText } from './values';

type Operation = (left: unknown, right: unknown) => unknown;

function isInteger(value: Numeric): boolean {
  return typeof value === 'bigint' || Number.isSafeInteger(value);
}

export function toInteger(value: unknown): bigint {
  const numeric = toNumeric(value);
  if (typeof numeric === 'bigint') return numeric;
  if (!Number.isFinite(numeric)) throw new ExpressionError(`An integer is needed, not ${numeric}.`);
  return BigInt(Math.trunc(numeric));
}

/** Integers are worked as bigints, so that no digit of a large id is lost. */
function exact(onIntegers: (a: bigint, b: bigint) => Numeric, onFloats: (a: number, b: number) => number): Operation {
  return (left, right) => {
    const [a, b] = [toNumeric(left), toNumeric(right)];
    const result = isInteger(a) && isInteger(b) ? onIntegers(BigInt(a), BigInt(b)) : onFloats(Number(a), Number(b));
    return typeof result === 'bigint' ? narrow(result) : result;
  };
}

function dividing(operation: Operation): Operation {
  return (left, right) => {
    if (Number(toNumeric(right)) === 0) throw new ExpressionError('It divides by zero.');
    return operation(left, right);
  };
}

function bitwise(operation: (a: bigint, b: bigint) => bigint): Operation {
  return (left, right) => narrow(BigInt.asIntN(64, operation(toInteger(left), toInteger(right))));
}

const sum = exact(
  (a, b) => a + b,
  (a, b) => a + b,
);

function add(left: unknown, right: unknown): unknown {
  if (left == null || right == null) throw new ExpressionError('One side of + is null. Test for null first.');
  return kindOf(left) === 'string' || kindOf(right) === 'string' ? toText(left) + toText(right) : sum(left, right);
}

export const ARITHMETIC: Record<ArithmeticOperator, Operation> = {
  '+': add,
  '-': exact(
    (a, b) => a - b,
    (a, b) => a - b,
  ),
  '*': exact(
    (a, b) => a * b,
    (a, b) => a * b,
  ),
  '/': dividing(
    exact(
      (a, b) => (a % b === 0n ? a / b : Number(a) / Number(b)),
      (a, b) => a / b,
    ),
  ),
  '%': dividing(
    exact(
      (a, b) => a % b,
      (a, b) => a % b,
    ),
  ),
  '&': bitwise((a, b) => a & b),
  '|': bitwise((a, b) => a | b),
  '^': bitwise((a, b) => a ^ b),
  '<<': bitwise((a, b) => a << (b & 63n)),
  '>>': bitwise((a, b) => a >> (b & 63n)),
  '>>>': bitwise((a, b) => BigInt.asUintN(a === BigInt.asIntN(32, a) ? 32 : 64, a) >> (b & 63n)),
};

export const UNARY: Record<UnaryOperator, (operand: unknown) => unknown> = {
  '!': (operand) => !isTrue(operand),
  '-': (operand) => ARITHMETIC['-'](0, operand),
  '+': toNumeric,
  '~': (operand) => narrow(~toInteger(operand)),
};

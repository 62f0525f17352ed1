import { isDeepStrictEqual } from 'node:util';
import type { ComparisonOperator } from './expression';
import { asNumeric, describe, elementsOf, ExpressionError, kindOf, type Numeric, toText, unwrap } from './values';

function order<T extends Numeric | string>(left: T, right: T): number {
  if (left < right) return -1;
  return left > right ? 1 : 0;
}

/** Java's `equals`: values of different kinds differ. */
export function isSame(left: unknown, right: unknown): boolean {
  if (left === right) return true;
  const kind = kindOf(left);
  if (kind !== kindOf(right)) return false;
  if (kind === 'null') return true;
  if (kind === 'string') return toText(left) === toText(right);
  if (kind === 'number' || kind === 'date') {
    return !Number.isNaN(Number(left) - Number(right)) && compare(left, right) === 0;
  }
  return isDeepStrictEqual(left, right);
}

/** OGNL's `==`: strings, numbers and booleans meet as numbers, so that `0 == ''`. */
function isEqual(left: unknown, right: unknown): boolean {
  if (left === right) return true;
  if (left == null || right == null) return left == null && right == null;
  if (typeof left === typeof right && typeof left !== 'object') return false;
  if (kindOf(left) === kindOf(right)) return isSame(left, right);
  const [a, b] = [asNumeric(left), asNumeric(right)];
  if (a !== undefined && b !== undefined) return isSame(a, b);
  const isFlagAndText = [left, right].every((value) => ['boolean', 'string'].includes(kindOf(value)));
  return isFlagAndText && toText(left) === toText(right);
}

export function compare(left: unknown, right: unknown): number {
  if (typeof left === 'number' && typeof right === 'number') return order(left, right);
  const kind = kindOf(left);
  if (kind === 'string' && kindOf(right) === kind) return order(toText(left), toText(right));
  if (kind === 'date' && kindOf(right) === kind) return order(Number(left), Number(right));
  const [a, b] = [asNumeric(left), asNumeric(right)];
  if (a === undefined || b === undefined) {
    throw new ExpressionError(`There is no order between ${describe(left)} and ${describe(right)}.`);
  }
  return order(a, b);
}

function isIn(value: unknown, collection: unknown): boolean {
  return elementsOf(unwrap(collection)).some((element) => isEqual(value, element));
}

export const COMPARISONS: Record<ComparisonOperator, (left: unknown, right: unknown) => boolean> = {
  '==': isEqual,
  '!=': (left, right) => !isEqual(left, right),
  '<': (left, right) => compare(left, right) < 0,
  '<=': (left, right) => compare(left, right) <= 0,
  '>': (left, right) => compare(left, right) > 0,
  '>=': (left, right) => compare(left, right) >= 0,
  in: isIn,
  'not in': (left, right) => !isIn(left, right),
};

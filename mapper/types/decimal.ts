// The Decimal of Prisma and of decimal.js: an object to JavaScript, and one number to SQL.
import type { ValueType } from './java-types';

interface Decimal {
  toFixed(): string;
}

const hasToFixed = (value: unknown): value is Decimal => typeof (value as Partial<Decimal>).toFixed === 'function';

/** The class, if a type is such a Decimal. */
export function decimalClassOf(type: ValueType): (new (digits: string) => Decimal) | undefined {
  const value = type.kind === 'object' && type.name === 'Decimal' ? type.class?.value : undefined;
  return value && hasToFixed(value.prototype) ? (value as new (digits: string) => Decimal) : undefined;
}

/** All the digits of a value, if it is one. Prisma's class is minified, and so is told by its tag. */
export function digitsOfDecimal(value: object): string | undefined {
  const { constructor, toStringTag } = value as { constructor?: { name: string }; toStringTag?: unknown };
  const isDecimal = constructor?.name === 'Decimal' || toStringTag === '[object Decimal]';
  return isDecimal && hasToFixed(value) ? value.toFixed() : undefined;
}

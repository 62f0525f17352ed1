// The Decimal of Prisma and of decimal.js: an object to JavaScript, and one number to SQL.
export interface Decimal {
  toFixed(): string;
}

export function hasToFixed(value: unknown): value is Decimal {
  return typeof (value as Partial<Decimal>).toFixed === 'function';
}

/** All the digits of a value, if it is one. Prisma's class is minified, and so is told by its tag. */
export function digitsOfDecimal(value: object): string | undefined {
  const { constructor, toStringTag } = value as { constructor?: { name: string }; toStringTag?: unknown };
  const isDecimal = constructor?.name === 'Decimal' || toStringTag === '[object Decimal]';
  return isDecimal && hasToFixed(value) ? value.toFixed() : undefined;
}

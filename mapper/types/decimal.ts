import { type Decimal, hasToFixed } from '../../database/decimal';
import type { ValueType } from './java-types';

/** The class, if a type is such a Decimal. */
export function decimalClassOf(type: ValueType): (new (digits: string) => Decimal) | undefined {
  const value = type.kind === 'object' && type.name === 'Decimal' ? type.class?.value : undefined;
  return value && hasToFixed(value.prototype) ? (value as new (digits: string) => Decimal) : undefined;
}

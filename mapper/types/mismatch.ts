import { inspect } from 'node:util';

/** Thrown by a conversion, which knows the value but not the statement; its caller adds the place. */
export class Mismatch extends Error {}

export function mismatch(value: unknown, complaint: string): Mismatch {
  return new Mismatch(`${inspect(value, { depth: 0, maxStringLength: 40, maxArrayLength: 5 })} ${complaint}`);
}

// From a column's value to a union of unlike scalars.
import { types } from 'node:util';
import type { DeclaredType } from '../../declarations/declared-type';
import { JsonNumber } from './json';
import { Mismatch, mismatch } from './mismatch';

type Convert = (value: unknown) => unknown;

const BITS: readonly unknown[] = [0, 1, 0n, 1n];

/** Whether a value is one of a scalar type as it stands. */
export function isOfType(value: unknown, type: DeclaredType): boolean {
  if (type.kind === 'enum') return [...type.members.values()].includes(value as string);
  if (type.kind === 'date') return types.isDate(value);
  if (type.kind === 'buffer') return types.isUint8Array(value);
  return type.kind !== 'object' && typeof value === type.kind;
}

/** A value that is of no member becomes the first that takes it. */
export function toOneOf(members: readonly DeclaredType[], conversionTo: (member: DeclaredType) => Convert): Convert {
  const conversions = members.map((member) => ({ kind: member.kind, convert: conversionTo(member) }));
  const names = members.flatMap((member) => (member.kind === 'enum' ? [...member.members.values()] : member.kind));
  return (value) => {
    if (members.some((member) => isOfType(value, member))) return value;
    for (const { kind, convert } of conversions) {
      // Alone, a boolean takes any number. Here another member may keep what that would lose.
      if (kind === 'boolean' && !BITS.includes(value instanceof JsonNumber ? Number(value.text) : value)) continue;
      try {
        return convert(value);
      } catch (error) {
        if (!(error instanceof Mismatch)) throw error;
      }
    }
    throw mismatch(value, `is none of ${names.join(', ')}`);
  };
}

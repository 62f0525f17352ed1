import { decodeBits, numberOfBits } from '../../database/bits';
import type { TimeZone } from '../../database/dialect';
import type { Column } from '../../database/query';
import { isScalarUnion } from '../../declarations/types/mixed-union';
import { messageOf } from '../../support';
import { ResultMapError } from '../errors';
import type { Codec } from './built-in-handlers';
import { conversionTo, type Convert, isStructured, jsonConversionTo } from './conversion';
import type { ValueType } from './java-types';
import { Mismatch } from './mismatch';

/** The type that a property or a scalar result must have, and the type handler that gets it there, if any. */
export interface ValueTarget {
  readonly type: ValueType;
  readonly codec?: Codec;
}

/**
 * Converts a column's raw values, other than null, for a target. Gives nothing when they fit as they are.
 * `place` starts the message of an error, and `camelCase` is `mapUnderscoreToCamelCase`.
 */
export function columnReader(
  column: Column,
  target: ValueTarget,
  zone: TimeZone,
  place: string,
  camelCase = false,
): Convert | undefined {
  const steps = stepsFor(column, target, zone, camelCase).filter((step) => step !== undefined);
  if (steps.length === 0) return undefined;
  const convert = steps.reduce((first, second) => (raw) => {
    // A step can find that there is no value after all, as in JSON's `null` or MySQL's zero date.
    const value = first(raw);
    return value === null ? null : second(value);
  });
  return (raw) => {
    try {
      return convert(raw);
    } catch (error) {
      const message = `${place} from the column ${column.label}: ${messageOf(error)}.`;
      throw new ResultMapError(message, error instanceof Mismatch ? undefined : { cause: error });
    }
  };
}

/** The `typeof` of the raw values that `columnReader` would give back as they are, so that they can skip it. */
export function fittingType(column: Column, { type, codec }: ValueTarget): 'number' | 'string' | undefined {
  if (codec?.reader) return undefined;
  if (type.kind === 'string') return column.decode ? undefined : 'string';
  const isNumber = type.kind === 'number' || (type.kind === 'unknown' && !type.oneOf && column.type === 'integer');
  return isNumber && (column.type === 'integer' || !column.decode) ? 'number' : undefined;
}

const TAKE_BITS_AS_NUMBER = new Set<ValueType['kind']>(['number', 'integer', 'bigint', 'boolean']);

function takesBitsAsNumber(type: ValueType): boolean {
  if (type.kind !== 'enum') return TAKE_BITS_AS_NUMBER.has(type.kind);
  return [...type.members.values()].every((member) => typeof member === 'number');
}

function stepsFor(
  column: Column,
  { type, codec }: ValueTarget,
  zone: TimeZone,
  camelCase: boolean,
): (Convert | undefined)[] {
  const { decode, text } = column;
  const isJson = column.type === 'json';
  if (codec?.reader) return [isJson && codec.readsJson ? text : decode, codec.reader(type, zone, camelCase)];
  if (type.kind === 'unknown' && !isScalarUnion(type)) return [decode];
  if (type.kind === 'string' && text) return [text];
  if (isJson || isStructured(type)) return [isJson ? text : decode, jsonConversionTo(type, zone, camelCase)];
  return [decoderFor(column, type), conversionTo(type, zone)];
}

/** A declared type may want what the column's own decoding would lose. */
function decoderFor({ type: columnType, decode }: Column, type: ValueType): Convert | undefined {
  if (columnType === 'bit' && takesBitsAsNumber(type)) return (raw) => numberOfBits(raw as Buffer | string);
  if (columnType === 'boolean' && type.kind === 'buffer') return decodeBits;
  // SQLite's BOOLEAN holds any integer, and its DATETIME any text.
  if (columnType === 'boolean' && takesBitsAsNumber(type)) {
    return (raw) => (typeof raw === 'bigint' ? raw : decode!(raw));
  }
  if (columnType === 'datetime' && type.kind === 'string') {
    return (raw) => (typeof raw === 'string' ? raw : decode!(raw));
  }
  return decode;
}

import type { TimeZone } from '../../database/dialect';
import type { Column } from '../../database/query';
import { messageOf } from '../../support';
import { ResultMapError } from '../errors';
import type { Codec } from './built-in-handlers';
import { conversionTo, type Convert, isStructured } from './conversion';
import type { ValueType } from './java-types';
import { fromJson, Mismatch } from './scalar-conversions';

/** The type that a property or a scalar result must have, and the type handler that gets it there, if any. */
export interface ValueTarget {
  readonly type: ValueType;
  readonly codec?: Codec;
}

/**
 * Converts a column's raw values, other than null, for a target. Gives nothing when they fit as they are.
 * `place` starts the message of an error.
 */
export function columnReader(column: Column, target: ValueTarget, zone: TimeZone, place: string): Convert | undefined {
  const steps = stepsFor(column, target, zone).filter((step) => step !== undefined);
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
  const isNumber = type.kind === 'number' || (type.kind === 'unknown' && column.type === 'integer');
  return isNumber && (column.type === 'integer' || !column.decode) ? 'number' : undefined;
}

function stepsFor(column: Column, { type, codec }: ValueTarget, zone: TimeZone): (Convert | undefined)[] {
  const { decode } = column;
  const isJson = column.type === 'json';
  if (codec?.reader) return [isJson && codec.readsJson ? undefined : decode, codec.reader(type, zone)];
  if (type.kind === 'unknown') return [decode];

  const convert = conversionTo(type, zone);
  if (isStructured(type)) return [isJson ? undefined : decode, fromJson, convert];
  if (type.kind === 'string' && (isJson || column.type === 'datetime')) {
    // The server's own text has what decoding would lose: microseconds, or the digits of a number in JSON.
    return [(raw) => (typeof raw === 'string' || !decode ? raw : decode(raw)), convert];
  }
  const isBits = column.type === 'bit' || column.type === 'boolean';
  return [isBits && type.kind === 'buffer' ? undefined : decode, convert];
}

import { isDate, isPromise, isUint8Array } from 'node:util/types';
import { boundBytes } from '../bits';
import { digitsOfDecimal } from '../decimal';
import type { Dialect } from '../dialect';
import { type Query, TypedValue } from '../query';
import { refusedParameter } from '../values';
import { isList } from './in-lists';

/** The query, with values as the drivers take them. It throws for one that SQL has no value for. */
export function withBindableValues(query: Query, { name }: Dialect): Query {
  const bindable = (value: unknown, index: number): unknown => {
    const refuse = (problem: string): Error => refusedParameter(query, index, problem);
    if (value === undefined) throw refuse('undefined. For NULL, pass null');
    if (typeof value !== 'object' || value === null || isDate(value)) return value;
    if (isUint8Array(value)) return boundBytes(value);
    if (isList(value)) {
      if (name === 'postgresql') return Array.from(value, (item) => bindable(item, index));
      throw refuse('an array that does not stand in `in (…)`. For a JSON column, pass JSON.stringify(value)');
    }
    const digits = digitsOfDecimal(value);
    if (digits !== undefined) return new TypedValue('decimal', digits);
    if (isPromise(value)) throw refuse('a promise. Await it first');
    throw refuse('an object. Pass one of its properties or, for a JSON column, JSON.stringify(value)');
  };
  return { ...query, values: query.values.map(bindable) };
}

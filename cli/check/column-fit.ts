// Whether a declared type suits a column. The conversions of the run time decide, on values such as the column holds.
import type { Dialect } from '../../database/dialect';
import type { Column, ColumnType } from '../../database/query';
import type { DeclaredType } from '../../declarations/declared-type';
import { conversionTo, isStructured, jsonConversionTo } from '../../mapper/types/conversion';
import { Mismatch } from '../../mapper/types/mismatch';
import type { ColumnFacts } from './column-facts';

/** As they are decoded. JSON, bits and SQLite's expressions can be anything, and have none. */
const SAMPLES: Partial<Record<ColumnType, unknown>> = {
  boolean: true,
  integer: 1,
  float: 1.5,
  decimal: '1.50',
  text: 'text',
  binary: Buffer.from('text'),
  date: '2030-01-02',
  time: '03:04:05',
  datetime: new Date(0),
  array: [],
};

const WIDE_INTEGER = /^(bigint|int8|bigserial)/;
const HAS_FRACTION = /,\s*[1-9]/;
/** Room for a flag such as `Y` or `false`, and no more. */
const SHORT_TEXT = /char.*\([1-5]\)/;

/** `facts` are absent for an expression, whose type is often wider than its values. */
function sampleOf(
  { type: held }: Column,
  facts: ColumnFacts | undefined,
  type: DeclaredType,
  dialect: Dialect,
): unknown {
  const isNumeric = held === 'integer' || held === 'float' || held === 'decimal';
  if (type.kind === 'enum' && (isNumeric || held === 'boolean')) {
    const number = [...type.members].flat().find((member) => /^-?[\d.]+$/.test(String(member)));
    if (isNumeric && number !== undefined) return number;
    if (held === 'boolean' && number !== undefined) return undefined;
  }
  if (held === 'text' || held === 'binary') {
    // Text is where JSON and the members of an enum are kept, and where SQLite keeps dates.
    const isKeptAsText =
      isStructured(type) || type.kind === 'enum' || (type.kind === 'date' && dialect.name === 'sqlite');
    if (!facts || isKeptAsText || (type.kind === 'boolean' && SHORT_TEXT.test(facts.type))) return undefined;
  }
  if (held === 'boolean' && type.kind === 'buffer' && facts?.type.startsWith('bit')) return undefined;
  // SQLite's NUMERIC leaves the text of a date as it is.
  if (held === 'decimal' && type.kind === 'date' && dialect.name === 'sqlite') return undefined;
  if (held === 'array' && (type.kind === 'array' || type.kind === 'set')) return undefined;
  if (held === 'decimal' && !HAS_FRACTION.test(facts?.type ?? '')) return '1';
  return held === 'float' && !facts ? 1 : SAMPLES[held];
}

/** What is wrong with a field of this type for this column, as the end of a sentence; or nothing. */
export function misfitOf(
  column: Column,
  facts: ColumnFacts | undefined,
  type: DeclaredType,
  dialect: Dialect,
): string | undefined {
  const { timeZone } = dialect;
  const convert = isStructured(type) ? jsonConversionTo(type, timeZone, false) : conversionTo(type, timeZone);
  const isRefused = (value: unknown): boolean => {
    try {
      convert(value);
      return false;
    } catch (error) {
      if (error instanceof Mismatch) return true;
      throw error;
    }
  };
  if (facts?.members) {
    const refused = facts.members.filter(isRefused);
    return refused.length > 0 ? `It cannot take ${refused.map((member) => `'${member}'`).join(', ')}.` : undefined;
  }
  const sample = sampleOf(column, facts, type, dialect);
  if (sample === undefined) return undefined;
  if (isRefused(sample)) return `A value such as ${shown(sample)} is an error at run time.`;
  const isQuantity = WIDE_INTEGER.test(facts?.type ?? '') || Number(sample) % 1 > 0;
  return type.kind === 'boolean' && isQuantity ? 'Every value but 0 becomes true.' : undefined;
}

function shown(sample: unknown): string {
  if (sample instanceof Date) return 'a date and time';
  return Buffer.isBuffer(sample) ? 'binary data' : JSON.stringify(sample);
}

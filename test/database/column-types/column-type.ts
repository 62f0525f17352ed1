/** A value that is read under a declaration, but that the manual says does not make the trip. */
export class ReadOnly {
  constructor(readonly value: unknown) {}
}

export const readOnly = (value: unknown) => new ReadOnly(value);

/** A value that is read, and that it is an error to write back. */
export class Unwritable extends ReadOnly {
  constructor(
    value: unknown,
    readonly error: RegExp,
  ) {
    super(value);
  }
}

export const unwritable = (value: unknown, error: RegExp) => new Unwritable(value, error);

/** The values of one type of column. */
export interface ColumnType {
  /** Its edge values, as SQL. */
  stored: string[];
  /** What they are under each declaration. A RegExp is the error that reading gives. */
  as: Record<string, unknown[]>;
  /** The expression that is selected, the one that is written, and the condition that finds a value. */
  read?: string;
  write?: string;
  where?: string;
  /** What is the same for a value and its copy, if not all that is stored. */
  same?: string;
  /** What follows the name in `#{}`. */
  options?: string;
}

export type ColumnTypes = [type: string, values: ColumnType][];

export const TOO_LARGE = /too large for a number/;
export const NO_DATE = /is not a date/;
export const utc = (text: string) => new Date(`${text}Z`);
const quoted = (text: string) => `'${text.replaceAll("'", "''")}'`;

export function integers(...values: (number | bigint)[]): ColumnType {
  const safe = values.map((value) => (Number.isSafeInteger(Number(value)) ? Number(value) : undefined));
  return {
    stored: values.map(String),
    as: {
      undeclared: values.map((value, at) => safe[at] ?? value),
      number: safe.map((value) => value ?? TOO_LARGE),
      bigint: values.map(BigInt),
      string: values.map(String),
    },
  };
}

export function floats(...values: number[]): ColumnType {
  const stored = values.map((value) => quoted(String(value)));
  return { stored, as: { undeclared: values, number: values, string: values.map(String) } };
}

/** A type whose values are their text. */
export function texts(values: string[], others: ColumnType['as'] = {}): ColumnType {
  return { stored: values.map(quoted), as: { undeclared: values, string: values, ...others } };
}

export function bytes(literal: (hex: string) => string, ...values: string[]): ColumnType {
  const buffers = values.map((hex) => Buffer.from(hex, 'hex'));
  return { stored: values.map(literal), as: { undeclared: buffers, buffer: buffers } };
}

export const WORDS = ['', ' a ', 'ä😀\'"', 'NULL', '007'];

/** These are spelled as every database gives them back. */
export function json(where?: string): [ColumnType, ColumnType] {
  const documents = ['[]', '{}', '[[]]', '"text"', '"123"', '1.5', 'true', 'null', '[9007199254740993]'];
  const parsed = [[], {}, [[]], 'text', '123', 1.5, true, readOnly(null), readOnly([2 ** 53])];
  const stored = documents.map(quoted);
  const noArray = /is not an array/;
  const bigints = [
    [],
    noArray,
    /not an exact whole/,
    noArray,
    noArray,
    noArray,
    noArray,
    readOnly(null),
    [2n ** 53n + 1n],
  ];
  return [
    { stored, as: { string: documents }, where },
    { stored, as: { undeclared: parsed, bigints }, where, options: ', typeHandler=JsonTypeHandler' },
  ];
}

export function decimals(): ColumnType {
  const stored = ['0.00', '-12.50', '1234567890123.45', '7.00'];
  const fraction = /not an exact whole number/;
  return texts(stored, { number: stored.map(Number), bigint: [0n, fraction, fraction, 7n] });
}

export function dateTimes(...values: string[]): ColumnType {
  const dates = values.map((text) => utc(text.replace(' ', 'T')));
  return texts(values, { undeclared: dates, date: dates });
}

export const MOMENTS = [
  '0001-01-01 00:00:00',
  '1969-12-31 23:59:59.999999',
  '2024-02-29 00:00:00',
  '2024-02-29 00:00:00.000001',
  '2024-02-29 12:00:00.125',
  '9999-12-31 23:59:59.999999',
];

export function days(...values: string[]): ColumnType {
  return texts(values, { date: values.map((text) => utc(`${text}T00:00`)) });
}

export const DAYS = ['0001-01-01', '2024-02-29', '9999-12-31'];

export function timesOfDay(): ColumnType {
  const values = ['00:00:00', '23:59:59'];
  return { ...texts(values, { date: values.map((text) => utc(`1970-01-01T${text}`)) }), options: ', jdbcType=TIME' };
}

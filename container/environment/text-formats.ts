import { foldKey } from '../../support';

/** How a value of some type is written in the configuration. */
export interface TextFormat<T> {
  /** Completes "must be …". */
  readonly expected: string;
  readonly choices?: readonly string[];
  /** Undefined for text that does not fit. */
  parse(text: string): T | undefined;
}

export const BOOLEAN: TextFormat<boolean> = {
  expected: 'true or false',
  parse(text) {
    if (/^(true|yes|on|1)$/i.test(text)) return true;
    return /^(false|no|off|0)$/i.test(text) ? false : undefined;
  },
};

export const NUMBER: TextFormat<number> = {
  expected: 'a number',
  parse(text) {
    const digits = text.replace(/(?<=\d)_(?=\d)/g, '');
    const value = Number(digits);
    const isRounded = /^[-+]?\d+$/.test(digits) && !Number.isSafeInteger(value);
    return Number.isFinite(value) && !isRounded ? value : undefined;
  },
};

export const POSITIVE_INTEGER: TextFormat<number> = {
  expected: 'a whole number above 0',
  parse(text) {
    const value = NUMBER.parse(text) ?? 0;
    return Number.isInteger(value) && value > 0 ? value : undefined;
  },
};

export const BIGINT: TextFormat<bigint> = {
  expected: 'a whole number',
  parse: (text) => (/^[-+]?\d+$/.test(text) ? BigInt(text) : undefined),
};

export const DATE: TextFormat<Date> = {
  expected: 'a date such as 2030-01-31 or 2030-01-31T09:00:00Z',
  parse(text) {
    const day = /^\d{4}-\d\d-\d\d(?=$|T.+(Z|[-+]\d\d:?\d\d)$)/.exec(text)?.[0];
    // JavaScript reads February 30 as a day in March.
    const exists = day !== undefined && !Number.isNaN(Date.parse(text)) && new Date(day).toISOString().startsWith(day);
    return exists ? new Date(text) : undefined;
  },
};

export const ADDRESS: TextFormat<URL> = {
  expected: 'a URL',
  parse: (text) => (URL.canParse(text) ? new URL(text) : undefined),
};

const UNITS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

export const MILLISECONDS: TextFormat<number> = {
  expected: 'a number of milliseconds, or a time such as 30s or 5m',
  parse(text) {
    const [, amount, unit = 'ms'] = /^(-?[\d_.]+) ?(ms|s|m|h|d)?$/.exec(text.toLowerCase()) ?? [];
    const value = amount === undefined ? undefined : NUMBER.parse(amount);
    // In binary, 1.1 times 1000 is a little over 1100.
    return value === undefined ? undefined : Number((value * (UNITS[unit] ?? 1)).toPrecision(15));
  },
};

export function oneOf<T extends string>(choices: readonly T[]): TextFormat<T> {
  return {
    expected: `one of ${choices.join(', ')}`,
    choices,
    parse: (text) => choices.find((choice) => foldKey(choice) === foldKey(text)),
  };
}

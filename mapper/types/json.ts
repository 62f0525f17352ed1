// JSON in both directions, without the loss of digits that JSON.parse and JSON.stringify would cause.
import { types } from 'node:util';
import type * as Lossless from 'lossless-json';
import type { ValueType } from './java-types';
import { mismatch } from './mismatch';

/** A number in JSON whose digits a double would change. It lasts until a declared type has been applied. */
export class JsonNumber {
  constructor(readonly text: string) {}

  /** Without an exponent, as a DECIMAL column would give it. */
  get decimal(): string {
    const [, sign, whole = '', fraction = '', exponent] = /^(-?)(\d+)\.?(\d*)e(.+)$/i.exec(this.text) ?? [];
    if (exponent === undefined || Math.abs(Number(exponent)) > MAX_EXPONENT) return this.text;
    const point = whole.length + Number(exponent);
    const digits = '0'.repeat(Math.max(1 - point, 0)) + (whole + fraction).padEnd(point, '0');
    const at = Math.max(point, 1);
    return `${sign}${digits.slice(0, at)}.${digits.slice(at)}`.replace(/\.$/, '');
  }

  /** Whether a double is written with the same digits, as for 1e21 and not for 2^53 + 1. */
  get fitsDouble(): boolean {
    return new JsonNumber(String(Number(this.text))).decimal === this.decimal.replace(/\.0*$/, '');
  }
}

/** Beyond any number that a database stores, and short enough to write out. */
const MAX_EXPONENT = 1000;
/** These may also match inside a string, which costs only time. */
const LONG_NUMBER = /(?:^|[:,[])\s*-?(?:\d{16}|[\d.]+[eE][+-]?\d{3})/;
const RESPELLED_NUMBER = /(?:^|[:,[])\s*-?(?:[\d.]{16}|[\d.]+[eE]|\d+\.\d*0(?!\d)|0\.0{6})/;

function parseNumber(text: string): number | JsonNumber {
  const number = Number(text);
  return String(number) === text && Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : new JsonNumber(text);
}

let library: typeof Lossless | undefined;

function exactParser(): typeof Lossless.parse {
  library ??= require('lossless-json') as typeof Lossless;
  return library.parse;
}

function kindsIn(root: ValueType): Set<ValueType['kind']> {
  const found = new Set([root]);
  for (const type of found) {
    if ('element' in type) found.add(type.element);
    if (type.kind === 'array') type.places?.forEach((place) => found.add(place));
    if (type.kind === 'unknown') type.oneOf?.forEach((member) => found.add(member));
    if (type.kind === 'object') for (const field of type.fields.values()) found.add(field.type);
  }
  return new Set([...found].map(({ kind }) => kind));
}

/** Finds the numbers that JSON.parse would spoil for a type. Only text and bigints can tell 1.50 from 1.5. */
function spoiledFor(type: ValueType): RegExp | undefined {
  const kinds = kindsIn(type);
  if (kinds.has('string') || kinds.has('bigint')) return RESPELLED_NUMBER;
  return kinds.has('number') || kinds.has('integer') ? LONG_NUMBER : undefined;
}

/** Parses text, and leaves other values alone. What it gives must go through the conversion to `type`. */
export function jsonParser(type: ValueType): (value: unknown) => unknown {
  const spoiled = spoiledFor(type);
  return (value) => {
    if (typeof value !== 'string') return value;
    const parse = spoiled?.test(value) ? exactParser() : undefined;
    try {
      if (!parse) return JSON.parse(value) as unknown;
      return parse(value, null, { parseNumber, onDuplicateKey: ({ newValue }) => newValue });
    } catch {
      throw mismatch(value, 'is not JSON');
    }
  };
}

/** A part of parsed JSON for which nothing is declared, as JSON.parse would have given it. */
export function plainJson(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof JsonNumber) return Number(value.text);
  if (types.isUint8Array(value)) return value;
  const container = value as Record<string, unknown>;
  for (const key of Object.keys(container)) {
    if (typeof container[key] === 'object') container[key] = plainJson(container[key]);
  }
  return container;
}

/** JSON text for a value. Sets become arrays, Maps objects and bigints numbers, all of which a declared type reads back. */
export function toJson(value: unknown): string {
  // JSON.stringify cannot write digits of ours, so they pass through it as strings with a mark that no data has.
  let mark: string | undefined;
  const text = JSON.stringify(value, function (this: Record<string, unknown>, key, item: unknown) {
    if (typeof item === 'bigint' || item instanceof JsonNumber) {
      mark ??= crypto.randomUUID();
      return mark + (typeof item === 'bigint' ? String(item) : item.text);
    }
    const isLost = typeof item === 'number' ? !Number.isFinite(item) : item === null && types.isDate(this[key]);
    if (isLost) throw mismatch(this[key], 'has no form in JSON');
    if (types.isSet(item)) return [...item];
    return types.isMap(item) ? (Object.fromEntries(item) as unknown) : item;
  });
  if (mark === undefined) return text;
  const [first = '', ...numbered] = text.split(`"${mark}`);
  return first + numbered.map((piece) => piece.replace('"', '')).join('');
}

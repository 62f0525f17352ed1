import type { Column } from '../query';
import type { ColumnCache, Field } from './mysql-columns';
import type { Internals } from './mysql-internals';
import { Payload } from './mysql-payload';
import { type ReadValue, valueReaderOf } from './mysql-values';

/** The character set, length, type, flags and decimals of a column, and a filler. */
const FIXED_BYTES = 12;
const FORMAT = 1;
/** The bits for nulls start at the third. */
const FIRST_NULL_BIT = 2;

/** MariaDB puts a list of numbered texts before the fixed part of a definition, which follows its own length. */
function extendedFormatOf(payload: Payload): string | undefined {
  const end = payload.end - FIXED_BYTES - 1;
  if (payload.at < end) payload.length();
  while (payload.at < end) {
    const number = payload.bytes[payload.at++];
    const text = payload.text();
    if (number === FORMAT) return text;
  }
  return undefined;
}

function fieldOf(definition: Buffer, internals: Internals): Field {
  const payload = new Payload().over(definition);
  const fixed = definition.subarray(-FIXED_BYTES);
  const characterSet = fixed.readUInt16LE(0);
  // The catalogue, the schema, and the table's alias and name.
  for (let skipped = 0; skipped < 4; skipped++) payload.skip();
  const name = internals.textReaderOf(characterSet)(payload);
  payload.skip();
  return {
    name,
    characterSet,
    columnLength: fixed.readUInt32LE(2),
    columnType: fixed[6]!,
    flags: fixed.readUInt16LE(7),
    decimals: fixed[9]!,
    extendedFormat: extendedFormatOf(payload),
  };
}

function hasBytes(known: Buffer | undefined, bytes: Buffer, start: number, end: number): boolean {
  if (known?.length !== end - start) return false;
  for (let at = start; at < end; at++) if (bytes[at] !== known[at - start]) return false;
  return true;
}

/** Reads the rows of one prepared statement. The server defines its columns each time, and nearly always alike. */
export class RowFormat {
  readonly #cache: ColumnCache;
  readonly #internals: Internals;
  readonly #definitions: Buffer[] = [];
  #defined = 0;
  /** Unset from a change in the definitions until their end. */
  #columns: readonly Column[] | undefined;
  #readers: ReadValue[] = [];
  #nulls: unknown[] = [];

  constructor(cache: ColumnCache, internals: Internals) {
    this.#cache = cache;
    this.#internals = internals;
  }

  beginDefinitions(): void {
    this.#defined = 0;
  }

  define(bytes: Buffer, start: number, end: number): void {
    const index = this.#defined++;
    if (hasBytes(this.#definitions[index], bytes, start, end)) return;
    // A buffer from Node's pool would keep the whole pool for as long as the statement.
    const definition = Buffer.alloc(end - start);
    bytes.copy(definition, 0, start, end);
    this.#definitions[index] = definition;
    this.#columns = undefined;
  }

  endDefinitions(): readonly Column[] {
    if (this.#columns?.length === this.#defined) return this.#columns;
    this.#definitions.length = this.#defined;
    const fields = this.#definitions.map((definition) => fieldOf(definition, this.#internals));
    this.#readers = fields.map((field) => valueReaderOf(field, this.#internals));
    this.#nulls = fields.map(() => null);
    this.#columns = this.#cache.columnsOf(fields);
    return this.#columns;
  }

  /** A row is a zero, a bit for each column that is null, and the other values. */
  rowOf(payload: Payload): unknown[] {
    const { bytes, end } = payload;
    const readers = this.#readers;
    const nullsAt = payload.at + 1;
    payload.at = nullsAt + ((readers.length + FIRST_NULL_BIT + 7) >> 3);
    // A copy, for the reason that young.ts gives.
    const row = this.#nulls.slice();
    for (let index = 0; index < readers.length; index++) {
      const bit = index + FIRST_NULL_BIT;
      if ((bytes[nullsAt + (bit >> 3)]! & (1 << (bit & 7))) === 0) row[index] = readers[index]!(payload);
    }
    if (payload.at !== end) throw new Error('the server sent a row that does not fit its columns');
    return row;
  }
}

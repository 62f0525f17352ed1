import { LRUCache } from 'lru-cache';
import { decodeBits } from '../bits';
import { memoized } from '../memoized';
import type { Column } from '../query';
import type { Zone } from '../time-zone';
import { dateTextDecoder, decodeInteger, decodeJson } from '../values';
import type { Field } from './postgres-link';
import { OID } from './postgres-values';

type Decoding = Omit<Column, 'label'>;

/** Reads an array's text, and passes each item that is not null to `decode`. */
export type ArrayParser = (text: string, decode: (item: string) => unknown) => unknown[];

/** Runs a query on the catalogue. */
export type Lookup = (sql: string) => Promise<(string | null)[][]>;

const MAX_SHAPES = 2000;
const TEXT: Decoding = { type: 'text' };
/** char, name, text, bpchar, varchar, uuid and void: known not to be arrays. */
const TEXT_TYPES = [18, 19, OID.text, 1042, 1043, 2950, 2278];
/** bit and varbit. */
const BIT_TYPES = [1560, 1562];

/** An array whose items are JSON texts, as one such text. */
function joinedJson(items: unknown): string {
  return Array.isArray(items) ? `[${items.map(joinedJson).join()}]` : ((items as string | null) ?? 'null');
}

const builtInTypes = memoized((zone: Zone): ReadonlyMap<number, Decoding> => {
  const groups: [number[], Decoding][] = [
    [TEXT_TYPES, TEXT],
    [[OID.bool], { type: 'boolean', decode: (raw) => raw === 't' }],
    [[OID.int2, OID.int4, OID.oid], { type: 'integer', decode: Number }],
    [[OID.int8], { type: 'integer', decode: decodeInteger }],
    [[OID.float4, OID.float8], { type: 'float', decode: Number }],
    [[OID.numeric], { type: 'decimal' }],
    [[OID.bytea], { type: 'binary', decode: (raw) => Buffer.from((raw as string).slice(2), 'hex') }],
    [[OID.date], { type: 'date' }],
    [[OID.time, OID.timetz], { type: 'time' }],
    [[OID.timestamp, OID.timestamptz], { type: 'datetime', decode: dateTextDecoder(zone), text: String }],
    [[OID.json, OID.jsonb], { type: 'json', decode: decodeJson, text: String }],
    [BIT_TYPES, { type: 'bit', decode: decodeBits }],
  ];
  return new Map(groups.flatMap(([oids, decoding]) => oids.map((oid) => [oid, decoding] as const)));
});

/** Turns the fields of results into columns. Fields of the same names and types give the same array. */
export class PostgresColumns {
  readonly #types: Map<number, Decoding>;
  readonly #shapes = new LRUCache<string, readonly Column[]>({ max: MAX_SHAPES });
  readonly #arrayOf: (decodeItem: (item: string) => unknown) => Decoding;

  constructor(zone: Zone, parseArray: ArrayParser) {
    this.#types = new Map(builtInTypes(zone));
    const text = (raw: unknown): string => joinedJson(parseArray(raw as string, String));
    const arrayOfJson: Decoding = { type: 'json', decode: (raw) => decodeJson(text(raw)), text };
    this.#arrayOf = memoized((decodeItem) => {
      if (decodeItem === decodeJson) return arrayOfJson;
      return { type: 'array', decode: (raw) => parseArray(raw as string, decodeItem) };
    });
  }

  async of(fields: readonly Field[], lookUp: Lookup): Promise<readonly Column[]> {
    const key = fields.map(({ name, dataTypeID }) => `${dataTypeID} ${name}`).join('\0');
    let columns = this.#shapes.get(key);
    if (columns) return columns;
    const unknown = fields.map((field) => field.dataTypeID).filter((oid) => !this.#types.has(oid));
    if (unknown.length > 0) await this.#learn(unknown, lookUp);
    columns = fields.map(({ name, dataTypeID }) => ({ label: name, ...(this.#types.get(dataTypeID) ?? TEXT) }));
    this.#shapes.set(key, columns);
    return columns;
  }

  /** Any other type is text, unless it is an array. Only the catalogue knows those of enums and domains. */
  async #learn(oids: readonly number[], lookUp: Lookup): Promise<void> {
    const arrays = await lookUp(`
      select a.oid, coalesce(nullif(item.typbasetype, 0), item.oid)
      from pg_catalog.pg_type a join pg_catalog.pg_type item on item.typarray = a.oid and item.typdelim = ','
      where a.oid in (${oids.join(', ')})`);
    for (const oid of oids) this.#types.set(oid, TEXT);
    for (const [oid, itemOid] of arrays) {
      const decodeItem = this.#types.get(Number(itemOid))?.decode ?? String;
      this.#types.set(Number(oid), this.#arrayOf(decodeItem));
    }
  }
}

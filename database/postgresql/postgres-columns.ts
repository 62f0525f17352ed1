import { LRUCache } from 'lru-cache';
import { decodeBits } from '../bits';
import { memoized } from '../memoized';
import type { Column } from '../query';
import type { Zone } from '../time-zone';
import { dateTextDecoder, decodeInteger, decodeJson } from '../values';
import { OID } from './postgres-values';
import type { Field } from './postgres-wire';

type Decoding = Omit<Column, 'label'>;

/** Reads an array's text, and passes each item that is not null to `decode`. */
export type ArrayParser = (text: string, decode: (item: string) => unknown) => unknown[];

/** What a type comes down to, beneath its domains and arrays. */
export interface Target {
  readonly type: Column['type'];
  readonly isArray: boolean;
}

/** Runs a query on the catalogue. */
export type Lookup = (sql: string) => Promise<(string | null)[][]>;

const MAX_SHAPES = 2000;
const TEXT: Decoding = { type: 'text' };
/** char, name, text, bpchar, varchar, uuid and void: known not to be arrays. */
const TEXT_TYPES = [18, 19, OID.text, OID.bpchar, OID.varchar, OID.uuid, 2278];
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
  readonly #itemTypes = new Map<number, Column['type']>();
  readonly #shapes = new LRUCache<string, readonly Column[]>({ max: MAX_SHAPES });
  /** A named statement has the same fields at each run. */
  readonly #byIdentity = new WeakMap<readonly Field[], readonly Column[]>();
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

  /** Gives nothing if the catalogue has to be asked. */
  known(fields: readonly Field[]): readonly Column[] | undefined {
    let columns = this.#byIdentity.get(fields);
    if (columns) return columns;
    if (!fields.every(({ dataTypeID }) => this.#types.has(dataTypeID))) return undefined;
    const key = fields.map(({ name, dataTypeID }) => `${dataTypeID} ${name}`).join('\0');
    columns = this.#shapes.get(key);
    if (!columns) {
      columns = fields.map(({ name, dataTypeID }) => ({ label: name, ...this.#types.get(dataTypeID)! }));
      this.#shapes.set(key, columns);
    }
    this.#byIdentity.set(fields, columns);
    return columns;
  }

  async of(fields: readonly Field[], lookUp: Lookup): Promise<readonly Column[]> {
    const oids = fields.map((field) => field.dataTypeID);
    await this.#learn(oids, lookUp);
    return this.known(fields)!;
  }

  async targetsOf(oids: readonly number[], lookUp: Lookup): Promise<Target[]> {
    await this.#learn(oids, lookUp);
    return oids.map((oid) => {
      const itemType = this.#itemTypes.get(oid);
      return { type: itemType ?? (this.#types.get(oid) ?? TEXT).type, isArray: itemType !== undefined };
    });
  }

  /** Any other type is text, unless it is a domain or an array. Only the catalogue knows what those are made of. */
  async #learn(oids: readonly number[], lookUp: Lookup): Promise<void> {
    const unknown = [...new Set(oids)].filter((oid) => !this.#types.has(oid));
    if (unknown.length === 0) return;
    const rows = await lookUp(`
      with recursive chain (start, base, arrays, steps) as (
        select oid, oid, 0, 0 from pg_catalog.pg_type where oid in (${unknown.join(', ')})
        union all
        select start, coalesce(nullif(typbasetype, 0), typelem), arrays + (typbasetype = 0)::int, steps + 1
        from chain join pg_catalog.pg_type t on t.oid = base
        where typbasetype <> 0 or (typinput = 'pg_catalog.array_in'::regproc and typdelim = ','))
      select distinct on (start) start, base, arrays from chain order by start, steps desc`);
    for (const oid of unknown) this.#types.set(oid, TEXT);
    for (const [oid, base, arrays] of rows) {
      const item = this.#types.get(Number(base)) ?? TEXT;
      let decoding = item;
      for (let depth = 0; depth < Number(arrays); depth++) decoding = this.#arrayOf(decoding.decode ?? String);
      this.#types.set(Number(oid), decoding);
      if (decoding !== item) this.#itemTypes.set(Number(oid), item.type);
    }
  }
}

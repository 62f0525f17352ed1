// What speaks for a value being of one type. A declared type is enforced when rows are read, so a weak sign may only
// suggest a type that is safe if it is wrong. With no sign at all, the type is `unknown`, and the column decides.
import type { ColumnType } from '../../database/query';
import type { MappingDefinition } from '../../mapper/definitions';
import { javaType } from '../../mapper/types/java-types';
import { foldName } from '../../support';

export type Scalar = 'string' | 'number' | 'bigint' | 'boolean' | 'Date' | 'Buffer' | 'unknown' | 'unknown[]';

/** From the weakest to the strongest. */
const SOURCES = ['hint', 'name', 'namesake', 'usage', 'jdbcType', 'result', 'schema', 'javaType'] as const;

export interface Evidence {
  readonly type: Scalar;
  readonly source: (typeof SOURCES)[number];
}

/** A column in lower case. Its table is absent when the SQL does not show it. */
export interface ColumnName {
  readonly table: string | undefined;
  readonly name: string;
}

const rankOf = ({ source }: Pick<Evidence, 'source'>): number => SOURCES.indexOf(source);

const BY_KIND: Partial<Record<string, Scalar>> = {
  boolean: 'boolean',
  integer: 'number',
  number: 'number',
  bigint: 'bigint',
  string: 'string',
  date: 'Date',
  buffer: 'Buffer',
};

const BY_COLUMN: Record<ColumnType, Scalar | undefined> = {
  boolean: 'boolean',
  integer: 'number',
  float: 'number',
  decimal: 'string',
  text: 'string',
  date: 'string',
  time: 'string',
  datetime: 'Date',
  binary: 'Buffer',
  bit: 'Buffer',
  json: 'unknown',
  array: 'unknown[]',
  any: undefined,
};

const BY_JDBC_TYPE: readonly (readonly [RegExp, Evidence])[] = [
  // A driver cannot tell a flag from a small number, but the mapper's author could.
  [/^(BIT|BOOLEAN)$/, { type: 'boolean', source: 'javaType' }],
  [/INT|^(FLOAT|DOUBLE|REAL)$/, { type: 'number', source: 'jdbcType' }],
  [/^(TIMESTAMP|DATETIME)/, { type: 'Date', source: 'jdbcType' }],
  [/CHAR|CLOB|XML|^(DECIMAL|NUMERIC|DATE|TIME)/, { type: 'string', source: 'jdbcType' }],
  [/BINARY|BLOB/, { type: 'Buffer', source: 'jdbcType' }],
];

const BY_NAME: readonly (readonly [RegExp, Scalar])[] = [
  [/^(gmt)?(creat|updat|modif|delet|login|lastlogin)(e|ed|y|ied)?(at|time|date)$/, 'Date'],
  [
    /(name|title|description|email|phone|url|remark|comment|password|address\d?|city|country|keywords?|content|path|zip|msg|message)$/,
    'string',
  ],
];

export function ofJavaType(name: string | undefined): Evidence | undefined {
  const type = BY_KIND[javaType(name ?? '')?.kind ?? ''];
  return type && { type, source: 'javaType' };
}

export function ofColumn(type: ColumnType, source: 'result' | 'schema'): Evidence | undefined {
  return BY_COLUMN[type] && { type: BY_COLUMN[type], source };
}

/** What a `<result>` or a `#{}` says. Only a type handler itself knows what it makes of a column. */
export function ofAttributes(
  attributes: Pick<MappingDefinition, 'property' | 'javaType' | 'jdbcType' | 'typeHandler'>,
): Evidence | undefined {
  const { property = '', javaType: name, typeHandler } = attributes;
  // Some databases have no other type for a whole number.
  const isNumericId = attributes.jdbcType === 'NUMERIC' && /(^i|I)d$/.test(property);
  const jdbcType = isNumericId ? 'INTEGER' : (attributes.jdbcType ?? '');
  const byJdbcType = BY_JDBC_TYPE.find(([pattern]) => pattern.test(jdbcType))?.[1];
  const isOpaque = typeHandler !== undefined && !typeHandler.startsWith('org.apache.ibatis.type.');
  return ofJavaType(name) ?? (isOpaque ? { type: 'unknown', source: 'javaType' } : byJdbcType);
}

export function ofValue(value: unknown, source: Evidence['source']): Evidence | undefined {
  const type = BY_KIND[typeof value];
  return type && { type, source: value === '' ? 'hint' : source };
}

export function strongest(all: readonly (Evidence | undefined)[]): Evidence | undefined {
  return all.reduce((best, next) => (next && (!best || rankOf(next) > rankOf(best)) ? next : best), undefined);
}

/** What all of the mappers show of each column. */
export class ColumnEvidence {
  readonly #byColumn = new Map<string, Evidence | undefined>();
  readonly #byName = new Map<string, Set<Scalar>>();

  add({ table, name }: ColumnName, evidence: Evidence | undefined): void {
    if (!evidence) return;
    const key = `${table}.${name}`;
    // What one statement declares for its own value is no more than a sign for the column's other uses.
    const shared: Evidence = evidence.source === 'javaType' ? { ...evidence, source: 'jdbcType' } : evidence;
    if (table !== undefined) this.#byColumn.set(key, strongest([this.#byColumn.get(key), shared]));
    if (evidence.source === 'hint') return;
    this.#byName.set(foldName(name), (this.#byName.get(foldName(name)) ?? new Set()).add(evidence.type));
  }

  /** For a value of this name that goes with these columns. Namesakes in other tables count if they all agree. */
  about(name: string, columns: readonly ColumnName[]): Evidence | undefined {
    const names = [...columns.map((column) => column.name), name].map(foldName);
    const [agreed, rival] = new Set(names.flatMap((each) => [...(this.#byName.get(each) ?? [])]));
    const byName = BY_NAME.find(([pattern]) => names.some((each) => pattern.test(each)))?.[1];
    return strongest([
      ...columns.map((column) => this.#byColumn.get(`${column.table}.${column.name}`)),
      agreed && !rival ? { type: agreed, source: 'namesake' } : undefined,
      byName && { type: byName, source: 'name' },
    ]);
  }
}

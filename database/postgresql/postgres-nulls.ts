import type { Query } from '../query';
import { OID } from './postgres-values';

const XML = 142;

const JDBC_TYPES: [oid: number, names: string][] = [
  [OID.bool, 'BIT BOOLEAN'],
  [OID.int2, 'TINYINT SMALLINT'],
  [OID.int4, 'INTEGER'],
  [OID.int8, 'BIGINT'],
  [OID.float4, 'REAL'],
  [OID.float8, 'FLOAT DOUBLE'],
  [OID.numeric, 'NUMERIC DECIMAL'],
  [OID.bpchar, 'CHAR NCHAR'],
  [OID.varchar, 'VARCHAR NVARCHAR LONGVARCHAR LONGNVARCHAR'],
  [OID.text, 'CLOB NCLOB'],
  [OID.bytea, 'BINARY VARBINARY LONGVARBINARY BLOB'],
  [OID.date, 'DATE'],
  [OID.time, 'TIME'],
  [OID.timetz, 'TIME_WITH_TIMEZONE'],
  [OID.timestamp, 'TIMESTAMP'],
  [OID.timestamptz, 'TIMESTAMP_WITH_TIMEZONE DATETIMEOFFSET'],
  [XML, 'SQLXML'],
];

const BY_NAME = new Map<string | undefined, number>(
  JDBC_TYPES.flatMap(([oid, names]) => names.split(' ').map((name) => [name, oid] as const)),
);

/** The type that a null has from its `jdbcType`. `OTHER` and `ARRAY` name none, and an OUT parameter is no value. */
export function typeOfNull({ mappings, modes }: Query, index: number): number {
  return modes?.[index] === 'OUT' ? OID.unknown : (BY_NAME.get(mappings?.[index]?.jdbcType) ?? OID.unknown);
}

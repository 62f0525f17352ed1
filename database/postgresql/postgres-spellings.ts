// A prepared statement keeps the types that the server inferred for its parameters, also when a column changes its own.
// The server then converts without a word: '007' goes through an int into a text column, and arrives as '7'.
import { OID } from './postgres-values';
import type { Parameter } from './postgres-wire';

const INTEGER = '(?:0|-?[1-9]\\d*)';
const UUID = '[\\da-f]{8}(?:-[\\da-f]{4}){3}-[\\da-f]{12}';
const ANYTHING = /^/;

const only = (pattern: string): RegExp => new RegExp(`^${pattern}$`);
const arrayOf = (item: string): RegExp => only(`\\{(?:"${item}",?)*\\}`);

/** For each type, the texts that it gives back as they are. */
const SPELLINGS = new Map<number, RegExp>([
  [OID.text, ANYTHING],
  [OID.varchar, ANYTHING],
  [OID.json, ANYTHING],
  [OID.textArray, ANYTHING],
  [OID.varcharArray, ANYTHING],
  [OID.bpchar, /\S$/],
  [OID.int2, only(INTEGER)],
  [OID.int4, only(INTEGER)],
  [OID.int8, only(INTEGER)],
  [OID.numeric, only(`${INTEGER}(?:\\.\\d+)?`)],
  [OID.uuid, only(UUID)],
  [OID.date, only('\\d{4}-\\d\\d-\\d\\d')],
  [OID.int4Array, arrayOf(INTEGER)],
  [OID.int8Array, arrayOf(INTEGER)],
  [OID.uuidArray, arrayOf(UUID)],
]);

/** From here on, types are the database's own, and a word is the label of an enum. */
const FIRST_USER_TYPE = 16_384;
const WORD = /^[a-z][\w-]*$/i;

/** Whether a value loses nothing by being read as this type, so that it does not matter if the type is out of date. */
export function survives(value: Parameter, type: number): boolean {
  if (typeof value !== 'string') return value === null;
  return (type >= FIRST_USER_TYPE ? WORD : SPELLINGS.get(type))?.test(value) ?? false;
}

// SQLite has no type for dates: they are text or numbers, and compare as such. So a Date is bound to suit its place.
import { isDate } from 'node:util/types';
import { microsecondsOf } from '../microseconds';
import { type Query, TypedValue } from '../query';
import { sqlCache } from '../sql/sql-cache';
import { type Zone, zoneOf } from '../time-zone';
import { isNotFinite, refusedParameter, textOf } from '../values';
import { type Place, placesOf } from './sqlite-places';
import { typeOf } from './sqlite-types';

export const MAX_PARAMETERS = 32_766;
const MAX_STATEMENTS = 256;
const MIDNIGHT = / 00:00:00$/;
const SPELLINGS = 11;
const MARKS = Array<string>(SPELLINGS).fill('?').join(', ');

/** The name and the declared type of each column of a table, which is given after its schema if it has one. */
export type TableLookup = (
  table: readonly string[],
) => readonly (readonly [name: string, type: string, ...unknown[]])[];

export interface Bound {
  readonly sql: string;
  readonly values: unknown[];
}

/** A checked value, as better-sqlite3 should get it. It would bind every number as a REAL. */
function bindValue(value: unknown, zone: Zone): unknown {
  if (typeof value === 'boolean' || Number.isSafeInteger(value)) return BigInt(value as number | boolean);
  if (isDate(value)) return zone.format(value);
  return value instanceof TypedValue ? textOf(value, zone) : value;
}

const dependsOnPlace = (value: unknown): boolean => (typeof value === 'object' ? isDate(value) : isNotFinite(value));

/** A time with as few decimals as it needs, with at least three, and with six. */
function withDecimals(text: string): string[] {
  const [seconds, fraction = ''] = text.split('.');
  return [text, `${seconds}.${fraction.padEnd(3, '0')}`, `${seconds}.${fraction.padEnd(6, '0')}`];
}

/** The ways in which programs store an instant: as SQL and ISO 8601 write it, as a day, and as JDBC's milliseconds. */
function spellingsOf(date: Date, zone: Zone): unknown[] {
  const text = zone.format(date);
  const local = withDecimals(text);
  return [
    ...local,
    ...local.map((each) => each.replace(' ', 'T')),
    ...withDecimals(zoneOf().format(date)).map((each) => `${each.replace(' ', 'T')}Z`),
    text.replace(MIDNIGHT, ''),
    microsecondsOf(date) === 0 ? BigInt(date.getTime()) : text,
  ];
}

export class SqliteParameters {
  readonly #zone: Zone;
  readonly #lookUp: TableLookup;
  readonly #places = sqlCache<(Place | undefined)[]>(MAX_STATEMENTS);

  constructor(zone: Zone, lookUp: TableLookup) {
    this.#zone = zone;
    this.#lookUp = lookUp;
  }

  bind(query: Query): Bound {
    if (query.values.some(dependsOnPlace)) return this.#bindByPlace(query);
    return { sql: query.sql, values: query.values.map((value) => bindValue(value, this.#zone)) };
  }

  #bindByPlace(query: Query): Bound {
    const places = this.#places.get(query.sql) ?? placesOf(query);
    this.#places.set(query.sql, places);
    let columns: ReturnType<TableLookup> | undefined;
    const writesTo = (place: Place | undefined, type: 'date' | 'float'): boolean => {
      if (place?.kind !== 'write') return false;
      columns ??= this.#lookUp(place.table);
      const wanted = typeof place.column === 'string' ? place.column.toLowerCase() : place.column;
      const column = columns.find(([name], position) => wanted === position || wanted === name.toLowerCase());
      return column !== undefined && typeOf(column[1].toUpperCase(), this.#zone).type === type;
    };

    let room = MAX_PARAMETERS - query.values.length;
    let sql = '';
    let copied = 0;
    const values = query.values.flatMap((value, index) => {
      const place = places[index];
      if (isNotFinite(value) && (!place || (place.kind === 'write' && !writesTo(place, 'float')))) {
        throw refusedParameter(query, index, `${String(value)}, which only a REAL column takes`);
      }
      if (!isDate(value)) return [bindValue(value, this.#zone)];
      if (place?.kind === 'equality' && room >= SPELLINGS) {
        sql += query.sql.slice(copied, place.start) + place.before + MARKS + place.after;
        copied = place.end;
        room -= SPELLINGS - 1;
        return spellingsOf(value, this.#zone);
      }
      const text = this.#zone.format(value);
      // A day alone sorts just before its midnight, so as a lower bound it does for both.
      const isDay = MIDNIGHT.test(text) && (place?.kind === 'from' || writesTo(place, 'date'));
      return [isDay ? text.replace(MIDNIGHT, '') : text];
    });
    return { sql: sql + query.sql.slice(copied), values };
  }
}

import { ConfigurationError } from '../support';
import type { TimeZone } from './dialect';
import { memoized } from './memoized';
import { microsecondsOf, withMicroseconds } from './microseconds';
import { parseUsualTimestamp } from './usual-timestamp';

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;
const MAX_CACHED_DAYS = 10_000;
/** The last instant that a Date can hold. It stands for PostgreSQL's `infinity`, and its negative for `-infinity`. */
const END_OF_TIME = 8.64e15;

const FIXED_ZONE = /^(?:GMT|UTC|UT|Z|Etc\/UTC)?(?:\s*([+ -])(\d{1,2})(?::?([0-5]\d))?)?$/i;
const DATE_TIME =
  /^([+-]\d{6}|\d{4,6})-(\d\d)-(\d\d)(?:[ T](\d\d:\d\d)(:\d\d)?(?:\.(\d+))?\s*(?:(Z)|([+-])(\d\d)(?::?(\d\d))?(?::(\d\d))?)?)?( BC)?$/;

function offsetOf(sign: string | undefined, hours = '0', minutes = '0', seconds = '0'): number {
  return (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

/** A year as Date.parse takes it. There, the year 0 is 1 BC. */
function isoYear(year: string, isBeforeChrist: boolean): string {
  if (year.length === 4 && !isBeforeChrist) return year;
  const number = isBeforeChrist ? 1 - Number(year) : Number(year);
  return (number < 0 ? '-' : '+') + String(Math.abs(number)).padStart(6, '0');
}

function parseInfinity(text: string): Date {
  if (text === 'infinity') return new Date(END_OF_TIME);
  return new Date(text === '-infinity' ? -END_OF_TIME : NaN);
}

/** Asking Intl takes microseconds, so the offset at each midnight is kept: within a day it rarely changes. */
function namedOffsets(timeZone: string): (instant: number) => number {
  const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  const exact = (instant: number): number => {
    const text = format.format(Math.max(-END_OF_TIME, Math.min(instant, END_OF_TIME)));
    const [, sign, hours, minutes, seconds] = /([+-])(\d\d):(\d\d)(?::(\d\d))?$/.exec(text) ?? [];
    return offsetOf(sign, hours, minutes, seconds);
  };
  const midnights = new Map<number, number>();
  const atMidnight = (day: number): number => {
    if (midnights.size > MAX_CACHED_DAYS) midnights.clear();
    let offset = midnights.get(day);
    if (offset === undefined) {
      offset = exact(day * DAY);
      midnights.set(day, offset);
    }
    return offset;
  };
  return (instant) => {
    const day = Math.floor(instant / DAY);
    const offset = atMidnight(day);
    return offset === atMidnight(day + 1) ? offset : exact(instant);
  };
}

/** A zone with its rules. "Wall time" is what its clocks show, held as if it were a time in UTC. */
export class Zone implements TimeZone {
  constructor(
    /** The IANA name. A fixed offset has none. */
    readonly name: string | undefined,
    /** The milliseconds by which wall time is ahead at an instant. */
    readonly offsetAt: (instant: number) => number,
  ) {}

  get isUtc(): boolean {
    return this.name === undefined && this.offsetAt(0) === 0;
  }

  toWallTime(date: Date): Date {
    const offset = this.offsetAt(date.getTime());
    return offset === 0 ? date : withMicroseconds(new Date(date.getTime() + offset), microsecondsOf(date));
  }

  /** A time that the clocks show twice is the earlier one; a time that they skip moves forward. */
  fromWallTime(wall: number): Date {
    const before = this.offsetAt(wall - DAY);
    const after = this.offsetAt(wall + DAY);
    const isAfter =
      before !== after && this.offsetAt(wall - before) !== before && this.offsetAt(wall - after) === after;
    return new Date(wall - (isAfter ? after : before));
  }

  /** The offset at an instant, as `+08:00`. Offsets from before standard time have seconds too. */
  offsetText(instant: number): string {
    const offset = this.offsetAt(instant);
    const clock = new Date(Math.abs(offset)).toISOString().slice(11, offset % MINUTE === 0 ? 16 : 19);
    return (offset < 0 ? '-' : '+') + clock;
  }

  parse(text: string): Date {
    return parseUsualTimestamp(text, this) ?? this.#parseAny(text);
  }

  /** `offset` goes after the time, and so before the `BC` of an early year. */
  format(date: Date, offset = ''): string {
    const instant = date.getTime();
    if (Math.abs(instant) === END_OF_TIME) return instant > 0 ? 'infinity' : '-infinity';
    const wall = this.toWallTime(date);
    const microseconds = microsecondsOf(date);
    const rest = wall.toISOString().slice(-20, -1).replace('T', ' ');
    const exact = microseconds === 0 ? rest.replace(/\.000$/, '') : rest + String(microseconds).padStart(3, '0');
    const year = wall.getUTCFullYear();
    const text = String(year > 0 ? year : 1 - year).padStart(4, '0') + exact + offset;
    return year > 0 ? text : `${text} BC`;
  }

  #parseAny(text: string): Date {
    const match = DATE_TIME.exec(text);
    if (!match) return parseInfinity(text);
    const [, year = '', month, day, clock = '00:00', seconds = ':00', fraction = '', utc, sign] = match;
    const milliseconds = fraction.padEnd(3, '0').slice(0, 3);
    const wall = Date.parse(`${isoYear(year, !!match[12])}-${month}-${day}T${clock}${seconds}.${milliseconds}Z`);
    // Date.parse takes February 30 for a day in March.
    if (new Date(wall).getUTCDate() !== Number(day)) return new Date(NaN);
    const date =
      utc || sign ? new Date(wall - offsetOf(sign, match[9], match[10], match[11])) : this.fromWallTime(wall);
    return fraction.length > 3 ? withMicroseconds(date, Number(fraction.slice(3, 6).padEnd(3, '0'))) : date;
  }
}

// There is one object for each zone, so that what is made for a zone can be shared.
const fixedZone = memoized((offset: number) => new Zone(undefined, () => offset));
const namedZone = memoized((name: string) => new Zone(name, namedOffsets(name)));

/** Takes `UTC`, an offset such as `+08:00` or `GMT+8`, an IANA name, or `local` for the zone of this process. */
export function zoneOf(text = 'UTC'): Zone {
  const fixed = FIXED_ZONE.exec(text);
  if (fixed && Number(fixed[2] ?? 0) <= 14) return fixedZone(offsetOf(fixed[1], fixed[2], fixed[3]));
  try {
    const wanted = text.toLowerCase() === 'local' ? {} : { timeZone: text };
    const { timeZone } = new Intl.DateTimeFormat('en-US', wanted).resolvedOptions();
    return timeZone === 'UTC' ? fixedZone(0) : namedZone(timeZone);
  } catch (cause) {
    const advice = 'Use UTC, an offset such as +08:00, or a name such as Asia/Shanghai.';
    throw new ConfigurationError(`The time zone ${text} in the database URL is unknown. ${advice}`, { cause });
  }
}

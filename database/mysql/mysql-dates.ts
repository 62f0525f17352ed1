import type * as mysql from 'mysql2';
import { withMicroseconds } from '../microseconds';
import { zoneOf } from '../time-zone';

/** What mysql2's row parsers read values from. */
interface Packet {
  readonly buffer: Buffer;
  offset: number;
  readDateTime: DateReader;
  parseDateTime: DateReader;
}

/** Gives the wall time, an invalid Date for `0000-00-00`, and the text of any other day that no calendar has. */
type DateReader = (this: Packet, zone: string) => Date | string | null;

const NULL_MARK = 0xfb;
const DIGIT_ZERO = 0x30;
/** From the first of March of the year 0. */
const DAYS_BEFORE_1970 = 719_468;

/** Days from 1970-01-01 to a date. Years are counted from March, so that a leap day is the last of its year. */
function epochDay(year: number, month: number, day: number): number {
  const years = month > 2 ? year : year - 1;
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  const daysSinceMarch = Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1;
  return years * 365 + leapDays + daysSinceMarch - DAYS_BEFORE_1970;
}

function isOnCalendar(year: number, month: number, day: number): boolean {
  if (month === 0 || day === 0) return false;
  return day <= 28 || month === 12 || epochDay(year, month, day) < epochDay(year, month + 1, 1);
}

function wallTime(days: number, seconds: number, microseconds: number): Date {
  const date = new Date((days * 86_400 + seconds) * 1000 + Math.floor(microseconds / 1000));
  return withMicroseconds(date, microseconds % 1000);
}

function offCalendar(year: number, month: number, day: number, seconds: number, microseconds: number): Date | string {
  if (year + month + day + seconds + microseconds === 0) return new Date(NaN);
  const time = zoneOf()
    .format(wallTime(0, seconds, microseconds))
    .slice(11);
  const digits = (number: number, count: number): string => String(number).padStart(count, '0');
  return `${digits(year, 4)}-${digits(month, 2)}-${digits(day, 2)} ${time}`;
}

function dateTimeOf(year: number, month: number, day: number, seconds: number, microseconds: number): Date | string {
  if (!isOnCalendar(year, month, day)) return offCalendar(year, month, day, seconds, microseconds);
  return wallTime(epochDay(year, month, day), seconds, microseconds);
}

/**
 * A prepared statement's value: its length, then as many as that holds of the year (two bytes), month, day, hour,
 * minute, second and microseconds (four bytes). `Date.UTC` would take a sixth of the time of reading a typical row.
 */
function readDateTime(this: Packet): Date | string {
  const { buffer, offset } = this;
  const length = buffer[offset]!;
  this.offset += 1 + length;
  if (length === 0) return new Date(NaN);
  const year = buffer[offset + 1]! + 256 * buffer[offset + 2]!;
  const seconds = length > 4 ? buffer[offset + 5]! * 3600 + buffer[offset + 6]! * 60 + buffer[offset + 7]! : 0;
  const microseconds = length > 7 ? buffer.readUInt32LE(offset + 8) : 0;
  return dateTimeOf(year, buffer[offset + 3]!, buffer[offset + 4]!, seconds, microseconds);
}

/** An unprepared statement's value: its length, and `YYYY-MM-DD HH:MM:SS` with up to six decimals. */
function parseDateTime(this: Packet): Date | string | null {
  const { buffer } = this;
  const length = buffer[this.offset++]!;
  if (length === NULL_MARK) return null;
  const start = this.offset;
  this.offset += length;
  const numberAt = (from: number, digits: number): number => {
    let number = 0;
    for (let at = from; at < from + digits; at++) {
      number = number * 10 + (at < length ? buffer[start + at]! - DIGIT_ZERO : 0);
    }
    return number;
  };
  const seconds = numberAt(11, 2) * 3600 + numberAt(14, 2) * 60 + numberAt(17, 2);
  return dateTimeOf(numberAt(0, 4), numberAt(5, 2), numberAt(8, 2), seconds, numberAt(20, 6));
}

/**
 * mysql2 drops microseconds, and reads the year 1 as 1901 and a month or day of zero as the one before. This corrects
 * that for one client, and not for the process. A client reuses one packet for nearly all rows, so there is rarely
 * anything to do.
 */
export function correctDates(client: mysql.Connection): void {
  const reader = client as unknown as { handlePacket: (packet?: Packet) => void };
  const handlePacket = reader.handlePacket.bind(client);
  reader.handlePacket = (packet) => {
    if (packet && packet.readDateTime !== readDateTime) {
      packet.readDateTime = readDateTime;
      packet.parseDateTime = parseDateTime;
    }
    handlePacket(packet);
  };
}

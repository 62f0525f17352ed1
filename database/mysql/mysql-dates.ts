// Dates and times in a prepared statement's rows. Each has its length, and then as many of its parts as are not zero.
import { withMicroseconds } from '../microseconds';
import type { Payload } from './mysql-payload';

const MAX_DECIMALS = 6;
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

function digits(number: number, count: number): string {
  return String(number).padStart(count, '0');
}

function dayText(year: number, month: number, day: number): string {
  return `${digits(year, 4)}-${digits(month, 2)}-${digits(day, 2)}`;
}

/** A column that does not say how many decimals it has gets as many as the value needs. */
function clockText(seconds: number, microseconds: number, decimals: number): string {
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  const clock = parts.map((part) => digits(part, 2)).join(':');
  const all = digits(microseconds, MAX_DECIMALS);
  const fraction = decimals > 0 && decimals <= MAX_DECIMALS ? all.slice(0, decimals) : all.replace(/0+$/, '');
  return fraction ? `${clock}.${fraction}` : clock;
}

function secondsAt(bytes: Buffer, at: number): number {
  return bytes[at]! * 3600 + bytes[at + 1]! * 60 + bytes[at + 2]!;
}

/** The parts are the year (two bytes), month and day. */
export function readDate(payload: Payload): string {
  const { bytes } = payload;
  const at = payload.skip();
  return at === payload.at ? dayText(0, 0, 0) : dayText(bytes.readUInt16LE(at), bytes[at + 2]!, bytes[at + 3]!);
}

/** The parts are a sign, days (four bytes), hours, minutes, seconds and microseconds (four bytes). */
export function readTime(payload: Payload, decimals: number): string {
  const { bytes } = payload;
  const at = payload.skip();
  const length = payload.at - at;
  if (length === 0) return clockText(0, 0, decimals);
  const seconds = bytes.readUInt32LE(at + 1) * 86_400 + secondsAt(bytes, at + 5);
  const microseconds = length > 8 ? bytes.readUInt32LE(at + 8) : 0;
  return (bytes[at] ? '-' : '') + clockText(seconds, microseconds, decimals);
}

/**
 * Gives the wall time, or the text of a day that no calendar has. The parts are those of a date, then the hour, minute,
 * second and microseconds (four bytes). `Date.UTC` would take a sixth of the time of reading a typical row.
 */
export function readDateTime(payload: Payload): Date | string {
  const { bytes } = payload;
  const at = payload.skip();
  const length = payload.at - at;
  if (length === 0) return '0000-00-00 00:00:00';
  const year = bytes[at]! + 256 * bytes[at + 1]!;
  const month = bytes[at + 2]!;
  const day = bytes[at + 3]!;
  const seconds = length > 4 ? secondsAt(bytes, at + 4) : 0;
  const microseconds = length > 7 ? bytes.readUInt32LE(at + 7) : 0;
  if (isOnCalendar(year, month, day)) return wallTime(epochDay(year, month, day), seconds, microseconds);
  return `${dayText(year, month, day)} ${clockText(seconds, microseconds, 0)}`;
}

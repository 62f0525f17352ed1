// Reads the timestamps that servers usually send, digit by digit. A pattern and Date.parse take several times as long.
import { withMicroseconds } from './microseconds';

const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
/** From the year 1 to 1970. */
const DAYS_BEFORE_EPOCH = 719_162;
const MINUTE = 60_000;
const END_OF_SECONDS = 19;
const FRACTION_DIGITS = 6;

function digitAt(text: string, at: number): number {
  const digit = at < text.length ? text.charCodeAt(at) - 48 : -1;
  return digit >= 0 && digit <= 9 ? digit : -1;
}

/** Negative unless both are digits. */
function pairAt(text: string, at: number): number {
  const tens = digitAt(text, at);
  const ones = digitAt(text, at + 1);
  return tens < 0 || ones < 0 ? -10_000 : tens * 10 + ones;
}

/** Since 1970, or NaN if there is no such day. */
function daysOf(text: string): number {
  const year = pairAt(text, 0) * 100 + pairAt(text, 2);
  const month = pairAt(text, 5) - 1;
  const day = pairAt(text, 8);
  if (year < 1 || month < 0 || month > 11 || day < 1) return NaN;
  const leapDay = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0;
  if (day > DAYS_IN_MONTH[month]! + (month === 1 ? leapDay : 0)) return NaN;
  const years = year - 1;
  const leapDays =
    Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400) + (month > 1 ? leapDay : 0);
  return years * 365 + leapDays + DAYS_BEFORE_MONTH[month]! + day - 1 - DAYS_BEFORE_EPOCH;
}

/** Since midnight, or NaN. */
function secondsOf(text: string): number {
  const hour = pairAt(text, 11);
  const minute = pairAt(text, 14);
  const second = pairAt(text, 17);
  const isValid = hour >= 0 && hour < 24 && minute >= 0 && minute < 60 && second >= 0 && second < 60;
  return isValid ? (hour * 60 + minute) * 60 + second : NaN;
}

/** In minutes, for `+08` or `-03:30` at the end of the text. Else NaN. */
function offsetAt(text: string, at: number): number {
  const hasMinutes = text.length === at + 6 && text[at + 3] === ':';
  if (!hasMinutes && text.length !== at + 3) return NaN;
  const minutes = pairAt(text, at + 1) * 60 + (hasMinutes ? pairAt(text, at + 4) : 0);
  if (minutes < 0) return NaN;
  if (text[at] === '+') return minutes;
  return text[at] === '-' ? -minutes : NaN;
}

function hasSeparators(text: string): boolean {
  return text[4] === '-' && text[7] === '-' && text[10] === ' ' && text[13] === ':' && text[16] === ':';
}

/** Takes `2024-02-29 12:00:00`, with or without a fraction and an offset. Gives nothing for any other text. */
export function parseUsualTimestamp(text: string, zone: { fromWallTime(wall: number): Date }): Date | undefined {
  if (text.length < END_OF_SECONDS || !hasSeparators(text)) return undefined;
  let at = END_OF_SECONDS;
  let microseconds = 0;
  if (digitAt(text, at + 1) >= 0 && text[at] === '.') {
    at++;
    for (let place = 0; place < FRACTION_DIGITS; place++) {
      const digit = digitAt(text, at);
      microseconds = microseconds * 10 + Math.max(digit, 0);
      if (digit >= 0) at++;
    }
  }
  const wall = (daysOf(text) * 86_400 + secondsOf(text)) * 1000 + Math.floor(microseconds / 1000);
  const hasOffset = at < text.length;
  const instant = hasOffset ? wall - offsetAt(text, at) * MINUTE : wall;
  if (Number.isNaN(instant)) return undefined;
  return withMicroseconds(hasOffset ? new Date(instant) : zone.fromWallTime(wall), microseconds % 1000);
}

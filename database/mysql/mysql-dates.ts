import type * as mysql from 'mysql2';

/** What mysql2's row parsers read values from. */
interface Packet {
  readonly buffer: Buffer;
  offset: number;
  readDateTime: DateReader;
  parseDateTime: DateReader;
}

type DateReader = (this: Packet, zone: string) => Date | null;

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

/**
 * A prepared statement's value: its length, then as many as that holds of the year (two bytes), month, day, hour,
 * minute, second and microseconds (four bytes). `Date.UTC` would take a sixth of the time of reading a typical row.
 */
function readDateTime(this: Packet): Date {
  const { buffer, offset } = this;
  const length = buffer[offset]!;
  this.offset += 1 + length;
  if (length === 0 || buffer[offset + 3] === 0 || buffer[offset + 4] === 0) return new Date(NaN);
  const days = epochDay(buffer[offset + 1]! + 256 * buffer[offset + 2]!, buffer[offset + 3]!, buffer[offset + 4]!);
  const seconds = length > 4 ? buffer[offset + 5]! * 3600 + buffer[offset + 6]! * 60 + buffer[offset + 7]! : 0;
  const milliseconds = length > 7 ? Math.floor(buffer.readUInt32LE(offset + 8) / 1000) : 0;
  return new Date((days * 86_400 + seconds) * 1000 + milliseconds);
}

/** An unprepared statement's value: its length, and its text. */
function parseDateTime(this: Packet, zone: string): Date | null {
  const { buffer, offset } = this;
  const inherited = Object.getPrototypeOf(this) as Packet;
  const date = inherited.parseDateTime.call(this, zone);
  if (!date || buffer[offset + 1] !== DIGIT_ZERO) return date;
  return new Date(`${buffer.toString('latin1', offset + 1, this.offset).replace(' ', 'T')}Z`);
}

/**
 * mysql2 reads the year 1 as 1901, and a month or day of zero as the one before. This corrects that for one client,
 * and not for the process. A client reuses one packet for nearly all rows, so there is rarely anything to do.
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

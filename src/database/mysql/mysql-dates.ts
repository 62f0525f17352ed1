import type * as mysql from 'mysql2';

/** What mysql2's row parsers read values from. */
interface Packet {
  readonly buffer: Buffer;
  readonly offset: number;
  readDateTime: DateReader;
  parseDateTime: DateReader;
}

type DateReader = (this: Packet, zone: string) => Date | null;

const DIGIT_ZERO = 0x30;

const inherited = (packet: Packet): Packet => Object.getPrototypeOf(packet) as Packet;

/** A prepared statement's value: its length, two bytes for the year, and one each for the month and the day. */
function readDateTime(this: Packet, zone: string): Date | null {
  const { buffer, offset } = this;
  const date = inherited(this).readDateTime.call(this, zone);
  if (!date || buffer[offset] === 0) return date;
  const year = buffer[offset + 1]! + 256 * buffer[offset + 2]!;
  const month = buffer[offset + 3]!;
  const day = buffer[offset + 4]!;
  if (month === 0 || day === 0) date.setTime(NaN);
  else if (year < 100) date.setUTCFullYear(year, month - 1, day);
  return date;
}

/** An unprepared statement's value: its length, and its text. */
function parseDateTime(this: Packet, zone: string): Date | null {
  const { buffer, offset } = this;
  const date = inherited(this).parseDateTime.call(this, zone);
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

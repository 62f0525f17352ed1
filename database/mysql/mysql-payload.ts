const NO_BYTES = Buffer.alloc(0);
/** Up to here, a string is made faster from its codes than by a call into Node. */
const MAX_SHORT = 24;
const CODES = Array.from({ length: MAX_SHORT + 1 }, (_, length) => Array.from({ length }, () => 0));

function shortAscii(bytes: Buffer, start: number, end: number): string | undefined {
  if (end - start > MAX_SHORT) return undefined;
  const codes = CODES[end - start]!;
  for (let index = 0; index < codes.length; index++) {
    const code = bytes[start + index]!;
    if (code > 0x7f) return undefined;
    codes[index] = code;
  }
  return String.fromCharCode(...codes);
}

/** Reads the protocol's numbers and strings, one after another. */
export class Payload {
  bytes: Buffer = NO_BYTES;
  at = 0;
  end = 0;

  over(bytes: Buffer, start = 0, end = bytes.length): this {
    this.bytes = bytes;
    this.at = start;
    this.end = end;
    return this;
  }

  /** A length is one byte, or a mark and then 2, 3 or 8 bytes. */
  length(): number {
    const { bytes } = this;
    const first = bytes[this.at++]!;
    if (first < 0xfc) return first;
    if (first === 0xfe) return Number(this.integer(false));
    const size = first === 0xfc ? 2 : 3;
    this.at += size;
    return bytes.readUIntLE(this.at - size, size);
  }

  /** Eight bytes, as text if a number would lose digits. */
  integer(isSigned: boolean): number | string {
    const { bytes, at } = this;
    this.at += 8;
    const high = isSigned ? bytes.readInt32LE(at + 4) : bytes.readUInt32LE(at + 4);
    const low = bytes.readUInt32LE(at);
    if (high === 0) return low;
    const number = high * 2 ** 32 + low;
    if (Number.isSafeInteger(number)) return number;
    return String(isSigned ? bytes.readBigInt64LE(at) : bytes.readBigUInt64LE(at));
  }

  /** Steps over a length and that many bytes, and gives where those start. */
  skip(): number {
    const length = this.length();
    this.at += length;
    return this.at - length;
  }

  text(): string {
    const start = this.skip();
    return shortAscii(this.bytes, start, this.at) ?? this.bytes.toString(undefined, start, this.at);
  }
}

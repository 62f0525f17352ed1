// MySQL sends a BIT field as bytes, but compares it as a number: the same bytes in a WHERE would not find it.
const bitFields = new WeakSet<object>();

/** Decodes a column of bits. PostgreSQL's are text, and stay as they are. */
export function decodeBits(raw: unknown): unknown {
  if (Buffer.isBuffer(raw)) bitFields.add(raw);
  return raw;
}

/** The number that bits stand for, given as bytes or as binary digits. */
export function numberOfBits(bits: Buffer | string): bigint {
  return BigInt(typeof bits === 'string' ? `0b0${bits}` : `0x0${bits.toString('hex')}`);
}

/** Bytes that were read from a BIT field are bound as their number. */
export function boundBytes(bytes: Uint8Array): Uint8Array | bigint {
  return bitFields.has(bytes) ? numberOfBits(bytes as Buffer) : bytes;
}

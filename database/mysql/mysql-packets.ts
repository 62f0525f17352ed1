// A packet is three bytes of length, one of sequence, and a payload. A payload of the greatest length goes on in the next.
export const HEADER_BYTES = 4;
const MAX_PAYLOAD = 0xff_ffff;
const COM_QUERY = 0x03;

/** Takes the payloads that the server sends. */
export interface PayloadListener {
  /** Whether the next bytes are its to take. */
  readonly isWaiting: boolean;
  /** The bytes are overwritten afterwards. `sequence` counts the packets of an answer from 1, modulo 256. */
  onPayload(bytes: Buffer, start: number, end: number, sequence: number): void;
}

function lengthAt(bytes: Buffer, at: number): number {
  return bytes[at]! | (bytes[at + 1]! << 8) | (bytes[at + 2]! << 16);
}

/** Makes the packets of a command that was written after room for one header. */
export function framed(command: Buffer): Buffer {
  const length = command.length - HEADER_BYTES;
  if (length < MAX_PAYLOAD) {
    command.writeUInt32LE(length);
    return command;
  }
  const parts: Buffer[] = [];
  for (let sequence = 0; sequence * MAX_PAYLOAD <= length; sequence++) {
    const start = HEADER_BYTES + sequence * MAX_PAYLOAD;
    const payload = command.subarray(start, start + MAX_PAYLOAD);
    const header = Buffer.alloc(HEADER_BYTES, sequence);
    header.writeUIntLE(payload.length, 0, 3);
    parts.push(header, payload);
  }
  return Buffer.concat(parts);
}

export function queryCommand(sql: string): Buffer {
  const command = Buffer.allocUnsafe(HEADER_BYTES + 1 + Buffer.byteLength(sql));
  command[HEADER_BYTES] = COM_QUERY;
  command.write(sql, HEADER_BYTES + 1);
  return framed(command);
}

/** Finds the payloads in what a socket gives. Only one that is split between two reads is copied. */
export class PacketReader {
  readonly #listener: PayloadListener;
  readonly #header = Buffer.alloc(HEADER_BYTES);
  /** The header or the payload that is being filled. */
  #partial: Buffer | undefined;
  #filled = 0;
  /** The packets so far of a payload that takes several. */
  #parts: Buffer[] = [];

  constructor(listener: PayloadListener) {
    this.#listener = listener;
  }

  /** Gives how many of the bytes it took, which is all of them unless the listener stops waiting. */
  read(bytes: Buffer, length: number): number {
    const listener = this.#listener;
    let at = 0;
    while (at < length && listener.isWaiting) {
      const start = at + HEADER_BYTES;
      const size = start <= length && !this.#partial ? lengthAt(bytes, at) : MAX_PAYLOAD;
      if (size < MAX_PAYLOAD && start + size <= length) {
        at = start + size;
        listener.onPayload(bytes, start, at, bytes[start - 1]!);
      } else {
        at = this.#gather(bytes, at, length);
      }
    }
    return at;
  }

  #gather(bytes: Buffer, at: number, length: number): number {
    this.#partial ??= this.#header;
    const partial = this.#partial;
    const copied = bytes.copy(partial, this.#filled, at, length);
    this.#filled += copied;
    if (this.#filled === partial.length) this.#complete(partial);
    return at + copied;
  }

  #complete(partial: Buffer): void {
    this.#filled = 0;
    if (partial === this.#header) {
      this.#partial = Buffer.allocUnsafe(lengthAt(partial, 0));
      if (this.#partial.length === 0) this.#complete(this.#partial);
    } else if (partial.length === MAX_PAYLOAD) {
      this.#parts.push(partial);
      this.#partial = this.#header;
    } else {
      const payload = this.#parts.length === 0 ? partial : Buffer.concat([...this.#parts, partial]);
      this.#parts = [];
      this.#partial = undefined;
      this.#listener.onPayload(payload, 0, payload.length, this.#header[HEADER_BYTES - 1]!);
    }
  }
}

import type { Parameter, Wire } from './postgres-wire';

type Message<Name extends keyof Wire> = Parameters<Wire[Name]>[0];

const SLAB_BYTES = 16_384;
/** Up to this length, a loop copies text faster than a call into Node does. */
const SHORT_TEXT = 40;
const NONE: readonly never[] = [];

const isBinary = (value: Parameter): boolean => typeof value === 'object' && value !== null;

/** Puts messages into one buffer. What has been taken is never written over, since the socket may still be sending it. */
export class PostgresWriter implements Wire {
  #bytes = Buffer.allocUnsafe(SLAB_BYTES);
  #start = 0;
  #end = 0;

  /** The messages since the last call. */
  take(): Buffer {
    const taken = this.#bytes.subarray(this.#start, this.#end);
    this.#start = this.#end;
    // One large value must not stay in memory with its connection.
    if (this.#bytes.length > SLAB_BYTES) this.#moveTo(SLAB_BYTES);
    return taken;
  }

  query(text: string): void {
    const mark = this.#open('Q');
    this.#name(text);
    this.#close(mark);
  }

  parse({ name = '', text, types = NONE }: Message<'parse'>): void {
    const mark = this.#open('P');
    this.#name(name);
    this.#name(text);
    this.#int16(types.length);
    for (const type of types) this.#int32(type);
    this.#close(mark);
  }

  bind({ portal = '', statement = '', values = NONE }: Message<'bind'>): void {
    const mark = this.#open('B');
    this.#name(portal);
    this.#name(statement);
    // Without a list of formats, all is text. So it is for the results.
    const formats = values.some(isBinary) ? values : NONE;
    this.#int16(formats.length);
    for (const value of formats) this.#int16(Number(isBinary(value)));
    this.#int16(values.length);
    for (const value of values) this.#parameter(value);
    this.#int16(0);
    this.#close(mark);
  }

  describe({ type, name = '' }: Message<'describe'>): void {
    this.#about('D', type, name);
  }

  execute({ portal = '', rows = 0 }: Message<'execute'>): void {
    const mark = this.#open('E');
    this.#name(portal);
    this.#int32(rows);
    this.#close(mark);
  }

  close({ type, name }: Message<'close'>): void {
    this.#about('C', type, name);
  }

  flush(): void {
    this.#close(this.#open('H'));
  }

  sync(): void {
    this.#close(this.#open('S'));
  }

  sendCopyFromChunk(chunk: Buffer): void {
    const mark = this.#open('d');
    this.#copy(chunk);
    this.#close(mark);
  }

  endCopyFrom(): void {
    this.#close(this.#open('c'));
  }

  sendCopyFail(reason: string): void {
    const mark = this.#open('f');
    this.#name(reason);
    this.#close(mark);
  }

  #about(code: string, type: string, name: string): void {
    const mark = this.#open(code);
    this.#byte(type.charCodeAt(0));
    this.#name(name);
    this.#close(mark);
  }

  #parameter(value: Parameter): void {
    if (value === null) return this.#int32(-1);
    const mark = this.#placeForLength();
    if (typeof value === 'string') this.#text(value);
    else this.#copy(value);
    this.#close(mark, 4);
  }

  #open(code: string): number {
    this.#byte(code.charCodeAt(0));
    return this.#placeForLength();
  }

  /** The mark counts from the start, so it holds when the bytes move. */
  #placeForLength(): number {
    this.#int32(0);
    return this.#end - 4 - this.#start;
  }

  /** A message's length includes its own four bytes, and a parameter's does not. */
  #close(mark: number, uncounted = 0): void {
    const at = this.#start + mark;
    this.#putInt32(at, this.#end - at - uncounted);
  }

  #name(text: string): void {
    this.#text(text);
    this.#byte(0);
  }

  #text(text: string): void {
    if (text.length <= SHORT_TEXT && this.#copyAscii(text)) return;
    this.#reserve(Buffer.byteLength(text));
    this.#end += this.#bytes.write(text, this.#end);
  }

  #copyAscii(text: string): boolean {
    this.#reserve(text.length);
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code > 127) return false;
      this.#bytes[this.#end + index] = code;
    }
    this.#end += text.length;
    return true;
  }

  #copy(bytes: Buffer): void {
    this.#reserve(bytes.length);
    this.#end += bytes.copy(this.#bytes, this.#end);
  }

  #byte(value: number): void {
    this.#reserve(1);
    this.#bytes[this.#end++] = value;
  }

  #int16(value: number): void {
    this.#byte(value >>> 8);
    this.#byte(value);
  }

  #int32(value: number): void {
    this.#reserve(4);
    this.#putInt32(this.#end, value);
    this.#end += 4;
  }

  #putInt32(at: number, value: number): void {
    const bytes = this.#bytes;
    bytes[at] = value >>> 24;
    bytes[at + 1] = value >>> 16;
    bytes[at + 2] = value >>> 8;
    bytes[at + 3] = value;
  }

  #reserve(count: number): void {
    if (this.#end + count <= this.#bytes.length) return;
    const written = this.#end - this.#start;
    this.#moveTo(Math.max(SLAB_BYTES, 2 * written + count));
  }

  #moveTo(size: number): void {
    const bytes = Buffer.allocUnsafe(size);
    this.#end = this.#bytes.copy(bytes, 0, this.#start, this.#end);
    this.#start = 0;
    this.#bytes = bytes;
  }
}

import type * as pg from 'pg';
import { readFields, readParameterTypes, readReport } from './postgres-descriptions';
import { int32At, readRow, Received } from './postgres-rows';
import type { Listener, TransactionStatus } from './postgres-wire';

/** A message begins with its letter, and a length that does not count the letter. */
const HEADER_BYTES = 5;
/** Acknowledgements, the rows of a `COPY … TO`, and notifications. */
const UNHEEDED = '13nsHdcA';

/** Cuts the server's bytes into messages, and hands their contents to a listener. */
export class PostgresReader {
  readonly #listener: Listener;
  readonly #DatabaseError: typeof pg.DatabaseError;
  /** The beginning of a header or a message, and how many bytes it lacks. */
  #parts: Buffer[] = [];
  #missing = 0;
  #isBroken = false;

  constructor(listener: Listener, DatabaseError: typeof pg.DatabaseError) {
    this.#listener = listener;
    this.#DatabaseError = DatabaseError;
  }

  /** The chunk's bytes may be written over afterwards. */
  read(chunk: Buffer): void {
    let at = 0;
    while (this.#missing > 0) {
      const part = chunk.subarray(at, at + this.#missing);
      this.#parts.push(Buffer.from(part));
      this.#missing -= part.length;
      at += part.length;
      if (this.#missing > 0) return;
      this.#readFrom(Buffer.concat(this.#parts.splice(0)), 0);
    }
    this.#readFrom(chunk, at);
  }

  #readFrom(bytes: Buffer, start: number): void {
    const received = new Received(bytes);
    let at = start;
    while (at < bytes.length && !this.#isBroken) {
      const hasHeader = at + HEADER_BYTES <= bytes.length;
      const end = hasHeader ? at + 1 + int32At(bytes, at + 1) : at + HEADER_BYTES;
      if (end < at + HEADER_BYTES) return this.#break(new Error('the server sent a message of an impossible length'));
      if (end > bytes.length) {
        this.#parts.push(Buffer.from(bytes.subarray(at)));
        this.#missing = end - bytes.length;
        return;
      }
      this.#take(String.fromCharCode(bytes[at]!), received, at + HEADER_BYTES, end);
      at = end;
    }
  }

  #take(letter: string, received: Received, start: number, end: number): void {
    if (letter === 'Z') return this.#listener.onReady(String.fromCharCode(received.bytes[start]!) as TransactionStatus);
    try {
      this.#decode(letter, received, start, end);
    } catch (error) {
      // Such as a value that is too long for a string.
      this.#break(error);
    }
  }

  #decode(letter: string, received: Received, start: number, end: number): void {
    const { bytes } = received;
    const { receiver } = this.#listener;
    switch (letter) {
      case 'D':
        return receiver?.onRow(readRow(received, start, receiver.typedFields));
      case '2':
        return receiver?.onBound();
      case 'C':
        return receiver?.onComplete(received.textAt(start, end - 1));
      case 'I':
        return receiver?.onComplete('');
      case 'T':
        return receiver?.onFields(readFields(bytes.subarray(start, end)));
      case 't':
        return receiver?.onParameterTypes(readParameterTypes(bytes.subarray(start, end)));
      case 'N':
        return receiver?.onNotice(readReport(bytes.subarray(start, end)));
      case 'E':
        return this.#listener.onError(this.#errorOf(bytes.subarray(start, end)));
      case 'S':
        return this.#listener.onSettingChanged(bytes.toString('latin1', start, bytes.indexOf(0, start)));
      case 'G':
        return this.#listener.onCopyIn();
      default:
        if (!UNHEEDED.includes(letter)) throw new Error(`the server sent a message of the unknown kind ${letter}`);
    }
  }

  #errorOf(body: Buffer): pg.DatabaseError {
    const { message = '', ...parts } = readReport(body);
    return Object.assign(new this.#DatabaseError(message, body.length + 4, 'error'), parts);
  }

  #break(cause: unknown): void {
    this.#isBroken = true;
    this.#listener.onBroken(cause);
  }
}

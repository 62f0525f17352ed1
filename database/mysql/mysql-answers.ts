import { Queue } from '../queue';
import type { Internals } from './mysql-internals';
import type { PayloadListener } from './mysql-packets';
import { Payload } from './mysql-payload';
import type { Ok, Receiver } from './mysql-receiver';
import type { RowFormat } from './mysql-rows';

const OK = 0x00;
const EOF = 0xfe;
const ERROR = 0xff;
const EIGHT_BYTES = 0xfe;
export const MORE_RESULTS = 8;

/** A command that has been sent. One without a format gives no rows. */
class Due {
  constructor(
    readonly receiver: Receiver,
    readonly format: RowFormat | undefined,
  ) {}
}

function readOk(payload: Payload): Ok {
  const { bytes, end } = payload;
  const affectedRows = payload.length();
  const isLong = bytes[payload.at] === EIGHT_BYTES;
  if (isLong) payload.at++;
  const insertId = isLong ? payload.integer(true) : payload.length();
  const serverStatus = bytes.readUInt16LE(payload.at);
  // The count of warnings comes next.
  payload.at += 4;
  const start = payload.at < end ? payload.skip() : end;
  const info = bytes.toString(undefined, start, Math.min(payload.at, end));
  return { affectedRows, insertId, serverStatus, info };
}

/** Follows the server's answers, which come in the order of the commands. It throws if they make no sense. */
export class Answers implements PayloadListener {
  readonly #internals: Internals;
  readonly #later = new Queue<Due>();
  /** One serves for all, since there is one for each row. */
  readonly #payload = new Payload();
  #current: Due | undefined;
  /** A result set is the number of its columns, a definition of each, an EOF, its rows, and another EOF. */
  #part: 'first' | 'next' | 'definitions' | 'rows' = 'first';

  constructor(internals: Internals) {
    this.#internals = internals;
  }

  get isWaiting(): boolean {
    return this.#current !== undefined;
  }

  expect(receiver: Receiver, format?: RowFormat): void {
    const due = new Due(receiver, format);
    if (this.#current) this.#later.push(due);
    else this.#current = due;
  }

  onPayload(bytes: Buffer, start: number, end: number, sequence: number): void {
    // Interrupted between two statements, the server never sends what it has announced, and answers the next command.
    if (this.#part === 'next' && sequence === 1 && this.#later.size > 0) this.#end();
    const { receiver, format } = this.#current!;
    const mark = bytes[start];
    if (start === end) throw new Error('the server sent an empty packet');
    if (mark === ERROR) return this.#end(this.#internals.errorOf(bytes.subarray(start, end)));
    const payload = this.#payload.over(bytes, start, end);
    if (this.#part === 'rows') {
      if (mark === EOF) this.#endResult(bytes.readUInt16LE(start + 3));
      else receiver.onRow(format!.rowOf(payload));
    } else if (this.#part !== 'definitions') {
      this.#begin(payload);
    } else if (mark === EOF) {
      this.#part = 'rows';
      receiver.onColumns(format!.endDefinitions());
    } else {
      format!.define(bytes, start, end);
    }
  }

  #begin(payload: Payload): void {
    const { receiver, format } = this.#current!;
    const mark = payload.bytes[payload.at++];
    // Only COM_SET_OPTION is answered with an EOF.
    if (mark === EOF) return this.#end();
    if (mark === OK) {
      const ok = readOk(payload);
      receiver.onOk(ok);
      return this.#endResult(ok.serverStatus);
    }
    if (!format) throw new Error('the server sent rows for a statement that has none');
    this.#part = 'definitions';
    format.beginDefinitions();
  }

  #endResult(status: number): void {
    if (status & MORE_RESULTS) this.#part = 'next';
    else this.#end();
  }

  #end(error?: Error): void {
    const { receiver } = this.#current!;
    this.#part = 'first';
    this.#current = this.#later.shift();
    receiver.onEnd(error);
  }
}

import type { BeanbatisError } from '../../support';
import { type Abort, outward } from '../abort';
import { promised, report, type RowReader } from '../driver';
import type { Query, ResultSet } from '../query';
import { Queue } from '../queue';
import type { PooledConnection } from './pooled-connection';

/** The most rows that a cursor holds in memory to free its connection for another statement. */
export const MAX_BUFFERED_ROWS = 100_000;

function failingReader(error: BeanbatisError): RowReader {
  return { exclusive: false, next: () => Promise.reject(error), close: () => Promise.resolve() };
}

/** The open result of one statement. Its methods may be called at any time, and take effect in turn. */
export class Cursor {
  readonly #connection: PooledConnection;
  readonly #onClosed: (error: BeanbatisError | undefined) => void;
  readonly #abort: Abort | undefined;
  readonly #buffer = new Queue<ResultSet>();
  #bufferedRows = 0;
  #reader: RowReader | undefined;
  #error: BeanbatisError | undefined;
  #previous: Promise<void> = Promise.resolve();

  /** `onClosed` is called once, as soon as the cursor no longer needs the connection. */
  constructor(
    connection: PooledConnection,
    readonly query: Query,
    onClosed: (error: BeanbatisError | undefined) => void,
    abort: Abort | undefined,
  ) {
    this.#connection = connection;
    this.#onClosed = onClosed;
    this.#abort = abort;
    const refusal = abort?.error ?? connection.refusal(query);
    this.#reader = refusal ? failingReader(refusal) : connection.raw.read(query);
  }

  get isOpen(): boolean {
    return this.#reader !== undefined;
  }

  get blocksConnection(): boolean {
    return this.#reader?.exclusive ?? false;
  }

  /** The next rows, or nothing after the last. */
  async next(): Promise<ResultSet | undefined> {
    if (this.#buffer.size === 0) await this.#inTurn(() => (this.#buffer.size === 0 ? this.#fetch() : undefined));
    this.#abort?.throwIfAborted();
    const chunk = this.#buffer.shift();
    if (!chunk && this.#error) throw outward(this.#error);
    this.#bufferedRows -= chunk?.rows.length ?? 0;
    return chunk;
  }

  /** Reads the remaining rows into memory, up to the limit. The cursor closes if that was all of them. */
  spill(): Promise<void> {
    return this.#inTurn(async () => {
      while (this.#reader && this.#bufferedRows <= MAX_BUFFERED_ROWS) await this.#fetch();
    });
  }

  close(): Promise<void> {
    return this.#inTurn(() => this.#close());
  }

  #inTurn(step: () => Promise<void> | undefined): Promise<void> {
    this.#previous = this.#previous.then(step);
    return this.#previous;
  }

  async #fetch(): Promise<void> {
    const reader = this.#reader;
    if (!reader) return;
    try {
      const chunk = await promised<ResultSet | undefined>((done) =>
        this.#connection.watch(this.query, (finish) => report(reader.next(), finish), done, this.#abort),
      );
      if (chunk) {
        this.#buffer.push(chunk);
        this.#bufferedRows += chunk.rows.length;
        return;
      }
    } catch (error) {
      this.#error = error as BeanbatisError;
    }
    await this.#close();
  }

  async #close(): Promise<void> {
    const reader = this.#reader;
    if (!reader) return;
    await reader.close().catch((error: BeanbatisError) => {
      this.#error ??= error;
    });
    this.#reader = undefined;
    this.#onClosed(this.#error);
  }
}

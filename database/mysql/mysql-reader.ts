import type { BeanbatisError } from '../../support';
import type { Connection, RowReader } from '../driver';
import { Cancellation } from '../pool/cancellation';
import { type Column, fetchSizeOf, type Query, type ResultSet } from '../query';
import { newList } from '../young';
import type { MysqlError } from './mysql-errors';
import type { MysqlLink } from './mysql-link';
import type { Receiver } from './mysql-receiver';

/** Rows that nobody wants are skipped for this long, before it is worth a second connection to stop them. */
const SKIP_MS = 20;

/** Reads a result as the server sends it, and stops reading the socket while a chunk waits to be taken. */
export class MysqlReader implements RowReader {
  readonly exclusive = true;
  readonly #connection: Connection;
  readonly #link: MysqlLink;
  readonly #fetchSize: number;
  readonly #chunks: ResultSet[] = [];
  #columns: readonly Column[] = [];
  #rows = newList<unknown[]>();
  #ended = false;
  #closing = false;
  #error: BeanbatisError | undefined;
  #wake: (() => void) | undefined;

  constructor(connection: Connection, link: MysqlLink, query: Query) {
    this.#connection = connection;
    this.#link = link;
    this.#fetchSize = fetchSizeOf(query);
  }

  /** Takes the answer to one command. `recover` gets an error that comes before any result. */
  receiver(recover: (error: MysqlError) => void): Receiver {
    const link = this.#link;
    let hasBegun = false;
    return {
      onColumns: (columns) => {
        hasBegun = true;
        this.#completeChunk();
        this.#columns = columns;
      },
      onRow: (row) => {
        if (this.#closing || this.#rows.push(row) < this.#fetchSize) return;
        this.#completeChunk();
        link.client.pause();
      },
      onOk: (ok) => {
        hasBegun = true;
        link.noteStatus(ok);
      },
      onEnd: (error) => {
        // The end may have come in the same read as the rows that paused the socket.
        link.client.resume();
        if (error) return hasBegun ? link.fail(error) : recover(error);
        if (link.finish()) this.end();
      },
    };
  }

  end(error?: BeanbatisError): void {
    this.#completeChunk();
    this.#ended = true;
    this.#error = error;
    this.#wake?.();
  }

  async next(): Promise<ResultSet | undefined> {
    while (this.#chunks.length === 0 && !this.#ended) await this.#progress();
    const chunk = this.#chunks.shift();
    if (!chunk && this.#error) throw this.#error;
    return chunk;
  }

  async close(): Promise<void> {
    this.#closing = true;
    if (this.#ended) return;
    const link = this.#link;
    const statement = {
      cancel: () => this.#cancel(),
      close: () => link.close(),
      get state() {
        return link.state;
      },
    };
    const cancellation = new Cancellation(statement, SKIP_MS);
    while (!this.#ended) await this.#progress();
    await cancellation.stop();
    // The statement's own error may have been a deadlock, which ends the transaction.
    if (this.#error && this.#link.state !== 'open') throw this.#error;
  }

  /** Skipping rows would keep the event loop too busy for the second connection to get through. */
  #cancel(): Promise<void> {
    const { client } = this.#link;
    client.pause();
    return this.#connection.cancel().finally(() => client.resume());
  }

  #progress(): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
      this.#link.client.resume();
    });
  }

  #completeChunk(): void {
    if (this.#rows.length === 0) return;
    this.#chunks.push({ columns: this.#columns, rows: this.#rows });
    this.#rows = newList();
    this.#wake?.();
  }
}

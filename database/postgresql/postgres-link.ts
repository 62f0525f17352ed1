import type { Socket } from 'node:net';
import type * as pg from 'pg';
import type { Connection } from '../driver';
import { connectionLostError, statementError, type StatementText } from '../errors';
import { SilenceWatch } from '../silence-watch';
import { type CopyWire, sendRows } from './postgres-copy';
import { classOfPostgresError } from './postgres-errors';

export interface Field {
  readonly name: string;
  readonly dataTypeID: number;
}

/** What the server answered to a batch of messages. Values are text, as it sent them. */
export interface Reply {
  fields?: readonly Field[];
  readonly rows: (string | null)[][];
  /** Such as `UPDATE 3`. A portal that has more rows gives none. */
  tag?: string;
}

/** The protocol's messages, which pg lets a custom query send. */
interface Wire {
  query(text: string): void;
  parse(message: { text: string; types?: readonly number[] }): void;
  bind(message: { portal?: string; values?: readonly unknown[] }): void;
  describe(message: { type: 'S' | 'P'; name?: string }): void;
  execute(message: { portal?: string; rows?: number }): void;
  close(message: { type: 'P'; name: string }): void;
  sync(): void;
  sendCopyFail(reason: string): void;
}

interface Exchange {
  readonly subject: StatementText;
  readonly reply: Reply;
  readonly resolve: (reply: Reply) => void;
  readonly reject: (error: Error) => void;
  error?: pg.DatabaseError;
  /** The rows for a `COPY … FROM STDIN`. */
  input?: Buffer;
  /** Whether the server may have started on a statement. */
  isBound: boolean;
}

const STATES = { I: 'idle', T: 'open', E: 'failed' } as const;

/**
 * A client of pg, spoken to in the protocol's own messages. pg's queries cannot give parameters types, read a
 * portal in steps or describe a statement, and they parse values with process-wide parsers.
 */
export class PostgresLink {
  readonly silence: SilenceWatch;
  readonly #client: pg.Client;
  readonly #onLost: () => void;
  #status: keyof typeof STATES = 'I';
  #exchange: Exchange | undefined;
  #lostBecause: unknown;

  /** The client has connected. */
  constructor(client: pg.Client, onLost: () => void) {
    this.#client = client;
    this.#onLost = onLost;
    this.silence = new SilenceWatch(client.connection.stream as Socket, () => this.#exchange !== undefined);
    client.on('error', (error) => this.#lose(error));
    client.connection.on('bindComplete', () => {
      if (this.#exchange) this.#exchange.isBound = true;
    });
    client.connection.on('readyForQuery', ({ status }: { status: keyof typeof STATES }) => this.#finish(status));
  }

  get state(): Connection['state'] {
    return this.#lostBecause ? 'lost' : STATES[this.#status];
  }

  /** Sends messages of the extended protocol as one batch. */
  send(subject: StatementText, write: (wire: Wire) => void): Promise<Reply> {
    return this.#start(subject, false, (wire) => {
      write(wire);
      wire.sync();
    });
  }

  /** Runs SQL of ours in the simple protocol, in which the server does not say when it starts. */
  command(sql: string, subject: StatementText = { id: sql, sql }): Promise<Reply> {
    return this.#start(subject, true, (wire) => wire.query(sql));
  }

  /** In the simple protocol, where the server says just once that it is ready, however early a COPY fails. */
  copyIn(subject: StatementText, rows: Buffer): Promise<Reply> {
    const reply = this.command(subject.sql, subject);
    if (this.#exchange) this.#exchange.input = rows;
    return reply;
  }

  close(): Promise<void> {
    const { stream } = this.#client.connection;
    if (stream.closed) return Promise.resolve();
    const closed = new Promise<void>((resolve) => stream.once('close', () => resolve()));
    // Without this goodbye, the server logs an unexpected end.
    if (!this.#lostBecause && !this.#exchange) void this.#client.end();
    this.#lose(new Error('it was closed by the pool'));
    return closed;
  }

  #start(subject: StatementText, isBound: boolean, write: (wire: Wire) => void): Promise<Reply> {
    if (this.#lostBecause) return Promise.reject(connectionLostError(subject, this.#lostBecause));
    return new Promise((resolve, reject) => {
      this.#exchange = { subject, reply: { rows: [] }, resolve, reject, isBound };
      this.#client.query(this.#submittable(this.#exchange, write));
    });
  }

  #submittable(exchange: Exchange, write: (wire: Wire) => void): pg.Submittable {
    const { reply } = exchange;
    const ignore = (): void => undefined;
    const handlers = {
      submit(connection: pg.Connection): void {
        connection.stream.cork();
        write(connection as unknown as Wire);
        connection.stream.uncork();
      },
      handleRowDescription({ fields }: { fields: Field[] }) {
        reply.fields = fields;
      },
      handleDataRow: ({ fields }: { fields: (string | null)[] }) => reply.rows.push(fields),
      handleCommandComplete({ text }: { text: string }) {
        reply.tag = text;
      },
      handleEmptyQuery() {
        reply.tag = '';
      },
      handleError(error: pg.DatabaseError) {
        exchange.error ??= error;
      },
      handleCopyInResponse(wire: Wire & CopyWire): void {
        if (exchange.input) return sendRows(wire, exchange.input);
        wire.sendCopyFail('COPY FROM STDIN is not supported');
        wire.sync();
      },
      handleCopyData: ignore,
      handlePortalSuspended: ignore,
      handleReadyForQuery: ignore,
    };
    return handlers;
  }

  /** An exchange ends only here, when the state of the transaction is known. An error comes earlier. */
  #finish(status: keyof typeof STATES): void {
    const exchange = this.#exchange;
    this.#status = status;
    this.#exchange = undefined;
    if (!exchange?.error) return exchange?.resolve(exchange.reply);
    exchange.reject(statementError(classOfPostgresError(exchange.error.code), exchange.subject, exchange.error));
  }

  #lose(cause: unknown): void {
    if (this.#lostBecause) return;
    this.#lostBecause = cause;
    const exchange = this.#exchange;
    this.#exchange = undefined;
    setImmediate(() => this.#client.connection.stream.destroy());
    this.#onLost();
    if (!exchange) return;
    // Answers come in order, so a farewell from the server with none before it shows that nothing had begun.
    const mayHaveRun = exchange.isBound || !exchange.error;
    exchange.reject(connectionLostError(exchange.subject, exchange.error ?? cause, mayHaveRun));
  }
}

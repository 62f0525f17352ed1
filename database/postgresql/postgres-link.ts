import type { Socket } from 'node:net';
import type * as pg from 'pg';
import type { Connection } from '../driver';
import { connectionLostError, statementError, type StatementText } from '../errors';
import { SilenceWatch } from '../silence-watch';
import { classOfPostgresError, isFarewell, READ_ONLY_TRANSACTION } from './postgres-errors';
import { type Escort, type Exchange, type Reply, submittable, type Wire, writeStatement } from './postgres-exchange';

const NO_ESCORT: Escort = { before: [] };
const STATES = { I: 'idle', T: 'open', E: 'failed' } as const;

/**
 * A client of pg, spoken to in the protocol's own messages. pg's queries cannot give parameters types, read a
 * portal in steps or describe a statement, and they parse values with process-wide parsers.
 */
export class PostgresLink {
  readonly silence: SilenceWatch;
  /** The escort of each batch that is a transaction by itself. */
  outsideTransaction = NO_ESCORT;
  onTransactionEnd: ((hasCommitted: boolean) => void) | undefined;
  /** Whether the user has asked for the open transaction to be read-only. */
  isReadOnly = false;
  isDemoted = false;
  /** Whether anything but questions has been answered since this was cleared. */
  hasRun = false;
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
      if (this.#exchange?.progress === 'sent') this.#exchange.progress = 'started';
    });
    client.connection.on('parameterDescription', ({ dataTypeIDs }: { dataTypeIDs: number[] }) => {
      if (this.#exchange) this.#exchange.reply.parameterTypes = dataTypeIDs;
    });
    client.connection.on('readyForQuery', ({ status }: { status: keyof typeof STATES }) => this.#finish(status));
  }

  get state(): Connection['state'] {
    return this.#lostBecause ? 'lost' : STATES[this.#status];
  }

  /** Sends messages of the extended protocol as one batch. */
  send(subject: StatementText, write: (wire: Wire) => void, escort?: Escort): Promise<Reply> {
    return this.#batch(subject, 'sent', write, escort);
  }

  /** The same for a batch that changes nothing. */
  ask(subject: StatementText, write: (wire: Wire) => void): Promise<Reply> {
    return this.#batch(subject, 'question', write);
  }

  /** The same for several statements, each of whose answers is handed over as it comes. */
  sendSeveral(subject: StatementText, write: (wire: Wire) => void, onAnswer: Exchange['onAnswer']): Promise<Reply> {
    const reply = this.send(subject, write);
    if (this.#exchange) this.#exchange.onAnswer = onAnswer;
    return reply;
  }

  /** Runs SQL of ours in the simple protocol, in which the server does not say when it starts. */
  command(sql: string, subject: StatementText = { id: sql, sql }): Promise<Reply> {
    return this.#start(subject, 'started', NO_ESCORT, (wire) => wire.query(sql));
  }

  /** In the simple protocol, where the server says just once that it is ready, however early a COPY fails. */
  copyIn(subject: StatementText, rows: Buffer): Promise<Reply> {
    const escort = this.#escort;
    const reply = this.#start(subject, 'started', escort, (wire) =>
      wire.query([...escort.before, subject.sql].join('; ')),
    );
    if (this.#exchange) this.#exchange.input = rows;
    return reply;
  }

  close(): Promise<void> {
    const { stream } = this.#client.connection;
    if (stream.closed) return Promise.resolve();
    const closed = new Promise<void>((resolve) => stream.once('close', () => resolve()));
    // Without this goodbye, the server logs an unexpected end.
    if (!this.#lostBecause && !this.#exchange) void this.#client.end();
    // What we have given up on is not to be tried again.
    this.hasRun = true;
    this.#lose(new Error('it was closed by the pool'));
    return closed;
  }

  get #escort(): Escort {
    return this.#status === 'I' ? this.outsideTransaction : NO_ESCORT;
  }

  #batch(
    subject: StatementText,
    progress: Exchange['progress'],
    write: (wire: Wire) => void,
    escort = this.#escort,
  ): Promise<Reply> {
    return this.#start(subject, progress, escort, (wire) => {
      for (const text of escort.before) writeStatement(wire, text);
      write(wire);
      wire.sync();
      if (escort.after !== undefined) wire.query(escort.after);
    });
  }

  #start(
    subject: StatementText,
    progress: Exchange['progress'],
    { before, after }: Escort,
    write: (wire: Wire) => void,
  ): Promise<Reply> {
    if (this.#lostBecause) return Promise.reject(connectionLostError(subject, this.#lostBecause, this.hasRun));
    return new Promise((resolve, reject) => {
      const [answersToDrop, hasAfter] = [before.length, after !== undefined];
      this.#exchange = { subject, reply: { rows: [] }, resolve, reject, progress, answersToDrop, hasAfter };
      this.#client.query(submittable(this.#exchange, write));
    });
  }

  /** An exchange ends only here, when the state of the transaction is known. An error comes earlier. */
  #finish(status: keyof typeof STATES): void {
    const exchange = this.#exchange;
    if (exchange?.hasAfter) return this.#awaitAfter(exchange);
    this.#status = status;
    this.#exchange = undefined;
    if (exchange?.progress !== 'question') this.hasRun = true;
    if (exchange?.error?.code === READ_ONLY_TRANSACTION && !this.isReadOnly) this.isDemoted = true;
    if (status === 'I') {
      this.isReadOnly = false;
      this.onTransactionEnd?.(exchange?.reply.tag === 'COMMIT' && !exchange.error);
    }
    if (!exchange?.error) return exchange?.resolve(exchange.reply);
    exchange.reject(statementError(classOfPostgresError(exchange.error.code), exchange.subject, exchange.error));
  }

  /** The escort's last statement is on its way already. pg only needs a query to hand its answers to. */
  #awaitAfter(exchange: Exchange): void {
    exchange.hasAfter = false;
    exchange.answersToDrop = Infinity;
    this.#client.query(submittable(exchange, () => undefined));
  }

  #lose(cause: unknown): void {
    if (this.#lostBecause) return;
    this.#lostBecause = cause;
    const exchange = this.#exchange;
    this.#exchange = undefined;
    setImmediate(() => this.#client.connection.stream.destroy());
    this.#onLost();
    if (!exchange) return;
    // Answers come in order, so the server's own farewell with none before it shows that nothing had begun.
    const wasRefused = exchange.progress === 'sent' && isFarewell(exchange.error);
    const mayHaveRun = this.hasRun || !(exchange.progress === 'question' || wasRefused);
    exchange.reject(connectionLostError(exchange.subject, exchange.error ?? cause, mayHaveRun));
  }
}

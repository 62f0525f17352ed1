import type { Socket } from 'node:net';
import type * as pg from 'pg';
import { type Connection, promised } from '../driver';
import { connectionLostError, statementError, type StatementText } from '../errors';
import { SilenceWatch } from '../silence-watch';
import { writeCopyRows } from './postgres-copy';
import { classOfPostgresError, isFarewell, READ_ONLY_TRANSACTION } from './postgres-errors';
import { type Escort, Exchange, type Reply, type TextReply } from './postgres-exchange';
import type { OpenTransport } from './postgres-transport';
import { type Listener, type TransactionStatus, type Transport, type Write, writeStatement } from './postgres-wire';

const NO_ESCORT: Escort = { before: [] };
/** The settings by which the server reads a statement's literals. */
const READ_LITERALS = ['TimeZone', 'DateStyle', 'IntervalStyle', 'standard_conforming_strings'];
const STATES = { I: 'idle', T: 'open', E: 'failed' } as const;

/** A session on the server, spoken to in the protocol's own messages, one exchange at a time. */
export class PostgresLink implements Listener {
  readonly silence: SilenceWatch;
  /** The exchange that is under way. */
  receiver: Exchange | undefined;
  /** The escort of each batch that is a transaction by itself. */
  outsideTransaction = NO_ESCORT;
  /** A BEGIN that goes in front of whatever is sent next. */
  dueBegin: string | undefined;
  onTransactionEnd: ((hasCommitted: boolean) => void) | undefined;
  onLiteralsChanged: (() => void) | undefined;
  /** Whether the user has asked for the open transaction to be read-only. */
  isReadOnly = false;
  isDemoted = false;
  /** Whether anything but questions has been answered since this was cleared. */
  hasRun = false;
  readonly #client: pg.Client;
  readonly #transport: Transport;
  readonly #onLost: () => void;
  #state: Connection['state'] = 'idle';
  #lostBecause: unknown;

  /** The client has connected. */
  constructor(client: pg.Client, openTransport: OpenTransport, onLost: () => void) {
    this.#client = client;
    this.#onLost = onLost;
    this.#transport = openTransport(client, this);
    this.silence = new SilenceWatch(client.connection.stream as Socket, () => this.receiver !== undefined);
    client.on('error', (error) => this.onBroken(error));
  }

  get state(): Connection['state'] {
    if (this.#lostBecause) return 'lost';
    return this.dueBegin === undefined ? this.#state : 'open';
  }

  /** Sends messages of the extended protocol as one batch. */
  start(exchange: Exchange, write: Write, { before, after } = this.#escort): void {
    const leading = this.#withBegin(before);
    exchange.hasAfter = after !== undefined;
    this.#start(exchange, leading.length, (wire) => {
      for (const text of leading) writeStatement(wire, text);
      write(wire);
      wire.sync();
      if (after !== undefined) wire.query(after);
    });
  }

  /** Sends SQL in the simple protocol, in which the server does not say when it starts. */
  startCommand(exchange: Exchange, sql: string, { before } = NO_ESCORT): void {
    const leading = this.#withBegin(before);
    const text = leading.length === 0 ? sql : [...leading, sql].join('; ');
    exchange.wantsText = true;
    this.#start(exchange, leading.length, (wire) => wire.query(text));
  }

  send(subject: StatementText, write: Write, escort?: Escort): Promise<Reply> {
    return promised((done) => this.start(new Exchange(subject, 'sent', done), write, escort));
  }

  /** The same for a batch that changes nothing. */
  ask(subject: StatementText, write: Write): Promise<TextReply> {
    return promised<Reply>((done) => {
      const exchange = new Exchange(subject, 'question', done);
      exchange.wantsText = true;
      this.start(exchange, write);
    }) as Promise<TextReply>;
  }

  command(sql: string, subject: StatementText = { id: sql, sql }): Promise<TextReply> {
    const reply = promised<Reply>((done) => this.startCommand(new Exchange(subject, 'started', done), sql));
    return reply as Promise<TextReply>;
  }

  /** In the simple protocol, where the server says just once that it is ready, however early a COPY fails. */
  copyIn(subject: StatementText, rows: Buffer): Promise<Reply> {
    return promised((done) => {
      const exchange = new Exchange(subject, 'started', done);
      exchange.input = rows;
      this.startCommand(exchange, subject.sql, this.#escort);
    });
  }

  close(): Promise<void> {
    const { stream } = this.#client.connection;
    if (stream.closed) return Promise.resolve();
    const closed = new Promise<void>((resolve) => stream.once('close', () => resolve()));
    // Without this goodbye, the server logs an unexpected end.
    if (!this.#lostBecause && !this.receiver) void this.#client.end();
    // What we have given up on is not to be tried again.
    this.hasRun = true;
    this.onBroken(new Error('it was closed by the pool'));
    return closed;
  }

  /** Unasked, the server sends an error only as it ends the session. */
  onError(error: pg.DatabaseError): void {
    if (this.receiver) this.receiver.error ??= error;
    else this.onBroken(error);
  }

  onCopyIn(): void {
    this.#transport.add((wire) => writeCopyRows(wire, this.receiver?.input));
  }

  onSettingChanged(name: string): void {
    if (READ_LITERALS.includes(name)) this.onLiteralsChanged?.();
  }

  onReady(status: TransactionStatus): void {
    const exchange = this.receiver;
    if (!exchange) return;
    if (exchange.hasAfter) return this.#awaitAfter(exchange);
    const { error, subject } = exchange;
    this.#state = STATES[status];
    this.receiver = undefined;
    if (exchange.progress !== 'question') this.hasRun = true;
    if (error?.code === READ_ONLY_TRANSACTION && !this.isReadOnly) this.isDemoted = true;
    if (status === 'I') {
      this.isReadOnly = false;
      this.onTransactionEnd?.(exchange.tag === 'COMMIT' && !error);
    }
    exchange.done(error ? statementError(classOfPostgresError(error.code), subject, error) : exchange);
  }

  onBroken(cause: unknown): void {
    if (this.#lostBecause) return;
    this.#lostBecause = cause;
    const exchange = this.receiver;
    this.receiver = undefined;
    setImmediate(() => this.#client.connection.stream.destroy());
    this.#onLost();
    if (!exchange) return;
    // Answers come in order, so the server's own farewell with none before it shows that nothing had begun.
    const wasRefused = exchange.progress === 'sent' && isFarewell(exchange.error);
    const mayHaveRun = this.hasRun || !(exchange.progress === 'question' || wasRefused);
    const error = connectionLostError(exchange.subject, exchange.error ?? cause, mayHaveRun);
    // Whoever closes a connection is in the middle of something, and must not be entered again.
    queueMicrotask(() => exchange.done(error));
  }

  get #escort(): Escort {
    return this.state === 'idle' ? this.outsideTransaction : NO_ESCORT;
  }

  #withBegin(statements: readonly string[]): readonly string[] {
    return this.dueBegin === undefined ? statements : [this.dueBegin, ...statements];
  }

  #start(exchange: Exchange, answersToDrop: number, write: Write): void {
    if (this.#lostBecause) {
      const error = connectionLostError(exchange.subject, this.#lostBecause, this.hasRun);
      return queueMicrotask(() => exchange.done(error));
    }
    if (this.dueBegin !== undefined) this.#state = 'open';
    this.dueBegin = undefined;
    exchange.answersToDrop = answersToDrop;
    this.receiver = exchange;
    try {
      this.#transport.start(write);
    } catch (error) {
      // Such as values that are too large for a buffer. A part of the messages may be on its way.
      this.onBroken(error);
    }
  }

  /** The escort's last statement has been sent already. */
  #awaitAfter(exchange: Exchange): void {
    exchange.hasAfter = false;
    exchange.answersToDrop = Infinity;
    this.#transport.start(() => undefined);
  }
}

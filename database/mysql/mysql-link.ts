import type { Socket } from 'node:net';
import type * as mysql from 'mysql2';
import type { BeanbatisError } from '../../support';
import type { Connection } from '../driver';
import { connectionLostError, statementError, type StatementText } from '../errors';
import { SilenceWatch } from '../silence-watch';
import { classOfMysqlError, DEADLOCK, isReadOnlyServer, type MysqlError, NOT_READY } from './mysql-errors';
import { askWhetherItRan } from './mysql-unready';
import type { MysqlWire } from './mysql-wire';

const IN_TRANSACTION = 1;
const AUTO_COMMIT = 2;
const IN_READ_ONLY_TRANSACTION = 0x2000;

/** A connection of mysql2 and its socket. It knows the state of both, and sees that every operation ends. */
export class MysqlLink {
  isDemoted = false;
  /** Absent where everything goes through mysql2. */
  wire: MysqlWire | undefined;
  readonly #socket: Socket;
  readonly #onLost: () => void;
  #silence: SilenceWatch | undefined;
  #status = AUTO_COMMIT;
  #lostBecause: unknown;
  #subject: StatementText | undefined;
  #abort: ((error: BeanbatisError) => void) | undefined;

  constructor(
    readonly client: mysql.Connection,
    socket: Socket,
    onLost: () => void,
  ) {
    this.#socket = socket;
    this.#onLost = onLost;
    client.on('error', (error) => this.lose(error));
    client.on('end', () => this.lose(new Error('the server closed it')));
  }

  get state(): Connection['state'] {
    if (this.#lostBecause) return 'lost';
    return (this.#status & (IN_TRANSACTION | AUTO_COMMIT)) === AUTO_COMMIT ? 'idle' : 'open';
  }

  /** For use after the handshake, in which TLS replaces the stream. */
  get silence(): SilenceWatch {
    const { stream } = this.client as unknown as { stream?: Socket };
    this.#silence ??= new SilenceWatch(stream ?? this.#socket, () => this.#abort !== undefined);
    return this.#silence;
  }

  noteStatus({ serverStatus }: { readonly serverStatus: number }): void {
    this.#status = serverStatus;
  }

  /** Marks the start of an operation, which `abort` ends if the connection is lost. False if it already is. */
  start(subject: StatementText, abort: (error: BeanbatisError) => void): boolean {
    if (this.#lostBecause) {
      abort(connectionLostError(subject, this.#lostBecause, false));
      return false;
    }
    this.#subject = subject;
    this.#abort = abort;
    return true;
  }

  /** Names the statement that the running operation has come to. */
  moveOnTo(subject: StatementText): void {
    this.#subject &&= subject;
  }

  /** Marks the end of the operation. False if it has been aborted. */
  finish(): boolean {
    this.#subject = undefined;
    this.#abort = undefined;
    return !this.#lostBecause;
  }

  /** Ends the operation with an error. An error does not say whether the transaction survived, so that is asked. */
  fail(error: MysqlError): void {
    const subject = this.#subject;
    const abort = this.#abort;
    if (error.fatal || !subject || !abort) return this.lose(error);
    if (error.errno === NOT_READY) return askWhetherItRan(this.client, subject.sql, (ran) => this.lose(error, ran));
    this.client.query<mysql.ResultSetHeader>('DO 0', (probeError, header) => {
      if (probeError?.errno === DEADLOCK) return this.fail(probeError);
      if (probeError) return this.lose(error);
      this.noteStatus(header);
      if (isReadOnlyServer(error) && !(this.#status & IN_READ_ONLY_TRANSACTION)) this.isDemoted = true;
      if (this.finish()) abort(statementError(classOfMysqlError(error), subject, error));
    });
  }

  close(): Promise<void> {
    const socket = this.#socket;
    if (socket.closed) return Promise.resolve();
    const closed = new Promise<void>((resolve) => socket.once('close', () => resolve()));
    // The server counts a connection that ends without this goodbye as aborted, and logs it.
    if (!this.#lostBecause && !this.#abort) this.client.end(() => undefined);
    this.lose(new Error('it was closed by the pool'));
    return closed;
  }

  /** Gives the connection up, and fails the operation. */
  lose(cause: unknown, mayHaveRun = true): void {
    if (this.#lostBecause) return;
    this.#lostBecause = cause;
    const subject = this.#subject;
    const abort = this.#abort;
    this.finish();
    setImmediate(() => this.#socket.destroy());
    this.#onLost();
    if (subject) abort?.(connectionLostError(subject, cause, mayHaveRun));
  }
}

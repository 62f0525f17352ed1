import { messageOf } from '../../support';
import type { Connection } from '../driver';
import { log } from '../log';

type Cancellable = Pick<Connection, 'cancel' | 'close' | 'state'>;

const REPEAT_MS = 500;
const MAX_ATTEMPTS = 10;

/**
 * Stops a connection's statement on the server, after a delay. A request that arrives before the statement has
 * started is lost, so it is repeated. If the statement or the request gets no answer, the connection is closed.
 */
export class Cancellation {
  readonly #connection: Cancellable;
  #timer: NodeJS.Timeout;
  #attempts = 0;
  #isRequesting = false;
  /** Set once the statement has ended, while a request is still under way. */
  #onSettled: (() => void) | undefined;

  constructor(connection: Cancellable, delayMs: number) {
    this.#connection = connection;
    this.#timer = setTimeout(() => this.#attempt(), delayMs);
  }

  get hasStarted(): boolean {
    return this.#attempts > 0;
  }

  /** Starts the delay anew, unless it is over. */
  postpone(): void {
    if (!this.hasStarted) this.#timer.refresh();
  }

  /** Call when the statement has ended. A request that is under way could hit the next one, which must wait for it. */
  stop(): Promise<void> | undefined {
    if (this.#isRequesting && this.#connection.state !== 'lost') {
      return new Promise((resolve) => {
        this.#onSettled = resolve;
      });
    }
    clearTimeout(this.#timer);
    return this.hasStarted ? Promise.resolve() : undefined;
  }

  #attempt(): void {
    if (this.#attempts++ === MAX_ATTEMPTS || this.#connection.state === 'lost') {
      this.#isRequesting = false;
      void this.#connection.close();
      return this.#onSettled?.();
    }
    this.#timer = setTimeout(() => this.#attempt(), REPEAT_MS);
    if (!this.#isRequesting) void this.#request();
  }

  async #request(): Promise<void> {
    this.#isRequesting = true;
    try {
      await this.#connection.cancel();
    } catch (error) {
      log.log('warn', `A statement could not be cancelled: ${messageOf(error)}`);
    }
    this.#isRequesting = false;
    if (!this.#onSettled) return;
    clearTimeout(this.#timer);
    this.#onSettled();
  }
}

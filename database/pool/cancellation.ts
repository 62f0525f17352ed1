import { messageOf } from '../../support';
import type { Connection } from '../driver';
import { log } from '../log';

type Cancellable = Pick<Connection, 'cancel' | 'close'>;

const REPEAT_MS = 500;
const MAX_ATTEMPTS = 10;

/**
 * Stops a connection's statement on the server, after a delay. A request that arrives before the statement has
 * started is lost, so it is repeated; a connection that never answers is closed.
 */
export class Cancellation {
  readonly #connection: Cancellable;
  #timer: NodeJS.Timeout;
  #attempts = 0;
  #request: Promise<void> | undefined;

  constructor(connection: Cancellable, delayMs: number) {
    this.#connection = connection;
    this.#timer = setTimeout(() => this.#attempt(), delayMs);
  }

  get hasStarted(): boolean {
    return this.#attempts > 0;
  }

  /** Call when the statement has ended. If a request went out, the next statement must wait for the result. */
  stop(): Promise<void> | undefined {
    clearTimeout(this.#timer);
    return this.hasStarted ? Promise.resolve(this.#request) : undefined;
  }

  #attempt(): void {
    if (this.#attempts++ === MAX_ATTEMPTS) return void this.#connection.close();
    this.#timer = setTimeout(() => this.#attempt(), REPEAT_MS);
    this.#request ??= this.#connection
      .cancel()
      .catch((error: unknown) => log.log('warn', `A statement could not be cancelled: ${messageOf(error)}`))
      .finally(() => {
        this.#request = undefined;
      });
  }
}

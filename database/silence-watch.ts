import type { Socket } from 'node:net';

/** Breaks a socket on which an answer is due and nothing moves. One that is idle, or that we have paused, is left alone. */
export class SilenceWatch {
  readonly #socket: Socket;
  readonly #isWaiting: () => boolean;
  #limitMs = 0;
  #parameter = '';

  /** `socket` is the one that the driver reads, which under TLS is the outer one. */
  constructor(socket: Socket, isWaiting: () => boolean) {
    this.#socket = socket;
    this.#isWaiting = isWaiting;
    socket.on('timeout', () => this.#check());
    // Traffic restarts the clock, but reading on after a pause sends nothing.
    socket.on('resume', () => socket.setTimeout(this.#limitMs));
  }

  get isLimited(): boolean {
    return this.#limitMs > 0;
  }

  /** 0 is no limit. `parameter` is the one of the URL that sets it. */
  limit(limitMs: number, parameter: 'connectTimeout' | 'socketTimeout'): void {
    this.#limitMs = limitMs;
    this.#parameter = parameter;
    this.#socket.setTimeout(this.#limitMs);
  }

  #check(): void {
    const socket = this.#socket;
    const isDue = (): boolean => this.#isWaiting() && !socket.isPaused();
    if (!isDue()) return;
    const { bytesRead } = socket;
    // After a busy spell, timers fire before sockets are read, and the answer may be there already.
    setImmediate(() => {
      if (!isDue() || socket.bytesRead !== bytesRead) return;
      socket.destroy(new Error(`the server was silent for the ${this.#parameter} of ${this.#limitMs} ms`));
    });
  }
}
